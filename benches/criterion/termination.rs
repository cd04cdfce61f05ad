//! Each scheme alone, as `termination/<scheme>/<relay|busy>/<workers>`; the time is for one batch.
//!
//! In `relay` one batch goes round the team, so that a worker falls idle after each, and the
//! scheme must rule out the end each time. In `busy` each worker sends all of its batches first.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Duration;

use criterion::{BenchmarkId, Criterion};
use crossbeam_utils::CachePadded;
use starloom::termination::{Detector, Termination, Verdict};

use crate::harness::{group, thread_counts, time_together, until};

pub fn benchmarks(c: &mut Criterion) {
    for &scheme in Termination::ALL {
        let mut group = group(c, &format!("termination/{scheme}"));
        for workers in thread_counts().into_iter().filter(|&workers| workers > 1) {
            for (name, traffic) in [("relay", Traffic::Relay), ("busy", Traffic::Busy)] {
                group.bench_function(BenchmarkId::new(name, workers), |bencher| {
                    bencher.iter_custom(|batches| run(scheme, workers, traffic, batches));
                });
            }
        }
    }
}

#[derive(Clone, Copy)]
enum Traffic {
    Relay,
    Busy,
}

/// Batches are only counted. Each worker sends to the next, so a counter has one writer.
struct Ring {
    inboxes: Vec<CachePadded<AtomicU64>>,
    finished: AtomicBool,
}

fn run(scheme: Termination, workers: usize, traffic: Traffic, batches: u64) -> Duration {
    let ring = Ring {
        inboxes: (0..workers).map(|_| CachePadded::default()).collect(),
        finished: AtomicBool::new(false),
    };
    time_together(scheme.enlist(workers), |me, mut detector| {
        // Worker `w` sends the batches whose number is `w` modulo the workers.
        let share = |worker: usize| (batches + (workers - 1 - worker) as u64) / workers as u64;
        let may_send = |received: u64| match traffic {
            Traffic::Relay => share(me).min(received + u64::from(me == 0)),
            Traffic::Busy => share(me),
        };
        let received = ring.work(me, &mut *detector, may_send);
        assert_eq!(
            received,
            share((me + workers - 1) % workers),
            "it ended early"
        );
    })
}

impl Ring {
    /// Gives the number of batches received.
    fn work(&self, me: usize, detector: &mut dyn Detector, may_send: impl Fn(u64) -> u64) -> u64 {
        let next = (me + 1) % self.inboxes.len();
        let (mut sent, mut received) = (0, 0);
        loop {
            while sent < may_send(received) {
                detector.sending(next);
                sent += 1;
                // Release: publishes `sending` to the recipient's Acquire below.
                self.inboxes[next].store(sent, Release);
            }
            let has_batch = || self.inboxes[me].load(Acquire) > received;
            if !has_batch() && detector.idle() == Verdict::Finished {
                self.finished.store(true, Relaxed);
            }
            until(|| (has_batch() || self.finished.load(Relaxed)).then_some(()));
            if self.finished.load(Relaxed) {
                detector.leave();
                return received;
            }
            detector.received();
            received += 1;
        }
    }
}
