//! The one switch between `std`, the model checkers and virtual cores.
//!
//! Every atomic, lock, cell, thread and clock of the engines comes from here, so the code that is
//! measured is the code that loom (`--cfg starloom_loom`) and shuttle (`--cfg starloom_shuttle`)
//! check, and that runs in virtual time (`--cfg starloom_virtual`). Build your own back-end or
//! termination scheme from these, and that holds for it too.

mod cell;
mod charge;
pub(crate) mod contention;
mod core_share;
#[cfg(not(starloom_virtual))]
mod lock;
pub(crate) mod parker;
#[cfg(any(starloom_loom, starloom_shuttle))]
pub(crate) mod point;
pub(crate) mod pool;
#[cfg(starloom_virtual)]
pub mod virtual_cores;
#[cfg(starloom_loom)]
mod witness;
mod zeroed;

#[cfg(starloom_loom)]
use loom as primitives;
#[cfg(starloom_shuttle)]
use shuttle as primitives;
#[cfg(not(any(starloom_loom, starloom_shuttle)))]
use std as primitives;
#[cfg(starloom_virtual)]
use virtual_cores::lock;

pub use cell::UnsafeCell;
#[cfg(starloom_virtual)]
pub use lock::MutexGuard;
pub use lock::{Condvar, Mutex};
pub use primitives::sync::Arc;
#[cfg(not(starloom_virtual))]
pub use primitives::sync::MutexGuard;

pub(crate) use charge::{borrowed, charge, touch};
pub(crate) use core_share::{CoreShare, free_cores};
pub(crate) use crossbeam_utils::CachePadded;
pub(crate) use lock::RwLock;
pub(crate) use parker::Parker;
pub(crate) use pool::{STACK_BYTES, ThreadPool};
#[cfg(not(starloom_loom))]
pub(crate) use primitives::sync::mpsc;
#[cfg(not(starloom_virtual))]
pub(crate) use primitives::{hint, thread};
#[cfg(not(starloom_virtual))]
pub(crate) use std::{thread::sleep, time::Instant};
#[cfg(starloom_virtual)]
pub(crate) use virtual_cores::{Instant, thread, thread as hint, thread::sleep};
#[cfg(starloom_loom)]
pub use witness::Witness;
pub(crate) use zeroed::{
    advise_huge_pages, prefetch, prefetch_for_write, zeroed_u32, zeroed_u64, zeroed_words,
};

/// Atomics that the model checkers and virtual cores can see.
pub mod atomic {
    #[cfg(not(starloom_virtual))]
    pub use super::primitives::sync::atomic::{
        AtomicBool, AtomicPtr, AtomicU32, AtomicU64, AtomicUsize, Ordering, fence,
    };
    #[cfg(starloom_virtual)]
    pub use super::virtual_cores::atomic::*;
}

/// Whether a model checker runs this build. Capacities shrink then, so that "full" is reachable,
/// and nothing depends on the clock, so that executions replay.
pub(crate) const MODEL: bool = cfg!(any(starloom_loom, starloom_shuttle));

/// Whether this build runs on virtual cores. Unlike a checker, they change no capacity.
pub(crate) const VIRTUAL: bool = cfg!(starloom_virtual);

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
    #[cfg(starloom_virtual)]
    if let Some(cores) = virtual_cores::cores() {
        return cores;
    }
    static CORES: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    let count = || std::thread::available_parallelism().map_or(1, usize::from);
    let cores = (ASSUMED_CORES.get()).unwrap_or_else(|| *CORES.get_or_init(count));
    cores.clamp(1, MAX_THREADS)
}

/// Whether the caller is a thread of a simulated machine.
#[cfg(not(any(starloom_loom, starloom_shuttle)))]
pub(crate) fn is_simulated() -> bool {
    #[cfg(starloom_virtual)]
    return virtual_cores::cores().is_some();
    #[cfg(not(starloom_virtual))]
    false
}

/// Does work that is no part of what is measured, such as a check. It takes no virtual time.
#[cfg(feature = "cli")]
pub(crate) fn uncharged<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(starloom_virtual)]
    return virtual_cores::uncharged(work);
    #[cfg(not(starloom_virtual))]
    work()
}

/// For our tests: searches that this thread starts get the defaults of a machine with this many
/// cores.
#[doc(hidden)]
pub fn assume_cores(cores: usize) {
    ASSUMED_CORES.set(Some(cores));
}
