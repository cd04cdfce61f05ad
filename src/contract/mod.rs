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
mod race;
pub(crate) mod relay;

use std::fmt;

use crate::comm::Comm;
use crate::termination::Termination;
use checks::Check;
use explore::{Depth, explore};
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
    depth: Depth,
}

/// How many batches from one sender an inbox holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Capacity {
    /// It refused the next after so many.
    Full(usize),
    /// It accepted all of so many, so what it does when it is full has not been checked.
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

/// Checks that each batch arrives once, with all that its sender did; that an emptied inbox has
/// room; that unread mail is freed; and that a team can work over this back-end. The last check
/// sends until it is refused, up to 131,072 batches (4 under a model checker), and reports the
/// [`Capacity`].
///
/// # Panics
///
/// If the contract of [`Endpoint`](crate::comm::Endpoint) is broken, or on a deadlock. On real
/// threads, two minutes without an end count as one.
pub fn check_comm(comm: Comm) -> Vec<Passed> {
    let mut passed = pass(checks::of_comm(comm));
    passed.push(fill(comm));
    passed
}

/// One thread makes all its calls, so a few executions are as good as many.
fn fill(comm: Comm) -> Passed {
    let depth = Depth {
        schedules: 2,
        ..Depth::default()
    };
    // Not the checker's lock, which would not outlive an execution.
    let found = std::sync::Arc::new(std::sync::OnceLock::new());
    let theirs = found.clone();
    let executions = explore(depth, move || {
        _ = theirs.set(exchange::fill(comm));
        // shuttle refuses to explore a program that never has two threads.
        _ = crate::sync::thread::spawn(|| ()).join();
    });
    let never_full = Capacity::NeverFull(exchange::MOST_TO_FILL);
    Passed {
        name: "full-inbox",
        executions,
        capacity: found
            .get()
            .map(|held| held.map_or(never_full, Capacity::Full)),
        depth,
    }
}

/// Checks that a team of two or three does all its work and then ends, also when its rings fill,
/// and that it ends after a limit or a worker's panic.
///
/// # Panics
///
/// If the contract of [`Detector`](crate::termination::Detector) is broken, or on a deadlock. On
/// real threads, two minutes without an end count as one.
pub fn check_termination(termination: Termination) -> Vec<Passed> {
    pass(checks::of_termination(termination))
}

fn pass(checks: Vec<Check>) -> Vec<Passed> {
    let depth = Depth::default();
    let run = |Check { name, run }| Passed {
        name,
        executions: explore(depth, run),
        capacity: None,
        depth,
    };
    checks.into_iter().map(run).collect()
}
