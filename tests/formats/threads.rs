//! Neither a graph nor an error depends on the number of threads.

use std::fmt::Write;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::*;

const NODES: u32 = 9_000;
const ROWS: usize = 40_000;

/// A file of each chunked format, with the graph that it must give, numbered from 0.
fn files() -> Vec<(&'static str, String, Graph)> {
    let random = &mut Pcg32::seed_from_u64(2);
    let rows: Vec<(u32, u32, u64)> = (0..ROWS as u32)
        .map(|row| {
            (
                row * 7 % NODES,
                random.random_range(0..NODES),
                random.random_range(0..100_000),
            )
        })
        .collect();
    let directed = |header: String, row: &dyn Fn(u64, u64, u64) -> String| {
        let lines = rows
            .iter()
            .map(|&(tail, head, weight)| row(tail.into(), head.into(), weight));
        let direction = starloom::space::Direction::Directed;
        let graph = Graph::from_arcs(NODES as usize, direction, rows.iter().copied());
        (header + &lines.collect::<String>(), graph.unwrap())
    };
    let nodes = |step| {
        (0..NODES)
            .map(|node| format!("{} {node} 1\n", node * step))
            .collect::<String>()
    };
    let mut neighbours = vec![String::new(); NODES as usize];
    for &(tail, head, weight) in &rows {
        write!(neighbours[tail as usize], "{} {weight} ", head + 1).unwrap();
    }
    let files = [
        (
            "a.gr",
            directed(format!("p sp {NODES} {ROWS}\n"), &|u, v, w| {
                format!("a {} {} {w}\n", u + 1, v + 1)
            }),
        ),
        (
            "a.wel",
            directed(String::new(), &|u, v, w| {
                format!("{}\t{}\t{w}\r\n", u * 3, v * 3)
            }),
        ),
        (
            "a.csv",
            directed("u,v,w\n".into(), &|u, v, w| {
                format!("{},{},{w}.0\n", u << 20, v << 20)
            }),
        ),
        (
            "a.mtx",
            directed(
                format!(
                    "%%MatrixMarket matrix coordinate integer general\n{NODES} {NODES} {ROWS}\n"
                ),
                &|u, v, w| format!("{} {} {w}\n", u + 1, v + 1),
            ),
        ),
        (
            "licata",
            directed(format!("{NODES} 1\n{}", nodes(2)), &|u, v, w| {
                format!("{} {} {w}\n", u * 2, v * 2)
            }),
        ),
        (
            "ippolito",
            directed(format!("{NODES}\n{}", nodes(1)), &|u, v, w| {
                format!("{u} {v} {w}\n")
            }),
        ),
        (
            "a.graph",
            directed(
                format!("{NODES} {ROWS} 1\n{}\n", neighbours.join("\n")),
                &|_, _, _| String::new(),
            ),
        ),
    ];
    files
        .into_iter()
        .map(|(name, (text, graph))| (name, text, graph))
        .collect()
}

/// Each node's arcs, with the heads numbered from 0.
fn shape(graph: &Graph) -> Vec<Vec<(usize, f64)>> {
    let nodes: Vec<_> = graph.nodes().collect();
    let arc = |(head, weight): (_, starloom::Distance)| {
        (nodes.binary_search(&head).unwrap(), weight.as_f64())
    };
    let arcs = |&node| graph.neighbours(node).into_iter().map(arc).collect();
    nodes.iter().map(arcs).collect()
}

fn read_by(path: &Path, threads: usize) -> Result<Loaded, FileError> {
    read(
        path,
        &options(|options| (options.threads, options.reversed) = (threads, true)),
    )
}

#[test]
fn graphs_are_the_same() {
    let folder = Folder::new();
    for (name, text, expected) in files() {
        let path = folder.save(name, text);
        let alone = read_by(&path, 1).unwrap();
        assert!(shape(graph_of(&alone.input)) == shape(&expected), "{name}");
        for threads in [2, 3, 8, 16] {
            let loaded = read_by(&path, threads).unwrap();
            assert_eq!(graph_of(&loaded.input), graph_of(&alone.input), "{name}");
            assert_eq!(loaded.warnings, alone.warnings);
        }
    }
}

#[test]
fn the_first_bad_line_is_reported() {
    let folder = Folder::new();
    for (name, text, _) in files() {
        let mut lines: Vec<&str> = text.lines().collect();
        // Each round adds a fault before the earlier ones.
        for bad in [lines.len() - 1, lines.len() * 2 / 3, lines.len() / 7] {
            lines[bad] = if name == "a.csv" { "1,1,x" } else { "1 1 x" };
            let path = folder.save(name, lines.join("\n"));
            for threads in [1, 2, 5, 16] {
                let error = read_by(&path, threads).unwrap_err();
                assert_eq!(error.line(), Some(bad as u64 + 1), "{error}");
            }
        }
    }
}
