//! Searches small enough for loom. Under `modulo`, node n belongs to worker n % workers.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use starloom::comm::Comm;
use starloom::space::NodeId;
use starloom::termination::Termination;
use starloom::traverse::{self, Traversal, Traverser};
use starloom::{Cancel, Engine, Incumbent, Options, Partition, Searcher, Status, Window};

use super::GraphQuery;
use crate::harness::{Model, sometimes};

/// The first worker finds the goal by itself, while a cheaper path runs through the second.
const DETOUR: GraphQuery = GraphQuery {
    arcs: &[(0, 2, 5), (0, 1, 1), (1, 2, 1)],
    goal: 2,
};
/// A cycle through both workers, and no way to the goal.
const ISLAND: GraphQuery = GraphQuery {
    arcs: &[(0, 1, 1), (1, 2, 1), (2, 1, 1)],
    goal: 3,
};
/// No way to the goal either, and the first expansion sends two batches: one too many for a ring.
const FORK: GraphQuery = GraphQuery {
    arcs: &[(0, 1, 1), (0, 3, 2), (1, 2, 1)],
    goal: 4,
};
/// Two states can be expanded at once, and both label the goal.
pub(super) const DIAMOND: GraphQuery = GraphQuery {
    arcs: &[(0, 1, 1), (0, 2, 2), (1, 3, 5), (2, 3, 1)],
    goal: 3,
};
/// A dear arc gives two sides an incumbent at once. The cheap path is found only if they meet on
/// its middle arc, since neither goes beyond.
const BRIDGE: GraphQuery = GraphQuery {
    arcs: &[(0, 3, 8), (0, 1, 1), (1, 2, 5), (2, 3, 1)],
    goal: 3,
};
/// Longer, so that `bidirectional` labels both ends of that arc after it has set its limits, whose
/// lock would otherwise do the work of the fence.
const LONG_BRIDGE: GraphQuery = GraphQuery {
    arcs: &[(0, 4, 9), (0, 1, 1), (1, 2, 1), (2, 3, 5), (3, 4, 1)],
    goal: 4,
};
/// The sides meet on a state, which both may close at once.
const PIVOT: GraphQuery = GraphQuery {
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
    // These workers have no driver, so a guard must stop the others.
    let apart = Options::new(Engine::Seeded).threads(2).seed_size(2);
    let model = Model::new("seeded::failure", move || failing(apart.clone()));
    // With more preemptions, loom runs another thread during the unwinding, and its own locks are
    // poisoned.
    models.push(model.preemptions(2, 2));
    models.extend(traversals());
    models
}

pub(super) fn solving(name: String, query: GraphQuery<'static>, options: Options) -> Model {
    Model::new(name, move || _ = query.solve(options.clone()))
}

pub(super) fn hda(threads: usize) -> Options {
    (Options::new(Engine::Hda).threads(threads)).partition(Partition::Modulo)
}

/// HDA* over one back-end under one scheme. With no window, nothing but the scheme keeps a worker
/// from running ahead to a dear goal.
fn cell(comm: Comm, scheme: Termination) -> Vec<Model> {
    let name = |what| format!("hda::{comm}::{scheme}::{what}");
    let options = move |threads| (hda(threads).comm(comm).termination(scheme)).window(Window::Off);
    let crossing = |what, query: GraphQuery<'static>, to_expand, threads| {
        Model::new(name(what), move || {
            let outcome = query.solve(options(threads));
            assert!(outcome.messages() >= 2, "the workers did not trade");
            // An early stop would not change the answer "unreachable".
            assert!(outcome.expanded() >= to_expand, "it stopped with work left");
        })
    };
    let mut models = vec![
        crossing("optimal", DETOUR, 3, 2),
        crossing("unreachable", FORK, 4, 2),
        Model::new(name("cancel"), move || cancelled(options(2))),
        Model::new(name("failure"), move || failing(options(2))),
    ];
    // These two schemes read every worker's counts, each of which may be stale.
    let reads_all = [Termination::SUM_FLAG, Termination::MESSAGE_COUNT].contains(&scheme);
    let three = crossing("three-workers", DETOUR, 3, 3).preemptions(2, 2);
    if (comm, scheme) == (Comm::SPSC, Termination::CREDIT) {
        models.push(three);
    } else if comm != Comm::EPOCH && !reads_all {
        models.push(three.deep_only());
    }
    models
}

/// The space itself cancels, so the workers may learn of it at any later step.
fn cancelled(options: Options) {
    let cancel = Cancel::new();
    let mut searcher = Searcher::new(options.cancel(cancel.clone())).unwrap();
    let outcome = searcher.solve(&DETOUR.space(|_| cancel.cancel())).unwrap();
    DETOUR.judge(&outcome, |&node| node, |cost| cost);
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

/// An idle worker is woken by an empty batch, which each scheme must count.
fn shared_lists() -> Vec<Model> {
    let mut models = Vec::new();
    for engine in [Engine::Spa, Engine::Kpbfs, Engine::MultiQueue] {
        let mut options = Options::new(engine).threads(2);
        options.queues = (engine == Engine::MultiQueue).then_some(2);
        // Stale reads of `min_f` multiply the MultiQueue's schedules.
        let (query, schemes, deep) = match engine {
            Engine::MultiQueue => (DETOUR, &[Termination::CREDIT][..], 2),
            _ => (DIAMOND, Termination::ALL, 3),
        };
        for &scheme in schemes {
            let options = options.clone().termination(scheme);
            let model = Model::new(format!("{engine}::{scheme}::optimal"), move || {
                let workers = query.solve(options.clone()).workers;
                let both_worked = workers.iter().all(|worker| worker.expanded > 0);
                let was_called = workers.iter().any(|worker| worker.batches_sent > 0);
                sometimes("a worker was called back", both_worked && was_called);
            });
            models.push(model.preemptions(2, deep));
        }
        let name = |what| format!("{engine}::{what}");
        models.push(solving(name("unreachable"), ISLAND, options.clone()).preemptions(2, deep));
        models.push(Model::new(name("failure"), move || {
            failing(options.clone())
        }));
    }
    models
}

fn two_sides() -> Vec<Model> {
    let mut models = Vec::new();
    for (engine, bridge) in [(Engine::Pnba, BRIDGE), (Engine::Bidirectional, LONG_BRIDGE)] {
        for &incumbent in Incumbent::ALL {
            let options = Options::new(engine).threads(2).incumbent(incumbent);
            let deep = if incumbent == Incumbent::Cas { 2 } else { 3 };
            let queries = [
                ("on-an-arc", bridge),
                ("on-a-state", PIVOT),
                ("never", ISLAND),
            ];
            models.extend(queries.map(|(what, query)| {
                let name = format!("{engine}::{incumbent}::meeting-{what}");
                solving(name, query, options.clone()).preemptions(2, deep)
            }));
        }
    }
    models
}

fn others() -> Vec<Model> {
    let pair = |engine| Options::new(engine).threads(2);
    let searches = [
        ("hda::window", DIAMOND, hda(2)),
        (
            "hda::locked-incumbent",
            DETOUR,
            hda(2).incumbent(Incumbent::Mutex).window(Window::Off),
        ),
        ("dpa::optimal", DIAMOND, pair(Engine::Dpa)),
        (
            "dpa-blackboard::optimal",
            DIAMOND,
            pair(Engine::DpaBlackboard),
        ),
        (
            "seeded::optimal",
            DIAMOND,
            pair(Engine::Seeded).seed_size(2),
        ),
        ("ga::optimal", DIAMOND, pair(Engine::Ga).queues(2)),
        (
            "parallel-heuristic::optimal",
            DIAMOND,
            pair(Engine::ParallelHeuristic),
        ),
    ];
    (searches.map(|(name, query, options)| solving(name.to_owned(), query, options))).into()
}

/// Two threads find node 3 at once, and the tree must still be valid.
fn traversals() -> impl Iterator<Item = Model> {
    let engines = [
        Traversal::BitmapBfs,
        Traversal::QueueBfs,
        Traversal::PartitionedBfs,
    ];
    engines.into_iter().map(|engine| {
        Model::new(format!("{engine}::valid-tree"), move || {
            let mut options = traverse::Options::new(engine);
            options.threads = Some(2);
            options.grain = engine.takes(traverse::Setting::Grain).then_some(1);
            let (mut traverser, graph) = (Traverser::new(options).unwrap(), DIAMOND.graph());
            let tree = traverser.on_graph(&graph, NodeId(0)).unwrap();
            tree.verify().unwrap();
        })
    })
}
