//! The built-in heuristics, and the options that give up exactness.

use std::time::Duration;

use starloom::space::generate::long_queries;
use starloom::space::{Cell, NodeId};
use starloom::{
    Caveat, Dealing, Effort, Engine, Heuristic, OpenList, Options, Phase, Priority, SearchError,
    Setting, Stop,
};

use crate::support::*;

#[test]
fn admissible_heuristics_are_exact_and_help() {
    use Heuristic::*;
    let road = graph("road:nodes=5000");
    for engine in [Engine::Astar, Engine::Nba, Engine::Bidirectional] {
        let with = |heuristic| searcher(Options::new(engine).threads(1).heuristic(heuristic));
        let on_road =
            |heuristic| solve_checked(&mut with(heuristic), &road, [700, 4100]).expanded();
        for heuristic in [Manhattan, Euclidean, Octile, Haversine, Landmarks] {
            assert!(on_road(heuristic) < on_road(Zero), "{engine} {heuristic}");
        }
        for (moves, heuristics) in [
            (4, &[Manhattan, Euclidean, Octile][..]),
            (8, &[Euclidean, Octile]),
        ] {
            let grid = grid(&format!("grid:size=60,walls=0.2,moves={moves}"));
            let (from, to) = long_queries(&grid)[2];
            let on_grid = |heuristic| {
                let found = with(heuristic).solve_grid(&grid, from, to).unwrap();
                check(&found, |cell| grid.neighbours(cell), (from, to));
                found.expanded()
            };
            assert!(heuristics.iter().all(|&it| on_grid(it) < on_grid(Zero)));
        }
    }
}

#[test]
fn ties_go_straight_to_the_goal() {
    for (moves, steps) in [(4, 140), (8, 100)] {
        let grid = grid(&format!("grid:size=120,walls=0,moves={moves}"));
        for open in [OpenList::Heap, OpenList::Bucket] {
            let mut astar = searcher(Options::new(Engine::Astar).open(open));
            let found = astar.solve_grid(&grid, Cell::new(5, 5), Cell::new(105, 45));
            assert_eq!(found.unwrap().expanded(), steps + 1, "{open} {moves}");
        }
    }
}

#[test]
fn inadmissible_heuristics_give_valid_paths_and_say_so() {
    watched(|| {
        let grid = grid("grid:size=40,walls=0.25,moves=8");
        let (from, to) = long_queries(&grid)[0];
        let informed = |options: &Options| options.engine.takes(Setting::Heuristic);
        for options in engines(&[1, 2, 5]).into_iter().filter(informed) {
            for heuristic in [Heuristic::Manhattan, Heuristic::Inadmissible] {
                let mut searcher = searcher(options.clone().heuristic(heuristic));
                let found = searcher.solve_grid(&grid, from, to).unwrap();
                check_path(&found, |cell| grid.neighbours(cell), (from, to));
                assert!(found.cost.is_some() && !found.optimal);
                assert_eq!(found.caveats, [Caveat::Inadmissible(heuristic)]);
            }
        }
    });
}

#[test]
fn noise_depends_on_the_seed_alone() {
    let grid = grid("grid:size=60,walls=0.2");
    let (from, to) = long_queries(&grid)[0];
    let path = |seed| {
        // A bucket is popped in chunks, whose size follows the clock.
        let astar = Options::new(Engine::Astar).open(starloom::OpenList::Heap);
        let noisy = astar.heuristic(Heuristic::Inadmissible);
        let found = searcher(noisy.seed(seed)).solve_grid(&grid, from, to);
        found.unwrap().path
    };
    assert_eq!(path(1), path(1));
    assert_ne!(path(1), path(2));
}

#[test]
fn expensive_heuristics_stay_exact() {
    watched(|| {
        let grid = grid("grid:size=12,walls=0.2,weights=5");
        let (from, to) = long_queries(&grid)[0];
        let informed = |options: &Options| options.engine.takes(Setting::Heuristic);
        for options in engines(&[1, 2, 5]).into_iter().filter(informed) {
            for &effort in Effort::ALL {
                let slow = options.clone().heuristic(Heuristic::Expensive);
                let slow = slow.heuristic_cost(Duration::from_micros(1));
                let found = searcher(slow.heuristic_effort(effort)).solve_grid(&grid, from, to);
                check(&found.unwrap(), |cell| grid.neighbours(cell), (from, to));
            }
        }
    });
}

#[test]
fn a_weight_bounds_the_cost() {
    watched(|| {
        let grid = grid("grid:size=80,walls=0.3,moves=8");
        let (from, to) = long_queries(&grid)[1];
        let least = reference(|cell| grid.neighbours(cell), from, to).unwrap();
        let weighable = |options: &Options| options.engine.takes(Setting::Weight);
        let mut dearer = 0;
        for options in engines(&[1, 2, 5]).into_iter().filter(weighable) {
            let found = searcher(options.weight(2.5))
                .solve_grid(&grid, from, to)
                .unwrap();
            check_path(&found, |cell| grid.neighbours(cell), (from, to));
            let [cost, bound] = [found.cost, found.lower_bound].map(|it| it.unwrap().as_f64());
            assert!(bound <= least && cost <= 2.5 * bound + 1e-6);
            assert_eq!(
                (found.optimal, &*found.caveats),
                (false, &[Caveat::Weighted(2.5)][..])
            );
            dearer += usize::from(cost > least + 1e-6);
        }
        assert!(dearer > 0);
    });
}

#[test]
fn jaffers_rules_are_inexact_options() {
    let grid = grid("grid:size=80,walls=0.2,weights=9,moves=8");
    let (from, to) = long_queries(&grid)[0];
    for &dealing in Dealing::ALL {
        let seeded = Options::new(Engine::Seeded).threads(4).dealing(dealing);
        for (options, caveat) in [
            (seeded.clone().stop(Stop::FirstGoal), Caveat::FirstGoal),
            (seeded.priority(Priority::Squared), Caveat::SquaredDistances),
        ] {
            let found = searcher(options).solve_grid(&grid, from, to).unwrap();
            check_path(&found, |cell| grid.neighbours(cell), (from, to));
            assert!(found.cost.is_some() && !found.optimal);
            assert_eq!(found.caveats, [caveat]);
            assert!(found.workers.iter().all(|worker| worker.dealt >= 7));
            assert!(found.phases.iter().map(|phase| &phase.0).eq(Phase::ALL));
        }
    }
}

#[test]
fn a_heuristic_that_needs_coordinates_says_so() {
    let mut astar = searcher(Options::new(Engine::Astar).heuristic(Heuristic::Haversine));
    let found = astar.solve_graph(&directed(2, &[]), NodeId(0), NodeId(1));
    assert!(matches!(found, Err(SearchError::UnfitHeuristic { .. })));
}
