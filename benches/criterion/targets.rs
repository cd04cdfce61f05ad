//! The speed targets, as paired ratios from interleaved rounds, which criterion cannot give. The
//! statistics are those of `compare`, and a target is met only if the whole interval meets it.
//!
//! ```text
//! cargo bench --bench criterion -- --targets [WORKLOAD…] [--rounds N] [--only CANDIDATE,…]
//! ```
//!
//! The workloads are `grid`, `milan`, `ny`, `tiles`, `arena`, `sleep`, `closures`, `spsc` and
//! `planted`. `--only astar,hda/2` keeps those candidates, and the targets between them.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::Parser;
use starloom::Engine::{self, Astar, Auto, Bidirectional, Hda, Kpbfs, Pnba};
use starloom::comm::Comm;
use starloom::lab::compare::paired_ratio;
use starloom::lab::message_path::MessagePath;
use starloom::lab::statistics::{median, spread};
use starloom::lab::{Machine, Ratio, bench_support, distinct, units};

use crate::candidates::{Candidate, LoadedInput, Sample, Sampler};
use crate::harness::sized;
use crate::workloads::BenchInput;
use crate::{closures, comm};

const RINGS: &str = "spsc";
const CLOSURES: &str = "closures";
const PLANTED: &str = "planted";

#[derive(Default, Parser)]
pub struct Args {
    /// grid, milan, ny, tiles, arena, sleep, closures, spsc or planted [default: all]
    workloads: Vec<String>,
    /// Timed rounds, after one that is not [default: 9; tiles and sleep 6; closures 12; arena 21; spsc 61]
    #[arg(long)]
    rounds: Option<NonZeroUsize>,
    /// Only these candidates, such as astar,hda/2
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Selects this mode
    #[arg(long)]
    targets: bool,
    /// Cargo adds it
    #[arg(long, hide = true)]
    bench: bool,
}

/// `candidate` is to be at least so many times as fast as the fastest of `against`.
pub struct Target {
    candidate: String,
    against: Vec<String>,
    at_least: Option<f64>,
    /// The most expansions that it may make, over theirs.
    overhead: Option<f64>,
}

impl Target {
    pub fn new(candidate: impl ToString, against: &[impl ToString], at_least: Option<f64>) -> Self {
        let against = against.iter().map(ToString::to_string).collect();
        Self {
            candidate: candidate.to_string(),
            against,
            at_least,
            overhead: None,
        }
    }
}

const fn ours(engine: Engine, threads: usize) -> Candidate {
    Candidate::Ours(engine, threads)
}

const ASTAR: Candidate = ours(Astar, 1);

/// Each candidate, its rival, and the least speed against it.
fn pairs(input: BenchInput) -> Vec<(Candidate, Candidate, Option<f64>)> {
    let (astar, hda, bidirectional) = match input {
        BenchInput::Grid => (7.0, 1.7, Some(2.6)),
        BenchInput::Milan => (5.0, 1.5, Some(1.3)),
        BenchInput::Ny => (3.0, 1.4, Some(1.8)),
        BenchInput::Tiles => (4.0, 1.8, None),
        BenchInput::Arena => return vec![(ours(Auto, 2), ASTAR, Some(1.0 / 1.1))],
        BenchInput::Sleep => {
            let scales = |engine, least| (ours(engine, 16), ours(engine, 1), Some(least));
            return vec![scales(Kpbfs, 12.0), scales(Hda, 8.0)];
        }
    };
    let mut pairs = vec![
        (ASTAR, Candidate::Pathfinding, Some(astar)),
        (ours(Hda, 1), ASTAR, Some(1.0 / 1.1)),
        (ours(Hda, 2), ASTAR, Some(hda)),
        (ours(Hda, 16), ours(Hda, 2), Some(1.0 / 1.5)),
        (ours(Bidirectional, 2), ASTAR, bidirectional),
        (ours(Auto, 2), ASTAR, None),
    ];
    if input != BenchInput::Tiles {
        pairs.insert(1, (ASTAR, Candidate::Petgraph, None));
        pairs.push((
            ours(Pnba, 2),
            ASTAR,
            (input == BenchInput::Grid).then_some(1.5),
        ));
        pairs.push((Candidate::Batch(2), Candidate::Batch(1), Some(1.8)));
    }
    pairs
}

/// All that take part in a input's targets.
pub fn candidates(input: BenchInput) -> Vec<Candidate> {
    distinct(
        pairs(input)
            .into_iter()
            .flat_map(|(one, other, _)| [other, one]),
    )
}

fn targets(input: BenchInput) -> Vec<Target> {
    let target = |(candidate, against, at_least)| Target {
        overhead: (input == BenchInput::Grid && candidate == ours(Hda, 2)).then_some(0.1),
        ..Target::new(candidate, &[against], at_least)
    };
    let mut targets = Vec::from_iter(pairs(input).into_iter().map(target));
    if !matches!(input, BenchInput::Arena | BenchInput::Sleep) {
        let mut others = candidates(input);
        others.retain(|other| matches!(other, &Candidate::Ours(engine, _) if engine != Auto));
        targets.push(Target::new(ours(Auto, 2), &others, Some(0.9)));
    }
    targets
}

pub fn run(args: &Args) {
    let known = Vec::from_iter(
        BenchInput::ALL
            .map(BenchInput::name)
            .into_iter()
            .chain([CLOSURES, RINGS, PLANTED].map(str::to_owned)),
    );
    if let Some(unknown) = args.workloads.iter().find(|name| !known.contains(name)) {
        eprintln!(
            "unknown workload `{unknown}`: choose from {}",
            known.join(", ")
        );
        std::process::exit(2);
    }
    let is_chosen = |name: &str| {
        args.workloads.is_empty() || args.workloads.iter().any(|chosen| chosen == name)
    };
    let machine = Machine::this();
    let cpu = machine.cpu.unwrap_or(machine.arch);
    println!(
        "{cpu}, {} cores{}",
        machine.cores,
        sized("", "; TINY INPUTS, as a test")
    );
    for input in BenchInput::ALL {
        if is_chosen(&input.name()) && input.is_available() {
            race_input(args, input);
        }
    }
    if is_chosen(CLOSURES) {
        race_closures(args);
    }
    if is_chosen(RINGS) {
        race_rings(args);
    }
    if is_chosen(PLANTED) {
        crate::planted::run(args.rounds_or(10));
    }
}

fn race_input(args: &Args, input: BenchInput) {
    let loaded = LoadedInput::new(input);
    let wanted = candidates(input)
        .into_iter()
        .filter(|candidate| args.wants(&candidate.to_string()));
    let samplers = wanted.map(|candidate| (candidate.to_string(), loaded.sampler(candidate)));
    let rounds = match input {
        BenchInput::Tiles | BenchInput::Sleep => 6,
        BenchInput::Arena => 21,
        _ => 9,
    };
    print(
        &input.name(),
        &race(samplers.collect(), args.rounds_or(rounds)),
        &targets(input),
    );
}

fn race_closures(args: &Args) {
    let (mut samplers, targets) = closures::candidates();
    let is_left_out = |name: &str| args.only.is_empty() && name.starts_with(closures::LARGE_JOB);
    samplers.retain(|(name, _)| args.wants(name) && !is_left_out(name));
    print(CLOSURES, &race(samplers, args.rounds_or(12)), &targets);
}

fn race_rings(args: &Args) {
    let (mut samplers, mut targets) = (Vec::<(String, Sampler<'_>)>::new(), Vec::new());
    let sample = |time| Sample {
        time,
        ..Sample::default()
    };
    for size in comm::BATCH_SIZES {
        let batches = sized(4_000_000, 400) / (size + 16);
        let [spsc, rtrb, chunks] =
            ["spsc", "rtrb", "rtrb-chunks"].map(|name| format!("{name}/{size}"));
        targets.push(Target::new(&spsc, &[&rtrb], Some(1.0)));
        targets.push(Target::new(&spsc, &[&chunks], None));
        samplers.push((
            spsc,
            Box::new(move || sample(comm::stream(Comm::SPSC, size, batches))),
        ));
        samplers.push((
            rtrb,
            Box::new(move || sample(comm::stream(comm::RTRB, size, batches))),
        ));
        // The whole way of a message in a search: outbox, scheme, window, ring and wake-up.
        let (driver, mut path) = (format!("driver/{size}"), MessagePath::default());
        targets.push(Target::new(&driver, &[&chunks], (size == 1).then_some(0.5)));
        samplers.push((
            driver,
            Box::new(move || sample(path.time(Comm::SPSC, size as usize, [size * batches, 0]))),
        ));
        samplers.push((
            chunks,
            Box::new(move || sample(comm::stream_chunks(size, batches))),
        ));
    }
    samplers.retain(|(name, _)| args.wants(name));
    let mut path = MessagePath::default();
    let mut hop = move || Duration::from_nanos(path.core_latency().unwrap_or(0.0) as u64);
    samplers.push(("hop".to_owned(), Box::new(move || sample(hop()))));
    let records = race(samplers, args.rounds_or(61));
    print(RINGS, &records, &targets);
    print_by_latency(&records);
}

/// A bare ring gains more from near cores than the driver does, so their ratio depends on the hop,
/// which is the last record.
fn print_by_latency(records: &[Record]) {
    const NEAR: f64 = 120e-9;
    let find = |name| records.iter().find(|record| record.name == name);
    let Some((driver, bare)) = find("driver/1").zip(find("rtrb-chunks/1")) else {
        return;
    };
    let hops = &records[records.len() - 1].seconds;
    println!("\n| hop | rounds | `driver/1` | `rtrb-chunks/1` | speed [95% interval] |");
    println!("|---|--:|--:|--:|--:|");
    for (is_near, side) in [(true, "under"), (false, "over")] {
        let [driver, bare] = [driver, bare].map(|record| {
            let rounds = record.seconds.iter().zip(hops);
            Vec::from_iter(
                rounds
                    .filter(|it| (*it.1 < NEAR) == is_near)
                    .map(|it| *it.0),
            )
        });
        let [ours, theirs] = [&driver, &bare].map(|it| shown(median(it), units::time));
        if !driver.is_empty() {
            let (near, speed) = (units::time(NEAR), figures(paired_ratio(&bare, &driver)));
            println!(
                "| {side} {near} | {} | {ours} | {theirs} | {speed} |",
                driver.len()
            );
        }
    }
}

impl Args {
    fn wants(&self, candidate: &str) -> bool {
        let names = |name: &String| candidate == name || candidate.starts_with(&format!("{name}/"));
        self.only.is_empty() || self.only.iter().any(names)
    }

    fn rounds_or(&self, default: usize) -> usize {
        self.rounds.map_or(sized(default, 1), usize::from)
    }
}

/// A candidate's seconds and expansions, round by round.
struct Record {
    name: String,
    seconds: Vec<f64>,
    expanded: Vec<f64>,
}

impl Record {
    fn time(&self) -> f64 {
        median(&self.seconds).unwrap()
    }

    fn expansions(&self) -> f64 {
        median(&self.expanded).unwrap()
    }
}

fn race(mut samplers: Vec<(String, Sampler<'_>)>, rounds: usize) -> Vec<Record> {
    let samples = bench_support::sample(samplers.len(), rounds, &mut |index| {
        Ok::<_, ()>(samplers[index].1())
    });
    let record = |((name, _), samples): ((String, _), Vec<Sample>)| Record {
        name,
        seconds: samples.iter().map(|it| it.time.as_secs_f64()).collect(),
        expanded: samples.iter().map(|it| it.expanded as f64).collect(),
    };
    samplers
        .into_iter()
        .zip(samples.unwrap())
        .map(record)
        .collect()
}

fn print(workload: &str, records: &[Record], targets: &[Target]) {
    let Some(first) = records.first() else { return };
    println!("\n## {workload}, {} rounds\n", first.seconds.len());
    println!("| candidate | median | spread | expansions |\n|---|--:|--:|--:|");
    for record in records {
        let (name, time) = (&record.name, units::time(record.time()));
        let spread = shown(spread(&record.seconds), |spread| {
            format!("{:.1}%", 100.0 * spread)
        });
        let expansions = Some(record.expansions() as u64).filter(|&count| count > 0);
        println!(
            "| `{name}` | {time} | {spread} | {} |",
            shown(expansions, units::count)
        );
    }
    println!(
        "\n| candidate | against | speed [95% interval] | expansions | target | |\n|---|---|--:|--:|---|---|"
    );
    let find = |name: &String| records.iter().find(|record| record.name == *name);
    for target in targets {
        let rivals = target.against.iter().filter_map(find);
        let fastest = rivals.min_by(|one, other| one.time().total_cmp(&other.time()));
        if let Some((candidate, rival)) = find(&target.candidate).zip(fastest) {
            println!("{}", verdict(target, candidate, rival));
        }
    }
}

fn verdict(target: &Target, candidate: &Record, rival: &Record) -> String {
    let speed = paired_ratio(&rival.seconds, &candidate.seconds);
    let overhead =
        Some(candidate.expansions() / rival.expansions() - 1.0).filter(|share| share.is_finite());
    let judge = |least: f64| match speed.interval {
        _ if target.overhead.is_some() && overhead > target.overhead => "**missed**",
        Some((low, _)) if low >= least => "met",
        Some((_, high)) if high < least => "**missed**",
        Some(_) => "open",
        None => "too few rounds",
    };
    format!(
        "| `{}` | `{}`{} | {} | {} | {}{} | {} |",
        candidate.name,
        rival.name,
        if target.against.len() > 1 {
            ", our best"
        } else {
            ""
        },
        figures(speed),
        shown(overhead, |share| format!("{:+.1}%", 100.0 * share)),
        shown(target.at_least, |least| format!("{least:.2}×")),
        shown(target.overhead, |most| format!(
            ", at most {:+.0}%",
            100.0 * most
        )),
        shown(target.at_least, |least| judge(least).to_owned()),
    )
}

fn figures(ratio: Ratio) -> String {
    let interval = shown(ratio.interval, |(low, high)| {
        format!(" [{low:.2}, {high:.2}]")
    });
    format!("{:.2}×{interval}", ratio.value)
}

fn shown<T>(value: Option<T>, show: impl FnOnce(T) -> String) -> String {
    value.map(show).unwrap_or_default()
}
