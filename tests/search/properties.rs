//! Every engine and seam against the reference, on seeded random inputs.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use starloom::comm::Comm;
use starloom::space::generate::{long_queries, random_grid_queries};
use starloom::space::{Cell, Direction, Graph};
use starloom::{Engine, Heuristic, Options, Partition, Setting, Status};

use crate::support::*;

#[derive(Clone, Debug)]
struct Case {
    nodes: u32,
    direction: Direction,
    arcs: Vec<(u32, u32, u64)>,
    ends: [u64; 2],
}

impl Case {
    fn graph(&self) -> Graph {
        Graph::from_arcs(self.nodes as usize, self.direction, self.arcs.clone()).unwrap()
    }
}

/// From scattered pieces to well connected, with free, tied, ordinary and huge arcs.
fn cases() -> impl Strategy<Value = Case> {
    (1..80_u32, 1..5_usize).prop_flat_map(|(nodes, degree)| {
        let weight = prop_oneof![
            2 => Just(0), 4 => 1..4_u64, 8 => 1..1000_u64, 1 => Just(1_000_000_000)
        ];
        let arcs = prop::collection::vec((0..nodes, 0..nodes, weight), nodes as usize * degree);
        let direction = prop::sample::select(Direction::ALL);
        let ends = [0..u64::from(nodes), 0..u64::from(nodes)];
        (arcs, direction, ends).prop_map(move |(arcs, direction, ends)| Case {
            nodes,
            direction,
            arcs,
            ends,
        })
    })
}

/// Varies the options that are no seams.
fn varied(options: Options, variant: usize) -> Options {
    let mut word = variant;
    let options = options.sampled(&mut |samples| {
        word = (word * 7919 + 1) % 10_007;
        word % samples
    });
    options.seed(variant as u64)
}

fn matches_the_reference(engine: Engine) {
    let mut runner = TestRunner::deterministic();
    let configurations = (engines(&[1, 2, 3, 8, 16]).into_iter())
        .filter(|options| options.engine == engine)
        .flat_map(over_all_seams);
    let configurations = Vec::from_iter(configurations);
    let variants = 200_usize.div_ceil(configurations.len());
    let (mut unreachable, mut variant) = (0, 0);
    for options in configurations {
        let mut messages = 0;
        for _ in 0..variants {
            variant += 1;
            let mut searcher = searcher(varied(options.clone(), variant));
            for _ in 0..6 {
                let case = cases().new_tree(&mut runner).unwrap().current();
                let outcome = solve_checked(&mut searcher, &case.graph(), case.ends);
                unreachable += usize::from(outcome.status == Status::Unreachable);
            }
            // Every node is reached, so some must cross.
            let ring = Vec::from_iter((0..60).map(|node| (node, (node + 1) % 60, 1)));
            messages += solve_checked(&mut searcher, &directed(61, &ring), [0, 60]).messages();
        }
        if matches!(engine, Engine::Hda | Engine::Dpa) {
            assert_eq!(messages > 0, options.threads != Some(1), "{options:?}");
        }
    }
    assert!(
        unreachable > 50,
        "only {unreachable} goals were unreachable"
    );
}

#[test]
fn every_engine_matches_the_reference() {
    for &engine in Engine::ALL {
        watched(move || matches_the_reference(engine));
    }
}

#[test]
fn grids_and_roads_match_the_reference() {
    watched(|| {
        let grids = [
            grid("grid:width=70,height=23,walls=0.35,seed=2"),
            grid("grid:size=40,walls=0.2,weights=100,seed=3"),
            grid("grid:size=40,walls=0.3,moves=8,seed=4"),
            grid("grid:width=17,height=90,walls=0.1,moves=8,weights=9,seed=5"),
        ];
        let road = graph("road:nodes=2000");
        let configurations = engines(&[1, 2, 5]).into_iter();
        let configurations = configurations.flat_map(|options| [options.clone(), options]);
        for (variant, options) in configurations.enumerate() {
            let mut searcher = searcher(match variant % 2 {
                0 => options,
                _ => varied(options, variant),
            });
            for grid in &grids {
                for (from, to) in random_grid_queries(grid, 3, variant as u64) {
                    let outcome = searcher.solve_grid(grid, from, to).unwrap();
                    check(&outcome, |cell| grid.neighbours(cell), (from, to));
                }
            }
            solve_checked(&mut searcher, &road, [1 + variant as u64, 1999]);
        }
    });
}

#[test]
fn a_grid_whose_blocks_are_whole_pages_matches_the_reference() {
    watched(|| {
        let grid = grid("grid:width=1100,height=520,walls=0.2,weights=9");
        let ends = long_queries(&grid)[0];
        let least = reference(|cell| grid.neighbours(cell), ends.0, ends.1);
        for comm in [Comm::SPSC, Comm::SHARED_OPEN] {
            for threads in [2, 3] {
                let mut hda = searcher(Options::new(Engine::Hda).threads(threads).comm(comm));
                let found = hda.solve_grid(&grid, ends.0, ends.1).unwrap();
                check_path(&found, |cell| grid.neighbours(cell), ends);
                assert_eq!(found.cost.map(|cost| cost.as_f64()), least);
            }
        }
    });
}

#[test]
fn every_engine_that_sends_states_does() {
    watched(|| {
        let grid = grid("grid:size=150,walls=0.2,weights=100");
        let (from, to) = long_queries(&grid)[0];
        let senders = Engine::ALL.iter().filter(|it| it.takes(Setting::Comm));
        for &engine in senders {
            for &comm in Comm::ALL.iter().filter(|comm| engine.takes_comm(**comm)) {
                let mut searcher = searcher(Options::new(engine).threads(4).comm(comm));
                // The blackboard sends only to a worker that it finds idle.
                let sends = (0..50).any(|_| {
                    let outcome = searcher.solve_grid(&grid, from, to).unwrap();
                    check(&outcome, |cell| grid.neighbours(cell), (from, to));
                    outcome.messages() > 0
                });
                assert!(sends, "{engine} over {comm}");
            }
        }
    });
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_sender_does_not_outrun_its_backlog() {
    watched(|| {
        // Each slice makes more batches than the kernel's queue holds.
        let grid = grid("grid:size=256,walls=0,weights=3,moves=8");
        let os_queue: Comm = "os-queue".parse().expect("this test needs Linux");
        let options = Options::new(Engine::Dpa).threads(2).comm(os_queue);
        let options = options.heuristic(Heuristic::Zero);
        let ends = (Cell::new(0, 0), Cell::new(255, 255));
        let found =
            searcher(options.max_expansions(8 * 256 * 256)).solve_grid(&grid, ends.0, ends.1);
        let found = found.unwrap();
        check(&found, |cell| grid.neighbours(cell), ends);
        assert!(found.workers.iter().any(|worker| worker.full_sends > 0));
    });
}

#[test]
fn full_back_ends_lose_nothing() {
    watched(|| {
        // Each hub has far more successors than a ring has slots, and all come in one slice.
        let spokes = (4..3000).flat_map(|leaf| (0..3).map(move |hub| (hub, leaf, 9 - hub as u64)));
        let arcs = spokes.chain([(0, 1, 0), (0, 2, 0), (2999, 3, 1)]);
        let star = directed(3000, &Vec::from_iter(arcs));
        let is_bounded = |options: &Options| {
            (options.comm).is_some_and(|comm| ["spsc", "os-queue"].contains(&comm.name()))
        };
        for threads in [2, 3, 8, 16] {
            let hda = Options::new(Engine::Hda).threads(threads).batch_size(1);
            for options in over_all_seams(hda).into_iter().filter(is_bounded) {
                let mut searcher = searcher(options.clone().partition(Partition::Modulo));
                let filled = (0..200).any(|_| {
                    let outcome = solve_checked(&mut searcher, &star, [0, 3]);
                    let received = outcome.workers.iter().map(|it| it.messages_received);
                    assert_eq!(received.sum::<u64>(), outcome.messages());
                    outcome.workers.iter().any(|worker| worker.full_sends > 0)
                });
                assert!(filled, "{options:?}");
            }
        }
    });
}
