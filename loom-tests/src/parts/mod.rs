//! One shipped part at a time, with nothing around it that could lend it an ordering.

mod bitmap;
mod epoch;
mod incumbent;
mod parker;
mod pool;
mod ring;
mod shared;
mod window;

use std::rc::Rc;

use loom::cell::Cell;
use loom::thread::{self, JoinHandle};

use crate::harness::Model;

pub fn models() -> Vec<Model> {
    let groups = [
        ring::models(),
        epoch::models(),
        incumbent::models(),
        parker::models(),
        pool::models(),
        window::models(),
        shared::models(),
        bitmap::models(),
    ];
    groups.into_iter().flatten().collect()
}

/// Runs `job` on another thread. loom's threads share a real one, so an `Rc` will do, and unlike
/// an `Arc` it orders nothing.
pub fn beside<S: 'static, R: 'static>(
    shared: &Rc<S>,
    job: impl FnOnce(&S) -> R + 'static,
) -> JoinHandle<R> {
    let shared = Rc::clone(shared);
    thread::spawn(move || job(&shared))
}

/// Plain memory: loom fails on any two accesses that nothing orders, if one is a write.
type Plain = Cell<u32>;
