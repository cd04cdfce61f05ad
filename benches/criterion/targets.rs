//! The speed targets, as ratios of medians from interleaved rounds, which criterion cannot give.
//!
//! ```text
//! cargo bench --bench criterion -- --targets [WORKLOAD…] [--rounds N] [--only ENTRANT,…]
//! ```
//!
//! The workloads are `grid`, `milan`, `ny`, `tiles`, `arena`, `sleep` and `spsc`. `--only astar,hda/2`
//! keeps those entrants, and the targets between them.

use std::num::NonZeroUsize;

use clap::Parser;
use starloom::Engine::{self, Astar, Auto, Bidirectional, Hda, Kpbfs, Pnba};
use starloom::comm::Comm;
use starloom::lab::statistics::{median, speed_up, spread};
use starloom::lab::{Machine, units};

use crate::comm;
use crate::entrants::{Entrant, Lap, Laps, Track};
use crate::harness::sized;
use crate::workloads::Course;

const RINGS: &str = "spsc";

#[derive(Default, Parser)]
pub struct Args {
    /// grid, milan, ny, tiles, arena, sleep or spsc [default: all]
    workloads: Vec<String>,
    /// Timed rounds, after one that is not [default: 5; tiles and sleep 3; arena and spsc 21]
    #[arg(long)]
    rounds: Option<NonZeroUsize>,
    /// Only these entrants, such as astar,hda/2
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Selects this mode
    #[arg(long)]
    targets: bool,
    /// Cargo adds it
    #[arg(long, hide = true)]
    bench: bool,
}

/// `entrant` is to be at least so many times as fast as the fastest of `against`.
struct Target {
    entrant: String,
    against: Vec<String>,
    at_least: Option<f64>,
    /// The most expansions that it may make, over theirs.
    overhead: Option<f64>,
}

impl Target {
    fn new(entrant: impl ToString, against: &[impl ToString], at_least: Option<f64>) -> Self {
        let against = against.iter().map(ToString::to_string).collect();
        Self {
            entrant: entrant.to_string(),
            against,
            at_least,
            overhead: None,
        }
    }
}

const fn ours(engine: Engine, threads: usize) -> Entrant {
    Entrant::Ours(engine, threads)
}

const ASTAR: Entrant = ours(Astar, 1);

/// Each entrant, its rival, and the least speed against it.
fn pairs(course: Course) -> Vec<(Entrant, Entrant, Option<f64>)> {
    let (astar, hda, bidirectional) = match course {
        Course::Grid => (7.0, 1.7, Some(2.6)),
        Course::Milan => (5.0, 1.5, Some(1.3)),
        Course::Ny => (3.0, 1.4, Some(1.8)),
        Course::Tiles => (4.0, 1.8, None),
        Course::Arena => return vec![(ours(Auto, 2), ASTAR, Some(1.0 / 1.1))],
        Course::Sleep => {
            let scales = |engine, least| (ours(engine, 16), ours(engine, 1), Some(least));
            return vec![scales(Kpbfs, 12.0), scales(Hda, 8.0)];
        }
    };
    let mut pairs = vec![
        (ASTAR, Entrant::Pathfinding, Some(astar)),
        (ours(Hda, 1), ASTAR, Some(1.0 / 1.1)),
        (ours(Hda, 2), ASTAR, Some(hda)),
        (ours(Hda, 16), ours(Hda, 2), Some(1.0 / 1.5)),
        (ours(Bidirectional, 2), ASTAR, bidirectional),
        (ours(Auto, 2), ASTAR, None),
    ];
    if course != Course::Tiles {
        pairs.insert(1, (ASTAR, Entrant::Petgraph, None));
        pairs.push((
            ours(Pnba, 2),
            ASTAR,
            (course == Course::Grid).then_some(1.5),
        ));
        pairs.push((Entrant::Batch(2), Entrant::Batch(1), Some(1.8)));
    }
    pairs
}

/// All that take part in a course's targets.
pub fn entrants(course: Course) -> Vec<Entrant> {
    let mut entrants = Vec::new();
    for entrant in pairs(course)
        .into_iter()
        .flat_map(|(one, other, _)| [other, one])
    {
        if !entrants.contains(&entrant) {
            entrants.push(entrant);
        }
    }
    entrants
}

fn targets(course: Course) -> Vec<Target> {
    let target = |(entrant, against, at_least)| Target {
        overhead: (course == Course::Grid && entrant == ours(Hda, 2)).then_some(0.1),
        ..Target::new(entrant, &[against], at_least)
    };
    let mut targets = Vec::from_iter(pairs(course).into_iter().map(target));
    if !matches!(course, Course::Arena | Course::Sleep) {
        let mut others = entrants(course);
        others.retain(|other| matches!(other, &Entrant::Ours(engine, _) if engine != Auto));
        targets.push(Target::new(ours(Auto, 2), &others, Some(0.9)));
    }
    targets
}

pub fn run(args: &Args) {
    let known = Vec::from_iter(
        Course::ALL
            .map(Course::name)
            .into_iter()
            .chain([RINGS.to_owned()]),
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
    for course in Course::ALL {
        if is_chosen(&course.name()) && course.is_available() {
            race_course(args, course);
        }
    }
    if is_chosen(RINGS) {
        race_rings(args);
    }
}

fn race_course(args: &Args, course: Course) {
    let track = Track::new(course);
    let wanted = entrants(course)
        .into_iter()
        .filter(|entrant| args.wants(&entrant.to_string()));
    let field = wanted.map(|entrant| (entrant.to_string(), track.enter(entrant)));
    let rounds = match course {
        Course::Tiles | Course::Sleep => 3,
        Course::Arena => 21,
        _ => 5,
    };
    print(
        &course.name(),
        &race(field.collect(), args.rounds_or(rounds)),
        &targets(course),
    );
}

fn race_rings(args: &Args) {
    let (mut field, mut targets) = (Vec::<(String, Laps<'_>)>::new(), Vec::new());
    let lap = |time| Lap {
        time,
        ..Lap::default()
    };
    for size in comm::BATCH_SIZES {
        let batches = sized(4_000_000, 400) / (size + 16);
        let [spsc, rtrb, chunks] =
            ["spsc", "rtrb", "rtrb-chunks"].map(|name| format!("{name}/{size}"));
        targets.push(Target::new(&spsc, &[&rtrb], Some(1.0)));
        targets.push(Target::new(&spsc, &[&chunks], None));
        field.push((
            spsc,
            Box::new(move || lap(comm::stream(Comm::SPSC, size, batches))),
        ));
        field.push((
            rtrb,
            Box::new(move || lap(comm::stream(comm::RTRB, size, batches))),
        ));
        field.push((
            chunks,
            Box::new(move || lap(comm::stream_chunks(size, batches))),
        ));
    }
    field.retain(|(name, _)| args.wants(name));
    print(RINGS, &race(field, args.rounds_or(21)), &targets);
}

impl Args {
    fn wants(&self, entrant: &str) -> bool {
        let names = |name: &String| entrant == name || entrant.starts_with(&format!("{name}/"));
        self.only.is_empty() || self.only.iter().any(names)
    }

    fn rounds_or(&self, default: usize) -> usize {
        self.rounds.map_or(sized(default, 1), usize::from)
    }
}

/// An entrant's seconds and expansions, round by round.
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

fn race(mut field: Vec<(String, Laps<'_>)>, rounds: usize) -> Vec<Record> {
    let blank = |(name, _): &(String, _)| Record {
        name: name.clone(),
        seconds: Vec::new(),
        expanded: Vec::new(),
    };
    let mut records = Vec::from_iter(field.iter().map(blank));
    for round in 0..=rounds {
        for ((_, laps), record) in field.iter_mut().zip(&mut records) {
            let lap = laps();
            if round > 0 {
                record.seconds.push(lap.time.as_secs_f64());
                record.expanded.push(lap.expanded as f64);
            }
        }
    }
    records
}

fn print(workload: &str, records: &[Record], targets: &[Target]) {
    let Some(first) = records.first() else { return };
    println!("\n## {workload}, {} rounds\n", first.seconds.len());
    println!("| entrant | median | spread | expansions |\n|---|--:|--:|--:|");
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
    println!("\n| entrant | against | speed | expansions | target | |\n|---|---|--:|--:|---|---|");
    let find = |name: &String| records.iter().find(|record| record.name == *name);
    for target in targets {
        let rivals = target.against.iter().filter_map(find);
        let fastest = rivals.min_by(|one, other| one.time().total_cmp(&other.time()));
        if let Some((entrant, rival)) = find(&target.entrant).zip(fastest) {
            println!("{}", verdict(target, entrant, rival));
        }
    }
}

fn verdict(target: &Target, entrant: &Record, rival: &Record) -> String {
    let (ratio, spread) = speed_up(&rival.seconds, &entrant.seconds).unwrap();
    let overhead =
        Some(entrant.expansions() / rival.expansions() - 1.0).filter(|share| share.is_finite());
    let is_met =
        |least| ratio >= least && (target.overhead.is_none() || overhead <= target.overhead);
    format!(
        "| `{}` | `{}`{} | {ratio:.2}×{} | {} | {}{} | {} |",
        entrant.name,
        rival.name,
        if target.against.len() > 1 {
            ", our best"
        } else {
            ""
        },
        shown(spread, |spread| format!(" ± {:.2}", ratio * spread)),
        shown(overhead, |share| format!("{:+.1}%", 100.0 * share)),
        shown(target.at_least, |least| format!("{least:.2}×")),
        shown(target.overhead, |most| format!(
            ", at most {:+.0}%",
            100.0 * most
        )),
        shown(target.at_least, |least| if is_met(least) {
            "met"
        } else {
            "**missed**"
        }
        .to_owned()),
    )
}

fn shown<T>(value: Option<T>, show: impl FnOnce(T) -> String) -> String {
    value.map(show).unwrap_or_default()
}
