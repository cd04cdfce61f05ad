//! The open lists under the hold model, in which each pop is followed by a push a little above it:
//! `open/<list>/private/<size>` and `open/<list>/shared/<threads>`.

use criterion::{BenchmarkId, Criterion, Throughput};
use starloom::lab::bench_support::{hold_alone, hold_together};
use starloom::{Engine, OpenList};

use crate::harness::{group, sized, thread_counts};

pub fn benchmarks(c: &mut Criterion) {
    let steps = sized(1_000_000, 1000);
    for &list in OpenList::ALL {
        let mut group = group(c, &format!("open/{list}"));
        group.throughput(Throughput::Elements(steps));
        for size in [100, 10_000, 100_000] {
            if Engine::Astar.takes_open(list) {
                group.bench_function(BenchmarkId::new("private", size), |bencher| {
                    bencher.iter(|| hold_alone(list, size, steps));
                });
            }
        }
        for threads in thread_counts() {
            group.bench_function(BenchmarkId::new("shared", threads), |bencher| {
                bencher.iter(|| hold_together(list, threads, steps / 100, steps));
            });
        }
    }
}
