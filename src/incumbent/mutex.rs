//! The incumbent under a lock.

use crate::cost::{Cost, INFINITY};
use crate::sync::Mutex;

/// The best cost and its goal, behind a mutex.
pub struct MutexIncumbent<G>(Mutex<Option<(Cost, G)>>);

impl<G: Clone> MutexIncumbent<G> {
    pub(super) fn new() -> Self {
        Self(Mutex::new(None))
    }

    pub(super) fn bound(&self) -> Cost {
        self.0.lock().as_ref().map_or(INFINITY, |best| best.0)
    }

    pub(super) fn offer(&self, cost: Cost, goal: G) {
        let mut best = self.0.lock();
        if best.as_ref().is_none_or(|best| cost < best.0) {
            *best = Some((cost, goal));
        }
    }

    pub(super) fn get(&self) -> Option<(Cost, G)> {
        self.0.lock().clone()
    }
}
