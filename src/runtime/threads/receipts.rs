//! Notices that a user's back-end has lost a batch, for which the team would wait for ever.
//!
//! A sender counts the batches that the back-end has accepted, and then unparks the recipient.
//! Before a worker waits, it adds up what was accepted for it, and then empties its inbox. By the
//! contract of `Endpoint`, all those batches are in the inbox. So if the worker has received fewer,
//! a batch is lost.
//!
//! A send writes only to the sender's own counts, so it adds no contention to what is measured.

use crate::sync::atomic::{AtomicU64, Ordering};
use crate::sync::{self, MODEL};

/// This many unused counts lie between two senders' counts, to keep them off one cache line.
const GAP: usize = if MODEL { 0 } else { 16 };

/// For each sender, the batches that the back-end has accepted for each recipient.
pub(super) struct Receipts {
    workers: usize,
    counts: Box<[AtomicU64]>,
}

impl Receipts {
    pub(super) fn new(workers: usize) -> Self {
        let counts = sync::zeroed_u64(workers * (workers + GAP));
        Self { workers, counts }
    }

    /// Only worker `from` calls this.
    pub(super) fn accept(&self, from: usize, to: usize, batches: u64) {
        let count = self.count(from, to);
        // Release: shows the send to the Acquire in `accepted_for`.
        count.store(count.load(Ordering::Relaxed) + batches, Ordering::Release);
    }

    /// A count of batches whose sends happened before this call.
    pub(super) fn accepted_for(&self, to: usize) -> u64 {
        let senders = (0..self.workers).filter(|&from| from != to);
        (senders.map(|from| self.count(from, to).load(Ordering::Acquire))).sum()
    }

    fn count(&self, from: usize, to: usize) -> &AtomicU64 {
        &self.counts[from * (self.workers + GAP) + to]
    }
}
