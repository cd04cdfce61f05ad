//! Limits, cancelling and panics: every engine stops, and says what it knows.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use starloom::space::generate::long_queries;
use starloom::space::{Space, from_fns};
use starloom::{Cancel, Effort, Engine, Heuristic, Limit, Options, Progress, Status};

use crate::support::*;

/// A plane with no end and no goal, whose expansions call `on_expansion`.
fn endless(
    start: i64,
    on_expansion: impl Fn(i64) + Sync,
) -> impl Space<State = (i64, i64), Cost = u8> {
    let successors = move |&(x, y): &(i64, i64)| {
        on_expansion(x + y);
        [((x + start, y), 1), ((x, y + start), 1)]
    };
    from_fns([(start, start)], successors, |_| 0, |_| false).consistent()
}

/// All engines, and `hda` and `kpbfs` over all their seams.
fn configurations() -> Vec<Options> {
    let seamed = [Engine::Hda, Engine::Kpbfs].map(|engine| Options::new(engine).threads(3));
    let seamed = seamed.into_iter().flat_map(over_all_seams);
    engines(&[1, 2, 16]).into_iter().chain(seamed).collect()
}

fn expect_limit(limit: Limit, limited: fn(Options) -> Options) {
    watched(move || {
        for options in configurations() {
            let mut searcher = searcher(limited(options));
            let found = searcher.solve_both_ways(&endless(1, |_| ()), &endless(-1, |_| ()));
            let found = found.unwrap();
            let told = (found.status, found.limit, found.optimal, found.cost);
            assert_eq!(
                told,
                (Status::Limit, Some(limit), false, None),
                "{:?}",
                found.options
            );
            assert!(found.lower_bound.is_some());
        }
    });
}

#[test]
fn time_runs_out() {
    expect_limit(Limit::Time, |it| it.timeout(Duration::from_millis(2)));
}

#[test]
fn memory_runs_out() {
    expect_limit(Limit::Memory, |it| it.max_memory(100_000));
}

#[test]
fn a_cancel_from_inside_ends_the_search() {
    watched(|| {
        for options in configurations() {
            let (cancel, progress) = (Cancel::new(), Progress::new());
            let mut searcher = searcher(options.cancel(cancel.clone()).progress(progress.clone()));
            let cancel_far_out = |distance: i64| {
                if distance.abs() > 30 {
                    cancel.cancel();
                }
            };
            let ways = [1, -1].map(|start| endless(start, cancel_far_out));
            let found = searcher.solve_both_ways(&ways[0], &ways[1]).unwrap();
            assert_eq!(found.limit, Some(Limit::Cancelled));
            assert_eq!(progress.expanded(), found.expanded());
        }
    });
}

#[test]
fn a_panic_reaches_the_caller_and_spares_the_searcher() {
    watched(|| {
        for options in configurations() {
            let mut searcher = searcher(options);
            let fail_far_out = |distance: i64| {
                if distance.abs() > 12 {
                    // Unlike `panic!`, this prints nothing.
                    std::panic::resume_unwind(Box::new("too far"));
                }
            };
            let ways = [1, -1].map(|start| endless(start, fail_far_out));
            let search = AssertUnwindSafe(|| searcher.solve_both_ways(&ways[0], &ways[1]));
            let panic = catch_unwind(search).map(drop).unwrap_err();
            assert_eq!(panic.downcast_ref(), Some(&"too far"));
            solve_checked(&mut searcher, &directed(2, &[(0, 1, 4)]), [0, 1]);
        }
    });
}

#[test]
fn a_search_is_sound_while_another_panic_unwinds() {
    struct OnDrop<F: FnMut()>(F);
    impl<F: FnMut()> Drop for OnDrop<F> {
        fn drop(&mut self) {
            self.0();
        }
    }
    watched(|| {
        let grid = grid("grid:size=200,walls=0");
        let (from, to) = long_queries(&grid)[0];
        let line = |&n: &i64| [(n + 1, 1_u8)];
        let (mut on_grid, mut on_line) = (Vec::new(), None);
        let unwound = catch_unwind(AssertUnwindSafe(|| {
            let _guard = OnDrop(|| {
                let solve = |options| searcher(options).solve_grid(&grid, from, to);
                on_grid.extend(engines(&[1, 2]).into_iter().map(solve));
                on_line = Some(starloom::find_path(0, line, |_| 0, |&n| n == 20_000));
            });
            std::panic::resume_unwind(Box::new(()));
        }));
        assert!(unwound.is_err() && !on_grid.is_empty());
        for found in on_grid {
            let found = found.unwrap();
            assert_eq!(found.status, Status::Solved, "{:?}", found.options);
            check(&found, |cell| grid.neighbours(cell), (from, to));
        }
        assert_eq!(on_line.unwrap().unwrap().cost, Some(20_000));
    });
}

#[test]
fn a_slow_heuristic_does_not_outlast_a_limit() {
    watched(|| {
        let grid = grid("grid:size=20,walls=0");
        let (from, to) = long_queries(&grid)[0];
        let informed = engines(&[2])
            .into_iter()
            .chain([Options::new(Engine::Astar)]);
        for (options, &effort) in informed.zip(Effort::ALL.iter().cycle()) {
            let slow = (options
                .heuristic(Heuristic::Expensive)
                .heuristic_effort(effort))
            .heuristic_cost(Duration::from_secs(86_400));
            let mut searcher = searcher(slow.timeout(Duration::from_millis(5)));
            let found = searcher.solve_grid(&grid, from, to).unwrap();
            assert_eq!(found.limit, Some(Limit::Time), "{:?}", found.options);
        }
    });
}

#[test]
fn a_poisoned_lock_can_be_tried() {
    let lock = starloom::sync::Mutex::new(7);
    let poisoning = catch_unwind(AssertUnwindSafe(|| {
        let _held = lock.lock();
        std::panic::resume_unwind(Box::new(()));
    }));
    assert!(poisoning.is_err());
    let held = lock.try_lock();
    assert_eq!(held.as_deref(), Some(&7));
    assert!(lock.try_lock().is_none());
}

#[test]
fn the_bounds_at_a_limit_enclose_the_least_cost() {
    watched(|| {
        let grid = grid("grid:size=24,walls=0.1,weights=30,moves=8");
        let (from, to) = long_queries(&grid)[0];
        let neighbours = |cell| grid.neighbours(cell);
        let least = reference(neighbours, from, to).unwrap();
        let mut paths_at_a_limit = 0;
        for options in configurations() {
            for most in [0, 1, 20, 150, 250, 300, 400, 480, 560, 700] {
                let mut searcher = searcher(options.clone().max_expansions(most));
                let found = searcher.solve_grid(&grid, from, to).unwrap();
                let bound = found.lower_bound.unwrap().as_f64();
                assert!(
                    bound <= least + 1e-9,
                    "{bound} > {least}: {:?}",
                    found.options
                );
                assert!(most < 150 || bound > 0.0, "{:?}", found.options);
                assert!(found.expanded() <= most, "{:?}", found.options);
                check_path(&found, neighbours, (from, to));
                if found.status == Status::Limit {
                    assert_eq!(found.limit, Some(Limit::Expansions));
                    assert!(found.expanded() >= most / 2, "{most}: {:?}", found.options);
                    paths_at_a_limit += usize::from(found.cost.is_some());
                } else {
                    check(&found, neighbours, (from, to));
                }
            }
        }
        assert!(paths_at_a_limit > 0);
    });
}

#[test]
fn a_search_that_ends_at_its_limit_is_not_cut_off() {
    let line = directed(3, &[(0, 1, 1), (1, 2, 1)]);
    let mut astar = searcher(Options::new(Engine::Astar).max_expansions(3));
    assert_eq!(solve_checked(&mut astar, &line, [0, 2]).expanded(), 3);
}

#[test]
fn a_short_query_on_a_large_grid_fits_in_little_memory() {
    let grid = grid("grid:size=1000,walls=0");
    let mut astar = searcher(Options::new(Engine::Astar).max_memory(1 << 20));
    let (from, to) = long_queries(&grid)[6];
    assert_eq!(
        astar.solve_grid(&grid, from, to).unwrap().status,
        Status::Solved
    );
}
