//! The traversal engines, as `traversal/<input>/<engine>/<threads>`.
//!
//! One iteration traverses from each of a few seeded sources, with a kept [`Traverser`]. Every
//! tree is verified once, outside the timer.

use std::cell::LazyCell;
use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode};
use starloom::formats::{self, Input, ReadOptions};
use starloom::space::generate::{Generated, Generator, random_graph_queries, random_grid_queries};
use starloom::space::{Cell, Graph, Grid, NodeId};
use starloom::traverse::{Options, Setting, Traversal, Traverser};

const SOURCES: usize = 4;
const SEED: u64 = 1;

/// Each generated input: its name, its recipe, and a smaller one for `cargo test`.
const RECIPES: [(&str, &str, &str); 2] = [
    ("kronecker", "kronecker:scale=20", "kronecker:scale=8"),
    ("grid", "grid:size=1024,walls=0.2", "grid:size=32,walls=0.2"),
];

pub fn benchmarks(c: &mut Criterion) {
    let measuring = crate::harness::is_measuring();
    for (name, full, small) in RECIPES {
        race(c, name, || {
            Workload::generate(if measuring { full } else { small })
        });
    }
    match std::env::var_os("STARLOOM_DATA") {
        _ if !measuring => race(c, "ny", || Workload::generate("road:nodes=1000")),
        Some(data) => race(c, "ny", || {
            Workload::read(&Path::new(&data).join("dimacs/USA-road-d.NY.gr.gz"))
        }),
        None => eprintln!("traversal/ny skipped: STARLOOM_DATA is not set"),
    }
}

fn race(c: &mut Criterion, input: &str, build: impl FnOnce() -> Workload) {
    let workload = LazyCell::new(build);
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
                    workload.traverse::<true>(&mut traverser);
                }
                bencher.iter(|| workload.traverse::<false>(&mut traverser));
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

enum Workload {
    Graph(Box<Graph>, Vec<(NodeId, NodeId)>),
    Grid(Box<Grid>, Vec<(Cell, Cell)>),
}

impl Workload {
    fn generate(recipe: &str) -> Self {
        match recipe.parse::<Generator>().unwrap().generate(2).unwrap() {
            Generated::Graph(graph) => Self::of_graph(graph),
            Generated::Grid(grid) => {
                let queries = random_grid_queries(&grid, SOURCES, SEED);
                Self::Grid(Box::new(grid), queries)
            }
            other => panic!("cannot traverse {other:?}"),
        }
    }

    fn read(path: &Path) -> Self {
        match formats::read(path, &ReadOptions::default()).unwrap().input {
            Input::Graph(graph) => Self::of_graph(graph),
            other => panic!("{other:?} is no graph"),
        }
    }

    fn of_graph(graph: Graph) -> Self {
        let queries = random_graph_queries(&graph, SOURCES, SEED);
        Self::Graph(Box::new(graph), queries)
    }

    fn traverse<const VERIFY: bool>(&self, traverser: &mut Traverser) {
        match self {
            Self::Graph(graph, queries) => {
                for &(source, _) in queries {
                    let tree = black_box(traverser.on_graph(graph, source).unwrap());
                    assert!(!VERIFY || tree.verify().is_ok());
                }
            }
            Self::Grid(grid, queries) => {
                for &(source, _) in queries {
                    let tree = black_box(traverser.on_grid(grid, source).unwrap());
                    assert!(!VERIFY || tree.verify().is_ok());
                }
            }
        }
    }
}
