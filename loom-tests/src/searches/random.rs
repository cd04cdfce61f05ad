//! Searches and traversals too big for loom. shuttle's own generator draws each execution's graph,
//! workers and options, so a seed replays those along with the schedule.

use std::fmt::Debug;
use std::time::Duration;

use shuttle::rand::{Rng, thread_rng};
use starloom::comm::Comm;
use starloom::internals::Point;
use starloom::space::{Cell, Grid, Moves, NodeId};
use starloom::termination::Termination;
use starloom::traverse::{self, Traversal, Traverser, Tree};
use starloom::{
    Cancel, Dealing, Engine, Incumbent, OpenList, Options, Partition, Progress, Searcher, Setting,
    Status, Window,
};

use super::Puzzle;
use crate::harness::{Model, sometimes};

pub(super) const NODES: u32 = 24;
pub(super) const GOAL: u32 = NODES - 1;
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
            let points: &[_] = match engine {
                Traversal::HybridBfs => &[Point::BitmapCopies, Point::BottomUp],
                _ => &[],
            };
            models.push(Model::new(name, move || traversal(engine)).reaching(points));
        }
    }
    models
}

pub(super) fn pick<T: Copy>(choices: &[T]) -> T {
    choices[thread_rng().gen_range(0..choices.len())]
}

pub(super) fn pick_if<T: Copy>(choices: &[T], fits: impl Fn(T) -> bool) -> Option<T> {
    let fitting = Vec::from_iter(choices.iter().copied().filter(|&choice| fits(choice)));
    (!fitting.is_empty()).then(|| pick(&fitting))
}

/// Sparse enough that some goals cannot be reached. Some arcs are free.
pub(super) fn arcs() -> Vec<(u32, u32, u64)> {
    let node = || thread_rng().gen_range(0..NODES);
    let arc = |number| (number % NODES, node(), thread_rng().gen_range(0..10));
    (0..NODES * 5 / 2).map(arc).collect()
}

/// An engine that always starts threads.
pub(super) fn any_engine() -> Options {
    let is_parallel = |engine: Engine| engine.takes(Setting::Threads) && engine != Engine::Auto;
    Options::new(pick_if(Engine::ALL, is_parallel).unwrap())
}

pub(super) fn searcher(options: Options) -> Searcher {
    Searcher::new(drawn(options)).unwrap()
}

/// Draws the workers, the limits, what is recorded, and each seam that the engine takes and `options` leaves open.
pub(super) fn drawn(mut options: Options) -> Options {
    let engine = options.engine;
    let takes = |setting| engine.takes(setting);
    options.threads = (options.threads).or(pick_if(&WORKERS, |count| engine.takes_threads(count)));
    options.comm = (options.comm).or(pick_if(Comm::ALL, |comm| engine.takes_comm(comm)));
    options.termination =
        (options.termination).or(pick_if(Termination::ALL, |_| takes(Setting::Termination)));
    options.incumbent = pick_if(Incumbent::ALL, |_| takes(Setting::Incumbent));
    options.partition =
        (options.partition).or(pick_if(Partition::ALL, |_| takes(Setting::Partition)));
    options.open = pick_if(OpenList::ALL, |open| engine.takes_open(open));
    options.window = pick_if(Window::ALL, |_| takes(Setting::Window));
    options.batch_size = pick_if(&[1, 3], |_| takes(Setting::BatchSize));
    options.seed_size = pick_if(&[2, 6], |_| takes(Setting::SeedSize));
    options.dealing = pick_if(Dealing::ALL, |_| takes(Setting::Dealing));
    options.queues = pick_if(&[8, 12], |_| takes(Setting::Queues));
    options.max_expansions = pick(&[None, None, None, None, Some(3), Some(12)]);
    options.max_memory = pick(&[None, None, None, None, None, None, Some(300), Some(1 << 20)]);
    if thread_rng().gen_ratio(1, 8) {
        (options.profile, options.record_expansions) = (true, true);
        options.progress = Some(Progress::new());
    }
    options
}

fn search(options: Options) {
    let options = drawn(options);
    let has_rings = options.engine == Engine::Hda && options.comm == Some(Comm::SPSC);

    let (arcs, goal) = (&arcs(), GOAL);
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

    let cancel = Cancel::new();
    options.cancel = Some(cancel.clone());
    let canceller = shuttle::thread::spawn(move || {
        if thread_rng().gen_ratio(1, 4) {
            (0..thread_rng().gen_range(0..100)).for_each(|_| let_others_run());
            cancel.cancel();
        }
    });

    let mut traverser = Traverser::new(options).unwrap();
    if thread_rng().gen_ratio(1, 5) {
        let is_open = |cell: Cell| cell.x == 0 || thread_rng().gen_ratio(5, 6);
        let grid = Grid::from_fn(5, 4, pick(Moves::ALL), is_open).unwrap();
        verify(traverser.on_grid(&grid, Cell::new(0, 0)).unwrap());
    } else {
        // A level of the denser graphs has several arcs for each word of the bitmap.
        let arcs = &Vec::from_iter((0..pick(&[1, 2])).flat_map(|_| arcs()));
        let graph = Puzzle { arcs, goal: GOAL }.graph();
        verify(traverser.on_graph(&graph, NodeId(0)).unwrap());
    }
    canceller.join().unwrap();
}

fn verify<N: Copy + Debug>(tree: Tree<N>) {
    let is_whole = tree.stopped_by().is_none();
    if is_whole {
        tree.verify().unwrap();
    }
    sometimes("it ran to its end", is_whole);
    sometimes("a cancel ended it", !is_whole);
}

/// Lets shuttle switch threads here. Unlike a yield, it leaves their priorities as they are.
pub(super) fn let_others_run() {
    shuttle::thread::sleep(Duration::ZERO);
}
