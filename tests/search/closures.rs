//! `find_path`, and `auto` on a user's space: the same answer as `pathfinding`, by the same path on
//! any number of threads.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use pathfinding::prelude::astar;
use proptest::prelude::*;
use starloom::space::from_fns;
use starloom::{Options, SearchError, find_path};

use crate::arc_lists::{for_each_case, noise};
use crate::support::searcher;

type Point = (u32, u32);

/// The moves on a square whose cells cost from 1 to `most`.
fn moves(side: u32, most: u64, (x, y): Point) -> impl Iterator<Item = (Point, u64)> {
    let around = [
        (x + 1, y),
        (x, y + 1),
        (x.wrapping_sub(1), y),
        (x, y.wrapping_sub(1)),
    ];
    let inside = around
        .into_iter()
        .filter(move |&(x, y)| x < side && y < side);
    inside.map(move |(x, y)| ((x, y), 1 + noise(u64::from(x * side + y)) % most))
}

#[test]
fn it_agrees_with_pathfinding_under_any_admissible_heuristic() {
    for_each_case(|case| {
        let estimates = case.inconsistent_estimates();
        let (successors, h) = (
            |&it: &u32| case.arcs_from(it),
            |&it: &u32| estimates[it as usize],
        );
        let (start, is_goal) = (case.starts[0], |it: &u32| case.goals.contains(it));
        let expected = astar(&start, successors, h, is_goal).map(|found| found.1);
        let found = find_path(start, successors, h, is_goal).unwrap();
        prop_assert_eq!((found.cost, found.optimal), (expected, true));
        prop_assert_eq!(case.cost_of(&found.path), expected);

        // A state that owns memory is expanded by other steps, and floats have other keys.
        let boxed = |it: &u32| {
            successors(it)
                .into_iter()
                .map(|(it, cost)| (Box::new(it), cost as f64))
        };
        let found = find_path(
            Box::new(start),
            |it| boxed(it),
            |it| h(it) as f64,
            |it| is_goal(it),
        );
        prop_assert_eq!(found.unwrap().cost, expected.map(|cost| cost as f64));
        Ok(())
    });
}

#[test]
fn a_search_that_outgrows_the_cache_has_one_path_on_any_number_of_threads() {
    for (most, is_consistent) in [(1, true), (4, false), (100_000, true)] {
        let (side, goal) = (450, (449, 449));
        let successors = |&at: &Point| moves(side, most, at);
        let h = |&(x, y): &Point| match is_consistent {
            true => 0,
            false => noise(u64::from(x << 16 | y)) % 3 * u64::from((x, y) != goal) / 2,
        };
        let expected = astar(&(0, 0), successors, h, |&at| at == goal).unwrap().1;
        let space = from_fns([(0, 0)], successors, h, |&at| at == goal);
        let solve = |threads| {
            searcher(Options::default().threads(threads))
                .solve(&space)
                .unwrap()
        };
        let alone = solve(1);
        assert_eq!(alone.cost, Some(expected));
        for threads in [2, 5] {
            let together = solve(threads);
            assert_eq!(
                (together.expanded(), &together.path),
                (alone.expanded(), &alone.path)
            );
        }
    }
}

#[test]
fn dear_expansions_bring_in_threads_and_none_is_thrown_away() {
    let (calls, threads_seen) = (AtomicU64::new(0), Mutex::new(HashSet::new()));
    let successors = |&at: &Point| {
        calls.fetch_add(1, Ordering::Relaxed);
        threads_seen.lock().unwrap().insert(thread::current().id());
        thread::sleep(Duration::from_micros(100));
        moves(40, 3, at)
    };
    let space = from_fns([(0, 0)], successors, |_| 0, |&at| at == (39, 39));
    let together = searcher(Options::default().threads(3))
        .solve(&space)
        .unwrap();
    assert!(threads_seen.lock().unwrap().len() > 1);
    // Only the nodes that are open at the end can have been asked about in vain.
    assert!(calls.load(Ordering::Relaxed) <= 40 * 40 + 100);

    let alone = find_path((0, 0), |&at| moves(40, 3, at), |_| 0, |&at| at == (39, 39)).unwrap();
    assert_eq!(
        (together.expanded(), together.path),
        (alone.expanded(), alone.path)
    );
}

#[test]
fn a_bad_cost_at_a_state_whose_turn_never_comes_is_no_error_on_threads_either() {
    for (bad_column, is_reached) in [(20, true), (31, false)] {
        let successors = |&(x, y): &Point| {
            thread::sleep(Duration::from_micros(50));
            let cost = if x == bad_column { -1 } else { 1_i32 };
            // The goal lies between the columns 30 and 31, which threads look ahead to.
            let to_goal = (x == 30).then_some(((99, 0), 1));
            let onwards =
                [y, (y + 1) % 8].map(|y| ((x + 1, y), cost * if x == 30 { 2 } else { 1 }));
            onwards.into_iter().chain(to_goal)
        };
        let space = from_fns([(0, 0)], successors, |_| 0, |&(x, _)| x == 99);
        match searcher(Options::default().threads(4)).solve(&space) {
            Ok(found) => assert_eq!((found.cost, is_reached), (Some(31), false)),
            Err(error) => assert!(is_reached && matches!(error, SearchError::BadCost { .. })),
        }
    }
}

#[test]
fn inside_rayon_a_search_starts_no_thread() {
    let pool = rayon_core::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap();
    pool.install(|| {
        starloom::sync::assume_cores(8);
        let caller = thread::current().id();
        let successors = |&at: &Point| {
            assert_eq!(thread::current().id(), caller);
            thread::sleep(Duration::from_micros(50));
            moves(20, 3, at)
        };
        let found = find_path((0, 0), successors, |_| 0, |_| false).unwrap();
        assert_eq!((found.expanded(), found.workers.len()), (400, 1));
    });
}

#[test]
fn only_the_states_of_the_path_are_cloned() {
    static CLONES: AtomicU64 = AtomicU64::new(0);
    #[derive(PartialEq, Eq, Hash)]
    struct Counted(Box<Point>);
    impl Clone for Counted {
        fn clone(&self) -> Self {
            CLONES.fetch_add(1, Ordering::Relaxed);
            Self(self.0.clone())
        }
    }
    let counted = |at| Counted(Box::new(at));
    let successors = |at: &Counted| moves(100, 9, *at.0).map(|(at, cost)| (counted(at), cost));
    let found = find_path(counted((0, 0)), successors, |_| 0, |at| *at.0 == (99, 99)).unwrap();
    assert_eq!(CLONES.load(Ordering::Relaxed), found.path.len() as u64);
}
