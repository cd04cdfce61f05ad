//! One shared count of outstanding work. Each busy worker and each batch in flight holds a
//! *credit*, and the search ends when the last credit is returned.
//!
//! A worker keeps the credits of the batches that it receives, and reuses them for the batches that
//! it sends. When it runs out it takes many at once. So a busy worker seldom touches the shared count.
//!
//! `Relaxed` suffices. A credit is added before its batch is sent and returned after the batch is
//! received, so the back-end orders the two changes, and all changes to one atomic form one order.

use super::{Detector, Verdict};
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{Arc, CachePadded, MODEL};

/// The credits that a worker takes when it has none to spare.
const BULK: usize = if MODEL { 2 } else { 1024 };

#[repr(align(128))]
struct CreditDetector {
    credits: usize,
    outstanding: Arc<CachePadded<AtomicUsize>>,
}

pub(super) fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let outstanding = CachePadded::new(AtomicUsize::new(workers));
    super::detectors_sharing(workers, outstanding, |_, outstanding| CreditDetector {
        credits: 1,
        outstanding,
    })
}

impl Detector for CreditDetector {
    fn sending(&mut self, to: usize) {
        self.sending_many(to, 1);
    }

    fn sending_many(&mut self, _to: usize, batches: usize) {
        while self.credits <= batches {
            self.outstanding.fetch_add(BULK, Ordering::Relaxed);
            self.credits += BULK;
        }
        self.credits -= batches;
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
