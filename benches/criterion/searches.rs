//! Whole searches, as `engine/<workload>/<engine>/<threads>`, with other libraries among the engines.
//! An iteration answers every query of a workload with a kept searcher, and each answer is checked
//! outside the timer.

use std::cell::LazyCell;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion};
use starloom::Engine;

use crate::candidates::{Candidate, LoadedInput, Sampler};
use crate::harness::{group, thread_counts};
use crate::targets;
use crate::workloads::BenchInput;

pub fn engines(c: &mut Criterion) {
    for input in BenchInput::ALL
        .into_iter()
        .filter(|input| input.is_available())
    {
        let loaded = LazyCell::new(|| LoadedInput::new(input));
        let mut group = group(c, &format!("engine/{}", input.name()));
        for candidate in candidates(input) {
            time(&mut group, candidate.to_string(), || {
                loaded.sampler(candidate)
            });
        }
    }
}

/// Those of the targets everywhere, and every engine on the roads, where the slowest take seconds.
fn candidates(input: BenchInput) -> Vec<Candidate> {
    let mut candidates = targets::candidates(input);
    for &engine in Engine::ALL.iter().filter(|_| input == BenchInput::Ny) {
        let counts = thread_counts()
            .into_iter()
            .filter(|&count| engine.takes_threads(count));
        let others = counts.map(|threads| Candidate::Ours(engine, threads));
        candidates.extend(Vec::from_iter(
            others.filter(|other| !candidates.contains(other)),
        ));
    }
    candidates
}

/// Nothing is built for a benchmark that is filtered out.
fn time<'a>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    id: String,
    sampler: impl FnOnce() -> Sampler<'a>,
) {
    let mut sampler = LazyCell::new(sampler);
    group.bench_function(id, |bencher| {
        bencher.iter_custom(|count| (0..count).map(|_| sampler().time).sum());
    });
}
