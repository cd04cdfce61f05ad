//! A user's costs of any size: tiny, huge, mixed, and too great to represent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use starloom::space::{ArcCost, Space, from_fns};
use starloom::{Engine, Options, Outcome, SearchError, Status, find_path};

use crate::spaces::{Point, cells_beside};
use crate::support::*;

type Arcs<C> = [(i64, i64, C)];

/// The space of the arcs from `from` to `to`, with an estimate for each node that has one.
fn way<C: ArcCost + Sync>(
    arcs: &Arcs<C>,
    (from, to): (i64, i64),
    estimates: &[C],
) -> impl Space<State = i64, Cost = C> {
    let successors = move |&node: &i64| {
        let leaving = arcs.iter().filter(move |arc| arc.0 == node);
        leaving.map(|&(_, head, cost)| (head, cost))
    };
    let estimate = |&node: &i64| estimates.get(node as usize).copied().unwrap_or_default();
    from_fns([from], successors, estimate, move |&node| node == to).consistent()
}

fn reversed<C: Copy>(arcs: &Arcs<C>) -> Vec<(i64, i64, C)> {
    Vec::from_iter(arcs.iter().map(|&(tail, head, cost)| (head, tail, cost)))
}

/// From node 0 to node 1, with no heuristic.
fn solve<C: ArcCost + Sync>(
    options: &Options,
    arcs: &Arcs<C>,
) -> Result<Outcome<i64, C::Total>, SearchError> {
    let back = reversed(arcs);
    searcher(options.clone()).solve_both_ways(&way(arcs, (0, 1), &[]), &way(&back, (1, 0), &[]))
}

#[test]
fn tiny_floats_are_told_apart() {
    let arcs = [(0, 2, 1e-12), (2, 1, 1e-12), (0, 1, 9e-10)];
    let subnormal = [(0, 2, 5e-324), (2, 1, 5e-324), (0, 1, 1.5e-323)];
    for options in engines(&[1, 2, 5]) {
        let found = solve(&options, &arcs).unwrap();
        assert_eq!((found.cost, found.lower_bound), (Some(2e-12), Some(2e-12)));
        assert_eq!(solve(&options, &subnormal).unwrap().cost, Some(1e-323));
    }
}

#[test]
fn an_unused_arc_may_cost_anything() {
    for options in engines(&[1, 2, 5]) {
        for dear in [1e12, 1e300, f64::MAX] {
            let arcs = [
                (0, 2, dear),
                (2, 3, dear),
                (3, 1, dear),
                (0, 4, 1.5),
                (4, 1, -0.0),
            ];
            assert_eq!(solve(&options, &arcs).unwrap().cost, Some(1.5));
            let stepped = options.clone().resolution(0.5);
            assert_eq!(solve(&stepped, &arcs).unwrap().cost, Some(1.5));
        }
        let arcs = [(0, 2, u64::MAX), (2, 1, u64::MAX), (0, 3, 4), (3, 1, 5)];
        assert_eq!(solve(&options, &arcs).unwrap().cost, Some(9));
    }
}

#[test]
fn a_cost_that_cannot_be_represented_is_an_error_if_the_answer_needs_it() {
    for options in engines(&[1, 2, 5]) {
        let floats = [(0, 2, f64::MAX), (2, 3, f64::MAX), (3, 1, 1.0)];
        let found = solve(&options, &floats);
        assert!(matches!(found, Err(SearchError::CostOverflow)), "{found:?}");
        let found = solve(&options, &[(0, 1, u64::MAX)]);
        assert!(
            matches!(found, Err(SearchError::BadCost { .. })),
            "{found:?}"
        );
        let ends = [0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 1];
        let long = Vec::from_iter(ends.windows(2).map(|it| (it[0], it[1], 1_u64 << 61)));
        let found = solve(&options, &long);
        assert!(matches!(found, Err(SearchError::CostOverflow)), "{found:?}");
    }
}

#[test]
fn an_estimate_may_be_too_great_to_represent() {
    let arcs = [(0, 2, 1_u64), (0, 1, 5)];
    let space = way(&arcs, (0, 1), &[0, 0, u64::MAX]);
    let found = searcher(Options::default()).solve(&space).unwrap();
    assert_eq!(found.cost, Some(5));
}

#[test]
fn a_resolution_rounds_each_arc_up_to_a_step() {
    // Three steps against one. The cost is still the sum of the arcs as they were given.
    let arcs = [(0, 2, 0.125), (2, 3, 0.125), (3, 1, 0.125), (0, 1, 0.75)];
    let astar = Options::new(Engine::Astar);
    assert_eq!(solve(&astar, &arcs).unwrap().cost, Some(0.375));
    let found = solve(&astar.resolution(1.0), &arcs).unwrap();
    assert_eq!((found.path, found.cost), (vec![0, 1], Some(0.75)));
}

#[test]
fn a_worker_may_run_ahead_into_dear_cells() {
    watched(|| {
        starloom::sync::assume_cores(2);
        let (side, corner) = (300, |&at: &Point| at == (299, 299));
        let is_dear = |(x, y): Point| {
            let word = ((x * 300 + y) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (word ^ word >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32 < (1 << 32) / 5
        };
        let floats = |&at: &Point| {
            cells_beside(at, side).map(|next| (next, if is_dear(next) { 1e9 } else { 1.0 }))
        };
        let found = find_path((0, 0), floats, |_| 0.0, corner).unwrap();
        assert_eq!(found.cost, Some(598.0));
        let mut hda = searcher(Options::new(Engine::Hda).threads(2));
        let found = hda.solve(&from_fns([(0, 0)], floats, |_| 0.0, corner));
        assert_eq!(found.unwrap().cost, Some(598.0));
        let whole = |&at: &Point| {
            cells_beside(at, side).map(|next| (next, if is_dear(next) { 1 << 60 } else { 1_u64 }))
        };
        let found = hda.solve(&from_fns([(0, 0)], whole, |_| 0, corner));
        assert_eq!(found.unwrap().cost, Some(598));
        assert_eq!(
            find_path((0, 0), whole, |_| 0, corner).unwrap().cost,
            Some(598)
        );
    });
}

#[test]
fn float_paths_over_the_same_arcs_tie() {
    let successors = |&(x, y): &Point| {
        let moves = [
            ((x + 1, y), 0.1),
            ((x, y + 1), 0.7),
            ((x + 1, y + 1), 0.8_f64.sqrt()),
        ];
        moves.into_iter().filter(|((x, y), _)| *x < 60 && *y < 60)
    };
    let estimate = |&(x, y): &Point| (59 - x) as f64 * 0.1 + (59 - y) as f64 * 0.7;
    let space = from_fns([(0, 0)], successors, estimate, |_| false);
    let found = searcher(Options::new(Engine::Astar)).solve(&space).unwrap();
    assert_eq!((found.expanded(), found.reexpanded()), (3600, 0));
}

const NODES: i64 = 24;

/// Dijkstra's algorithm in plain `f64`; infinite for a node that is not reached.
fn distances(arcs: &Arcs<f64>, from: i64) -> Vec<f64> {
    let mut least = vec![f64::INFINITY; NODES as usize];
    let mut open = BinaryHeap::from([Reverse((0, from))]);
    while let Some(Reverse((bits, node))) = open.pop() {
        let cost = f64::from_bits(bits);
        if cost < least[node as usize] {
            least[node as usize] = cost;
            let leaving = arcs.iter().filter(|arc| arc.0 == node);
            open.extend(leaving.map(|arc| Reverse(((cost + arc.2).to_bits(), arc.1))));
        }
    }
    least
}

/// Arcs whose powers of ten lie near one, or within 12 of it, or anywhere from -300 to 300.
fn float_arcs() -> impl Strategy<Value = Vec<(i64, i64, f64)>> {
    let spreads = prop::sample::select(vec![0.5, 12.0, 600.0]);
    (-300.0..300.0, spreads).prop_flat_map(|(middle, spread): (f64, f64)| {
        let powers = (middle - spread).max(-300.0)..(middle + spread).min(300.0);
        let cost = prop_oneof![1 => Just(0.0), 20 => powers.prop_map(|it| 10_f64.powf(it))];
        prop::collection::vec((0..NODES, 0..NODES, cost), 30..110)
    })
}

proptest! {
    #![proptest_config(Config {
        cases: 60,
        rng_seed: RngSeed::Fixed(12),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn every_engine_agrees_with_a_float_dijkstra(
        arcs in float_arcs(),
        strength in prop::sample::select(vec![0.0, 0.5, 1.0]),
        turn in 0..64_usize,
        most in 1..30_u64,
    ) {
        let back = reversed(&arcs);
        let least = distances(&arcs, 0)[1];
        // A fraction of the true distance is consistent, also where it is cut off.
        let [ahead, behind] = [distances(&back, 1), distances(&arcs, 0)]
            .map(|exact| Vec::from_iter(exact.iter().map(|it| it.min(1e305) * strength)));
        let (forward, backward) = (way(&arcs, (0, 1), &ahead), way(&back, (1, 0), &behind));
        for options in engines(&[1, 2, 5]) {
            let mut variants = samples_in_turn(options);
            let options = variants.swap_remove(turn % variants.len());
            let solve = |options| searcher(options).solve_both_ways(&forward, &backward).unwrap();

            let found = solve(options.clone());
            prop_assert!(found.optimal);
            prop_assert_eq!(found.status == Status::Solved, least.is_finite(), "{:?}", options);
            if let Some(cost) = found.cost {
                prop_assert!((cost - least).abs() <= least * 1e-9, "{cost} for {least}: {options:?}");
                let cheapest = |step: &[i64]| {
                    let joining = arcs.iter().filter(|arc| [arc.0, arc.1] == step);
                    joining.map(|arc| arc.2).fold(f64::INFINITY, f64::min)
                };
                let walked: f64 = found.path.windows(2).map(cheapest).sum();
                prop_assert!((walked - cost).abs() <= cost * 1e-9, "{walked} for {cost}");
                prop_assert_eq!((found.path[0], found.path.last()), (0, Some(&1)));
            }

            let bound = solve(options.clone().max_expansions(most)).lower_bound;
            prop_assert!(bound.unwrap_or(0.0) <= least * (1.0 + 1e-9), "{bound:?}: {options:?}");
            if options.engine.takes(starloom::Setting::Weight) && least.is_finite() {
                let found = solve(options.weight(2.0));
                prop_assert!(found.cost.unwrap() <= 2.0 * least * (1.0 + 1e-9));
                prop_assert!(found.lower_bound.unwrap() <= least * (1.0 + 1e-9));
            }
        }
    }
}
