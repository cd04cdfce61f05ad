//! Gathers a worker's messages into batches.

use super::Outgoing;
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
use crate::sync::{MODEL, reached};

/// Emptied batches that are kept for their buffers.
const SPARES: usize = if MODEL { 1 } else { 64 };

pub(crate) struct Outboxes<M> {
    batch_size: usize,
    /// For each recipient: its messages so far, and their lowest f.
    boxes: Vec<(Vec<M>, Cost)>,
    /// The recipients whose boxes may hold something.
    used: Vec<usize>,
    ready: Outgoing,
    spares: Vec<Batch>,
}

impl<M: Send + 'static> Outboxes<M> {
    pub(crate) fn new(workers: usize, batch_size: usize) -> Self {
        // Spare capacity keeps two workers' boxes off one cache line.
        let mut boxes = Vec::with_capacity(workers + 4);
        boxes.resize_with(workers, || (Vec::new(), INFINITY));
        Self {
            batch_size,
            boxes,
            used: Vec::with_capacity(16),
            ready: Outgoing::new(),
            spares: Vec::new(),
        }
    }

    /// Adds a message whose key is at least `min_f`.
    #[inline]
    pub(crate) fn push(&mut self, to: usize, message: M, min_f: Cost) {
        let (messages, lowest) = &mut self.boxes[to];
        if messages.is_empty() {
            self.used.push(to);
        }
        messages.push(message);
        *lowest = min_f.min(*lowest);
        if messages.len() >= self.batch_size {
            reached!(FullBatch if messages.len() > 1);
            self.seal(to);
        }
    }

    /// Moves all batches, full or not, to `outgoing`.
    pub(crate) fn flush(&mut self, outgoing: &mut Outgoing) {
        while let Some(to) = self.used.pop() {
            if !self.boxes[to].0.is_empty() {
                reached!(PartlyFilledBatch);
                self.seal(to);
            }
        }
        outgoing.append(&mut self.ready);
    }

    /// Keeps a received batch, which has been emptied, for a later send.
    pub(crate) fn recycle(&mut self, batch: Batch) {
        debug_assert!(batch.is_empty());
        if self.spares.len() < SPARES {
            self.spares.push(batch);
        }
    }

    #[inline(never)]
    fn seal(&mut self, to: usize) {
        let (messages, lowest) = &mut self.boxes[to];
        let fresh = || Batch::new(Vec::<M>::with_capacity(messages.len()));
        reached!(ReusedBatch if !self.spares.is_empty());
        let mut batch = self.spares.pop().unwrap_or_else(fresh);
        std::mem::swap(batch.buffer(), messages);
        batch.set_min_f(std::mem::replace(lowest, INFINITY));
        self.ready.push((to, batch));
    }
}
