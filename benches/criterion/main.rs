//! Benchmarks, one group a file. With `--targets`, the interleaved races of [`targets`] instead.

mod comm;
mod incumbent;
mod open;
mod questions;
mod reading;
mod searches;
mod termination;
mod traversal;

mod candidates;
mod closures;
mod harness;
mod planted;
mod rivals;
mod targets;
mod workloads;

use clap::Parser;
use criterion::Criterion;

/// There are hundreds of these, so they are measured only under a filter.
const FURTHER_GROUPS: &[fn(&mut Criterion)] = &[
    comm::benchmarks,
    termination::benchmarks,
    incumbent::benchmarks,
    open::benchmarks,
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
    questions::benchmarks(&mut criterion);
    if !harness::is_measuring() || has("--list") || has_filter() {
        FURTHER_GROUPS
            .iter()
            .for_each(|group| group(&mut criterion));
    } else {
        println!("A filter selects from all benchmarks: `cargo bench -- --list` names them.");
    }
    criterion.final_summary();
    if !harness::is_measuring() && !has("--list") {
        targets::run(&targets::Args::default());
    }
}

/// Whether some argument is neither an option of criterion's nor an option's value.
fn has_filter() -> bool {
    const SWITCHES: &str = "--bench --exact --quick --quiet --verbose --noplot --discard-baseline";
    let words = Vec::from_iter(std::env::args());
    words.windows(2).any(|pair| {
        let is_switch = SWITCHES.split(' ').any(|switch| switch == pair[0]);
        let takes_value = pair[0].starts_with("--") && !pair[0].contains('=') && !is_switch;
        !pair[1].starts_with('-') && !takes_value
    })
}
