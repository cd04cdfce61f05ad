//! Limits, cancelling and progress.
//!
//! Nothing here carries data to another thread, so every access is `Relaxed`. A sleeping worker
//! learns of a stop by being unparked, and the caller by joining the workers.

use std::time::Duration;

use crate::named::named_enum;
use crate::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use crate::sync::{Arc, Instant, Mutex};

named_enum! {
    /// What ended a run early.
    pub enum Limit: "limit" {
        /// The time ran out.
        Time = "time",
        /// The expansions ran out.
        Expansions = "expansions",
        /// The tables and lists outgrew the memory allowed.
        Memory = "memory",
        /// A [`Cancel`] handle was used.
        Cancelled = "cancelled",
    }
}

/// Ends runs from another thread. Its clones are the same handle.
#[doc(alias = "CancellationToken", alias = "abort")]
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that has not been used.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ends each run that was given this handle, now and until [`reset`](Self::reset).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets runs go ahead again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether it has been used since the last reset.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Lets another thread watch searches. Its clones are the same handle.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<AtomicU64>);

impl Progress {
    /// A handle that has counted nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The expansions so far of all the searches that were given this handle.
    pub fn expanded(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

/// What a run may use, and who watches it.
#[derive(Clone, Debug, Default)]
pub(crate) struct RunLimits {
    pub(crate) timeout: Option<Duration>,
    pub(crate) max_steps: Option<u64>,
    pub(crate) max_bytes: Option<u64>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) progress: Option<Progress>,
    pub(crate) profile: bool,
}

/// The limits and the stop flag of one run, shared by its workers.
#[repr(align(128))]
pub(crate) struct RunControl {
    pub(crate) limits: RunLimits,
    pub(crate) started: Instant,
    stopped: AtomicBool,
    any_has_left: AtomicBool,
    limit: Mutex<Option<Limit>>,
    steps_left: AtomicU64,
    bytes: AtomicU64,
}

/// Stops the run when it is dropped, unless `finish` was called.
pub(crate) struct StopGuard<'a>(&'a RunControl);

impl StopGuard<'_> {
    pub(crate) fn finish(self) {
        std::mem::forget(self);
    }
}

impl Drop for StopGuard<'_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}

impl RunControl {
    pub(crate) fn new(limits: RunLimits) -> Self {
        Self {
            started: Instant::now(),
            stopped: AtomicBool::new(false),
            any_has_left: AtomicBool::new(false),
            limit: Mutex::new(None),
            steps_left: AtomicU64::new(limits.max_steps.unwrap_or(0)),
            bytes: AtomicU64::new(0),
            limits,
        }
    }

    /// Ends the run without recording a limit. The caller keeps the reason.
    pub(crate) fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    /// Stops the run. Returns true for the first worker to leave, which must wake the others.
    pub(super) fn leave(&self) -> bool {
        self.stop();
        !self.any_has_left.swap(true, Ordering::Relaxed)
    }

    /// Prepares for another run. Its time and expansions count against the same limits.
    pub(crate) fn restart(&mut self) {
        self.stopped = AtomicBool::new(false);
        self.any_has_left = AtomicBool::new(false);
        self.bytes = AtomicU64::new(0);
    }

    /// Ends the run at a limit. If several limits are reached, the first is reported.
    pub(crate) fn halt(&self, limit: Limit) {
        self.limit.lock().get_or_insert(limit);
        self.stop();
    }

    pub(crate) fn limit(&self) -> Option<Limit> {
        *self.limit.lock()
    }

    /// Returns a guard that stops the run if its worker panics. The guard cannot ask
    /// `thread::panicking`, which is also true in a sound search that a `Drop` runs while another
    /// panic unwinds.
    pub(crate) fn stop_unless_finished(&self) -> StopGuard<'_> {
        StopGuard(self)
    }

    /// Whether a limit can be reached while no worker does anything.
    pub(crate) fn can_be_interrupted(&self) -> bool {
        self.limits.timeout.is_some() || self.limits.cancel.is_some()
    }

    /// Halts the run if a limit forbids more work, and returns whether the run has stopped. A
    /// thread calls this during a long wait.
    pub(crate) fn halt_if_exceeded(&self) -> bool {
        if !self.is_stopped()
            && let Some(limit) = self.exceeded(Instant::now())
        {
            self.halt(limit);
        }
        self.is_stopped()
    }

    /// The limit that forbids more work at this time, if any. The limit on steps is applied by
    /// `claim_steps` instead.
    pub(crate) fn exceeded(&self, now: Instant) -> Option<Limit> {
        let limits = &self.limits;
        if limits.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            Some(Limit::Cancelled)
        } else if limits
            .timeout
            .is_some_and(|most| now - self.started >= most)
        {
            Some(Limit::Time)
        } else if (limits.max_bytes).is_some_and(|most| self.bytes.load(Ordering::Relaxed) > most) {
            Some(Limit::Memory)
        } else {
            None
        }
    }

    /// Reserves up to `wanted` steps for one of `workers`. The shares shrink as the limit nears, so
    /// when one worker finds no steps left, the others hold few unused ones.
    pub(crate) fn claim_steps(&self, wanted: usize, workers: usize) -> usize {
        if self.limits.max_steps.is_none() {
            return wanted;
        }
        let share = |left: u64| left.div_ceil(workers as u64).min(wanted as u64);
        let take = |left| Some(left - share(left));
        let (Ok(left) | Err(left)) =
            (self.steps_left).fetch_update(Ordering::Relaxed, Ordering::Relaxed, take);
        share(left) as usize
    }

    pub(crate) fn settle_steps(&self, claimed: usize, done: usize) {
        if self.limits.max_steps.is_some() && done < claimed {
            (self.steps_left).fetch_add((claimed - done) as u64, Ordering::Relaxed);
        }
        if let Some(progress) = &self.limits.progress {
            progress.0.fetch_add(done as u64, Ordering::Relaxed);
        }
    }

    /// Records that something which held `before` bytes now holds `after`.
    pub(crate) fn resize(&self, before: usize, after: usize) {
        if self.limits.max_bytes.is_some() && before != after {
            let change = (after as u64).wrapping_sub(before as u64);
            self.bytes.fetch_add(change, Ordering::Relaxed);
        }
    }
}
