//! Generated grids, graphs and queries.

use std::collections::HashSet;
use std::hash::Hash;

use starloom::space::generate::{long_queries, random_graph_queries, random_grid_queries};
use starloom::space::{Grid, NodeId};

use crate::*;

fn grid(recipe: &str) -> Grid {
    match generated(recipe, 1) {
        Input::Grid { grid, .. } => grid,
        other => panic!("{other:?} is no grid"),
    }
}

fn reached<N: Copy + Eq + Hash, W>(from: N, arcs: impl Fn(N) -> Vec<(N, W)>) -> HashSet<N> {
    let (mut seen, mut stack) = (HashSet::from([from]), vec![from]);
    while let Some(node) = stack.pop() {
        let heads = arcs(node).into_iter().map(|arc| arc.0);
        stack.extend(heads.filter(|&head| seen.insert(head)));
    }
    seen
}

#[test]
fn only_the_seed_changes_the_result() {
    for recipe in [
        "road:nodes=20000",
        "kronecker:scale=11",
        "grid:size=40,walls=0.3",
    ] {
        let with = |seed, threads| contents(&generated(&format!("{recipe},seed={seed}"), threads));
        let first = with(1, 1);
        assert!(
            first == with(1, 2) && first == with(1, 7) && first != with(2, 1),
            "{recipe}"
        );
    }
}

#[test]
fn roads_are_connected_with_few_streets_at_a_junction() {
    for nodes in [1, 2, 3, 17, 290, 1025, 30_011] {
        let road = generated(&format!("road:nodes={nodes}"), 2);
        let road = graph_of(&road);
        assert_eq!(
            reached(NodeId(1), |node| road.neighbours(node)).len(),
            nodes
        );
        assert!(road.nodes().all(|node| road.neighbours(node).len() <= 4));
        let degree = road.arc_count() as f64 / nodes as f64;
        assert!(nodes < 1000 || (2.3..2.8).contains(&degree), "{degree}");
    }
}

#[test]
fn kronecker_graphs_are_simple_symmetric_and_skewed() {
    let graph = generated("kronecker:scale=10", 2);
    let graph = graph_of(&graph);
    let out_of = |tail| {
        graph
            .neighbours(tail)
            .into_iter()
            .map(move |arc| (tail, arc.0))
    };
    let arcs: HashSet<_> = graph.nodes().flat_map(out_of).collect();
    assert_eq!((graph.node_count(), arcs.len()), (1024, graph.arc_count()));
    assert!(
        arcs.iter()
            .all(|&(tail, head)| tail != head && arcs.contains(&(head, tail)))
    );
    let hub = graph.nodes().map(|node| graph.neighbours(node).len()).max();
    assert!(hub.unwrap() > 15 * arcs.len() / 1024);
}

#[test]
fn a_grid_has_its_share_of_walls() {
    let cells = contents(&generated("grid:width=200,height=50,walls=0.2", 1));
    assert!((1850..2150).contains(&cells.matches('@').count()));
}

#[test]
fn long_queries_span_the_grid() {
    let open = long_queries(&grid("grid:size=100"));
    assert_eq!(open[0], (Cell::new(5, 5), Cell::new(95, 95)));
    assert_eq!(open[7], (Cell::new(10, 90), Cell::new(60, 40)));
    assert_eq!(long_queries(&grid("grid:size=9,walls=1")), []);
}

#[test]
fn queries_lie_in_the_largest_component() {
    let maze = grid("grid:size=80,walls=0.35");
    let (long, random) = (long_queries(&maze), random_grid_queries(&maze, 50, 1));
    let component = reached(long[0].0, |cell| maze.neighbours(cell));
    assert!(component.len() > 80 * 80 / 2);
    assert_eq!((long.len(), random.len()), (8, 50));
    for (from, to) in long.iter().chain(&random) {
        assert!(from != to && component.contains(from) && component.contains(to));
    }
    assert_ne!(random, random_grid_queries(&maze, 50, 2));

    let islands = load("a.el", "1 2\n7 5\n7 6\n").unwrap();
    let pairs = random_graph_queries(graph_of(&islands.input), 100, 1);
    let pairs: HashSet<_> = pairs.iter().map(|(from, to)| (from.0, to.0)).collect();
    assert_eq!(
        pairs,
        [(5, 6), (5, 7), (6, 5), (6, 7), (7, 5), (7, 6)].into()
    );
}

#[test]
fn recipes_are_checked_and_spelled_out() {
    let spelled = "ROAD: Nodes=2.39e7".parse::<Generator>().unwrap();
    assert_eq!(spelled.to_string(), "road:nodes=23900000,seed=1");
    for (recipe, cause) in [
        ("grid:", "give either `size`"),
        (
            "grid:size=8,walls=NaN",
            "`walls` must be a number from 0 to 1",
        ),
        ("grid:size=8,size=9", "given twice"),
        ("grid:size=100000", "1 to 536870912 cells"),
        ("road:nodes=1.5", "whole number"),
        ("road:size=5", "choose from nodes, seed"),
        ("kronecker:scale=30", "at most 2147483648 arcs"),
    ] {
        let error = recipe.parse::<Generator>().unwrap_err().to_string();
        assert!(error.contains(cause), "{recipe}: {error}");
    }
}
