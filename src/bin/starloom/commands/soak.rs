//! `starloom soak`: random searches until something breaks.

use std::num::NonZeroU64;
use std::time::Duration;

use serde_json::json;
use starloom::lab::flags::{SoakFlags, names};
use starloom::lab::soak::{ConfigSampler, Seeds, Soak, SoakTotals};
use starloom::lab::units::{Seconds, count, time};
use starloom::lab::{Algorithm, OPTIONS, SCHEMA, join};

use crate::exit::{Exit, Failure};
use crate::key_values::KeyValues;
use crate::{console, interrupt};

const DEFAULT_TIME: Duration = Duration::from_secs(60);

/// Run seeded random inputs and configurations, with injected yields, and check every answer
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom soak --time 10s
  starloom soak --count 2000 --engine hda --comm spsc,epoch
  starloom soak --replay 4711 --count 1000")]
pub struct Args {
    /// Stop after this long: seconds, or such as 10m [default: 1m, if there is no --count]
    #[arg(long, value_name = "TIME")]
    time: Option<Seconds>,
    /// Stop after N searches, or N traversals if no search engine is chosen
    #[arg(long, value_name = "N")]
    count: Option<NonZeroU64>,
    /// The first case's seed; each further case takes the next
    #[arg(long, value_name = "N", default_value_t = 1, conflicts_with = "replay")]
    seed: u64,
    /// Run this one case over and over, under other yields. Give the same lists as before
    #[arg(long, value_name = "SEED")]
    replay: Option<u64>,
    /// How long one search may take before it counts as hung
    #[arg(long, value_name = "TIME", default_value = "120")]
    watchdog: Seconds,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Draw only from these engines [default: all searches and traversals]
    #[arg(long, value_delimiter = ',', value_parser = names(&ConfigSampler::all_engines()))]
    engine: Vec<Algorithm>,
    #[command(flatten)]
    options: SoakFlags,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let mut asked = args.options.0;
    asked.engines = args.engine;
    let mut lists = flag("engine", join(&asked.engines, ","));
    for option in OPTIONS {
        let values = asked.values.iter().filter_map(|value| option.text(value));
        lists += &flag(&option.flag(), join(values, ","));
    }
    let time_limit = args.time.map(|time| time.0);
    let soak = Soak {
        sampler: ConfigSampler::new(asked)?,
        seeds: args.replay.map_or(Seeds::From(args.seed), Seeds::Only),
        time: time_limit.or(args.count.is_none().then_some(DEFAULT_TIME)),
        count: args.count.map(u64::from),
        watchdog: args.watchdog.0,
        cancel: interrupt::handle(),
    };
    let mut bar = console::progress_bar();
    let report = soak.run(&mut |report| {
        let doing = format!("({} searches)", count(report.searches));
        bar.show_share(soak.share_done(report), doing);
    })?;
    drop(bar);

    match args.json {
        true => console::print(crate::summary::merged(&[
            json!({"schema": SCHEMA}),
            json!(report),
        ]))?,
        false => console::print(text(&report))?,
    }
    if let Some(failure) = &report.failure {
        let seed = failure.seed;
        console::error(format_args!(
            "seed {seed}: {}: {}",
            failure.case, failure.cause
        ));
        console::note(format_args!(
            "replay it with: starloom soak --replay {seed}{lists}"
        ));
        return Ok(Exit::Wrong);
    }
    Ok(if soak.cancel.is_cancelled() {
        Exit::Limit
    } else {
        Exit::Answer
    })
}

fn flag(name: &str, values: String) -> String {
    match values.is_empty() {
        true => values,
        false => format!(" --{name} {values}"),
    }
}

fn text(report: &SoakTotals) -> KeyValues {
    let mut lines = KeyValues::default();
    match &report.failure {
        Some(failure) => lines.add("result", format_args!("FAILED at seed {}", failure.seed)),
        None => lines.add("result", "no hang and no wrong answer"),
    }
    lines.add("cases", count(report.cases));
    lines.add("searches", count(report.searches));
    lines.add("  unreachable", count(report.unreachable));
    lines.add("  at a limit", count(report.at_a_limit));
    lines.add("traversals", count(report.traversals));
    lines.add("messages", count(report.messages));
    lines.add("full sends", count(report.full_sends));
    lines.add("time", time(report.seconds));
    lines
}
