//! Checks for a back-end or a termination scheme of your own. The built-in ones pass the same.
//!
//! In an ordinary build a check runs on real threads. Under `--cfg starloom_loom` the same call
//! explores its schedules with loom, and under `--cfg starloom_shuttle` samples them with shuttle.
//! The checkers see only what is built from [`sync`](crate::sync). `examples/own_protocols` is a
//! full example.
//!
//! ```
//! use starloom::comm::Comm;
//!
//! for passed in starloom::contract::check_comm(Comm::MUTEX) {
//!     assert!(passed.executions > 1, "{passed}");
//! }
//! ```

pub(crate) mod checks;
mod exchange;
pub(crate) mod explore;
#[cfg(not(any(starloom_loom, starloom_shuttle)))]
pub(crate) mod race;
#[cfg(starloom_loom)]
pub(crate) mod ranks;
pub(crate) mod scripted;

use std::fmt;

use crate::comm::Comm;
use crate::termination::Termination;
use checks::ContractCheck;
use explore::{ExploreDepth, explore};
#[cfg(not(any(starloom_loom, starloom_shuttle)))]
pub use race::{Race, race_comm, race_termination};

/// A check that found no fault.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Passed {
    /// The situation that was checked.
    pub name: &'static str,
    /// How many executions were tried.
    pub executions: usize,
    /// What the check `full-inbox` found; `None` for any other.
    pub capacity: Option<Capacity>,
    depth: ExploreDepth,
}

/// How many batches from one sender an inbox holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Capacity {
    /// The inbox held this many batches, and refused the next.
    Full(usize),
    /// The inbox accepted all of this many batches, so its behaviour when full has not been
    /// checked.
    NeverFull(usize),
}

impl fmt::Display for Passed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, executions) = (self.name, self.executions);
        write!(f, "{name}: {executions} executions ({})", self.depth)?;
        match self.capacity {
            None => Ok(()),
            Some(Capacity::Full(held)) => write!(f, "; it was full at {held} batches"),
            Some(Capacity::NeverFull(sent)) => {
                write!(f, "; it was never full, even at {sent} batches")
            }
        }
    }
}

/// Checks that each batch arrives once, that the sender's earlier writes are then visible, that an
/// emptied inbox has room, that unreceived batches are freed, and that the driver can run workers
/// over this back-end. The last check sends until it is refused, up to 131,072 batches (4 under a
/// model checker), and reports the [`Capacity`].
///
/// # Panics
///
/// If the contract of [`Endpoint`](crate::comm::Endpoint) is broken, or on a deadlock. On real
/// threads, two minutes without an end count as one.
pub fn check_comm(comm: Comm) -> Vec<Passed> {
    let mut passed = run_checks(checks::of_comm(comm));
    passed.push(fill(comm));
    passed
}

/// The check `full-inbox`. One thread makes all its calls, so a few executions are as good as many.
fn fill(comm: Comm) -> Passed {
    let depth = ExploreDepth {
        schedules: 2,
        ..ExploreDepth::default()
    };
    // A lock of the model checker's would not outlive an execution, so this is the standard
    // library's.
    let found = std::sync::Arc::new(std::sync::OnceLock::new());
    let recorded = found.clone();
    let executions = explore(depth, move || {
        _ = recorded.set(exchange::fill(comm));
        // shuttle refuses to explore a program that never has two threads.
        _ = crate::sync::thread::spawn(|| ()).join();
    });
    Passed {
        name: "full-inbox",
        executions,
        capacity: found.get().copied(),
        depth,
    }
}

/// Checks that two or three workers do all their work and then end, even when their inboxes fill
/// up, and that they end after a limit or a worker's panic.
///
/// # Panics
///
/// If the contract of [`Detector`](crate::termination::Detector) is broken, or on a deadlock. On
/// real threads, two minutes without an end count as one.
pub fn check_termination(termination: Termination) -> Vec<Passed> {
    run_checks(checks::of_termination(termination))
}

fn run_checks(checks: Vec<ContractCheck>) -> Vec<Passed> {
    let depth = ExploreDepth::default();
    let run = |ContractCheck { name, run }| Passed {
        name,
        executions: explore(depth, run),
        capacity: None,
        depth,
    };
    checks.into_iter().map(run).collect()
}
