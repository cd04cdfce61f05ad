//! The incumbents under contention, as `incumbent/<kind>/<read|mixed|offer>/<threads>`.
//!
//! Each thread reads the bound at every step, and offers a better goal once, at every hundredth
//! step, or at every step.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput};
use starloom::Incumbent;
use starloom::lab::bench_support::Best;

use crate::harness::{group, sized, thread_counts, time_together};

pub fn benchmarks(c: &mut Criterion) {
    let steps = sized(100_000, 100);
    for &kind in Incumbent::ALL {
        let mut group = group(c, &format!("incumbent/{kind}"));
        for (name, reads_per_offer) in [("read", steps), ("mixed", 100), ("offer", 1)] {
            for threads in thread_counts() {
                group.throughput(Throughput::Elements(steps * threads as u64));
                group.bench_function(BenchmarkId::new(name, threads), |bencher| {
                    let once = |_| contend(kind, threads, steps / reads_per_offer, reads_per_offer);
                    bencher.iter_custom(|runs| (0..runs).map(once).sum());
                });
            }
        }
    }
}

fn contend(kind: Incumbent, threads: usize, offers: u64, reads_per_offer: u64) -> Duration {
    let best = Best::new(kind);
    let time = time_together(0..threads, |me, _| {
        for left in (0..offers).rev() {
            for _ in 0..reads_per_offer {
                black_box(best.bound());
            }
            best.offer(left * threads as u64 + me as u64, me);
        }
    });
    assert_eq!(best.get(), Some((0, 0)));
    time
}
