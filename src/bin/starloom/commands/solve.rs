//! `starloom solve`: one query.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use starloom::formats::Format;
use starloom::lab::flags::names;
use starloom::lab::report::picture::{Colouring, Picture};
use starloom::lab::report::trace;
use starloom::lab::units::{count, time};
use starloom::lab::{Domain, InputSpec, Query, SearchOutcome, Totals, Workload};
use starloom::{Caveat, Limit, Progress, Searcher, Status};

use crate::exit::{Exit, Failure};
use crate::flags::{self, SearchFlags};
use crate::key_values::{KeyValues, abridged};
use crate::output::OutputFile;
use crate::summary::{self, Request, cost_json, merged};
use crate::{console, interrupt, launcher, warnings};

const NODES_SHOWN: usize = 12;

/// Find a cheapest path between two nodes
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom solve grid:size=512,walls=0.1 --from 2,3 --to 500,490
  starloom solve road:nodes=100000 --from 1 --to 99999 --engine hda --comm epoch --json
  starloom solve tiles:8,7,6,0,4,1,2,5,3")]
pub struct Args {
    /// The start: a node's id or name, or a cell as `x,y`. A puzzle and a marked maze have their own
    #[arg(
        long,
        value_name = "NODE",
        allow_negative_numbers = true,
        requires = "to"
    )]
    from: Option<String>,
    /// The goal; for a puzzle, a board [default there: 0,1,2,…]
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    to: Option<String>,
    /// Print every node of a long path, as --json always does
    #[arg(long)]
    full_path: bool,
    /// Write each worker's timeline in Chrome's trace format, which Perfetto opens
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Draw a grid or a graph with coordinates, with the path and the expanded states
    #[arg(long, value_name = "FILE.png")]
    picture: Option<PathBuf>,
    /// What the picture's colours show [default: worker]
    #[arg(long, visible_alias = "color", requires = "picture", value_parser = names(Colouring::ALL))]
    colour: Option<Colouring>,
    #[command(flatten)]
    common: SearchFlags,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let (common, launcher) = (args.common, launcher::current());
    let (as_json, verify, profile) = (common.json, common.verify, common.profile);
    let limits = common.limits;
    let seed = common.input_flags.seed;
    let request = Request::new(&common.input, seed, limits);
    let config = launcher.configure(common.config())?;
    let (cancel, progress) = (interrupt::handle(), Progress::new());
    let mut options = config.search_options(&limits)?.seed(seed);
    options.profile = profile || args.trace.is_some();
    options.record_expansions = args.picture.is_some();
    launcher.check_search(&common.input, &options)?;
    let options = options.cancel(cancel.clone()).progress(progress.clone());
    // A fault in the options is reported before the input is loaded.
    Searcher::new(options.clone())?;
    if args.picture.is_some() && args.picture == args.trace {
        return Err(Failure::new("`--picture` and `--trace` name the same file"));
    }
    let trace_file = OutputFile::check(args.trace, &common.input)?;
    let picture_file = OutputFile::check(args.picture, &common.input)?;

    let spec = InputSpec {
        from: args.from,
        to: args.to,
        ..common.spec()
    };
    let abandon = |load_time: Duration| {
        let mut lines = KeyValues::default();
        lines.add("status", summary::stopped_by(Limit::Cancelled));
        match as_json {
            true => console::print(request.json(&config, unsearched(load_time.as_secs_f64())))?,
            false => console::print(lines)?,
        }
        Ok(Exit::Limit)
    };
    let started = Instant::now();
    let Some(workload) = flags::load(spec, seed, InputSpec::load_as_given)?.map(Arc::new) else {
        return abandon(started.elapsed());
    };
    let (domain, query) = (&workload.domain, only_query(&workload)?);
    if picture_file.is_some() {
        Picture::check(domain)?;
    }
    let mut searcher = Searcher::new(launcher.prepare_search(options, &workload, verify)?)?;

    let spinner = console::search_spinner(progress);
    let (shared, from, to) = (workload.clone(), query.from, query.to);
    let found = launcher.search(Box::new(move || {
        shared.domain.solve(&mut searcher, from, to)
    }))?;
    drop(spinner);
    let Some(found) = found else {
        return abandon(workload.load_time);
    };
    if verify && found.status != Status::Limit {
        launcher.lift_deadline();
    }
    if launcher.is_silent() {
        return Ok(Exit::Answer);
    }
    found.caveats.iter().for_each(console::warn);
    if found.status == Status::Unreachable {
        workload
            .hint(&mut [query].into_iter())
            .into_iter()
            .for_each(console::warn);
    }
    warnings::of_threads(found.options.threads);
    let verdict = match verify {
        true => query.verify(domain, &found, &cancel),
        false => Some(query.check(domain, &found)),
    };

    let mut totals = Totals::default();
    totals.add(&found);
    totals.configuration = launcher.as_run(totals.configuration);
    totals.profile.take_if(|_| !profile);
    if as_json {
        let fields = merged(&[json(&workload, query, &found), totals.json()]);
        console::print(request.json(&totals.configuration, fields))?;
    } else {
        let shown = if args.full_path {
            usize::MAX
        } else {
            NODES_SHOWN
        };
        console::print(text(&workload, &found, &totals, shown))?;
    }
    if let Some(file) = trace_file {
        file.write(|sink| trace::write(&found, sink))?;
        trace::warning(&found).into_iter().for_each(console::warn);
    }
    if let Some(file) = picture_file {
        let colouring = args.colour.unwrap_or(Colouring::Worker);
        let picture = Picture::of(domain, &found, colouring, Picture::SIDE)?;
        file.write(|sink| sink.write_all(&picture.png()))?;
    }
    Ok(match verdict {
        Some(Err(fault)) => {
            console::error(format_args!("the result failed verification: {fault}"));
            Exit::Wrong
        }
        Some(Ok(())) if found.status != Status::Limit => Exit::Answer,
        _ => Exit::Limit,
    })
}

fn only_query(workload: &Workload) -> Result<&Query, Failure> {
    match (&workload.queries[..], workload.format()) {
        (_, Some(Format::Scenario))
            if workload.queries.iter().all(|query| query.line.is_some()) =>
        {
            Err(Failure::new(
                "a scenario is for `starloom batch`; or give `--from` and `--to`",
            ))
        }
        ([query], _) => Ok(query),
        (_, Some(Format::Boards)) => Err(Failure::new("a list of boards is for `starloom batch`")),
        _ => Err(Failure::new(
            "this input marks no start and goal: give `--from` and `--to`",
        )),
    }
}

fn json(workload: &Workload, query: &Query, found: &SearchOutcome) -> Value {
    let bound = match found.caveats[..] {
        [Caveat::Weighted(weight)] if found.status == Status::Solved => Some(weight),
        _ => found.optimal.then_some(1.0),
    };
    let label = |&node| workload.domain.label(node);
    json!({
        "from": label(&query.from),
        "to": label(&query.to),
        "status": found.status,
        "limit": found.limit,
        "cost": cost_json(found.cost),
        "optimal": found.optimal,
        "bound": bound,
        "lower_bound": cost_json(found.lower_bound),
        "path": Vec::from_iter(found.path.iter().map(label)),
        "load_seconds": workload.load_time.as_secs_f64(),
    })
}

/// The fields after Ctrl-C while loading or preparing.
fn unsearched(load_seconds: f64) -> Value {
    let fields = json!({
        "status": Status::Limit,
        "limit": Limit::Cancelled,
        "cost": null,
        "optimal": false,
        "lower_bound": 0,
        "path": [],
        "load_seconds": load_seconds,
    });
    merged(&[fields, Totals::default().json()])
}

fn text(
    workload: &Workload,
    found: &SearchOutcome,
    totals: &Totals,
    nodes_shown: usize,
) -> KeyValues {
    let mut lines = KeyValues::default();
    let limit = found.limit.map(summary::stopped_by);
    lines.add("status", limit.unwrap_or(found.status.to_string()));
    if let Some(cost) = found.cost {
        let promise = if found.optimal {
            "optimal"
        } else {
            "not known to be optimal"
        };
        lines.add("cost", format_args!("{cost} ({promise})"));
        // Blanks separate the nodes, so a name that holds one is quoted.
        let label = |&node| match workload.domain.label(node).to_string() {
            name if name.contains(' ') => format!("\"{name}\""),
            name => name,
        };
        let path = Vec::from_iter(found.path.iter().map(label));
        lines.add("path", abridged(&path, nodes_shown));
        lines.add("arcs", count(found.path.len().saturating_sub(1) as u64));
    }
    if let Some(bound) = found.lower_bound.filter(|_| !found.optimal) {
        lines.add("lower bound", bound);
    }
    if let Domain::Tiles = workload.domain {
        lines.add("goal", workload.queries[0].to);
    }
    summary::add_input(&mut lines, workload.summary.as_ref());
    lines.add("engine", &totals.configuration);
    lines.add("load", time(workload.load_time.as_secs_f64()));
    summary::add_totals(&mut lines, totals);
    lines
}
