//! Micro-benchmarks of the real machine. They use the standard library's own threads, atomics and
//! clock, since in this build those of `sync` are slower.

use std::collections::VecDeque;
use std::hint::{black_box, spin_loop};
use std::io;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::thread;
use std::time::{Duration, Instant};

use crate::comm::Comm;
use crate::lab::lists::to_vec;
use crate::lab::statistics::median;
use crate::partition::{Owners, Partition, PartitionKeys, zobrist_word};
use crate::runtime::{Outboxes, Outgoing};
use crate::sync::CachePadded;
use crate::sync::virtual_cores::Rate;

const SAMPLES: u32 = 11;
const LARGE_BATCH: usize = 64;
/// Every back-end has room for so many.
const BATCHES_TOGETHER: usize = 8;
/// Lines that one core writes and another then reads. It is a prime, so that any stride visits all.
const LINES: usize = 251;

/// What the micro-benchmarks have found.
pub(super) struct Measured {
    pub(super) overlap: u32,
    pub(super) nanoseconds: Vec<(Rate, f64)>,
}

impl Measured {
    /// The median of each figure.
    pub(super) fn typical(all: &[Self]) -> Self {
        let overlap = median(&to_vec(all.iter().map(|it| f64::from(it.overlap))));
        let of_rate = |&rate: &Rate| {
            let times = all.iter().flat_map(|it| &it.nanoseconds);
            let times = to_vec(times.filter(|it| it.0 == rate).map(|it| it.1));
            Some((rate, median(&times)?))
        };
        Self {
            overlap: overlap.unwrap_or(1.0) as u32,
            nanoseconds: to_vec(Rate::ALL.iter().filter_map(of_rate)),
        }
    }
}

/// Needs two cores that do nothing else.
pub(super) fn measure() -> io::Result<Measured> {
    let word = AtomicU64::new(0);
    let word = black_box(&word);
    let (latency, overlapped) = (latency(), overlapped_transfer());
    let (wake_call, wake_up) = waking();
    let yielding = each(200, thread::yield_now);
    let mut nanoseconds = vec![
        (Rate::Near, latency),
        (Rate::Far, latency),
        (Rate::Hit, each(20_000, || _ = word.load(Relaxed))),
        (Rate::Update, each(5000, || _ = word.fetch_add(1, Relaxed))),
        (Rate::Spin, each(2000, spin_loop)),
        (Rate::Clock, each(2000, || _ = black_box(Instant::now()))),
        (Rate::SystemCall, yielding),
        (Rate::WakeCall, wake_call),
        (Rate::WakeUp, wake_up),
        (Rate::Spawn, spawning()),
        (Rate::Owner, owner()),
    ];
    nanoseconds.extend(crowded_yield().map(|it| (Rate::ContextSwitch, (it - yielding).max(0.0))));

    // The sender and the recipient are each charged for a batch and for its messages.
    let (small, large) = (pass(Comm::SPSC, 1)?, pass(Comm::SPSC, LARGE_BATCH)?);
    let message = (large - small).max(0.0) / (LARGE_BATCH - 1) as f64;
    nanoseconds.push((Rate::Message, message / 2.0));
    nanoseconds.push((Rate::Batch, (small - message).max(0.0) / 2.0));
    for &comm in Comm::ALL {
        if let Some(&rate) = Rate::ALL.iter().find(|rate| rate.name() == comm.name()) {
            // A batch takes two calls.
            nanoseconds.push((rate, (pass(comm, 1)? - small).max(0.0) / 2.0));
        }
    }
    Ok(Measured {
        overlap: (latency / overlapped).round().clamp(1.0, 128.0) as u32,
        nanoseconds,
    })
}

fn nanoseconds_since(start: Instant) -> f64 {
    start.elapsed().as_nanos() as f64
}

fn typical(mut sample: impl FnMut(u32) -> f64) -> f64 {
    median(&to_vec((0..SAMPLES).map(&mut sample))).unwrap_or(0.0)
}

/// The nanoseconds of one step.
fn each(steps: u32, mut step: impl FnMut()) -> f64 {
    typical(|_| {
        let start = Instant::now();
        (0..steps).for_each(|_| step());
        nanoseconds_since(start) / f64::from(steps)
    })
}

/// Runs two closures at once, and returns what the first gives.
fn beside<T>(own: impl FnOnce() -> T, other: impl FnOnce() + Send) -> T {
    thread::scope(|scope| {
        scope.spawn(other);
        own()
    })
}

/// Tries until it succeeds. It yields now and then, in case both threads are on one core.
fn until(mut succeeds: impl FnMut() -> bool) {
    while !(0..10_000).any(|_| succeeds()) {
        thread::yield_now();
    }
}

/// Two threads take turns at a compare-and-swap, as in the published measurements.
fn latency() -> f64 {
    const TRIPS: u32 = 2000;
    let turn = CachePadded::new(AtomicU32::new(0));
    let hop = |from: u32| {
        until(|| {
            turn.compare_exchange(from, 1 - from, Relaxed, Relaxed)
                .is_ok()
        })
    };
    let answer = || (0..SAMPLES * TRIPS).for_each(|_| hop(1));
    beside(|| each(TRIPS, || hop(0)) / 2.0, answer)
}

/// The time for each line, when one thread reads many that another has just written.
fn overlapped_transfer() -> f64 {
    let lines = to_vec((0..LINES).map(|_| CachePadded::new(AtomicU32::new(0))));
    let turn = CachePadded::new(AtomicU32::new(0));
    // Squares and their negatives hit each line once, in an order that no prefetcher follows.
    let squares = (1..=LINES / 2).map(|root| root * root % LINES);
    let order = to_vec(squares.flat_map(|square| [square, LINES - square]));
    let read = |sample: u32| {
        until(|| turn.load(Acquire) == 2 * sample + 1);
        let start = Instant::now();
        (order.iter()).for_each(|&line| _ = lines[line].load(Relaxed));
        let time = nanoseconds_since(start) / order.len() as f64;
        turn.store(2 * sample + 2, Release);
        time
    };
    let write = |sample: u32| {
        until(|| turn.load(Acquire) == 2 * sample);
        lines.iter().for_each(|line| line.store(sample, Relaxed));
        // Release: pairs with the Acquire in `read`, as that one's store does with the one above.
        turn.store(2 * sample + 1, Release);
    };
    beside(|| typical(read), || (0..SAMPLES).for_each(write))
}

/// The time of the call that wakes a sleeping thread, and the time until that thread runs.
fn waking() -> (f64, f64) {
    const ASLEEP_AFTER: Duration = Duration::from_micros(100);
    let (calls, answers) = (AtomicU32::new(0), AtomicU32::new(0));
    let answer = |sample: u32| {
        while calls.load(Relaxed) == sample {
            thread::park();
        }
        answers.store(sample + 1, Relaxed);
    };
    thread::scope(|scope| {
        let sleeper = scope.spawn(|| (0..SAMPLES).for_each(answer));
        let mut call_times = Vec::new();
        let wake_up = typical(|sample| {
            let start = Instant::now();
            until(|| start.elapsed() > ASLEEP_AFTER);
            let start = Instant::now();
            calls.store(sample + 1, Relaxed);
            sleeper.thread().unpark();
            call_times.push(nanoseconds_since(start));
            until(|| answers.load(Relaxed) > sample);
            nanoseconds_since(start)
        });
        (median(&call_times).unwrap_or(0.0), wake_up)
    })
}

fn spawning() -> f64 {
    typical(|_| {
        let start = Instant::now();
        beside(|| nanoseconds_since(start), || ())
    })
}

/// The time of a yield that passes the core on: two threads for each core yield all the time.
fn crowded_yield() -> Option<f64> {
    const YIELDS: u32 = 5000;
    let cores = thread::available_parallelism().ok()?.get();
    let start = Instant::now();
    thread::scope(|scope| {
        for _ in 0..2 * cores {
            scope.spawn(|| (0..YIELDS).for_each(|_| thread::yield_now()));
        }
    });
    Some(nanoseconds_since(start) / f64::from(2 * YIELDS))
}

/// Keys that take two words from a table, as those of a grid do.
struct TwoWords;

impl PartitionKeys<u32> for TwoWords {
    fn number(&self, &state: &u32) -> u64 {
        state.into()
    }

    fn numbers(&self) -> Option<u64> {
        None
    }

    fn zobrist(&self, &state: &u32) -> u32 {
        zobrist_word(0, state) ^ zobrist_word(1, state >> 10)
    }

    fn abstract_zobrist(&self, state: &u32) -> u32 {
        self.zobrist(&(state >> 2))
    }
}

fn owner() -> f64 {
    let (owners, mut state) = (black_box(Owners::new(Partition::AbstractZobrist, 2)), 0);
    each(10_000, || {
        state += 1;
        black_box(owners.of(&TwoWords, &state));
    })
}

/// The time for each batch, when one thread packs a slice's batches, sends, receives and unpacks them.
fn pass(comm: Comm, messages: usize) -> io::Result<f64> {
    let mut ends = comm.connect(2)?;
    let (mut outboxes, mut outgoing) = (Outboxes::new(2, messages), Outgoing::new());
    let (mut sent, mut arrived, mut received) = (VecDeque::new(), Vec::new(), Vec::new());
    let slice = each(100, || {
        for _ in 0..BATCHES_TOGETHER * messages {
            outboxes.push(1, black_box([0_u64; 2]), 0);
        }
        outboxes.flush(&mut outgoing);
        sent.extend(outgoing.drain().map(|(_, batch)| batch));
        ends[0].try_send_many(1, &mut sent);
        ends[1].try_recv_many(BATCHES_TOGETHER, &mut arrived);
        for batch in arrived.drain(..) {
            outboxes.unpack(batch, &mut received);
            black_box(&received);
            received.clear();
        }
    });
    Ok(slice / BATCHES_TOGETHER as f64)
}
