//! A timeline that is too long to keep.

use serde_json::Value;

use crate::Sandbox;

/// The marks of a cut in the trace of a search along a corridor, and what the command said. Its
/// two workers take turns, so each falls idle at every other cell.
fn cuts(cells: u32) -> (Vec<Value>, String) {
    let sandbox = Sandbox::new();
    let arcs = String::from_iter((1..cells).map(|tail| format!("a {tail} {} 1\n", tail + 1)));
    sandbox.write("line.gr", &format!("p sp {cells} {}\n{arcs}", cells - 1));
    let engine = "--engine hda --threads 2 --partition modulo --batch-size 1";
    let ran = sandbox.run(&format!(
        "solve line.gr --from 1 --to {cells} {engine} --trace t.json"
    ));
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    let trace = sandbox.read("t.json");
    let marks = trace.lines().filter(|line| line.contains("cut off"));
    let parse = |line: &str| serde_json::from_str(line.trim_end_matches(',')).unwrap();
    (marks.map(parse).collect(), ran.stderr)
}

#[test]
fn a_trace_says_where_it_was_cut_off() {
    let (marks, said) = cuts(100);
    assert!(marks.is_empty() && !said.contains("dropped"), "{said}");

    let (marks, said) = cuts(300_000);
    let dropped = |mark: &Value| mark["args"]["dropped_spans"].as_u64().unwrap();
    let dropped: u64 = marks.iter().map(dropped).sum();
    assert!(dropped > 0, "{said}");
    let count = starloom::lab::units::count(dropped);
    assert!(
        said.contains(&format!("{count} later spans were dropped")),
        "{said}"
    );
}
