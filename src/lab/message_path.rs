//! For the benchmarks: messages through the outboxes, the thread driver and a back-end, with no
//! search around them. The scheme, the window and the slices are those that `hda` has by default.

use std::time::Duration;

use crate::comm::{Batch, Comm};
use crate::cost::INFINITY;
use crate::runtime::{self, Outboxes, Outgoing, RunControl, Slice, Team, Worker};
use crate::sync::{Instant, ThreadPool};

/// The size of a state with its cost and parent: a number, and a 1.
type Message = [u64; 2];

/// The open states that a worker reports, as in a search of a large grid or a road network.
const WIDTH: usize = 1024;

/// Two parked threads, which can be timed again and again.
#[derive(Default)]
pub struct MessagePath(ThreadPool);

impl MessagePath {
    /// The nanoseconds in which a cache line passes between the two threads, if there are two cores.
    pub fn core_latency(&mut self) -> Option<f64> {
        super::compare::latency::probe(&mut self.0)
    }

    /// The time in which each of two workers sends its number of `messages` to the other, one for
    /// each step.
    ///
    /// # Panics
    ///
    /// If the team cannot start, or a message is lost or repeated.
    pub fn time(&mut self, comm: Comm, batch_size: usize, messages: [u64; 2]) -> Duration {
        let mut workers = [0, 1].map(|me| StreamWorker {
            other: 1 - me,
            unsent: 0..messages[me],
            outboxes: Outboxes::new(2, batch_size),
            received: Vec::new(),
            digest: 0,
        });
        let team = Team {
            comm,
            termination: Default::default(),
            longest_slice: runtime::BATCHES_PER_SLICE * batch_size,
            groups: vec![2],
        };
        let (started, control) = (Instant::now(), RunControl::new(Default::default()));
        let run = team.run(&mut self.0, &control, runtime::erase(&mut workers));
        let time = started.elapsed();
        run.expect("the team did not start");
        for worker in &workers {
            let count = messages[worker.other];
            assert_eq!(worker.digest, count * (count + 1) / 2);
        }
        time
    }
}

#[repr(align(128))]
struct StreamWorker {
    other: usize,
    unsent: std::ops::Range<u64>,
    outboxes: Outboxes<Message>,
    received: Vec<Message>,
    digest: u64,
}

impl StreamWorker {
    fn absorb(&mut self) {
        for [number, one] in self.received.drain(..) {
            self.digest += number + one;
        }
    }
}

impl Worker for StreamWorker {
    fn receive(&mut self, batch: Batch) {
        self.outboxes.unpack(batch, &mut self.received);
        self.absorb();
    }

    fn receive_all(&mut self, batches: &mut Vec<Batch>) {
        Batch::unpack_singles(batches, &mut self.received);
        self.absorb();
        batches.drain(..).for_each(|batch| self.receive(batch));
    }

    /// A message's number is its f, so the window keeps a sender near its recipient.
    fn work(&mut self, most: usize, outgoing: &mut Outgoing) -> Slice {
        let first = self.unsent.start;
        for number in self.unsent.by_ref().take(most) {
            self.outboxes.push(self.other, [number, 1], first);
        }
        self.outboxes.flush(outgoing);
        let steps = (self.unsent.start - first) as usize;
        let min_f = self.unsent.clone().next().unwrap_or(INFINITY);
        Slice::below(INFINITY, steps, min_f, WIDTH)
    }
}
