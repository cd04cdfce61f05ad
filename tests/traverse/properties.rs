//! Every engine on random graphs and grids, against its verifier and a textbook BFS.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Debug;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use starloom::space::{Cell, Direction, Graph, Grid, Moves, NodeId};
use starloom::traverse::{Order, Traversal, Tree};

use crate::{graph, traverser};

fn distances<N: Copy + Ord>(source: N, heads: impl Fn(N) -> Vec<N>) -> BTreeMap<N, u32> {
    let mut distances = BTreeMap::from([(source, 0)]);
    let mut queue = VecDeque::from([(source, 0)]);
    while let Some((tail, distance)) = queue.pop_front() {
        for head in heads(tail) {
            distances.entry(head).or_insert_with(|| {
                queue.push_back((head, distance + 1));
                distance + 1
            });
        }
    }
    distances
}

pub(crate) fn graph_distances(graph: &Graph, source: NodeId) -> BTreeMap<NodeId, u32> {
    distances(source, |tail| {
        Vec::from_iter(graph.neighbours(tail).iter().map(|arc| arc.0))
    })
}

#[track_caller]
pub(crate) fn assert_right<N: Copy + Ord + Debug>(
    tree: &Tree<'_, N>,
    distances: &BTreeMap<N, u32>,
    run: impl Debug,
) {
    assert_eq!(tree.verify(), Ok(()), "{run:?}");
    assert_eq!(tree.stopped_by(), None, "{run:?}");
    assert_eq!(tree.reached(), distances.len(), "{run:?}");
    for (&node, &distance) in distances {
        let level = (tree.order() == Order::BreadthFirst).then_some(distance);
        assert_eq!(tree.level(node), level, "{node:?} in {run:?}");
        assert!(tree.parent(node).is_some(), "{node:?} in {run:?}");
    }
}

/// From forests to dense graphs, with loops and parallel arcs, across several words of a bitmap.
pub(crate) fn graphs() -> impl Strategy<Value = (Graph, NodeId)> {
    let direction = prop::sample::select(Direction::ALL);
    (
        1..260u32,
        prop::sample::select(&[1, 2, 4, 16][..]),
        direction,
    )
        .prop_flat_map(|(nodes, density, direction)| {
            let arcs = vec((0..nodes, 0..nodes), 0..=nodes as usize * density);
            (arcs, 0..nodes).prop_map(move |(arcs, source)| {
                (graph(nodes, direction, arcs), NodeId(source.into()))
            })
        })
}

fn grids() -> impl Strategy<Value = (Grid, Cell)> {
    let moves = prop::sample::select(Moves::ALL);
    (1..80u32, 1..14u32, moves).prop_flat_map(|(width, height, moves)| {
        let open = vec(prop::bool::weighted(0.75), (width * height) as usize);
        (open, 0..width, 0..height).prop_map(move |(open, x, y)| {
            let source = Cell::new(x, y);
            let is_open = |cell: Cell| cell == source || open[(cell.y * width + cell.x) as usize];
            (
                Grid::from_fn(width, height, moves, is_open).unwrap(),
                source,
            )
        })
    })
}

/// Small grains make small inputs take the shared paths.
fn grains() -> impl Strategy<Value = Option<usize>> {
    prop::sample::select(&[Some(1), Some(2), Some(7), None][..])
}

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Checks five cases at each count of threads from 1 to 16.
fn at_each_thread_count<S: Strategy>(inputs: S, check: impl Fn(&S::Value, usize, Option<usize>)) {
    let mut runner = proptest::test_runner::TestRunner::new(seeded(80));
    let threads = std::cell::Cell::new(0);
    let verdict = runner.run(&(inputs, grains()), |(input, grain)| {
        threads.set(threads.get() % 16 + 1);
        check(&input, threads.get(), grain);
        Ok(())
    });
    verdict.unwrap();
}

#[test]
fn every_engine_is_right_on_graphs_at_1_to_16_threads() {
    at_each_thread_count(graphs(), |(graph, source), threads, grain| {
        let distances = graph_distances(graph, *source);
        for &engine in Traversal::ALL {
            let mut traverser = traverser(engine, threads, grain);
            assert_right(
                &traverser.on_graph(graph, *source).unwrap(),
                &distances,
                traverser,
            );
        }
    });
}

#[test]
fn every_engine_is_right_on_grids_at_1_to_16_threads() {
    at_each_thread_count(grids(), |(grid, source), threads, grain| {
        let heads = |tail| Vec::from_iter(grid.neighbours(tail).iter().map(|arc| arc.0));
        let distances = distances(*source, heads);
        for &engine in Traversal::ALL {
            let mut traverser = traverser(engine, threads, grain);
            assert_right(
                &traverser.on_grid(grid, *source).unwrap(),
                &distances,
                traverser,
            );
        }
    });
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn pruning_keeps_the_sequential_order((graph, source) in graphs(), threads in 1..4usize) {
        let links = |engine| {
            let tree = traverser(engine, threads, Some(2)).on_graph(&graph, source).unwrap();
            Vec::from_iter(tree.links())
        };
        prop_assert_eq!(links(Traversal::PruningDfs), links(Traversal::Dfs));
        prop_assert_eq!(links(Traversal::PruningBfs), links(Traversal::Bfs));
    }
}
