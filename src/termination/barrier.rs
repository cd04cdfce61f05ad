//! A dynamic barrier, after the "Survey of Parallel A* in Rust" by Fazio and others.
//!
//! An idle worker arrives, bringing its balance of batches sent less batches received. Mail
//! withdraws the arrival. The barrier opens when all its parties are there and the balances
//! cancel. One lock covers that decision, so no worker resumes while another inspects.

use super::{Detector, Verdict};
use crate::sync::{Arc, Mutex};

struct Barrier {
    parties: usize,
    arrived: usize,
    under_way: i64,
    /// Mail to a worker that has left is never received, so the balances need not cancel.
    deserted: bool,
}

#[repr(align(128))]
struct Party {
    arrived: bool,
    /// Since the last arrival.
    balance: i64,
    barrier: Arc<Mutex<Barrier>>,
}

pub(super) fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let barrier = Mutex::new(Barrier {
        parties: workers,
        arrived: 0,
        under_way: 0,
        deserted: false,
    });
    super::sharing(workers, barrier, |_, barrier| Party {
        arrived: false,
        balance: 0,
        barrier,
    })
}

impl Detector for Party {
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
            barrier.under_way += std::mem::take(&mut self.balance);
        }
        let mail_is_settled = barrier.under_way == 0 || barrier.deserted;
        Verdict::finished_if(barrier.arrived == barrier.parties && mail_is_settled)
    }

    fn leave(&mut self) {
        let mut barrier = self.barrier.lock();
        barrier.arrived -= usize::from(std::mem::take(&mut self.arrived));
        barrier.parties -= 1;
        barrier.deserted = true;
    }
}
