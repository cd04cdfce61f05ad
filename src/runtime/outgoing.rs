//! The batches that a worker wants sent. They are kept by recipient, so that a driver can hand all
//! of one recipient's to the back-end in one call.

use std::collections::VecDeque;

use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};

#[derive(Default)]
pub(crate) struct Outgoing {
    /// The first `used` have a recipient each. The others are empty, and are kept for their memory.
    queues: Vec<SendQueue>,
    used: usize,
    /// For each recipient, the index of its queue. It is stale unless that queue is used and names
    /// the recipient.
    places: Vec<u32>,
    messages: usize,
}

/// The batches for one recipient, oldest first.
pub(super) struct SendQueue {
    pub(super) to: usize,
    pub(super) batches: VecDeque<Batch>,
    /// The lowest of the batches' `min_f`.
    pub(super) min_f: Cost,
}

impl Outgoing {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, to: usize, batch: Batch) {
        self.messages += batch.len();
        let queue = self.queue_for(to);
        queue.min_f = queue.min_f.min(batch.min_f);
        queue.batches.push_back(batch);
    }

    /// Moves all of `other`'s batches here.
    pub(super) fn append(&mut self, other: &mut Self) {
        match self.used {
            0 => std::mem::swap(self, other),
            _ => other.drain().for_each(|(to, batch)| self.push(to, batch)),
        }
    }

    /// The recipient of each batch.
    pub(crate) fn recipients(&self) -> impl Iterator<Item = usize> {
        let each = |queue: &SendQueue| std::iter::repeat_n(queue.to, queue.batches.len());
        self.queues[..self.used].iter().flat_map(each)
    }

    /// The messages in all the batches.
    pub(super) fn messages(&self) -> usize {
        self.messages
    }

    /// Gives up all the batches. The caller must empty every queue.
    pub(super) fn take_queues(&mut self) -> &mut [SendQueue] {
        self.messages = 0;
        &mut self.queues[..std::mem::take(&mut self.used)]
    }

    /// Takes out each batch, with its recipient. The caller must take them all.
    pub(crate) fn drain(&mut self) -> impl Iterator<Item = (usize, Batch)> {
        self.take_queues().iter_mut().flat_map(|queue| {
            let to = queue.to;
            queue.batches.drain(..).map(move |batch| (to, batch))
        })
    }

    #[inline(always)]
    fn queue_for(&mut self, to: usize) -> &mut SendQueue {
        let place = (self.places.get(to)).map_or(usize::MAX, |&place| place as usize);
        match place < self.used && self.queues[place].to == to {
            true => &mut self.queues[place],
            false => self.open_queue(to),
        }
    }

    #[inline(never)]
    fn open_queue(&mut self, to: usize) -> &mut SendQueue {
        if self.places.len() <= to {
            self.places.resize(to + 1, 0);
        }
        if self.used == self.queues.len() {
            self.queues.push(SendQueue {
                to,
                batches: VecDeque::new(),
                min_f: INFINITY,
            });
        }
        self.places[to] = self.used as u32;
        let queue = &mut self.queues[self.used];
        self.used += 1;
        debug_assert!(queue.batches.is_empty());
        (queue.to, queue.min_f) = (to, INFINITY);
        queue
    }
}
