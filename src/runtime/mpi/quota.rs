//! Shares out a limit on expansions among the ranks. Together they never exceed it, and can use all
//! of it however unevenly their work falls.

use super::WaveTotals;

pub(super) struct StepQuota {
    /// The limit for all ranks together.
    most: Option<u64>,
    taken: u64,
    left: u64,
}

impl StepQuota {
    pub(super) fn new(most: Option<u64>) -> Self {
        Self {
            most,
            taken: 0,
            left: 0,
        }
    }

    pub(super) fn left(&self) -> usize {
        let left = self.most.and_then(|_| self.left.try_into().ok());
        left.unwrap_or(usize::MAX)
    }

    pub(super) fn spend(&mut self, steps: usize) {
        self.taken += steps as u64;
        self.left = self.left.saturating_sub(steps as u64);
    }

    /// Returns half of this rank's unused steps through a wave. The rank uses the other half while
    /// the wave runs.
    pub(super) fn declare(&mut self, own: &mut WaveTotals) {
        self.left /= 2;
        (own.steps, own.granted) = (self.taken, self.left);
    }

    /// Takes this rank's share of the steps that no rank holds. Returns false if all steps are
    /// spent and work is left.
    pub(super) fn renew(&mut self, own: &WaveTotals, wave: &WaveTotals) -> bool {
        let Some(most) = self.most else {
            return true;
        };
        if own.wanting_steps > 0 {
            let free = most - wave.steps - wave.granted;
            let is_first = own.first_wanting_steps == wave.first_wanting_steps;
            self.left += free / wave.wanting_steps
                + if is_first {
                    free % wave.wanting_steps
                } else {
                    0
                };
        }
        wave.steps < most || wave.wanting_steps == 0
    }
}
