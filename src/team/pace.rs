//! Cuts a worker's work into slices, and applies the limits between them.

use std::time::{Duration, Instant};

use super::control::Limit;
use super::{Control, Post, Slice, Worker};
use crate::sync::{MODEL, reached};

/// Slices grow while they are much shorter than this, and shrink when they are longer. So a slow
/// heuristic delays neither mail nor a cancel, and a fast one seldom reads the clock.
pub(super) const LONG_SLICE: Duration = Duration::from_micros(100);

/// The longest slice of a worker with so many states `waiting`. Each look at the others costs cache
/// misses, and a wide frontier moves so slowly that fewer looks will do.
pub(super) fn stretched(usual: usize, waiting: usize) -> usize {
    const MOST: usize = if MODEL { 2 } else { 8 };
    (waiting / 3).clamp(usual, MOST * usual)
}

/// Counting a worker's bytes takes locks and writes a shared line, so under a distant limit it is
/// done seldom. Even at 4 GB a second, a worker gains only a thousandth of the limit meanwhile.
fn between_counts(max_bytes: u64) -> Duration {
    Duration::from_nanos(max_bytes / 4000)
}

pub(crate) struct Pace<'a> {
    control: &'a Control,
    workers: usize,
    budget: usize,
    /// The greatest budget at first, and now.
    usual: usize,
    longest: usize,
    /// When the last slice ended.
    clock: Instant,
    bytes: usize,
    /// When the worker's bytes are to be counted again.
    next_count: Instant,
    only_report: bool,
}

impl<'a> Pace<'a> {
    pub(crate) fn new(control: &'a Control, longest: usize, workers: usize) -> Self {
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
    pub(crate) fn work(&mut self, worker: &mut dyn Worker, post: &mut Post) -> Option<Slice> {
        let control = self.control;
        if control.is_stopped() {
            return None;
        }
        if std::mem::take(&mut self.only_report) {
            return Some(worker.work(0, post));
        }
        let exceeded = control.exceeded(self.clock);
        let wanted = match exceeded {
            Some(_) => 0,
            None => self.budget.max(worker.shortest_slice()),
        };
        let claimed = control.claim_steps(wanted, self.workers);
        let slice = worker.work(claimed, post);
        reached!(StretchedSlice if slice.steps > self.usual.max(worker.shortest_slice()));
        control.settle_steps(claimed, slice.steps);
        if claimed == 0 && !slice.is_idle() {
            control.halt(exceeded.unwrap_or(Limit::Expansions));
        }
        if let Some(most) = control.terms.max_bytes
            && (MODEL || self.clock >= self.next_count)
        {
            self.next_count = self.clock + between_counts(most);
            let bytes = worker.bytes();
            control.resize(std::mem::replace(&mut self.bytes, bytes), bytes);
        }
        self.adapt(slice.steps);
        Some(slice)
    }

    /// Suits the slices to the frontier. It is for a worker that a window keeps in step.
    pub(crate) fn stretch(&mut self, waiting: usize) {
        self.longest = stretched(self.usual, waiting);
        self.budget = self.budget.min(self.longest);
    }

    /// Makes the next slice an empty one, which only says where the worker stands.
    pub(crate) fn only_report(&mut self) {
        self.only_report = true;
    }

    /// Keeps the next slice within so many steps.
    #[cfg(any(feature = "mpi", starloom_loom))]
    pub(crate) fn cap(&mut self, steps: usize) {
        self.budget = self.budget.min(steps);
    }

    /// Keeps a wait from counting as slow work.
    pub(crate) fn resume(&mut self) {
        self.clock = Instant::now();
    }

    fn adapt(&mut self, steps: usize) {
        let now = Instant::now();
        let took = now - std::mem::replace(&mut self.clock, now);
        // An execution must replay, so under a checker every slice counts as quick.
        let took = if MODEL { Duration::ZERO } else { took };
        if took > LONG_SLICE {
            self.budget = (self.budget / 4).max(1);
        } else if took < LONG_SLICE / 2 && steps >= self.budget {
            let growth = if took < LONG_SLICE / 4 { 4 } else { 2 };
            self.budget = (self.budget * growth).min(self.longest);
        }
    }
}
