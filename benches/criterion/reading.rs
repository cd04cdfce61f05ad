//! Reading a file and building its graph: `reading/FORMAT/NODES/THREADS`.
//!
//! The files hold `road:` graphs, so the largest DIMACS one is over 200 MB. Dropping the graph is
//! not timed.

use std::cell::LazyCell;
use std::path::PathBuf;

use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode};
use starloom::formats::{Format, ReadOptions, read, write};
use starloom::space::generate::Generator;
use tempfile::TempDir;

/// Each format, with the nodes of its files.
const FILES: [(Format, &[usize]); 5] = [
    (Format::Dimacs, &[400_000, 4_000_000]),
    (Format::EdgeList, &[400_000, 4_000_000]),
    (Format::Licata, &[400_000]),
    (Format::Ippolito, &[400_000]),
    (Format::IppolitoBinary, &[400_000]),
];

fn road_file(format: Format, nodes: usize) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("road");
    let generator: Generator = format!("road:nodes={nodes}").parse().unwrap();
    let road = generator.generate(2).unwrap().into();
    let written = write(&path, &road, Some(format)).unwrap();
    // Only the one file is timed, not a `.co` beside it.
    for companion in &written.files[1..] {
        std::fs::remove_file(companion).unwrap();
    }
    (folder, path)
}

pub fn benchmarks(c: &mut Criterion) {
    let is_measuring = crate::harness::is_measuring();
    for (format, sizes) in FILES {
        let mut group = c.benchmark_group(format!("reading/{format}"));
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        for &size in sizes {
            let nodes = if is_measuring { size } else { size / 1000 };
            let file = LazyCell::new(|| road_file(format, nodes));
            for threads in [1, 2] {
                let mut options = ReadOptions::default();
                (options.format, options.threads) = (Some(format), threads);
                group.bench_function(BenchmarkId::new(nodes.to_string(), threads), |bencher| {
                    let path = &file.1;
                    let load = |()| read(path, &options).unwrap();
                    bencher.iter_batched(|| (), load, BatchSize::PerIteration);
                });
            }
        }
        group.finish();
    }
}
