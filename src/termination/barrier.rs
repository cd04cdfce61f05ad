//! A dynamic barrier, after the "Survey of Parallel A* in Rust" by Fazio and others.
//!
//! An idle worker arrives at the barrier, and adds its *balance*: batches sent less batches
//! received. Receiving a batch withdraws the arrival. The barrier opens when all its parties have
//! arrived and the balances sum to zero. One lock covers that decision, so no worker can resume
//! while another checks the condition.

use super::{Detector, Verdict};
use crate::sync::{Arc, Mutex};

struct BarrierState {
    parties: usize,
    arrived: usize,
    /// The sum of the balances that workers have added.
    in_flight: i64,
    /// Whether a worker has left. A batch sent to it is never received, so the balances then need
    /// not sum to zero.
    has_departures: bool,
}

#[repr(align(128))]
struct BarrierDetector {
    arrived: bool,
    /// Batches sent less batches received since this worker last arrived.
    balance: i64,
    barrier: Arc<Mutex<BarrierState>>,
}

pub(super) fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let barrier = Mutex::new(BarrierState {
        parties: workers,
        arrived: 0,
        in_flight: 0,
        has_departures: false,
    });
    super::detectors_sharing(workers, barrier, |_, barrier| BarrierDetector {
        arrived: false,
        balance: 0,
        barrier,
    })
}

impl Detector for BarrierDetector {
    fn sending(&mut self, _to: usize) {
        self.balance += 1;
    }

    fn received(&mut self) {
        if std::mem::take(&mut self.arrived) {
            self.barrier.lock().arrived -= 1;
        }
        self.balance -= 1;
    }

    fn idle(&mut self) -> Verdict {
        let mut barrier = self.barrier.lock();
        if !std::mem::replace(&mut self.arrived, true) {
            barrier.arrived += 1;
            barrier.in_flight += std::mem::take(&mut self.balance);
        }
        let all_received = barrier.in_flight == 0 || barrier.has_departures;
        Verdict::finished_if(barrier.arrived == barrier.parties && all_received)
    }

    fn leave(&mut self) {
        let mut barrier = self.barrier.lock();
        barrier.arrived -= usize::from(std::mem::take(&mut self.arrived));
        barrier.parties -= 1;
        barrier.has_departures = true;
    }
}
