//! Searches that are too big for loom. shuttle's own generator draws each execution's graph,
//! workers and options, so a seed replays those along with the schedule.

use std::time::Duration;

use shuttle::rand::{Rng, thread_rng};
use starloom::comm::Comm;
use starloom::termination::Termination;
use starloom::{Engine, Options, Progress, Searcher, Setting, Status};

use super::GraphQuery;
use crate::harness::{Model, sometimes};

pub(super) const NODES: u32 = 24;
pub(super) const GOAL: u32 = NODES - 1;
pub(super) const WORKERS: [usize; 4] = [4, 5, 6, 8];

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
    models
}

pub(super) fn pick<T: Copy>(choices: &[T]) -> T {
    choices[thread_rng().gen_range(0..choices.len())]
}

pub(super) fn pick_if<T: Copy>(choices: &[T], fits: impl Fn(T) -> bool) -> Option<T> {
    let fitting = Vec::from_iter(choices.iter().copied().filter(|&choice| fits(choice)));
    (!fitting.is_empty()).then(|| pick(&fitting))
}

/// The arcs of a random graph, sparse enough that some goals cannot be reached. Some cost nothing.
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

/// Draws the threads, the limits, what is recorded, and each option that the engine takes and
/// `options` leaves unset.
pub(super) fn drawn(mut options: Options) -> Options {
    let engine = options.engine;
    options.threads = (options.threads).or(pick_if(&WORKERS, |count| engine.takes_threads(count)));
    let mut options = options.sampled(&mut |count| thread_rng().gen_range(0..count));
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
    let outcome = GraphQuery { arcs, goal }.solve(options);
    sometimes("a path was found", outcome.status == Status::Solved);
    sometimes("there was none", outcome.status == Status::Unreachable);
    sometimes("a limit ended it", outcome.status == Status::Limit);
    if has_rings {
        let was_refused = outcome.workers.iter().any(|worker| worker.full_sends > 0);
        sometimes("a ring was full", was_refused);
    }
}

/// Lets shuttle switch threads here. Unlike a yield, it leaves their priorities as they are.
pub(super) fn let_others_run() {
    shuttle::thread::sleep(Duration::ZERO);
}
