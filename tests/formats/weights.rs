//! Weights that are closed, ignored, huge or tiny.

use starloom::space::NodeId;
use starloom::{Caveat, Searcher};

use crate::*;

/// The path, its cost, and whether it is called optimal.
fn solve(rows: &str, from: u64, to: u64) -> (Vec<u64>, f64, bool) {
    let loaded = load("a.wel", rows).unwrap();
    let found = Searcher::default().solve_graph(graph_of(&loaded.input), NodeId(from), NodeId(to));
    let found = found.unwrap();
    assert_eq!(
        found.optimal,
        !found.caveats.contains(&Caveat::RoundedWeights)
    );
    let path = found.path.iter().map(|node| node.0).collect();
    (path, found.cost.unwrap().as_f64(), found.optimal)
}

#[test]
fn a_huge_arc_does_not_round_the_others() {
    let rows = "1 2 0.45\n2 3 0.45\n1 3 0.625\n3 4 2e18\n3 4 1e17\n4 1 2e18\n";
    assert_eq!(solve(rows, 1, 3), (vec![1, 3], 0.625, true));
    assert_eq!(solve(rows, 1, 4), (vec![1, 3, 4], 1e17, false));
    let heavy = "3>4:2000000000000000000 3>4:100000000000000000 4>1:2000000000000000000";
    assert!(arcs(&load("a.wel", rows).unwrap().input).ends_with(heavy));
    let mostly_closed = format!("1 2 0.45\n2 3 0.45\n1 3 0.625\n{}", "3 1 1e18\n".repeat(9));
    assert_eq!(solve(&mostly_closed, 1, 3), (vec![1, 3], 0.625, true));
}

#[test]
fn tiny_weights_keep_their_digits() {
    let rows = "1 2 1e-25\n2 3 1e-25\n1 3 5e-25\n";
    assert_eq!(solve(rows, 1, 3), (vec![1, 2, 3], 2e-25, true));
    assert_eq!(
        solve(&format!("{rows}3 4 7\n"), 1, 3),
        (vec![1, 2, 3], 2e-25, true)
    );
    assert_eq!(solve("1 2 3e-300\n", 1, 2).1, 3e-300);
}

#[test]
fn only_a_path_that_rounding_could_change_is_not_optimal() {
    let rows = "1 2 1e-25\n2 3 5\n3 4 6\n4 5 7\n";
    assert_warns(
        &load("a.wel", rows).unwrap().warnings,
        "rounded to 16 decimal places",
    );
    assert_eq!(solve(rows, 1, 3), (vec![1, 2, 3], 5.0, true));
    assert_eq!(solve(rows, 1, 2), (vec![1, 2], 0.0, false));
}

#[test]
fn inf_closes_an_arc_and_keeps_its_nodes() {
    for (name, text) in [
        ("a.csv", "u,v,w\n1,2,4\n2,3,Infinity\n"),
        ("a.gr", "p sp 3 2\na 1 2 4\na 2 3 inf\n"),
        ("a.net", "*Vertices 3\n*Arcs\n1 2 4\n2 3 inf\n"),
    ] {
        let loaded = load(name, text).unwrap();
        assert_eq!(
            (
                arcs(&loaded.input).as_str(),
                graph_of(&loaded.input).node_count()
            ),
            ("1>2:4", 3)
        );
    }
}

#[test]
fn ignored_weights_may_be_negative() {
    let padding = "%\n".repeat(40);
    for (name, text) in [
        ("a.csv", "u,v,lanes,toll\n1,2,-4,1\n2,3,5,1\n".to_owned()),
        ("a.wel", format!("1 2 -4\n2 3 0.5\n{padding}")),
        (
            "a.mtx",
            format!(
                "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 -4\n2 3 -1e30\n{padding}"
            ),
        ),
    ] {
        assert!(load(name, &text).is_err());
        let loaded = load_with(name, &text, |options| options.ignore_weights = true).unwrap();
        assert_eq!(arcs(&loaded.input), "1>2:1 2>3:1");
    }
}
