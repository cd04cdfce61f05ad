//! The *window* pauses a worker that runs too far ahead of the others. Such a worker would expand
//! states before their cheapest paths have arrived, and would have to expand them again.
//!
//! After each slice a worker publishes its `min_f`, the lowest f on its open list, in
//! [`SharedMinF`]. A worker pauses once its last N expansions were all at an f above another
//! worker's `min_f`, and resumes when the others have caught up. N, the allowed *lead*, is the
//! length of its open list, or an eighth of that if most successors are sent away, kept between
//! [`MIN_LEAD`] and [`MAX_LEAD`]. The lead is counted in expansions and not in cost,
//! so it fits any scale of costs.
//!
//! The window cannot deadlock: the worker with the lowest published `min_f` waits for no other,
//! and an idle worker publishes infinity.

use std::collections::VecDeque;
use std::ops::Range;

use super::Slice;
use crate::cost::{Cost, INFINITY};
use crate::sync::atomic::{AtomicU64, Ordering, fence};
use crate::sync::{self, CachePadded, MODEL, reached};

/// The smallest lead. Between the bounds the lead is the length of the open list, because expanding
/// that many states raises f by about the cost of one arc.
pub(super) const MIN_LEAD: usize = if MODEL { 0 } else { 256 };
/// The largest lead. Under loom it is 0, because loom's searches are too short to use up a lead.
const MAX_LEAD: usize = if cfg!(starloom_shuttle) {
    2
} else {
    16 * MIN_LEAD
};
/// The smallest lead when threads outnumber the cores, where every wait costs a context switch.
const MIN_OVERSUBSCRIBED_LEAD: usize = MAX_LEAD / 2;

const NOT_WAITING: Cost = INFINITY;

/// One worker's recent values of `min_f`, from which follows how far it is ahead.
#[derive(Default)]
pub(crate) struct LeadHistory {
    /// For each recent slice: the worker's total steps and its `min_f` when the slice ended.
    history: VecDeque<(usize, Cost)>,
    steps: usize,
    is_oversubscribed: bool,
}

impl LeadHistory {
    /// The history of a worker that is one of `threads` threads.
    pub(crate) fn new(threads: usize) -> Self {
        Self {
            is_oversubscribed: threads > sync::cores(),
            ..Self::default()
        }
    }

    pub(crate) fn record(&mut self, slice: Slice) {
        self.steps += slice.steps;
        // Only the minimum since a given step matters, so the history is kept ascending.
        while (self.history.back()).is_some_and(|&(_, min_f)| min_f >= slice.min_f) {
            self.history.pop_back();
        }
        self.history.push_back((self.steps, slice.min_f));
        let least = if self.is_oversubscribed {
            MIN_OVERSUBSCRIBED_LEAD
        } else {
            MIN_LEAD
        };
        let horizon = (self.steps).saturating_sub(slice.width.clamp(least, MAX_LEAD));
        while (self.history.front()).is_some_and(|&(steps, _)| steps < horizon) {
            self.history.pop_front();
        }
    }

    pub(crate) fn last_min_f(&self) -> Option<Cost> {
        self.history.back().map(|&(_, min_f)| min_f)
    }

    /// The worker may go on only if every other worker's `min_f` is at least this. It is the
    /// worker's own lowest `min_f` within its lead.
    pub(crate) fn needed_min_f(&self) -> Cost {
        reached!(Lead if self.history.len() > 1);
        self.history.front().map_or(0, |&(_, min_f)| min_f)
    }
}

struct WorkerMinF {
    /// The worker sets this after each slice, and senders lower it.
    min_f: CachePadded<AtomicU64>,
    /// The `min_f` that the worker waits for the others to reach, or `NOT_WAITING`. It seldom
    /// changes, so it is kept off the cache line of `min_f`.
    needed: AtomicU64,
    group: Range<usize>,
}

/// The published `min_f` of every worker. The values steer the work but carry no data, so they are
/// `Relaxed`. The fences in `publish` and `must_wait` ensure that a waiting worker sees a raised
/// `min_f`, or that the worker which raised it sees the wait.
pub struct SharedMinF(Vec<WorkerMinF>);

impl SharedMinF {
    /// `groups` has the sizes of consecutive groups of workers. A group shares one search, and a
    /// worker waits only for its own group. Returns `None` if no group has two workers.
    pub fn new(groups: &[usize]) -> Option<Self> {
        if groups.iter().all(|&size| size < 2) {
            return None;
        }
        let mut slots = Vec::new();
        for &size in groups {
            let group = slots.len()..slots.len() + size;
            slots.extend(group.clone().map(|_| WorkerMinF {
                min_f: CachePadded::new(AtomicU64::new(0)),
                needed: AtomicU64::new(NOT_WAITING),
                group: group.clone(),
            }));
        }
        Some(Self(slots))
    }

    /// Sets a worker's `min_f`, and calls `wake` for each worker that need not wait any longer.
    pub fn publish(&self, me: usize, min_f: Cost, mut wake: impl FnMut(usize)) {
        let slot = &self.0[me];
        if slot.min_f.load(Ordering::Relaxed) == min_f {
            return;
        }
        // A swap, because loom misjudges a plain store that races with `lower`.
        slot.min_f.swap(min_f, Ordering::Relaxed);
        fence(Ordering::SeqCst);
        let mut lowest = None;
        for other in slot.group.clone().filter(|&other| other != me) {
            let needed = self.0[other].needed.load(Ordering::Relaxed);
            if needed != NOT_WAITING
                && needed <= min_f
                && needed <= *lowest.get_or_insert_with(|| self.lowest_but(me))
            {
                wake(other);
            }
        }
    }

    /// Lowers a recipient's `min_f` to that of a batch, since the recipient may be asleep or
    /// descheduled. Call it before the send: the recipient publishes after it receives, so the
    /// lowered value cannot outlast the batch.
    pub(crate) fn lower(&self, to: usize, min_f: Cost) {
        let published = &self.0[to].min_f;
        if min_f < published.load(Ordering::Relaxed) {
            published.fetch_min(min_f, Ordering::Relaxed);
        }
    }

    /// Whether another worker's `min_f` is below `needed`. If so, `publish` wakes this worker once
    /// none is.
    pub fn must_wait(&self, me: usize, needed: Cost) -> bool {
        if self.lowest_but(me) >= needed {
            return false;
        }
        self.0[me].needed.store(needed, Ordering::Relaxed);
        fence(Ordering::SeqCst);
        let must_wait = self.lowest_but(me) < needed;
        if !must_wait {
            self.stop_waiting(me);
        }
        must_wait
    }

    pub(crate) fn stop_waiting(&self, me: usize) {
        self.0[me].needed.store(NOT_WAITING, Ordering::Relaxed);
    }

    fn lowest_but(&self, me: usize) -> Cost {
        let others = self.0[me].group.clone().filter(|&other| other != me);
        let published = others.map(|other| self.0[other].min_f.load(Ordering::Relaxed));
        published.min().unwrap_or(INFINITY)
    }
}
