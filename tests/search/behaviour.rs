//! Options, reuse and what an outcome reports.

use std::time::Duration;

use starloom::comm::Comm;
use starloom::space::generate::{long_queries, random_grid_queries};
use starloom::{Engine, OpenList, Options, Searcher};

use crate::support::*;

#[test]
fn an_option_that_does_not_apply_is_an_error() {
    let refused = [
        (Options::new(Engine::Astar).threads(2), "1 thread"),
        (Options::new(Engine::Pnba).threads(3), "2 threads"),
        (Options::new(Engine::Hda).threads(0), "1 to 1024"),
        (Options::new(Engine::Hda).threads(5000), "1 to 1024"),
        (Options::new(Engine::Hda).batch_size(0), "batch-size"),
        (Options::new(Engine::Hda).weight(f64::NAN), "weight"),
        (
            Options::new(Engine::Hda).open(OpenList::SkipList),
            "skiplist",
        ),
        (
            Options::new(Engine::Dpa).comm(Comm::SHARED_OPEN),
            "`hda` alone",
        ),
        (Options::new(Engine::Auto).comm(Comm::SPSC), "hda, dpa"),
        (Options::new(Engine::Nba).weight(2.0), "`weight`"),
        (
            Options::default().heuristic_cost(Duration::ZERO),
            "expensive",
        ),
    ];
    for (options, cause) in refused {
        let message = Searcher::new(options).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_resolved_options_can_be_asked_for() {
    for options in engines(&[1, 2]) {
        let line = directed(2, &[(0, 1, 1)]);
        let first = solve_checked(&mut searcher(options), &line, [0, 1]).options;
        let second = solve_checked(&mut searcher(first.clone()), &line, [0, 1]).options;
        assert_eq!(format!("{first:?}"), format!("{second:?}"));
    }
}

#[test]
fn hda_runs_the_workers_asked_for_and_keeps_them() {
    watched(|| {
        let grid = grid("grid:size=200,walls=0.2,weights=100");
        for threads in [1, 2, 16] {
            let mut hda = searcher(Options::new(Engine::Hda).threads(threads));
            for (from, to) in long_queries(&grid) {
                let found = hda.solve_grid(&grid, from, to).unwrap();
                assert_eq!(found.workers.len(), threads);
                let busy = found.workers.iter().filter(|worker| worker.expanded > 0);
                assert!(busy.count() > threads / 2);
                assert!((1.0..=threads as f64 / 3.0 + 1.0).contains(&found.load_balance()));
            }
            assert_eq!(hda.threads_started(), threads - 1);
        }
    });
}

#[test]
fn auto_starts_threads_only_for_a_long_query() {
    let grid = grid("grid:size=300,walls=0.2,weights=100");
    let (from, to) = long_queries(&grid)[0];
    let mut auto = searcher(Options::default().threads(2));
    let near = auto.solve_grid(&grid, from, grid.neighbours(from)[0].0);
    assert_eq!(
        (near.unwrap().options.engine, auto.threads_started()),
        (Engine::Astar, 0)
    );
    let far = auto.solve_grid(&grid, from, to).unwrap();
    check(&far, |cell| grid.neighbours(cell), (from, to));
    assert_eq!(auto.threads_started(), 1);
}

#[test]
fn a_kept_searcher_outlives_its_generation_stamps() {
    let grids = [1, 2].map(|seed| grid(&format!("grid:size=12,walls=0.2,weights=9,seed={seed}")));
    let mut astar = searcher(Options::new(Engine::Astar));
    for seed in 0..400 {
        let grid = &grids[seed % 2];
        let (from, to) = random_grid_queries(grid, 1, seed as u64)[0];
        let found = astar.solve_grid(grid, from, to).unwrap();
        check(&found, |cell| grid.neighbours(cell), (from, to));
    }
}

#[test]
fn profiles_and_records_cover_the_whole_search() {
    let grid = grid("grid:size=100,walls=0.2,weights=100");
    let (from, to) = long_queries(&grid)[0];
    let mut options = Options::new(Engine::Hda).threads(3);
    let plain = searcher(options.clone())
        .solve_grid(&grid, from, to)
        .unwrap();
    assert!(plain.profile.is_none() && plain.expansions.is_empty());

    (options.profile, options.record_expansions) = (true, true);
    let found = searcher(options).solve_grid(&grid, from, to).unwrap();
    assert_eq!(found.expansions.len() as u64, found.expanded());
    assert_eq!(found.expansions[0].state, from);
    let batches = found.workers.iter().map(|worker| worker.batches_sent);
    let profile = found.profile.as_ref().unwrap();
    assert_eq!(profile.latency.count(), batches.sum::<u64>());
    assert_eq!(profile.stop_delay.count(), 3);
    assert!((0..3).all(|worker| profile.spans.iter().any(|span| span.worker == worker)));
}
