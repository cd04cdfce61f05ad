//! The gallery: protocols as the papers print them, each with the failure that loom must find.
//!
//! They plug into the shipped driver through the public seams, and exist only in this crate, so
//! the product cannot select them. `cargo loom hazard --steps` prints the interleavings.

mod blocking_send;
mod departed;
mod empty_queue;
mod flags;
mod lost_wake_up;
mod missed_meeting;
mod no_path;
mod one_wait;
mod one_wave;

use starloom::comm::Comm;
use starloom::internals::{JobTree, ScriptedRun};
use starloom::sync::Arc;
use starloom::termination::{Detector, Enlist, Termination};

use crate::harness::Model;

/// How loom reports that no thread can move.
const DEADLOCK: &str = "deadlock";
/// How a scripted run reports that the team stopped early.
const LOST_WORK: &str = "work was lost";

pub fn models() -> Vec<Model> {
    let groups = [
        flags::models(),
        one_wave::models(),
        no_path::models(),
        one_wait::models(),
        lost_wake_up::models(),
        departed::models(),
        empty_queue::models(),
        missed_meeting::models(),
        blocking_send::models(),
    ];
    groups.into_iter().flatten().collect()
}

/// The shipped driver and locked queues, under a faulty scheme.
fn scripted(enlist: Enlist, jobs: &JobTree) -> ScriptedRun {
    ScriptedRun::new(Comm::MUTEX, Termination::new("faulty", enlist), jobs)
}

/// Gives each worker a detector that holds the same `shared`.
fn sharing<S, D: Detector + 'static>(
    workers: usize,
    shared: S,
    detector: impl Fn(usize, Arc<S>) -> D,
) -> Vec<Box<dyn Detector>> {
    let shared = Arc::new(shared);
    let enlist = |me| Box::new(detector(me, shared.clone())) as Box<dyn Detector>;
    (0..workers).map(enlist).collect()
}

/// The worker whose thread this is: the pool names its threads, and worker 0 is the caller.
fn current_worker() -> usize {
    let number = |name: &str| name.strip_prefix("starloom-")?.parse().ok();
    (loom::thread::current().name().and_then(number)).unwrap_or(0)
}
