//! Ranks give the answers of the sequential engines. The binary checks each path and tree itself.

use std::fs;

use serde_json::Value;

use crate::common::data_folder;
use crate::launcher::Transport::{Loopback, SharedMemory};
use crate::launcher::{Sandbox, Transport};

const GRID: &str = "grid:size=200,walls=0.1,weights=50 --from 2,3 --to 190,195";
/// Korf's instance 12.
const PUZZLE: &str = "tiles:14,1,9,6,4,8,12,5,7,2,3,0,10,11,13,15";

fn jobs() -> impl Iterator<Item = (Transport, usize)> {
    let on = |transport| [1, 2, 4].map(|ranks| (transport, ranks));
    [SharedMemory, Loopback].into_iter().flat_map(on)
}

fn new_york() -> String {
    let file = data_folder().join("dimacs/USA-road-d.NY.gr.gz");
    file.display().to_string()
}

fn total(found: &Value, counter: &str) -> u64 {
    let workers = found["workers"].as_array().unwrap().iter();
    workers
        .map(|worker| worker[counter].as_u64().unwrap())
        .sum()
}

fn keys(object: &Value) -> Vec<&String> {
    object.as_object().unwrap().keys().collect()
}

/// Returns the sequential answer.
fn agree(
    sandbox: &Sandbox,
    query: &str,
    jobs: impl Iterator<Item = (Transport, usize)>,
    flags: &str,
) -> Value {
    let known = sandbox
        .on_threads(&format!("solve {query} --engine astar --json"))
        .json(0);
    for (transport, ranks) in jobs {
        let words = format!("solve {query} --engine hda --json {flags}");
        let found = sandbox.on_ranks(transport, ranks, &words).json(0);
        for field in ["status", "cost", "optimal", "lower_bound"] {
            assert_eq!(
                found[field], known[field],
                "{words}, {ranks} by {transport:?}"
            );
        }
        assert_eq!(keys(&found), keys(&known));
        assert_eq!(found["configuration"]["comm"], "mpi");
        assert_eq!(found["workers"].as_array().unwrap().len(), ranks);
        assert_eq!(
            total(&found, "messages_sent"),
            total(&found, "messages_received")
        );
        if known["expanded"].as_u64() > Some(1000) {
            assert_eq!(total(&found, "messages_sent") > 0, ranks > 1);
        }
    }
    known
}

#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn a_grid() {
    assert_eq!(agree(&Sandbox::new(), GRID, jobs(), "")["status"], "solved");
}

#[test]
#[ignore = "needs the feature mpi and STARLOOM_DATA"]
fn new_yorks_roads() {
    let query = format!("{} --from 111732 --to 222310", new_york());
    assert_eq!(agree(&Sandbox::new(), &query, jobs(), "")["cost"], 440_750);
}

#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn a_fifteen_puzzle() {
    assert_eq!(agree(&Sandbox::new(), PUZZLE, jobs(), "")["cost"], 45);
}

#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn an_unreachable_goal() {
    let (sandbox, row) = (Sandbox::new(), ".".repeat(60) + "@..\n");
    sandbox.write(
        "split.map",
        &format!("type octile\nheight 60\nwidth 63\nmap\n{}", row.repeat(60)),
    );
    let known = agree(&sandbox, "split.map --from 0,0 --to 62,59", jobs(), "");
    assert_eq!(known["status"], "unreachable");
}

#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn other_partitions_and_the_papers_settings() {
    for flags in [
        "--partition zobrist --batch-size 1 --window off --open heap",
        "--partition modulo --batch-size 100000",
        "--partition range",
    ] {
        agree(
            &Sandbox::new(),
            GRID,
            [(SharedMemory, 3)].into_iter(),
            flags,
        );
    }
}

#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn queries_at_the_edges() {
    let sandbox = Sandbox::new();
    // These costs outgrow the array, so all ranks must start again on hash tables.
    let arcs =
        String::from_iter((1..40).map(|tail| format!("a {tail} {} {}\n", tail + 1, 1_u64 << 49)));
    sandbox.write("dear.gr", &format!("p sp 40 39\n{arcs}"));
    sandbox.write("tiny.gr", "p sp 2 1\na 1 2 0\n");
    for query in [
        "dear.gr --from 1 --to 40",
        "tiny.gr --from 1 --to 2",
        "tiny.gr --from 2 --to 2",
        "tiles:0,2,1,3,4,5,6,7,8",
    ] {
        agree(&sandbox, query, [(SharedMemory, 3)].into_iter(), "");
    }
}

fn traverses_alike(sandbox: &Sandbox, input: &str, jobs: impl Iterator<Item = (Transport, usize)>) {
    let levels = |name| {
        let tree = fs::read_to_string(sandbox.path(name)).unwrap();
        let rows = tree.lines().map(|line| Vec::from_iter(line.split('\t')));
        Vec::from_iter(rows.map(|row| format!("{} {}", row[0], row[2])))
    };
    let known = sandbox
        .on_threads(&format!("bfs {input} --engine bfs --json --out known"))
        .json(0);
    for (transport, ranks) in jobs {
        let words = format!("bfs {input} --engine partitioned-bfs --json --out found");
        let found = sandbox.on_ranks(transport, ranks, &words).json(0);
        assert_eq!(
            found["level_sizes"], known["level_sizes"],
            "{ranks} by {transport:?}"
        );
        assert_eq!(
            found["work"]["arcs_examined"],
            known["work"]["arcs_examined"]
        );
        assert_eq!(keys(&found), keys(&known));
        assert!(levels("found") == levels("known"));
    }
}

#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn breadth_first() {
    let sandbox = Sandbox::new();
    traverses_alike(&sandbox, "kronecker:scale=13 --from 0", jobs());
    let grid = "grid:size=100,walls=0.1 --from 2,3";
    traverses_alike(
        &sandbox,
        grid,
        [(SharedMemory, 2), (Loopback, 4)].into_iter(),
    );
    sandbox.write("sparse.txt", "70 5\n5 900\n5 900\n900 900\n");
    traverses_alike(
        &sandbox,
        "sparse.txt --from 70",
        [(SharedMemory, 4)].into_iter(),
    );
}

#[test]
#[ignore = "needs the feature mpi and STARLOOM_DATA"]
fn breadth_first_on_new_yorks_roads() {
    let input = format!("{} --from 1", new_york());
    traverses_alike(&Sandbox::new(), &input, [(SharedMemory, 4)].into_iter());
}
