//! Gathers a worker's messages into batches.

use super::Outgoing;
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
use crate::sync::{MODEL, reached};

/// The most emptied vectors that are kept for later batches.
const SPARES: usize = if MODEL { 1 } else { 64 };

pub(crate) struct Outboxes<M> {
    batch_size: usize,
    /// For each recipient: its messages so far, and their lowest f.
    boxes: Vec<(Vec<M>, Cost)>,
    /// The recipients whose boxes may hold something.
    used: Vec<usize>,
    ready: Outgoing,
    spares: Vec<Vec<M>>,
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
        if Batch::holds_in_place::<M>() && self.batch_size == 1 {
            return self.ready.push(to, Batch::of_one(message, min_f));
        }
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

    /// Moves a received batch's messages into an empty vector, and keeps any vector that is left
    /// over for a later send.
    #[inline]
    pub(crate) fn unpack(&mut self, batch: Batch, messages: &mut Vec<M>) {
        if let Some(spare) = batch.unpack(messages)
            && self.spares.len() < SPARES
        {
            self.spares.push(spare);
        }
    }

    #[inline(never)]
    fn seal(&mut self, to: usize) {
        let (messages, lowest) = &mut self.boxes[to];
        let min_f = std::mem::replace(lowest, INFINITY);
        let batch = if Batch::holds_in_place::<M>() && messages.len() == 1 {
            Batch::of_one(messages.swap_remove(0), min_f)
        } else {
            reached!(ReusedBatch if !self.spares.is_empty());
            let spare = (self.spares.pop()).unwrap_or_else(|| Vec::with_capacity(messages.len()));
            Batch::of_many(std::mem::replace(messages, spare), min_f)
        };
        self.ready.push(to, batch);
    }
}
