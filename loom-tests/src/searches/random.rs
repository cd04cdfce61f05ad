//! Searches and traversals too big for loom. shuttle's own generator draws each execution's graph,
//! workers and options, so a seed replays those along with the schedule.

use shuttle::rand::{Rng, thread_rng};
use starloom::comm::Comm;
use starloom::space::NodeId;
use starloom::termination::Termination;
use starloom::traverse::{self, Traversal, Traverser};
use starloom::{Engine, Incumbent, OpenList, Options, Partition, Setting, Status, Window};

use super::Puzzle;
use crate::harness::{Model, sometimes};

const NODES: u32 = 24;
const WORKERS: [usize; 4] = [4, 5, 6, 8];

pub fn models() -> Vec<Model> {
    let mut models = Vec::new();
    for &comm in Comm::ALL {
        for &scheme in Termination::ALL {
            let options = Options::new(Engine::Hda).comm(comm).termination(scheme);
            let name = format!("hda::{comm}::{scheme}::random");
            models.push(Model::new(name, move || search(options.clone())));
        }
    }
    for &engine in Engine::ALL {
        if engine.takes(Setting::Threads) && ![Engine::Auto, Engine::Hda].contains(&engine) {
            let name = format!("{engine}::random");
            models.push(Model::new(name, move || search(Options::new(engine))));
        }
    }
    for &engine in Traversal::ALL {
        // shuttle cannot see into rayon.
        if engine.takes(traverse::Setting::Threads) && engine != Traversal::BagBfs {
            let name = format!("{engine}::random");
            models.push(Model::new(name, move || traversal(engine)));
        }
    }
    models
}

fn pick<T: Copy>(choices: &[T]) -> T {
    choices[thread_rng().gen_range(0..choices.len())]
}

fn pick_if<T: Copy>(choices: &[T], fits: impl Fn(T) -> bool) -> Option<T> {
    let fitting = Vec::from_iter(choices.iter().copied().filter(|&choice| fits(choice)));
    (!fitting.is_empty()).then(|| pick(&fitting))
}

/// Sparse enough that some goals cannot be reached. Some arcs are free.
fn arcs() -> Vec<(u32, u32, u64)> {
    let node = || thread_rng().gen_range(0..NODES);
    let arc = |number| (number % NODES, node(), thread_rng().gen_range(0..10));
    (0..NODES * 5 / 2).map(arc).collect()
}

fn search(mut options: Options) {
    let engine = options.engine;
    let takes = |setting| engine.takes(setting);
    options.threads = pick_if(&WORKERS, |count| engine.takes_threads(count));
    options.comm = (options.comm).or(pick_if(Comm::ALL, |comm| engine.takes_comm(comm)));
    options.termination =
        (options.termination).or(pick_if(Termination::ALL, |_| takes(Setting::Termination)));
    options.incumbent = pick_if(Incumbent::ALL, |_| takes(Setting::Incumbent));
    options.partition = pick_if(Partition::ALL, |_| takes(Setting::Partition));
    options.open = pick_if(OpenList::ALL, |open| engine.takes_open(open));
    options.window = pick_if(Window::ALL, |_| takes(Setting::Window));
    options.batch_size = pick_if(&[1, 3], |_| takes(Setting::BatchSize));
    options.seed_size = pick_if(&[2, 6], |_| takes(Setting::SeedSize));
    options.queues = pick_if(&[8, 12], |_| takes(Setting::Queues));
    options.max_expansions = pick(&[None, None, None, None, Some(3), Some(12)]);
    let has_rings = engine == Engine::Hda && options.comm == Some(Comm::SPSC);

    let (arcs, goal) = (&arcs(), NODES - 1);
    let outcome = Puzzle { arcs, goal }.solve(options);
    sometimes("a path was found", outcome.status == Status::Solved);
    sometimes("there was none", outcome.status == Status::Unreachable);
    sometimes("a limit ended it", outcome.status == Status::Limit);
    if has_rings {
        let was_refused = outcome.workers.iter().any(|worker| worker.full_sends > 0);
        sometimes("a ring was full", was_refused);
    }
}

fn traversal(engine: Traversal) {
    use traverse::Setting;
    let mut options = traverse::Options::new(engine);
    options.threads = Some(pick(&WORKERS));
    options.grain = engine.takes(Setting::Grain).then_some(1);
    let takes_comm = engine.takes(Setting::Comm);
    options.comm = pick_if(Comm::ALL, |comm| takes_comm && comm.carries_messages());
    options.termination = pick_if(Termination::ALL, |_| engine.takes(Setting::Termination));
    options.batch_size = pick_if(&[1, 3], |_| engine.takes(Setting::BatchSize));

    let (arcs, goal) = (&arcs(), NODES - 1);
    let graph = Puzzle { arcs, goal }.graph();
    let mut traverser = Traverser::new(options).unwrap();
    let tree = traverser.on_graph(&graph, NodeId(0)).unwrap();
    tree.verify().unwrap();
}
