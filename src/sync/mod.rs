//! The one switch between `std` and the model checkers.
//!
//! Every atomic, lock, cell, thread and clock of the engines comes from here, so the code that is
//! measured is the code that loom (`--cfg starloom_loom`) and shuttle (`--cfg starloom_shuttle`)
//! check. Build your own back-end or termination scheme from these, and they check it too.

mod cell;
pub(crate) mod contention;
mod lock;
pub(crate) mod parker;
#[cfg(any(starloom_loom, starloom_shuttle))]
pub(crate) mod point;
pub(crate) mod pool;
#[cfg(starloom_loom)]
mod witness;
mod zeroed;

#[cfg(starloom_loom)]
use loom as primitives;
#[cfg(starloom_shuttle)]
use shuttle as primitives;
#[cfg(not(any(starloom_loom, starloom_shuttle)))]
use std as primitives;

pub use cell::UnsafeCell;
pub use lock::{Condvar, Mutex};
pub use primitives::sync::{Arc, MutexGuard};

pub(crate) use crossbeam_utils::CachePadded;
pub(crate) use lock::RwLock;
pub(crate) use parker::Parker;
pub(crate) use pool::{STACK_BYTES, ThreadPool};
#[cfg(not(starloom_loom))]
pub(crate) use primitives::sync::mpsc;
pub(crate) use primitives::{hint, thread};
pub(crate) use std::{thread::sleep, time::Instant};
#[cfg(starloom_loom)]
pub use witness::Witness;
pub(crate) use zeroed::{prefetch, zeroed_u32, zeroed_u64, zeroed_words};

/// Atomics that the model checkers can see.
pub mod atomic {
    pub use super::primitives::sync::atomic::{
        AtomicBool, AtomicPtr, AtomicU32, AtomicU64, AtomicUsize, Ordering, fence,
    };
}

/// Whether a model checker runs this build. Capacities shrink then, so that "full" is reachable,
/// and nothing depends on the clock, so that executions replay.
pub(crate) const MODEL: bool = cfg!(any(starloom_loom, starloom_shuttle));

/// Tells the models that a `Point` has been reached, if a condition holds. An ordinary build has no
/// code for it. The condition must not touch an atomic or a lock, which would change the schedules.
macro_rules! reached {
    ($point:ident) => {
        #[cfg(any(starloom_loom, starloom_shuttle))]
        $crate::sync::point::Point::$point.note();
    };
    ($point:ident if $condition:expr) => {
        #[cfg(any(starloom_loom, starloom_shuttle))]
        if $condition {
            $crate::sync::point::Point::$point.note();
        }
    };
}
pub(crate) use reached;

/// The most threads that one search, traversal or reader may use.
pub(crate) const MAX_THREADS: usize = 1024;

thread_local! {
    static ASSUMED_CORES: std::cell::Cell<Option<usize>> = const { std::cell::Cell::new(None) };
}

/// How many threads can run at once on this machine. Under a checker it is the same everywhere.
pub(crate) fn cores() -> usize {
    if MODEL {
        return 4;
    }
    static CORES: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    let count = || std::thread::available_parallelism().map_or(1, usize::from);
    let cores = (ASSUMED_CORES.get()).unwrap_or_else(|| *CORES.get_or_init(count));
    cores.clamp(1, MAX_THREADS)
}

/// For our tests: searches that this thread starts get the defaults of a machine with this many
/// cores.
#[doc(hidden)]
pub fn assume_cores(cores: usize) {
    ASSUMED_CORES.set(Some(cores));
}
