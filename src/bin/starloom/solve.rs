//! `starloom solve`: one query.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use starloom::formats::Format;
#[cfg(not(feature = "mpi"))]
use starloom::lab::budget;
use starloom::lab::picture::{Colouring, Picture};
use starloom::lab::units::{count, time};
use starloom::lab::{Found, Query, Recipe, Tally, Workload, trace};
use starloom::{Caveat, Engine, Limit, Progress, Searcher, Status};

use crate::exit::{Exit, Failure};
use crate::flags::{self, EngineFlags, InputFlags, LimitFlags, names};
use crate::output::OutputFile;
use crate::summary::{self, Request, cost_json, merged};
use crate::table::{Facts, abridged};
use crate::{console, interrupt};

const NODES_SHOWN: usize = 12;
/// How long Ctrl-C waits for a result. A search heeds it at once, but preparing a graph does not.
const GRACE: Duration = Duration::from_secs(1);

/// Find a cheapest path between two nodes
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom solve grid:size=512,walls=0.1 --from 2,3 --to 500,490
  starloom solve road:nodes=100000 --from 1 --to 99999 --engine hda --comm epoch --json
  starloom solve tiles:8,7,6,0,4,1,2,5,3")]
pub struct Args {
    #[arg(help = flags::INPUT_HELP)]
    input: PathBuf,
    /// The start: a node's id, or a cell as `x,y`. A puzzle and a Fazio grid have their own
    #[arg(long, value_name = "NODE", requires = "to")]
    from: Option<String>,
    /// The goal
    #[arg(long, value_name = "NODE", requires = "from")]
    to: Option<String>,
    /// The search algorithm
    #[arg(long, default_value_t, value_parser = names(Engine::ALL))]
    engine: Engine,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Print every node of a long path, as --json always does
    #[arg(long)]
    full_path: bool,
    /// Check the cost against a plain reference search; the path is always checked
    #[arg(long)]
    verify: bool,
    /// Measure message latency, inbox depth, idle spells, lock waits and CAS retries
    #[arg(long)]
    profile: bool,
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
    input_flags: InputFlags,
    #[command(flatten)]
    engine_flags: EngineFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let seed = args.input_flags.seed;
    let request = Request::new(&args.input, seed, args.limits.into());
    let config = args.engine_flags.config(args.engine);
    #[cfg(feature = "mpi")]
    let config = crate::mpi::enlist(config)?;
    let (cancel, progress) = (interrupt::handle(), Progress::new());
    let mut options = config.search_options(&request.limits)?.seed(seed);
    options.profile = args.profile || args.trace.is_some();
    options.record_expansions = args.picture.is_some();
    #[cfg(feature = "mpi")]
    crate::mpi::check_search(&args.input, options.profile || options.record_expansions)?;
    let options = options.cancel(cancel.clone()).progress(progress.clone());
    // A fault in the options is told before the input is loaded.
    Searcher::new(options.clone())?;
    if args.picture.is_some() && args.picture == args.trace {
        return Err(Failure::new("`--picture` and `--trace` name the same file"));
    }
    let trace_file = OutputFile::check(args.trace, &args.input)?;
    let picture_file = OutputFile::check(args.picture, &args.input)?;

    let recipe = Recipe {
        from: args.from,
        to: args.to,
        reversed: args.engine.is_two_sided(),
        ..args.input_flags.recipe(args.input)
    };
    let abandon = |load_time: Duration| {
        let json = request.json(&config, unsearched(load_time.as_secs_f64()));
        console::print(if args.json {
            json.to_string()
        } else {
            cancelled()
        })?;
        Ok(Exit::Limit)
    };
    let started = Instant::now();
    let Some(workload) = flags::load(move || recipe.load_as_given(seed))?.map(Arc::new) else {
        return abandon(started.elapsed());
    };
    let (world, query) = (&workload.world, only_query(&workload)?);
    if picture_file.is_some() {
        Picture::check(world)?;
    }
    #[cfg(feature = "mpi")]
    let options = crate::mpi::agree_on_search(&request, &config, options, &workload, args.verify)?;
    #[cfg(not(feature = "mpi"))]
    let options = budget::fit_search(options, world, budget::Company::alone(args.verify))?;
    let mut searcher = Searcher::new(options)?;

    let spinner = console::search_spinner(progress);
    let (shared, from, to) = (workload.clone(), query.from, query.to);
    let search = move || shared.world.solve(&mut searcher, from, to);
    #[cfg(feature = "mpi")]
    let found = crate::mpi::search(GRACE, search)?;
    #[cfg(not(feature = "mpi"))]
    let found = interrupt::abandonable(GRACE, search)?;
    drop(spinner);
    let Some(found) = found.transpose()? else {
        return abandon(workload.load_time);
    };
    #[cfg(feature = "mpi")]
    if args.verify && found.status != Status::Limit {
        crate::mpi::await_rank_0();
    }
    #[cfg(feature = "mpi")]
    let Some(found) = crate::mpi::to_report(found) else {
        return Ok(Exit::Answer);
    };
    found.caveats.iter().for_each(console::warn);
    console::warn_of_threads(found.options.threads);
    let verdict = match args.verify {
        true => query.verify(world, &found, &cancel),
        false => Some(query.check(world, &found)),
    };

    let mut tally = Tally::default();
    tally.add(&found);
    tally.profile.take_if(|_| !args.profile);
    if args.json {
        let fields = merged([json(&workload, query, &found), summary::tally_json(&tally)]);
        console::print(request.json(&tally.configuration, fields))?;
    } else {
        let shown = if args.full_path {
            usize::MAX
        } else {
            NODES_SHOWN
        };
        console::print(text(&workload, &found, &tally, shown))?;
    }
    if let Some(file) = trace_file {
        file.write(|sink| trace::write(&found, sink))?;
        trace::warning(&found).into_iter().for_each(console::warn);
    }
    if let Some(file) = picture_file {
        let colouring = args.colour.unwrap_or(Colouring::Worker);
        let picture = Picture::of(world, &found, colouring, Picture::SIDE)?;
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
        _ => Err(Failure::new(
            "this input marks no start and goal: give `--from` and `--to`",
        )),
    }
}

fn json(workload: &Workload, query: &Query, found: &Found) -> Value {
    let bound = match found.caveats[..] {
        [Caveat::Weighted(weight)] if found.status == Status::Solved => Some(weight),
        _ => found.optimal.then_some(1.0),
    };
    json!({
        "from": query.from,
        "to": query.to,
        "status": found.status,
        "limit": found.limit,
        "cost": cost_json(found.cost),
        "optimal": found.optimal,
        "bound": bound,
        "lower_bound": cost_json(found.lower_bound),
        "path": found.path,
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
    merged([fields, summary::tally_json(&Tally::default())])
}

fn cancelled() -> String {
    let mut facts = Facts::default();
    facts.add("status", summary::stopped_by(Limit::Cancelled));
    facts.to_string()
}

fn text(workload: &Workload, found: &Found, tally: &Tally, nodes_shown: usize) -> Facts {
    let mut facts = Facts::default();
    facts.add(
        "status",
        found
            .limit
            .map_or(found.status.to_string(), summary::stopped_by),
    );
    if let Some(cost) = found.cost {
        let promise = if found.optimal {
            "optimal"
        } else {
            "not known to be optimal"
        };
        facts.add("cost", format_args!("{cost} ({promise})"));
        facts.add("path", abridged(&found.path, nodes_shown));
        facts.add("arcs", count(found.path.len().saturating_sub(1) as u64));
    }
    if let Some(bound) = found.lower_bound.filter(|_| !found.optimal) {
        facts.add("lower bound", bound);
    }
    facts.add("engine", &tally.configuration);
    facts.add("load", time(workload.load_time.as_secs_f64()));
    summary::add_tally(&mut facts, tally);
    facts
}
