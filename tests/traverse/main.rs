//! The traversals, through the public API.

#![cfg(not(any(starloom_loom, starloom_shuttle)))]

mod behaviour;
#[path = "../common/mod.rs"]
mod common;
mod data;
mod partitioned;
mod properties;

use starloom::space::generate::{Generated, Generator};
use starloom::space::{Direction, Graph, NodeId};
use starloom::traverse::{Options, Setting, Traversal, Traverser};

/// The engine with as many of these settings as it takes.
fn options(engine: Traversal, threads: usize, grain: Option<usize>) -> Options {
    let mut options = Options::new(engine);
    options.threads = engine.takes(Setting::Threads).then_some(threads);
    options.grain = grain.filter(|_| engine.takes(Setting::Grain));
    options
}

fn traverser(engine: Traversal, threads: usize, grain: Option<usize>) -> Traverser {
    Traverser::new(options(engine, threads, grain)).unwrap()
}

fn graph(nodes: u32, direction: Direction, arcs: impl IntoIterator<Item = (u32, u32)>) -> Graph {
    let arcs = arcs.into_iter().map(|(tail, head)| (tail, head, 1));
    Graph::from_arcs(nodes as usize, direction, arcs).unwrap()
}

fn generated(recipe: &str) -> Graph {
    match recipe.parse::<Generator>().unwrap().generate(1).unwrap() {
        Generated::Graph(graph) => graph,
        other => panic!("{other:?} is no graph"),
    }
}

/// The node with the most arcs among the first thousand.
fn hub(graph: &Graph) -> NodeId {
    let nodes = graph.nodes().take(1000);
    nodes
        .max_by_key(|&node| graph.neighbours(node).len())
        .unwrap()
}
