//! Counts of batches sent and received, after the "Survey of Parallel A* in Rust" by Fazio and
//! others.
//!
//! A batch counts as *settled* only once its recipient is idle again, and a worker's initial work
//! counts as a batch to itself. An idle worker first sums the settled counts, and then the sent
//! counts. The second sum includes each settled batch and every batch that it caused. So the sums
//! are equal only if no unsettled batch exists.

use super::{Detector, Verdict};
use crate::sync::atomic::{AtomicU64, Ordering, fence};
use crate::sync::{Arc, CachePadded};

/// Written by one worker, and read by all.
#[derive(Default)]
struct BatchCounts {
    sent: AtomicU64,
    settled: AtomicU64,
}

#[repr(align(128))]
struct MessageCountDetector {
    me: usize,
    sent: u64,
    received: u64,
    all: Arc<Vec<CachePadded<BatchCounts>>>,
}

pub(super) fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let all = Vec::from_iter((0..workers).map(|_| CachePadded::default()));
    super::detectors_sharing(workers, all, |me, all| MessageCountDetector {
        me,
        sent: 0,
        received: 1,
        all,
    })
}

impl Detector for MessageCountDetector {
    fn sending(&mut self, _to: usize) {
        self.sent += 1;
        // Relaxed: this store happens before the Release that settles the batch, and before this
        // worker's own next Release.
        self.all[self.me].sent.store(self.sent, Ordering::Relaxed);
    }

    fn received(&mut self) {
        self.received += 1;
    }

    fn idle(&mut self) -> Verdict {
        // Release: shows the Acquire below every send that these batches caused.
        (self.all[self.me].settled).store(self.received, Ordering::Release);
        // If the last workers go idle together, the fence lets one of them see all the others.
        fence(Ordering::SeqCst);
        let sum = |count: fn(&BatchCounts) -> u64| self.all.iter().map(|of| count(of)).sum::<u64>();
        let settled = sum(|counts| counts.settled.load(Ordering::Acquire));
        let sent = sum(|counts| counts.sent.load(Ordering::Relaxed));
        Verdict::finished_if(settled == sent + self.all.len() as u64)
    }
}
