//! Ends a wait for ranks that may be dead.
//!
//! MPI does not tell a rank that another was killed, and silence alone proves nothing: the other
//! may be busy. So a rank gives up only if the job should have ended by now, and a whole grace
//! period has passed since then in which it heard nothing.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use super::Job;
use crate::Cancel;

/// Why a rank gives up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overdue {
    /// The deadline has passed, and then the grace period.
    Deadline,
    /// The job was cancelled, and the grace period has passed.
    Cancelled,
    /// The rank was told to quit.
    Quit,
}

/// The conditions under which a waiting rank aborts the job.
pub struct Watchdog {
    /// When the other ranks should have answered.
    pub deadline: Option<Instant>,
    /// When this is cancelled, the grace period starts at once.
    pub cancel: Cancel,
    /// When this is cancelled, the job ends with no grace period.
    pub quit: Cancel,
    /// How long a living rank may be silent.
    pub grace: Duration,
    /// Tells the user, and returns the job's exit status.
    pub report: Box<dyn Fn(Overdue) -> u8>,
}

thread_local! {
    /// The watchdog, and the time at which its cancel was first seen.
    static WATCH: RefCell<Option<(Watchdog, Option<Instant>)>> = const { RefCell::new(None) };
}

impl Job {
    /// Makes `watchdog` watch all later waits of this rank, in place of any earlier watchdog.
    pub fn watch(self, watchdog: Watchdog) {
        WATCH.set(Some((watchdog, None)));
    }
}

/// Aborts the job if a wait that has heard nothing since `silent_since` is overdue.
pub(super) fn check(silent_since: Instant) {
    let status = WATCH.with_borrow_mut(|watch| {
        let (watchdog, cancelled) = watch.as_mut()?;
        let now = Instant::now();
        if watchdog.cancel.is_cancelled() {
            cancelled.get_or_insert(now);
        }
        let has_passed = |due: Option<Instant>| {
            due.is_some_and(|due| now.duration_since(due.max(silent_since)) > watchdog.grace)
        };
        let overdue = match () {
            () if watchdog.quit.is_cancelled() => Overdue::Quit,
            () if has_passed(*cancelled) => Overdue::Cancelled,
            () if has_passed(watchdog.deadline) => Overdue::Deadline,
            () => return None,
        };
        Some((watchdog.report)(overdue))
    });
    if let Some((status, job)) = status.zip(Job::joined()) {
        job.abort(status);
    }
}
