//! Searches small enough for loom. Under `modulo`, node n belongs to worker n % workers.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use starloom::comm::Comm;
use starloom::termination::Termination;
use starloom::{Cancel, Engine, Incumbent, Options, Partition, Searcher, Status, Window};

use super::Puzzle;
use crate::harness::{Model, sometimes};

/// The first worker finds the goal by itself, while a cheaper path runs through the second.
const DETOUR: Puzzle = Puzzle {
    arcs: &[(0, 2, 5), (0, 1, 1), (1, 2, 1)],
    goal: 2,
};
/// A cycle through both workers, and no way to the goal.
const ISLAND: Puzzle = Puzzle {
    arcs: &[(0, 1, 1), (1, 2, 1), (2, 1, 1)],
    goal: 3,
};
/// Two states can be expanded at once, and both label the goal.
const DIAMOND: Puzzle = Puzzle {
    arcs: &[(0, 1, 1), (0, 2, 2), (1, 3, 5), (2, 3, 1)],
    goal: 3,
};
/// A dear arc gives two sides an incumbent at once. The cheap path is found only if they meet on
/// its middle arc, since neither goes beyond.
const BRIDGE: Puzzle = Puzzle {
    arcs: &[(0, 3, 8), (0, 1, 1), (1, 2, 5), (2, 3, 1)],
    goal: 3,
};
/// Likewise, but they meet on a state, which both may close at once.
const PIVOT: Puzzle = Puzzle {
    arcs: &[(0, 2, 5), (0, 1, 2), (1, 2, 2)],
    goal: 2,
};

pub fn models() -> Vec<Model> {
    let mut models = Vec::new();
    for &comm in Comm::ALL {
        for &scheme in Termination::ALL {
            models.extend(cell(comm, scheme));
        }
    }
    models.extend(shared_lists());
    models.extend(two_sides());
    models.extend(others());
    models
}

fn solving(name: String, puzzle: Puzzle<'static>, options: Options) -> Model {
    Model::new(name, move || _ = puzzle.solve(options.clone()))
}

fn hda(threads: usize) -> Options {
    (Options::new(Engine::Hda).threads(threads)).partition(Partition::Modulo)
}

/// HDA* over one back-end under one scheme. With no window, nothing but the scheme keeps a worker
/// from running ahead to a dear goal.
fn cell(comm: Comm, scheme: Termination) -> [Model; 5] {
    let name = |what| format!("hda::{comm}::{scheme}::{what}");
    let options = move |threads| (hda(threads).comm(comm).termination(scheme)).window(Window::Off);
    let crossing = |what, puzzle: Puzzle<'static>, threads| {
        Model::new(name(what), move || {
            let outcome = puzzle.solve(options(threads));
            assert!(outcome.messages() >= 2, "the workers did not trade");
        })
    };
    [
        crossing("optimal", DETOUR, 2),
        crossing("unreachable", ISLAND, 2),
        Model::new(name("cancel"), move || cancelled(options(2))),
        Model::new(name("failure"), move || failing(options(2))),
        crossing("three-workers", DETOUR, 3),
    ]
}

/// The space itself cancels, so the workers may learn of it at any later step.
fn cancelled(options: Options) {
    let cancel = Cancel::new();
    let mut searcher = Searcher::new(options.cancel(cancel.clone())).unwrap();
    let outcome = searcher.solve(&DETOUR.space(|_| cancel.cancel())).unwrap();
    DETOUR.judge(&outcome, |&node| node, |cost| cost.try_into().unwrap());
    sometimes("the cancel ended it", outcome.status == Status::Limit);
    sometimes("a state was sent", outcome.messages() > 0);
}

/// An expansion that the search cannot do without panics.
fn failing(options: Options) {
    let space = DETOUR.space(|node| {
        if node == 1 {
            resume_unwind(Box::new(node));
        }
    });
    let mut searcher = Searcher::new(options).unwrap();
    let ended = catch_unwind(AssertUnwindSafe(|| searcher.solve(&space).is_ok()));
    assert_eq!(ended.unwrap_err().downcast_ref(), Some(&1_u32));
}

/// An idle worker is called back by an empty batch, which each scheme must count.
fn shared_lists() -> Vec<Model> {
    let mut models = Vec::new();
    for engine in [Engine::Spa, Engine::Kpbfs, Engine::MultiQueue] {
        let mut options = Options::new(engine).threads(2);
        options.queues = (engine == Engine::MultiQueue).then_some(2);
        for &scheme in Termination::ALL {
            let options = options.clone().termination(scheme);
            models.push(Model::new(format!("{engine}::{scheme}::optimal"), move || {
                let workers = DIAMOND.solve(options.clone()).workers;
                let both_worked = workers.iter().all(|worker| worker.expanded > 0);
                let was_called = workers.iter().any(|worker| worker.batches_sent > 0);
                sometimes("a worker was called back to work", both_worked && was_called);
            }));
        }
        let name = |what| format!("{engine}::{what}");
        models.push(solving(name("unreachable"), ISLAND, options.clone()));
        models.push(Model::new(name("failure"), move || failing(options.clone())));
    }
    models
}

fn two_sides() -> Vec<Model> {
    let mut models = Vec::new();
    for engine in [Engine::Pnba, Engine::Bidirectional] {
        for &incumbent in Incumbent::ALL {
            let options = Options::new(engine).threads(2).incumbent(incumbent);
            let puzzles = [("on-an-arc", BRIDGE), ("on-a-state", PIVOT), ("never", ISLAND)];
            models.extend(puzzles.map(|(what, puzzle)| {
                let name = format!("{engine}::{incumbent}::meeting-{what}");
                solving(name, puzzle, options.clone())
            }));
        }
    }
    models
}

fn others() -> Vec<Model> {
    let pair = |engine| Options::new(engine).threads(2);
    let searches = [
        ("hda::window", DIAMOND, hda(2)),
        ("hda::locked-incumbent", DETOUR, hda(2).incumbent(Incumbent::Mutex).window(Window::Off)),
        ("dpa::optimal", DIAMOND, pair(Engine::Dpa)),
        ("dpa-blackboard::optimal", DIAMOND, pair(Engine::DpaBlackboard)),
        ("seeded::optimal", DIAMOND, pair(Engine::Seeded).seed_size(2)),
        ("ga::optimal", DIAMOND, pair(Engine::Ga).queues(2)),
        ("parallel-heuristic::optimal", DIAMOND, pair(Engine::ParallelHeuristic)),
    ];
    (searches.map(|(name, puzzle, options)| solving(name.to_owned(), puzzle, options))).into()
}
