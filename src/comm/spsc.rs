//! A lock-free [ring](super::ring) for each ordered pair of workers.

use std::collections::VecDeque;
use std::io;

use super::ring::{Consumer, Producer, ring};
use super::{Batch, Endpoint, Full};
use crate::sync::MODEL;

/// Slots in all the rings that lead to one worker.
const SLOTS_PER_WORKER: usize = 512;

/// Aligned to its own cache lines, because its worker writes it at every send.
#[derive(Default)]
#[repr(align(128))]
struct SpscEndpoint {
    me: usize,
    /// One for each other worker, in their order.
    outgoing: Vec<Producer<Batch>>,
    incoming: Vec<Consumer<Batch>>,
    /// The index of the incoming ring that is being emptied.
    current: usize,
}

pub(super) fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let capacity = if MODEL {
        1
    } else {
        (SLOTS_PER_WORKER / workers.max(1)).max(4)
    };
    let mut endpoints = Vec::from_iter((0..workers).map(|me| SpscEndpoint {
        me,
        // The spare capacity keeps two workers' indices off one cache line.
        outgoing: Vec::with_capacity(workers + 8),
        incoming: Vec::with_capacity(workers + 8),
        current: 0,
    }));
    for from in 0..workers {
        for to in (0..workers).filter(|&to| to != from) {
            let (producer, consumer) = ring(capacity);
            endpoints[from].outgoing.push(producer);
            endpoints[to].incoming.push(consumer);
        }
    }
    Ok(super::boxed(endpoints))
}

impl SpscEndpoint {
    fn ring_to(&mut self, to: usize) -> &mut Producer<Batch> {
        &mut self.outgoing[to - usize::from(to > self.me)]
    }

    fn turn_to_next_ring(&mut self) {
        self.current += 1;
        if self.current == self.incoming.len() {
            self.current = 0;
        }
    }
}

impl Endpoint for SpscEndpoint {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.ring_to(to).push(batch).map_err(Full)
    }

    fn try_recv(&mut self) -> Option<Batch> {
        for _ in 0..self.incoming.len() {
            if let Some(batch) = self.incoming[self.current].pop() {
                return Some(batch);
            }
            self.turn_to_next_ring();
        }
        None
    }

    fn try_send_many(&mut self, to: usize, batches: &mut VecDeque<Batch>) {
        self.ring_to(to).push_many(batches);
    }

    fn try_recv_many(&mut self, mut most: usize, batches: &mut Vec<Batch>) {
        for _ in 0..self.incoming.len() {
            most -= self.incoming[self.current].pop_many(most, batches);
            self.turn_to_next_ring();
            if most == 0 {
                return;
            }
        }
    }
}
