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
    depth: Depth,
}

impl fmt::Display for Passed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, executions) = (self.name, self.executions);
        write!(f, "{name}: {executions} executions ({})", self.depth)
    }
}

/// Checks that each batch arrives once, with all that its sender did; that an emptied inbox has
/// room; that unread mail is freed; and that a team can work over this back-end.
///
/// # Panics
///
/// If the contract of [`Endpoint`](crate::comm::Endpoint) is broken, or on a deadlock. On real
/// threads, two minutes without an end count as one.
pub fn check_comm(comm: Comm) -> Vec<Passed> {
    pass(checks::of_comm(comm))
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
        depth,
    };
    checks.into_iter().map(run).collect()
}
