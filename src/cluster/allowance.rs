//! Shares out a limit on expansions, so that the ranks together take exactly so many at most,
//! however unevenly their work falls.

use super::Census;

pub(super) struct Allowance {
    /// For all ranks together.
    most: Option<u64>,
    taken: u64,
    left: u64,
}

impl Allowance {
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

    /// Gives half back to a wave, and works on with the rest while that runs.
    pub(super) fn declare(&mut self, own: &mut Census) {
        self.left /= 2;
        (own.steps, own.granted) = (self.taken, self.left);
    }

    /// Takes this rank's part of what no rank holds. False if all is spent and work is left.
    pub(super) fn renew(&mut self, own: &Census, wave: &Census) -> bool {
        let Some(most) = self.most else {
            return true;
        };
        if own.eager > 0 {
            let free = most - wave.steps - wave.granted;
            let is_first = own.first_eager == wave.first_eager;
            self.left += free / wave.eager + if is_first { free % wave.eager } else { 0 };
        }
        wave.steps < most || wave.eager == 0
    }
}
