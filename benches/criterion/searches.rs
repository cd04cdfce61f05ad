//! Whole searches. An iteration answers every query of a workload with a kept searcher, and each
//! answer is checked outside the timer.
//!
//! - `engine/<workload>/<engine>/<threads>`, with the rivals among the engines.
//! - `seams/<back-end>/<scheme>`: `hda` with 2 threads on the grid.

use std::cell::LazyCell;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion};
use starloom::Engine;
use starloom::comm::Comm;
use starloom::lab::Config;
use starloom::termination::Termination;

use crate::entrants::{Entrant, Laps, Track};
use crate::harness::{group, thread_counts};
use crate::targets;
use crate::workloads::Course;

pub fn engines(c: &mut Criterion) {
    for course in Course::ALL
        .into_iter()
        .filter(|course| course.is_available())
    {
        let track = LazyCell::new(|| Track::new(course));
        let mut group = group(c, &format!("engine/{}", course.name()));
        for entrant in entrants(course) {
            time(&mut group, entrant.to_string(), || track.enter(entrant));
        }
    }
}

pub fn seams(c: &mut Criterion) {
    let track = LazyCell::new(|| Track::new(Course::Grid));
    let mut group = group(c, "seams");
    for &comm in Comm::ALL {
        for &scheme in Termination::ALL {
            let config = Config::new(Engine::Hda)
                .threads(2)
                .comm(comm)
                .termination(scheme);
            time(&mut group, format!("{comm}/{scheme}"), || {
                track.enter_config(config)
            });
        }
    }
}

/// Those of the targets everywhere, and every engine on the roads, where the slowest take seconds.
fn entrants(course: Course) -> Vec<Entrant> {
    let mut entrants = targets::entrants(course);
    for &engine in Engine::ALL.iter().filter(|_| course == Course::Ny) {
        let counts = thread_counts()
            .into_iter()
            .filter(|&count| engine.takes_threads(count));
        let others = counts.map(|threads| Entrant::Ours(engine, threads));
        entrants.extend(Vec::from_iter(
            others.filter(|other| !entrants.contains(other)),
        ));
    }
    entrants
}

/// Nothing is built for a benchmark that is filtered out.
fn time<'a>(
    group: &mut BenchmarkGroup<'_, WallTime>,
    id: String,
    enter: impl FnOnce() -> Laps<'a>,
) {
    let mut laps = LazyCell::new(enter);
    group.bench_function(id, |bencher| {
        bencher.iter_custom(|count| (0..count).map(|_| laps().time).sum());
    });
}
