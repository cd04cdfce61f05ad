//! The traversal engines, as `traversal/<input>/<engine>/<threads>`.
//!
//! One iteration traverses from each of a few seeded sources, with a kept [`Traverser`]. Every
//! tree is verified once, outside the timer.

use std::cell::LazyCell;
use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode};
use starloom::lab::{InputSpec, Workload};
use starloom::traverse::{Options, Setting, Traversal, Traverser};

const SOURCES: usize = 4;
const SEED: u64 = 1;

/// Each generated input: its name, its generator, and a smaller one for `cargo test`.
const GENERATORS: [(&str, &str, &str); 2] = [
    ("kronecker", "kronecker:scale=20", "kronecker:scale=8"),
    ("grid", "grid:size=1024,walls=0.2", "grid:size=32,walls=0.2"),
];

pub fn benchmarks(c: &mut Criterion) {
    let measuring = crate::harness::is_measuring();
    for (name, full, small) in GENERATORS {
        race(
            c,
            name,
            InputSpec::new(if measuring { full } else { small }),
        );
    }
    match std::env::var_os("STARLOOM_DATA") {
        _ if !measuring => race(c, "ny", InputSpec::new("road:nodes=1000")),
        Some(data) => race(
            c,
            "ny",
            InputSpec::new(Path::new(&data).join("dimacs/USA-road-d.NY.gr.gz")),
        ),
        None => eprintln!("traversal/ny skipped: STARLOOM_DATA is not set"),
    }
}

fn race(c: &mut Criterion, input: &str, mut spec: InputSpec) {
    spec.random = Some(SOURCES);
    let workload = LazyCell::new(|| spec.load(SEED).unwrap());
    let mut group = c.benchmark_group(format!("traversal/{input}"));
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(500));
    group.measurement_time(Duration::from_secs(2));
    for &engine in Traversal::ALL {
        let is_parallel = engine.takes(Setting::Threads);
        for threads in if is_parallel {
            thread_counts()
        } else {
            vec![1]
        } {
            let mut options = Options::new(engine);
            options.threads = is_parallel.then_some(threads);
            let mut traverser = Traverser::new(options).unwrap();
            let mut verified = false;
            group.bench_function(BenchmarkId::new(engine.name(), threads), |bencher| {
                if !std::mem::replace(&mut verified, true) {
                    traverse::<true>(&workload, &mut traverser);
                }
                bencher.iter(|| traverse::<false>(&workload, &mut traverser));
            });
        }
    }
    group.finish();
}

/// The powers of two up to the number of cores, and at least 1 and 2.
fn thread_counts() -> Vec<usize> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    Vec::from_iter((0..=cores.max(2).ilog2()).map(|power| 1 << power))
}

fn traverse<const VERIFY: bool>(workload: &Workload, traverser: &mut Traverser) {
    for query in &workload.queries {
        let tree = black_box(workload.domain.traverse(traverser, query.from).unwrap());
        assert!(!VERIFY || tree.flaw().is_none());
    }
}
