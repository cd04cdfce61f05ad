//! Small inputs that have broken other path-finders, for every engine and each of its seams, at
//! 1, 2 and 5 threads.

use starloom::space::{Cell, Direction, Graph, Grid, Moves, NodeId, from_fns};
use starloom::{SearchError, Searcher, Status};

use crate::support::*;

fn for_each_engine(test: impl Fn(&mut Searcher) + Send + 'static) {
    watched(move || {
        for options in engines(&[1, 2, 5]).into_iter().flat_map(samples_in_turn) {
            test(&mut searcher(options));
        }
    });
}

fn expect(graph: Graph, ends: [u64; 2], cost: Option<u64>) {
    for_each_engine(move |searcher| {
        let outcome = solve_checked(searcher, &graph, ends);
        assert_eq!(outcome.cost.and_then(|cost| cost.as_integer()), cost);
    });
}

#[test]
fn an_inconsistent_heuristic_is_exact_or_refused() {
    const A: i64 = 0;
    const B: i64 = 1;
    const C: i64 = 2;
    const D: i64 = 3;
    const ARCS: [(i64, i64, u32); 5] = [(A, B, 3), (B, C, 3), (C, D, 3), (A, C, 8), (A, D, 10)];
    for_each_engine(|searcher| {
        let out_of = |&at: &i64| (ARCS.iter().filter(move |it| it.0 == at)).map(|it| (it.1, it.2));
        let into = |&at: &i64| (ARCS.iter().filter(move |it| it.1 == at)).map(|it| (it.0, it.2));
        let estimate = |&at: &i64| match at {
            A => 9,
            B => 6,
            _ => 0,
        };
        let forward = from_fns([A], out_of, estimate, |&at| at == D);
        let backward = from_fns([D], into, |_| 0, |&at| at == A).consistent();
        let found = searcher.solve_both_ways(&forward, &backward);
        if searcher.options().engine.is_two_sided() {
            assert!(matches!(found, Err(SearchError::NeedsConsistency(_))));
        } else {
            let found = found.unwrap();
            assert_eq!((found.cost, found.path), (Some(9), vec![A, B, C, D]));
        }
    });
}

#[test]
fn the_first_meeting_is_not_the_best() {
    let edges = [(0, 1, 6), (1, 2, 6), (0, 2, 10)];
    let graph = Graph::from_arcs(3, Direction::Undirected, edges).unwrap();
    expect(graph, [0, 2], Some(10));
}

#[test]
fn the_start_is_the_goal() {
    expect(directed(1, &[]), [0, 0], Some(0));
    expect(directed(2, &[(0, 1, 0), (1, 0, 0)]), [1, 1], Some(0));
}

#[test]
fn sums_do_not_wrap() {
    let row = |weight| directed(4, &[(0, 1, weight), (1, 2, weight), (2, 3, weight)]);
    expect(row(2_147_483_647), [0, 3], Some(6_442_450_941));
    // Too wide for the packed table.
    expect(row(1 << 59), [0, 3], Some(3 << 59));
    // Each arc fits it, but their sum does not.
    let line = Vec::from_iter((0..20).map(|node| (node, node + 1, 1 << 50)));
    expect(directed(21, &line), [0, 20], Some(20 << 50));
}

#[test]
fn a_sum_beyond_the_range_is_an_error() {
    let line = Vec::from_iter((0..9).map(|node| (node, node + 1, Graph::MAX_WEIGHT)));
    let graph = directed(10, &line);
    for_each_engine(move |searcher| {
        let found = searcher.solve_graph(&graph, NodeId(0), NodeId(9));
        assert!(matches!(found, Err(SearchError::CostOverflow)), "{found:?}");
    });
}

#[test]
fn cycles_that_cost_nothing_end() {
    expect(
        directed(3, &[(0, 1, 1), (1, 1, 0), (1, 2, 1)]),
        [0, 2],
        Some(2),
    );
    expect(
        directed(3, &[(0, 1, 0), (1, 0, 0), (1, 2, 1)]),
        [0, 2],
        Some(1),
    );
}

#[test]
fn the_cheaper_parallel_arc_counts() {
    expect(directed(2, &[(0, 1, 100), (0, 1, 10)]), [0, 1], Some(10));
    expect(directed(2, &[(0, 1, 10), (0, 1, 100)]), [0, 1], Some(10));
}

#[test]
fn an_isolated_node_is_unreachable() {
    expect(directed(3, &[(0, 1, 5)]), [0, 2], None);
}

#[test]
fn a_bad_endpoint_is_named() {
    let graph = directed(3, &[(0, 1, 5)]);
    let grid = Grid::from_fn(2, 2, Moves::Eight, |cell| cell.x == cell.y).unwrap();
    for_each_engine(move |searcher| {
        let missing = searcher.solve_graph(&graph, NodeId(99), NodeId(0));
        assert!(missing.unwrap_err().to_string().contains("node 99"));
        let wall = searcher.solve_grid(&grid, Cell::new(0, 0), Cell::new(1, 0));
        assert_eq!(wall.unwrap_err().to_string(), "cell 1,0 is a wall");
    });
}

#[test]
fn nothing_slips_between_diagonal_walls() {
    let grid = Grid::from_fn(2, 2, Moves::Eight, |cell| cell.x == cell.y).unwrap();
    for_each_engine(move |searcher| {
        let found = searcher.solve_grid(&grid, Cell::new(0, 0), Cell::new(1, 1));
        assert_eq!(found.unwrap().status, Status::Unreachable);
    });
}

#[test]
fn short_arcs_among_huge_ones_do_not_blow_up() {
    // Inside one wide bucket, a stack takes about 2^40 steps on this ladder.
    let mut arcs = Vec::from_iter((0..500).map(|_| (81, 82, 1 << 50)));
    for rung in 0..40 {
        let (node, detour) = (2 * rung, 1 << (40 - rung));
        arcs.extend([
            (node, node + 1, 0),
            (node, node + 2, detour),
            (node + 1, node + 2, 0),
        ]);
    }
    expect(directed(83, &arcs), [0, 82], None);
}
