//! Waves, and how two of them prove that a run is over (the four-counter method of Mattern,
//! "Algorithms for Distributed Termination Detection").
//!
//! A wave is a reduction that does not block. Each rank joins it at a time of its own and works
//! on, so its result is no snapshot: a packet may be counted as received but not as sent, and
//! hide another that is counted as sent but not as received.

use crate::cost::{Cost, INFINITY};
use crate::runtime::control::Limit;

/// One rank's contribution to a wave, or the merged contributions of all ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct WaveTotals {
    /// The ranks that have something to expand or to send.
    pub busy: u64,
    /// Packets sent so far.
    pub sent: u64,
    /// Packets received so far.
    pub received: u64,
    /// The two lowest values of `min_f`, so that each rank can leave out its own.
    pub(crate) lowest_two: [Cost; 2],
    /// The incumbent's cost.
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
    pub(crate) wanting_steps: u64,
    pub(crate) first_wanting_steps: u64,
}

impl WaveTotals {
    /// The identity of [`merged`](Self::merged).
    pub const EMPTY: Self = Self {
        busy: 0,
        sent: 0,
        received: 0,
        lowest_two: [INFINITY; 2],
        bound: INFINITY,
        stopped: 0,
        limits: 0,
        bytes: 0,
        steps: 0,
        granted: 0,
        wanting_steps: 0,
        first_wanting_steps: u64::MAX,
    };

    /// The totals of both sets of ranks. The order of merging does not matter.
    #[must_use]
    pub fn merged(self, other: Self) -> Self {
        let ([lowest, second], [other_lowest, other_second]) = (self.lowest_two, other.lowest_two);
        let second = lowest.max(other_lowest).min(second).min(other_second);
        Self {
            busy: self.busy + other.busy,
            sent: self.sent + other.sent,
            received: self.received + other.received,
            lowest_two: [lowest.min(other_lowest), second],
            bound: self.bound.min(other.bound),
            stopped: self.stopped + other.stopped,
            limits: self.limits | other.limits,
            bytes: self.bytes + other.bytes,
            steps: self.steps + other.steps,
            granted: self.granted + other.granted,
            wanting_steps: self.wanting_steps + other.wanting_steps,
            first_wanting_steps: self.first_wanting_steps.min(other.first_wanting_steps),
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

    /// The lowest `min_f` of all ranks but the one that contributed `own`.
    pub(super) fn lowest_min_f_but(&self, own: &Self) -> Cost {
        self.lowest_two[usize::from(self.lowest_two[0] == own.lowest_two[0])]
    }
}

/// Decides from successive waves that no rank has work and no packet is under way.
///
/// Take a moment after every rank has joined one wave and before any joins the next. Counts only
/// grow, so `received` in the first ≤ received then ≤ sent then ≤ `sent` in the second. If the
/// ends are equal, no packet is under way at that moment, and no rank has received one since it
/// reported to the first wave that it was idle. Only a packet ends idleness.
#[derive(Debug, Default)]
pub struct TwoWaves {
    /// What the last wave counted as received, if it found all ranks idle.
    received_when_idle: Option<u64>,
}

impl TwoWaves {
    /// Every rank sees the same waves, so all stop at the same one.
    pub fn is_over(&mut self, wave: &WaveTotals) -> bool {
        let is_over = self.received_when_idle == Some(wave.sent);
        self.received_when_idle = (wave.busy == 0).then_some(wave.received);
        is_over
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rank_learns_the_lowest_min_f_of_the_others() {
        let part = |min_f| WaveTotals {
            lowest_two: [min_f, INFINITY],
            ..WaveTotals::EMPTY
        };
        for (own, others) in [([5, 3, 9], [3, 5, 3]), ([4, 7, 4], [4, 4, 4])] {
            let parts = own.map(part);
            let wave = parts
                .into_iter()
                .fold(WaveTotals::EMPTY, WaveTotals::merged);
            assert_eq!(parts.map(|own| wave.lowest_min_f_but(&own)), others);
        }
    }
}
