//! One count of outstanding work. Each busy worker and each batch under way holds a credit.
//!
//! A worker keeps the credits that it receives and spends them on its own batches, so two busy
//! workers that trade batches seldom touch the count.
//!
//! `Relaxed` suffices. A credit is minted before its batch is sent and returned after it is
//! received, so the back-end orders the two changes, and all changes to one atomic form one order.

use super::{Detector, Verdict};
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{Arc, CachePadded};

#[repr(align(128))]
struct Purse {
    credits: usize,
    outstanding: Arc<CachePadded<AtomicUsize>>,
}

pub(super) fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let outstanding = CachePadded::new(AtomicUsize::new(workers));
    super::sharing(workers, outstanding, |_, outstanding| Purse {
        credits: 1,
        outstanding,
    })
}

impl Detector for Purse {
    fn sending(&mut self, _to: usize) {
        if self.credits > 1 {
            self.credits -= 1;
        } else {
            self.outstanding.fetch_add(1, Ordering::Relaxed);
        }
    }

    fn received(&mut self) {
        self.credits += 1;
    }

    fn idle(&mut self) -> Verdict {
        let credits = std::mem::take(&mut self.credits);
        Verdict::finished_if(
            credits > 0 && self.outstanding.fetch_sub(credits, Ordering::Relaxed) == credits,
        )
    }
}
