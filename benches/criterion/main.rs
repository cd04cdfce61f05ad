//! Benchmarks, one group a file. With `--targets`, the interleaved races of [`targets`] instead.

mod comm;
mod incumbent;
mod open;
mod reading;
mod searches;
mod termination;
mod traversal;

mod candidates;
mod harness;
mod rivals;
mod targets;
mod workloads;

use clap::Parser;
use criterion::Criterion;

const GROUPS: &[fn(&mut Criterion)] = &[
    comm::benchmarks,
    termination::benchmarks,
    incumbent::benchmarks,
    open::benchmarks,
    searches::seams,
    searches::engines,
    traversal::benchmarks,
    reading::benchmarks,
];

fn main() {
    let has = |flag: &str| std::env::args().any(|argument| argument == flag);
    if has("--targets") {
        return targets::run(&targets::Args::parse());
    }
    let mut criterion = Criterion::default().configure_from_args();
    GROUPS.iter().for_each(|group| group(&mut criterion));
    criterion.final_summary();
    if !harness::is_measuring() && !has("--list") {
        targets::run(&targets::Args::default());
    }
}
