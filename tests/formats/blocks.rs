//! A large file is read in blocks, and gives what it would give if it were loaded whole.

use std::fmt::Write as _;

use crate::*;

const ROWS: u64 = 60_000;

/// Enough rows for several blocks. They get shorter, so that a guess at their number is too low.
fn rows(row: impl Fn(u64, u64, u64) -> String) -> String {
    let weight = |tail| if tail < ROWS / 2 { 1 << 40 } else { 7 };
    (1..=ROWS)
        .map(|tail| row(tail, tail * 7 % ROWS + 1, weight(tail)))
        .collect()
}

/// Compares a file with its gzipped copy, which is always loaded whole. Returns the outcome.
#[track_caller]
fn read_both_ways(name: &str, text: &str) -> Result<Loaded, FileError> {
    assert!(text.len() > 1 << 19, "{name} is too small for blocks");
    let by = |threads| move |options: &mut ReadOptions| options.threads = threads;
    let shown = |result: &Result<Loaded, FileError>| match result {
        Ok(loaded) => {
            let warnings = loaded.warnings.iter().map(|it| (it.line(), it.cause()));
            format!("{} {:?}", loaded.summary, Vec::from_iter(warnings))
        }
        Err(error) => format!("{:?} {}", error.line(), error.cause()),
    };
    let whole = load_with(name, gzip(text.as_bytes()), by(1));
    for threads in [1, 3] {
        let in_blocks = load_with(name, text, by(threads));
        assert_eq!(shown(&in_blocks), shown(&whole), "{name}");
        if let (Ok(in_blocks), Ok(whole)) = (&in_blocks, &whole) {
            assert_eq!(graph_of(&in_blocks.input), graph_of(&whole.input), "{name}");
        }
    }
    whole
}

#[test]
fn what_lies_beyond_the_first_block_counts() {
    let table = rows(|u, v, w| format!("{u};{v};{w}\n"));
    let long = "x".repeat(200_000);
    for (last, arcs) in [
        ("", ROWS),
        ("1;2;3", ROWS + 1),
        ("1;2;2.500\n", ROWS + 1),
        ("Ash;2;3\n", ROWS + 1),
        (&format!("# {long}\n1;2;3\n"), ROWS + 1),
        (&format!("1;2;\"{}3\"\n", "\n".repeat(200_000)), ROWS + 1),
    ] {
        let loaded = read_both_ways("a.csv", &format!("u;v;w\n{table}{last}")).unwrap();
        assert_eq!(graph_of(&loaded.input).arc_count() as u64, arcs);
    }
    let bad = read_both_ways("a.csv", &format!("u;v;w\n{table}1;2;x\n"));
    assert_fails(bad, Some(ROWS + 2), "must be a number");

    let arcs = rows(|u, v, w| format!("a {u} {v} {w}\r\n"));
    assert!(read_both_ways("a", &format!("p sp {ROWS} {ROWS}\n{arcs}c end\n")).is_ok());
    assert_refused(
        read_both_ways("a", &format!("p sp {ROWS} 60001\n{arcs}")),
        "cut short",
    );
}

#[test]
fn decisions_about_the_whole_file_wait_for_it() {
    let pairs = rows(|u, v, _| format!("{u} {v}\n"));
    let bipartite = read_both_ways("a", &format!("% bip unweighted\n{pairs}")).unwrap();
    assert_warns(&bipartite.warnings, "named k + 60000");

    // The first block holds one row, whose weight could be a time stamp.
    let comments = "#\n".repeat(1 << 16);
    let weighted = rows(|u, v, w| format!("{u} {v} {}\n", w % 9));
    let late = read_both_ways("a.wel", &format!("1 2 1600000000\n{comments}{weighted}"));
    assert_eq!(late.unwrap().warnings, []);

    let mut ring = format!("{ROWS} {ROWS}\n");
    for node in 0..ROWS {
        writeln!(
            ring,
            "{} {}",
            (node + ROWS - 1) % ROWS + 1,
            (node + 1) % ROWS + 1
        )
        .unwrap();
    }
    assert_refused(read_both_ways("a", &ring), "`edge-list` and as `metis`");
}

#[test]
fn coordinates_are_read_to_their_end() {
    let folder = Folder::new();
    let graph = folder.save("a.gr", format!("p sp {ROWS} 0\n"));
    let nodes = rows(|node, x, _| format!("v {node} {x} 2000000\n"));
    folder.save("a.co", format!("p aux sp co {ROWS}\n{nodes}"));
    let loaded = read_as(&graph, None).unwrap();
    let last = graph_of(&loaded.input).position(starloom::space::NodeId(ROWS));
    assert_eq!(last, Some([1e-6, 2.0]));
    folder.save("a.co", format!("p aux sp co {ROWS}\n{nodes}v 1 x 1\n"));
    assert_fails(read_as(&graph, None), Some(ROWS + 2), "must be a number");

    let table = folder.save("n.csv", rows(|node, x, _| format!("{node},{x},2000\n")));
    let loaded = read(&graph, &options(|options| options.coords = Some(table))).unwrap();
    let last = graph_of(&loaded.input).position(starloom::space::NodeId(ROWS));
    assert_eq!(last, Some([1.0, 2000.0]));
}
