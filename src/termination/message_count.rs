//! Sent against received, after the "Survey of Parallel A* in Rust" by Fazio and others.
//!
//! A batch counts as *settled* only once its recipient is idle again, and a worker's first work
//! counts as a batch to itself. An idle worker sums the settled counts first and the sent counts
//! second. The second sum then includes each settled batch and all that it caused, so the sums
//! are equal only if nothing else exists.

use super::{Detector, Verdict};
use crate::sync::atomic::{AtomicU64, Ordering, fence};
use crate::sync::{Arc, CachePadded};

/// Written by one worker, and read by all.
#[derive(Default)]
struct Counts {
    sent: AtomicU64,
    settled: AtomicU64,
}

#[repr(align(128))]
struct Counter {
    me: usize,
    sent: u64,
    received: u64,
    all: Arc<Vec<CachePadded<Counts>>>,
}

pub(super) fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let all = Vec::from_iter((0..workers).map(|_| CachePadded::default()));
    super::sharing(workers, all, |me, all| Counter {
        me,
        sent: 0,
        received: 1,
        all,
    })
}

impl Detector for Counter {
    fn sending(&mut self, _to: usize) {
        self.sent += 1;
        // Relaxed: it happens before the Release that settles this batch, or this worker's own.
        self.all[self.me].sent.store(self.sent, Ordering::Relaxed);
    }

    fn received(&mut self) {
        self.received += 1;
    }

    fn idle(&mut self) -> Verdict {
        // Release: shows the Acquire below every send that these batches caused.
        (self.all[self.me].settled).store(self.received, Ordering::Release);
        // Of the last workers to go idle, one must see all the others.
        fence(Ordering::SeqCst);
        let sum = |count: fn(&Counts) -> u64| self.all.iter().map(|of| count(of)).sum::<u64>();
        let settled = sum(|counts| counts.settled.load(Ordering::Acquire));
        let sent = sum(|counts| counts.sent.load(Ordering::Relaxed));
        Verdict::finished_if(settled == sent + self.all.len() as u64)
    }
}
