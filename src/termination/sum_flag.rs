//! Idle flags, after Ippolito, Mirto and Rosso's "Parallel A* Project".
//!
//! Flags alone would miss a batch in flight, so workers also count batches. An idle worker reads in
//! three passes: the received counts, the flags, and the sent counts. If the first pass counts a
//! batch, the second finds its recipient's flag clear until the work from that batch is done. The
//! third pass then sees every batch that this work sent.

use super::{Detector, Verdict};
use crate::sync::atomic::{AtomicBool, AtomicU64, Ordering, fence};
use crate::sync::{Arc, CachePadded};

/// Written by one worker, and read by all.
#[derive(Default)]
struct IdleStatus {
    received: AtomicU64,
    idle: AtomicBool,
    sent: AtomicU64,
}

#[repr(align(128))]
struct SumFlagDetector {
    me: usize,
    sent: u64,
    received: u64,
    all: Arc<Vec<CachePadded<IdleStatus>>>,
}

pub(super) fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let all = Vec::from_iter((0..workers).map(|_| CachePadded::default()));
    super::detectors_sharing(workers, all, |me, all| SumFlagDetector {
        me,
        sent: 0,
        received: 0,
        all,
    })
}

impl Detector for SumFlagDetector {
    fn sending(&mut self, _to: usize) {
        self.sent += 1;
        // Relaxed: this store happens before the Release of this worker's flag, and before the
        // Release of the recipient's count.
        self.all[self.me].sent.store(self.sent, Ordering::Relaxed);
    }

    fn received(&mut self) {
        let status = &self.all[self.me];
        self.received += 1;
        status.idle.store(false, Ordering::Relaxed);
        // Release: shows the cleared flag to the Acquire of the first pass.
        status.received.store(self.received, Ordering::Release);
    }

    fn idle(&mut self) -> Verdict {
        // Release: shows this worker's sends to the Acquire of the second pass.
        self.all[self.me].idle.store(true, Ordering::Release);
        // If the last workers go idle together, the fence lets one of them see all the others.
        fence(Ordering::SeqCst);
        let sum = |count: fn(&IdleStatus) -> u64| self.all.iter().map(|of| count(of)).sum::<u64>();
        let received = sum(|status| status.received.load(Ordering::Acquire));
        let all_idle = (self.all.iter()).all(|status| status.idle.load(Ordering::Acquire));
        Verdict::finished_if(
            all_idle && received == sum(|status| status.sent.load(Ordering::Relaxed)),
        )
    }
}
