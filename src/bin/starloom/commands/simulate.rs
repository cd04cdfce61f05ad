//! `starloom simulate`: `hda` on virtual workers, in virtual time.

use std::path::PathBuf;

use starloom::Engine;
use starloom::lab::flags::SimulatorFlags;
use starloom::lab::report::{Folder, Form};
use starloom::lab::simulate::{self, GivenCosts, Prediction};
use starloom::lab::units::{count, time};
use starloom::lab::{Config, InputSpec, Limits, Runner};

use crate::exit::{Exit, Failure};
use crate::flags::{self, EndpointFlags, InputFlags, QueryFlags};
use crate::key_values::KeyValues;
use crate::{console, interrupt, warnings};

/// Predict `hda` on more workers than this machine has cores
///
/// The real workers run on one thread, in virtual time, and every answer is verified. The costs
/// are measured here on the input itself, unless they are given.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom simulate grid:size=256,walls=0.2,weights=100 --workers 2,4,...,64
  starloom simulate tiles:8,7,6,0,4,1,2,5,3 --workers 8 --expansion-cost 1us --message-cost 10ns --latency 2us")]
#[command(mut_arg("partition", |flag| flag.default_value("zobrist,abstract-zobrist")))]
#[command(mut_arg("batch_size", |flag| flag.default_value("4,64")))]
#[command(mut_arg("from", |flag| flag.requires("to").help("One query's start")))]
pub struct Args {
    #[arg(help = flags::INPUT_HELP)]
    input: PathBuf,
    /// The counts of workers, up to 1024; `...` doubles the one before until the one after
    #[arg(long, value_name = "N,…", default_value = "2,4,...,1024", value_parser = workers)]
    workers: Workers,
    /// How many timed runs each real configuration gets
    #[arg(long, value_name = "N", default_value_t = 3)]
    repetitions: usize,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Write the report there, as Markdown, CSV, JSON and HTML
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    options: SimulatorFlags,
    #[command(flatten)]
    costs: GivenCosts,
    #[command(flatten)]
    queries: QueryFlags,
    #[command(flatten)]
    endpoints: EndpointFlags,
    #[command(flatten)]
    input_flags: InputFlags,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone)]
struct Workers(Vec<usize>);

fn workers(list: &str) -> Result<Workers, String> {
    let (mut counts, mut doubles) = (Vec::<usize>::new(), false);
    for word in list.split(',').map(str::trim) {
        if matches!(word, "..." | "…") && !counts.is_empty() {
            doubles = true;
            continue;
        }
        let count = word.parse().ok().filter(|count| (1..=1024).contains(count));
        let count = count.ok_or_else(|| format!("`{word}` is not a count from 1 to 1024"))?;
        while let Some(&last) = counts.last().filter(|&last| doubles && 2 * last < count) {
            counts.push(2 * last);
        }
        counts.push(count);
        doubles = false;
    }
    match doubles {
        true => Err("`...` needs a count after it".to_owned()),
        false => Ok(Workers(counts)),
    }
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let runner = Runner {
        repetitions: args.repetitions,
        limits: args.limits,
        seed: args.input_flags.seed,
        cancel: interrupt::handle(),
        ..Runner::default()
    };
    let mut matrix = args.options.0.vary(Config::threads, &args.workers.0);
    matrix.engines = vec![Engine::Hda.into()];
    let given = args.costs;
    let configs = matrix.configs()?;
    simulate::check(&runner, &configs, &given)?;
    let folder = args.out.map(Folder::create).transpose()?;
    let spec = args
        .queries
        .add_to(args.endpoints.add_to(args.input_flags.spec(args.input)));
    let seed = runner.seed;
    let Some(workload) = flags::load(spec, seed, InputSpec::load)? else {
        return Ok(Exit::Limit);
    };
    if workload.queries.iter().all(|query| query.blocked) {
        return Err(Failure::new("there is no query to simulate"));
    }

    let mut bar = console::progress_bar();
    let prediction = simulate::run(&runner, &workload, &configs, &given, &mut |event| {
        bar.watch(event)
    })?;
    drop(bar);
    let report = prediction.report();
    match args.json {
        true => console::print(report.render(Form::Json).trim_end())?,
        false => console::print(text(&prediction))?,
    }
    if prediction.results.machine.debug_build && !given.are_complete() {
        console::warn("this is a debug build, whose costs mean little: build with `--release`");
    }
    let rows = &prediction.results.rows;
    warnings::of_failed_rows(rows);
    if let Some(folder) = folder {
        let page = folder.save("simulate", &report)?;
        console::note(format_args!("the report is in {}", page.display()));
    }
    Ok(Exit::of_rows(rows, runner.cancel.is_cancelled()))
}

fn text(prediction: &Prediction) -> KeyValues {
    let (mut lines, baseline) = (KeyValues::default(), &prediction.results.rows[0]);
    lines.add("input", &baseline.workload);
    let Some(seconds) = baseline.median_seconds else {
        let cause = "`astar` did not finish, so nothing was simulated";
        lines.add("status", format_args!("{}: {cause}", baseline.status));
        return lines;
    };
    lines.add("costs", prediction.costs_in_words());
    let expanded = count(baseline.counts.expanded);
    let astar = format!("{expanded} expansions, simulated time {}", time(seconds));
    lines.add("astar", astar);
    lines.append(prediction.table());
    if !prediction.checks.is_empty() {
        lines.append(prediction.check_table());
    }
    lines
}
