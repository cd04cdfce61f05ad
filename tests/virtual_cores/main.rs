//! Virtual cores. `cargo virtual-test` runs these. A simulation repeats exactly, so they may assert
//! on its times and counts.

#![cfg(starloom_virtual)]

mod commands;
mod cost_model;
mod machines;
mod protocols;
#[path = "../../examples/own_protocols/single_slot.rs"]
mod single_slot;
mod threads;

use starloom::sync::virtual_cores::{self, ContendedLines, Machine, Report};

/// Two groups of four cores, with round numbers that no calibration changes.
const MACHINE: &str = "
name = 'test'
cores = 8
cores-per-group = 4
overlap = 4

[nanoseconds]
near = 100
far = 300
reorder-window = 50
hit = 1
update = 5
spin = 20
clock = 20
system-call = 200
context-switch = 1000
wake-call = 500
wake-up = 1000
spawn = 100
turn = 1000000
grid-expansion = 20
chunk = 20
owner = 1
message = 2
batch = 10
";

fn machine() -> Machine {
    Machine::from_toml(MACHINE).unwrap()
}

/// Calls `work` on so many threads, each with the shared value and its own number.
fn simulate<T: Sync + 'static>(
    machine: &Machine,
    threads: usize,
    shared: T,
    work: impl Fn(&T, usize) + Sync + 'static,
) -> Report {
    let run = move || {
        virtual_cores::on_threads(threads, |number| work(&shared, number)).unwrap();
        virtual_cores::take_report()
    };
    virtual_cores::run(machine, 1, run).unwrap()
}

/// Adds up a count over the lines that this file needed.
fn sum_in(report: &Report, file: &str, count: fn(&ContendedLines) -> u64) -> u64 {
    let lines = report.lines.iter();
    let needed = lines.filter(|lines| lines.needed_at.starts_with(file));
    needed.map(count).sum()
}

#[track_caller]
fn assert_near(value: f64, expected: f64) {
    let error = (value / expected - 1.0).abs();
    assert!(error < 0.1, "{value} is not within a tenth of {expected}");
}
