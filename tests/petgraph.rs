//! Copies of `petgraph`'s graphs, against its own searches. It needs the feature `petgraph`.

#![cfg(not(any(starloom_loom, starloom_shuttle)))]

use petgraph::algo::dijkstra;
use petgraph::stable_graph::{NodeIndex, StableGraph};
use petgraph::{Directed, EdgeType, Undirected};
use rand::{Rng, SeedableRng};
use starloom::Searcher;
use starloom::space::{Graph, NodeId};

/// A removed node leaves a gap in the indices, which the copy must keep.
fn agrees_with_dijkstra<Kind: EdgeType>(seed: u64) {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let mut number = |bound| random.random_range(0..bound);
    let arcs = (0..90).map(|tail| (tail % 40, number(40), f64::from(number(50)) / 4.0));
    let mut theirs = StableGraph::<(), f64, Kind>::from_edges(arcs);
    theirs.remove_node(NodeIndex::new(7));

    let ours = Graph::from_petgraph(&theirs, |edge| *edge.weight()).unwrap();
    let expected = dijkstra(&theirs, NodeIndex::new(0), None, |edge| *edge.weight());
    for node in theirs.node_indices() {
        let found = Searcher::default().solve_graph(&ours, NodeId(0), NodeId(node.index() as u64));
        let cost = found.unwrap().cost.map(|cost| cost.as_f64());
        assert_eq!(cost, expected.get(&node).copied());
    }
}

#[test]
fn a_copy_has_the_same_distances() {
    for seed in 0..20 {
        agrees_with_dijkstra::<Directed>(seed);
        agrees_with_dijkstra::<Undirected>(seed);
    }
}
