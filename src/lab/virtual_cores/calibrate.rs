//! Makes the machine file of the machine at hand, from micro-benchmarks and sequential runs. No
//! parallel search goes into it, so a real one is a fair check of the simulation.
//!
//! A sequential run's virtual time is a sum: each rate times its count of steps. Each rate of work
//! has a run in which it weighs much, and is set so that this run's virtual time is its real one.

use std::path::Path;
use std::process::Command;

use super::micro;
use crate::lab::lists::to_vec;
use crate::lab::{LabError, Results, Row};
use crate::sync::virtual_cores::{Machine, MachineError, Rate, Report};

const GRID: &str = "grid:size=640,walls=0.2,weights=100,seed=77 --last 1";
const ROAD: &str = "road:nodes=250000,seed=77 --last 2";
const PUZZLE: &str = "tiles:14,1,9,6,4,8,12,5,7,2,3,0,10,11,13,15";
const KRONECKER: &str = "kronecker:scale=16,seed=77 --from 1";
const ROAD_BFS: &str = "road:nodes=250000,seed=77 --from 1";

/// Each rate, with the input and the options of its run.
const RUNS: [(Rate, &str, &str); 12] = [
    (Rate::GridExpansion, GRID, "astar"),
    (Rate::GraphExpansion, ROAD, "astar"),
    (Rate::PuzzleExpansion, PUZZLE, "astar"),
    (
        Rate::LoneExpansion,
        GRID,
        "hda --comm shared-open --threads 1",
    ),
    (Rate::HeapLevel, GRID, "kpbfs --threads 1"),
    (Rate::Chunk, GRID, "astar --open heap"),
    (Rate::HashLookup, GRID, "dpa --threads 1"),
    (Rate::Meeting, GRID, "bidirectional --threads 1"),
    (Rate::SkipList, GRID, "kpbfs --open skiplist --threads 1"),
    (Rate::SharedMap, PUZZLE, "kpbfs --threads 1"),
    (Rate::Arc, KRONECKER, "bfs"),
    (Rate::Node, ROAD_BFS, "bfs"),
];
const TIMED_RUNS: usize = 5;
/// Each rate also counts in other rates' runs, so they are all adjusted in turn, this often.
const SWEEPS: usize = 200;

impl From<MachineError> for LabError {
    fn from(error: MachineError) -> Self {
        Self::new(error.to_string())
    }
}

/// Measures for some seconds. `binary` is an ordinary release build of the same source.
pub fn machine_file(binary: &Path) -> Result<String, LabError> {
    let real = crate::lab::Machine::this();
    if real.cores < 2 {
        return Err(LabError::new("it takes two cores to measure a transfer"));
    }
    // A shared machine changes from one second to the next, so the two kinds of measurement alternate.
    let (mut timed, mut measured) = (Vec::new(), Vec::new());
    for (_, input, engine) in RUNS {
        let words = format!("{input} --engine {engine} --repetitions {TIMED_RUNS}");
        timed.push(real_seconds(binary, &words)?);
        let failed = |error| LabError::new(format!("cannot measure: {error}"));
        measured.push(micro::measure().map_err(failed)?);
    }
    let measured = micro::Measured::typical(&measured);
    let mut machine = Machine::new("calibrated", real.cores.min(128), measured.overlap)?;
    for (rate, nanoseconds) in measured.nanoseconds {
        machine = machine.with_rate(rate, rounded(nanoseconds))?;
    }
    let counted = count_steps(&machine)?;
    let machine = fit(machine, &timed, &counted)?;
    Ok(format!(
        "# Measured by `cargo virtual calibrate` on: {}\n\
         # `reorder-window` and `turn` are assumed. The latency is that of two cores which the system\n\
         # chose; if the machine has groups, set `cores-per-group`, `near` and `far` yourself.\n\
         {machine}",
        real.cpu.unwrap_or(real.arch)
    ))
}

fn rounded(nanoseconds: f64) -> f64 {
    (nanoseconds * 100.0).round() / 100.0
}

fn real_seconds(binary: &Path, words: &str) -> Result<f64, LabError> {
    let (results, row) = compare(Command::new(binary), words)?;
    if results.machine.debug_build || row.counts.simulation.is_some() {
        let binary = binary.display();
        return Err(LabError::new(format!(
            "{binary} is not an ordinary release build: make one with `cargo build --release`"
        )));
    }
    Ok(row.median_seconds.unwrap_or(0.0))
}

/// Makes each run on this machine, by starting this program again.
fn count_steps(machine: &Machine) -> Result<Vec<Report>, LabError> {
    let failed = |error| LabError::new(format!("cannot count the steps: {error}"));
    let file = tempfile::NamedTempFile::new().map_err(failed)?;
    std::fs::write(&file, machine.to_string()).map_err(failed)?;
    let count = |(_, input, engine): &(Rate, &str, &str)| {
        let mut command = Command::new(std::env::current_exe().map_err(failed)?);
        command.arg("--machine").arg(file.path());
        let words = format!("{input} --engine {engine} --repetitions 1 --no-warm-up");
        Ok(compare(command, &words)?
            .1
            .counts
            .simulation
            .unwrap_or_default())
    };
    RUNS.iter().map(count).collect()
}

/// Runs `compare` on one configuration.
fn compare(mut command: Command, words: &str) -> Result<(Results, Row), LabError> {
    let program = Path::new(command.get_program()).display().to_string();
    command.args(["compare", "--json", "--no-baseline"]);
    let output = command.args(words.split(' ')).output().map_err(|error| {
        LabError::new(format!(
            "cannot run {program}: {error}; `cargo build --release` makes it"
        ))
    })?;
    let results = Results::from_json(&String::from_utf8_lossy(&output.stdout));
    let mut results = results.ok().filter(|_| output.status.success());
    let row = results.as_mut().and_then(|results| results.rows.pop());
    results.zip(row).ok_or_else(|| {
        let cause = String::from_utf8_lossy(&output.stderr);
        LabError::new(format!(
            "`{program} compare {words}` failed: {}",
            cause.trim()
        ))
    })
}

/// Solves for the rates of `RUNS`, by Gauss and Seidel's iteration. No rate goes below zero.
fn fit(mut machine: Machine, timed: &[f64], counted: &[Report]) -> Result<Machine, LabError> {
    let rates = RUNS.map(|run| run.0);
    let mut times = to_vec(rates.iter().map(|&rate| machine.nanoseconds(rate)));
    let steps = |run: usize, rate: usize| {
        let count = counted[run].steps.get(&rates[rate]);
        count.map_or(0.0, |&count| count as f64)
    };
    // For each run, the nanoseconds by which the simulation is still too quick.
    let mut gaps = to_vec((timed.iter().zip(counted)).map(|(real, it)| (real - it.seconds) * 1e9));
    for rate in (0..SWEEPS).flat_map(|_| 0..rates.len()) {
        let change = (gaps[rate] / steps(rate, rate).max(1.0)).max(-times[rate]);
        times[rate] += change;
        (0..gaps.len()).for_each(|run| gaps[run] -= change * steps(run, rate));
    }
    for (rate, time) in rates.into_iter().zip(times) {
        machine = machine.with_rate(rate, rounded(time))?;
    }
    Ok(machine)
}
