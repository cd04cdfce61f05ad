//! Waves, and how two of them prove that a run is over (the four-counter method of Mattern,
//! "Algorithms for Distributed Termination Detection").
//!
//! A wave is a reduction that does not block. Each rank joins it at a time of its own and works
//! on, so its result is no snapshot: a packet may be counted as received but not as sent, and
//! hide another that is counted as sent but not as received.

use crate::cost::{Cost, INFINITY};
use crate::team::control::Limit;

/// What one rank tells a wave, or all together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Census {
    /// The ranks that have something to expand or to send.
    pub busy: u64,
    /// Packets sent so far.
    pub sent: u64,
    /// Packets received so far.
    pub received: u64,
    /// The two lowest floors, so that each rank can leave out its own.
    pub(crate) floors: [Cost; 2],
    /// The cost to beat.
    pub(crate) bound: Cost,
    /// The ranks that have stopped early.
    pub(crate) stopped: u64,
    /// A bit for each of [`Limit::ALL`] that some rank has reached.
    pub(crate) limits: u64,
    pub(crate) bytes: u64,
    pub(crate) steps: u64,
    /// Steps that are granted, but not yet taken.
    pub(crate) granted: u64,
    /// The ranks that could use more steps, and the lowest of them.
    pub(crate) eager: u64,
    pub(crate) first_eager: u64,
}

impl Census {
    /// Changes nothing that it is merged with.
    pub const EMPTY: Self = Self {
        busy: 0,
        sent: 0,
        received: 0,
        floors: [INFINITY; 2],
        bound: INFINITY,
        stopped: 0,
        limits: 0,
        bytes: 0,
        steps: 0,
        granted: 0,
        eager: 0,
        first_eager: u64::MAX,
    };

    /// The census of both groups of ranks, in whichever order.
    #[must_use]
    pub fn merged(self, other: Self) -> Self {
        let ([lowest, second], [rival, rivals_second]) = (self.floors, other.floors);
        let second = lowest.max(rival).min(second).min(rivals_second);
        Self {
            busy: self.busy + other.busy,
            sent: self.sent + other.sent,
            received: self.received + other.received,
            floors: [lowest.min(rival), second],
            bound: self.bound.min(other.bound),
            stopped: self.stopped + other.stopped,
            limits: self.limits | other.limits,
            bytes: self.bytes + other.bytes,
            steps: self.steps + other.steps,
            granted: self.granted + other.granted,
            eager: self.eager + other.eager,
            first_eager: self.first_eager.min(other.first_eager),
        }
    }

    pub(crate) fn with_limit(self, limit: Option<Limit>) -> Self {
        let limits = limit.map_or(0, |limit| 1 << limit as u64);
        Self { limits, ..self }
    }

    /// One of the limits that were reached, the same for every rank.
    pub(crate) fn limit(&self) -> Option<Limit> {
        let is_reached = |limit: &Limit| self.limits >> *limit as u64 & 1 == 1;
        Limit::ALL.iter().copied().find(is_reached)
    }

    /// The lowest floor of all but the rank that told the wave `own`.
    pub(super) fn lowest_floor_but(&self, own: &Self) -> Cost {
        self.floors[usize::from(self.floors[0] == own.floors[0])]
    }
}

/// Decides from successive waves that no rank has work and no packet is under way.
///
/// Take a moment after every rank has joined one wave and before any joins the next. Counts only
/// grow, so `received` in the first ≤ received then ≤ sent then ≤ `sent` in the second. If the
/// ends are equal, no packet is under way at that moment, and no rank has received one since it
/// told the first wave that it was idle. Only a packet ends idleness.
#[derive(Debug, Default)]
pub struct TwoWaves {
    /// What the last wave counted as received, if it found all ranks idle.
    received_when_idle: Option<u64>,
}

impl TwoWaves {
    /// Every rank sees the same waves, so all stop at the same one.
    pub fn is_over(&mut self, wave: &Census) -> bool {
        let is_over = self.received_when_idle == Some(wave.sent);
        self.received_when_idle = (wave.busy == 0).then_some(wave.received);
        is_over
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rank_learns_the_lowest_floor_of_the_others() {
        let part = |floor| Census {
            floors: [floor, INFINITY],
            ..Census::EMPTY
        };
        for (floors, others) in [([5, 3, 9], [3, 5, 3]), ([4, 7, 4], [4, 4, 4])] {
            let parts = floors.map(part);
            let wave = parts.into_iter().fold(Census::EMPTY, Census::merged);
            assert_eq!(parts.map(|own| wave.lowest_floor_but(&own)), others);
        }
    }
}
