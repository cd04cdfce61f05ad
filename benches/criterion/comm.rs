//! Each back-end alone between two threads, as `comm/<back-end>/<throughput|round-trip>/<batch>`.
//!
//! `rtrb` is that crate's ring in the place of ours, behind the same seam. `rtrb-chunks` copies
//! the messages themselves through its ring, a batch at a time, with no seam.

use std::io;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput};
use starloom::comm::{Batch, Comm, Endpoint, Full};
use starloom::lab::bench_support;

use crate::harness::{group, time_together, until};

pub const BATCH_SIZES: [u64; 4] = [1, 8, 64, 512];
pub const RTRB: Comm = Comm::new("rtrb", connect_rtrb);
/// As many as one of our rings has between two workers.
const SLOTS: u64 = 256;

/// The size of a state with its cost and parent.
type Message = [u64; 2];

pub fn benchmarks(c: &mut Criterion) {
    let ours = Comm::ALL.iter().filter(|comm| comm.carries_messages());
    for &comm in ours.chain([&RTRB]) {
        let mut group = group(c, &format!("comm/{comm}"));
        for size in BATCH_SIZES {
            group.throughput(Throughput::Elements(size));
            for (name, window) in [("throughput", SLOTS), ("round-trip", 1)] {
                group.bench_function(BenchmarkId::new(name, size), |bencher| {
                    bencher.iter_custom(|batches| exchange(comm, size, batches, window));
                });
            }
        }
    }
    let mut group = group(c, "comm/rtrb-chunks");
    for size in BATCH_SIZES {
        group.throughput(Throughput::Elements(size));
        group.bench_function(BenchmarkId::new("throughput", size), |bencher| {
            bencher.iter_custom(|batches| stream_chunks(size, batches));
        });
    }
}

/// The time to send so many batches with as many under way as a ring holds.
pub fn stream(comm: Comm, size: u64, batches: u64) -> Duration {
    exchange(comm, size, batches, SLOTS)
}

/// Worker 0 fills batches, and worker 1 reads them and sends the buffers back to be filled again.
fn exchange(comm: Comm, size: u64, batches: u64, window: u64) -> Duration {
    time_together(comm.connect(2).unwrap(), |me, mut end| match me {
        0 => fill(&mut *end, size, batches, window),
        _ => read(&mut *end, size, batches),
    })
}

fn fill(end: &mut dyn Endpoint, size: u64, batches: u64, window: u64) {
    let fresh = |_| Batch::new::<Message>(Vec::with_capacity(size as usize));
    let mut spare = Vec::from_iter((0..window).map(fresh));
    for number in 0..batches {
        let batch = spare.pop().unwrap_or_else(|| until(|| end.try_recv()));
        let batch = bench_support::refill(batch, messages(number, size));
        // Receiving meanwhile keeps two small queues from filling against each other.
        send(end, 1, batch, |end| spare.extend(end.try_recv()));
    }
    (spare.len() as u64..window).for_each(|_| drop(until(|| end.try_recv())));
}

fn read(end: &mut dyn Endpoint, size: u64, batches: u64) {
    let mut digest = 0;
    for _ in 0..batches {
        let batch = until(|| end.try_recv());
        digest = batch.messages().unwrap().iter().fold(digest, absorb);
        send(end, 0, batch, |_| {});
    }
    assert_eq!(digest, expected_digest(size, batches));
}

fn send(
    end: &mut dyn Endpoint,
    to: usize,
    batch: Batch,
    mut when_full: impl FnMut(&mut dyn Endpoint),
) {
    let mut unsent = Some(batch);
    until(|| {
        unsent = end
            .try_send(to, unsent.take()?)
            .err()
            .map(|Full(batch)| batch);
        unsent
            .as_ref()
            .inspect(|_| when_full(end))
            .is_none()
            .then_some(())
    });
}

pub fn stream_chunks(size: u64, batches: u64) -> Duration {
    let (producer, consumer) = rtrb::RingBuffer::<Message>::new((SLOTS * size) as usize);
    time_together([Ok(producer), Err(consumer)], |_, end| match end {
        Ok(mut producer) => (0..batches).for_each(|number| {
            until(|| {
                let chunk = producer.write_chunk_uninit(size as usize).ok()?;
                Some(chunk.fill_from_iter(messages(number, size)))
            });
        }),
        Err(mut consumer) => {
            let take = |digest, _| {
                until(|| {
                    let chunk = consumer.read_chunk(size as usize).ok()?;
                    // A chunk never wraps, since the ring holds a whole number of them.
                    let digest = chunk.as_slices().0.iter().fold(digest, absorb);
                    chunk.commit_all();
                    Some(digest)
                })
            };
            assert_eq!((0..batches).fold(0, take), expected_digest(size, batches));
        }
    })
}

fn messages(batch: u64, size: u64) -> impl Iterator<Item = Message> {
    (batch * size..(batch + 1) * size).map(|number| [number, 1])
}

fn absorb(digest: u64, [number, one]: &Message) -> u64 {
    digest.wrapping_add(number + one)
}

fn expected_digest(size: u64, batches: u64) -> u64 {
    let count = u128::from(size * batches);
    (count * (count + 1) / 2) as u64
}

#[repr(align(128))]
struct Rtrb(rtrb::Producer<Batch>, rtrb::Consumer<Batch>);

fn connect_rtrb(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    assert_eq!(workers, 2);
    let [there, back] = [(); 2].map(|()| rtrb::RingBuffer::new(SLOTS as usize));
    Ok(vec![
        Box::new(Rtrb(there.0, back.1)),
        Box::new(Rtrb(back.0, there.1)),
    ])
}

impl Endpoint for Rtrb {
    fn try_send(&mut self, _: usize, batch: Batch) -> Result<(), Full> {
        self.0
            .push(batch)
            .map_err(|rtrb::PushError::Full(batch)| Full(batch))
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.1.pop().ok()
    }
}
