//! Cuts a worker's work into slices, and applies the limits between them.

use std::time::Duration;

use super::control::Limit;
use super::{Outgoing, RunControl, Slice, Worker};
use crate::sync::{Instant, MODEL, VIRTUAL, reached};

/// Slices grow while they are much shorter than this, and shrink when they are longer. So a slow
/// heuristic delays neither batches nor a cancel, and a fast search seldom reads the clock.
const LONG_SLICE: Duration = Duration::from_micros(100);

/// A slice between two looks at the inbox may have this many times the batch size in expansions.
pub(crate) const BATCHES_PER_SLICE: usize = if MODEL { 1 } else { 4 };

/// The next slice's budget, after a slice that did `steps` steps and lasted `took`.
pub(super) fn next_budget(budget: usize, steps: usize, took: Duration) -> usize {
    match took {
        _ if took > LONG_SLICE => (budget / 4).max(1),
        _ if steps < budget || took >= LONG_SLICE / 2 => budget,
        _ if took >= LONG_SLICE / 4 => 2 * budget,
        _ => 4 * budget,
    }
}

/// The longest slice of a worker with `width` open states. Reading the other workers' state between
/// slices costs cache misses, and with many open states f rises so slowly that it can be read less
/// often.
pub(super) fn stretched(usual: usize, width: usize) -> usize {
    const MOST: usize = if MODEL { 2 } else { 8 };
    (width / 3).clamp(usual, MOST * usual)
}

/// The time between two counts of a worker's bytes. A count takes locks and writes a shared cache
/// line, so it is rare under a large limit. Even at 4 GB a second, a worker grows by only a
/// thousandth of the limit in this time.
fn between_counts(max_bytes: u64) -> Duration {
    let nanoseconds = max_bytes / 4000;
    match VIRTUAL {
        // The limit follows the memory that happens to be free, which must not change a simulation.
        true => Duration::from_nanos(1 << nanoseconds.clamp(1, 1 << 18).ilog2()),
        false => Duration::from_nanos(nanoseconds),
    }
}

pub(crate) struct SliceScheduler<'a> {
    control: &'a RunControl,
    workers: usize,
    budget: usize,
    /// The greatest budget before stretching. `longest` is the current one.
    usual: usize,
    longest: usize,
    /// When the last slice ended.
    clock: Instant,
    bytes: usize,
    /// When the worker's bytes are to be counted again.
    next_count: Instant,
    only_report: bool,
}

impl<'a> SliceScheduler<'a> {
    pub(crate) fn new(control: &'a RunControl, longest: usize, workers: usize) -> Self {
        let now = Instant::now();
        Self {
            control,
            workers,
            budget: 1,
            usual: longest,
            longest,
            clock: now,
            bytes: 0,
            next_count: now,
            only_report: false,
        }
    }

    /// Runs one slice; `None` if the run has been stopped. A limit halts the run only if this
    /// worker still has work, so a search that ends just in time is not reported as cut off.
    pub(crate) fn work(
        &mut self,
        worker: &mut dyn Worker,
        outgoing: &mut Outgoing,
    ) -> Option<Slice> {
        let control = self.control;
        if control.is_stopped() {
            return None;
        }
        if std::mem::take(&mut self.only_report) {
            return Some(worker.work(0, outgoing));
        }
        let exceeded = control.exceeded(self.clock);
        let wanted = match exceeded {
            Some(_) => 0,
            None => self.budget.max(worker.shortest_slice()),
        };
        let claimed = control.claim_steps(wanted, self.workers);
        let slice = worker.work(claimed, outgoing);
        reached!(StretchedSlice if slice.steps > self.usual.max(worker.shortest_slice()));
        control.settle_steps(claimed, slice.steps);
        if claimed == 0 && !slice.is_idle() {
            control.halt(exceeded.unwrap_or(Limit::Expansions));
        }
        if let Some(most) = control.limits.max_bytes
            && (MODEL || self.clock >= self.next_count)
        {
            self.next_count = self.clock + between_counts(most);
            let bytes = worker.bytes();
            control.resize(std::mem::replace(&mut self.bytes, bytes), bytes);
        }
        self.adapt(slice.steps);
        Some(slice)
    }

    /// Lets slices grow with the open list. Only a worker under a window should do this.
    pub(crate) fn stretch(&mut self, width: usize) {
        self.longest = stretched(self.usual, width);
        self.budget = self.budget.min(self.longest);
    }

    /// Makes the next slice one of no steps, in which the worker only reports its `min_f`.
    pub(crate) fn only_report(&mut self) {
        self.only_report = true;
    }

    /// Keeps the next slice within `steps` steps.
    #[cfg(any(feature = "mpi", starloom_loom))]
    pub(crate) fn cap(&mut self, steps: usize) {
        self.budget = self.budget.min(steps);
    }

    /// Restarts the clock after a wait, so that the wait does not count as slow work.
    pub(crate) fn resume(&mut self) {
        self.clock = Instant::now();
    }

    fn adapt(&mut self, steps: usize) {
        let now = Instant::now();
        let took = now - std::mem::replace(&mut self.clock, now);
        // An execution must replay, so under a checker every slice counts as quick.
        let took = if MODEL { Duration::ZERO } else { took };
        self.budget = next_budget(self.budget, steps, took).min(self.longest);
    }
}
