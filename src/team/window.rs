//! Holds a worker that runs too far ahead of the slowest, since it would expand states on poor
//! paths and have to expand them again.
//!
//! Each worker publishes its *floor*, its lowest open key. One that was above the lowest floor
//! already some expansions ago waits until the others catch up. Counting expansions rather than
//! cost makes the window fit any scale. The worker with the lowest floor waits for no other, and
//! an idle one publishes infinity.

use std::collections::VecDeque;
use std::ops::Range;

use super::Slice;
use crate::cost::{Cost, INFINITY};
use crate::sync::atomic::{AtomicU64, Ordering, fence};
use crate::sync::{self, CachePadded, MODEL, reached};

/// A worker may be ahead by as many expansions as it has states waiting, which is about one arc's
/// cost, within these bounds.
pub(super) const LEAST_LEAD: usize = if MODEL { 0 } else { 256 };
/// Under loom there is no lead at all, since its searches are too short to use one up.
const MOST_LEAD: usize = if cfg!(starloom_shuttle) {
    2
} else {
    16 * LEAST_LEAD
};
/// The least where threads outnumber the cores, and every wait is a switch of threads.
const CROWDED_LEAD: usize = MOST_LEAD / 2;

const NOT_WAITING: Cost = INFINITY;

/// One worker's recent floors.
#[derive(Default)]
pub(crate) struct Lead {
    /// After each recent slice: the steps until then, and the floor.
    history: VecDeque<(usize, Cost)>,
    steps: usize,
    is_crowded: bool,
}

impl Lead {
    /// For one of so many threads.
    pub(super) fn among(threads: usize) -> Self {
        Self {
            is_crowded: threads > sync::cores(),
            ..Self::default()
        }
    }

    pub(crate) fn record(&mut self, slice: Slice) {
        self.steps += slice.steps;
        // Only the lowest floor since a time matters, so the history is kept ascending.
        while (self.history.back()).is_some_and(|&(_, floor)| floor >= slice.floor) {
            self.history.pop_back();
        }
        self.history.push_back((self.steps, slice.floor));
        let least = if self.is_crowded {
            CROWDED_LEAD
        } else {
            LEAST_LEAD
        };
        let horizon = (self.steps).saturating_sub(slice.waiting.clamp(least, MOST_LEAD));
        while (self.history.front()).is_some_and(|&(steps, _)| steps < horizon) {
            self.history.pop_front();
        }
    }

    pub(super) fn last_floor(&self) -> Option<Cost> {
        self.history.back().map(|&(_, floor)| floor)
    }

    /// The floor that all others must have reached for this worker to go on.
    pub(crate) fn needed_floor(&self) -> Cost {
        reached!(Lead if self.history.len() > 1);
        self.history.front().map_or(0, |&(_, floor)| floor)
    }
}

struct Slot {
    /// Its worker sets it, and senders lower it.
    floor: AtomicU64,
    /// What its worker is waiting for the others to reach.
    needed: AtomicU64,
    squad: Range<usize>,
}

/// The floors of a team. They steer the work but carry no data, so they are `Relaxed`; two fences
/// make sure that either a waiter sees a rise, or the riser sees the waiter.
pub(crate) struct Floors(Vec<CachePadded<Slot>>);

impl Floors {
    /// For consecutive squads of these sizes; `None` if no worker has another to wait for.
    pub(crate) fn new(squads: &[usize]) -> Option<Self> {
        if squads.iter().all(|&size| size < 2) {
            return None;
        }
        let mut slots = Vec::new();
        for &size in squads {
            let squad = slots.len()..slots.len() + size;
            slots.extend(squad.clone().map(|_| {
                CachePadded::new(Slot {
                    floor: AtomicU64::new(0),
                    needed: AtomicU64::new(NOT_WAITING),
                    squad: squad.clone(),
                })
            }));
        }
        Some(Self(slots))
    }

    /// Sets a worker's floor, and wakes those for whom that is enough.
    pub(crate) fn publish(&self, me: usize, floor: Cost, mut wake: impl FnMut(usize)) {
        let slot = &self.0[me];
        if slot.floor.load(Ordering::Relaxed) == floor {
            return;
        }
        // A swap, because loom misjudges a plain store that races with `lower`.
        slot.floor.swap(floor, Ordering::Relaxed);
        fence(Ordering::SeqCst);
        let mut lowest = None;
        for other in slot.squad.clone().filter(|&other| other != me) {
            let needed = self.0[other].needed.load(Ordering::Relaxed);
            if needed != NOT_WAITING
                && needed <= floor
                && needed <= *lowest.get_or_insert_with(|| self.lowest_but(me))
            {
                wake(other);
            }
        }
    }

    /// Counts a batch in its recipient's floor, which may be asleep or without a core. Call it
    /// before the send: the recipient publishes after receiving, so the effect cannot outlive it.
    pub(crate) fn lower(&self, to: usize, floor: Cost) {
        let published = &self.0[to].floor;
        if floor < published.load(Ordering::Relaxed) {
            published.fetch_min(floor, Ordering::Relaxed);
        }
    }

    /// Whether another worker is below `needed`. If so, this one is woken when none is.
    pub(crate) fn must_wait(&self, me: usize, needed: Cost) -> bool {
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
        let others = self.0[me].squad.clone().filter(|&other| other != me);
        let floors = others.map(|other| self.0[other].floor.load(Ordering::Relaxed));
        floors.min().unwrap_or(INFINITY)
    }
}
