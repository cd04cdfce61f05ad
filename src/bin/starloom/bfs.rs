//! `starloom bfs`: one traversal.

use std::path::PathBuf;

use serde_json::{Value, json};
use starloom::comm::Comm;
use starloom::lab::units::{Seconds, count, time};
use starloom::lab::{Config, Limits, Recipe, Traversed, WorkCounts, budget};
use starloom::termination::Termination;
use starloom::traverse::{Order, Traversal, Traverser};
use starloom::{Limit, Status};

use crate::exit::{Exit, Failure};
use crate::flags::{self, InputFlags, comm_names, names};
use crate::output::OutputFile;
use crate::summary::{self, Request};
use crate::table::{Facts, abridged};
use crate::{console, interrupt};

const LEVELS_SHOWN: usize = 24;

/// Visit all that can be reached from a node, breadth-first or depth-first
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom bfs kronecker:scale=16 --from 0 --json
  starloom bfs grid:size=512 --from 0,0 --engine pruning-dfs --out tree.tsv")]
pub struct Args {
    #[arg(help = flags::INPUT_HELP)]
    input: PathBuf,
    /// The source: a node's id, or a cell as `x,y`
    #[arg(long, value_name = "NODE")]
    from: String,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Write each node with its parent and, for BFS, its level, separated by tabs
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// The traversal
    #[arg(long, default_value_t = Traversal::HybridBfs, value_parser = names(Traversal::ALL))]
    engine: Traversal,
    /// How many threads work [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// The least work that is handed to a thread
    #[arg(long, value_name = "N")]
    grain: Option<usize>,
    /// The back-end of `partitioned-bfs`
    #[arg(long, value_parser = comm_names())]
    comm: Option<Comm>,
    /// How its workers learn that a level is over
    #[arg(long, value_parser = names(Termination::ALL))]
    termination: Option<Termination>,
    /// The most of its messages that travel together
    #[arg(long, value_name = "N")]
    batch_size: Option<usize>,
    /// Stop after this long: seconds, or such as 30ms or 5m
    #[arg(long, value_name = "TIME")]
    timeout: Option<Seconds>,
    #[command(flatten)]
    input_flags: InputFlags,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let seed = args.input_flags.seed;
    let limits = Limits {
        timeout: args.timeout,
        ..Limits::default()
    };
    let request = Request::new(&args.input, seed, limits);
    let config = Config {
        threads: args.threads,
        grain: args.grain,
        comm: args.comm,
        termination: args.termination,
        batch_size: args.batch_size,
        ..Config::new(args.engine)
    };
    #[cfg(feature = "mpi")]
    let config = crate::mpi::enlist(config)?;
    let mut options = config.traversal_options(&limits)?;
    options.cancel = Some(interrupt::handle());
    let mut traverser = Traverser::new(options)?;
    #[cfg(feature = "mpi")]
    if let Some(ending) = crate::mpi::help_traverse(&traverser) {
        if args.out.is_some() && ending.is_ok() {
            crate::mpi::await_rank_0();
        }
        return ending;
    }
    let config = Config::from(traverser.options());
    #[cfg(feature = "mpi")]
    let config = crate::mpi::as_run(config);
    let tree_file = OutputFile::check(args.out, &args.input)?;

    let recipe = Recipe {
        from: Some(args.from),
        reversed: args.engine.reads_backward(),
        ..args.input_flags.recipe(args.input)
    };
    if recipe.random_weights.is_some() {
        return Err(Failure::new(
            "a traversal has no use for `--random-weights`",
        ));
    }
    let Some(workload) = flags::load(move || recipe.load_as_given(seed))? else {
        if args.json {
            console::print(request.json(&config, untraversed(args.engine.order())))?;
        }
        return Ok(Exit::Limit);
    };
    let source = workload.queries[0].from;
    budget::check_traversal(traverser.options(), &workload.world)?;
    #[cfg(feature = "mpi")]
    let mut workload = workload;
    #[cfg(feature = "mpi")]
    let tree = crate::mpi::traverse(&mut workload.world, &mut traverser, source)?;
    #[cfg(not(feature = "mpi"))]
    let tree = workload.world.traverse(&mut traverser, source)?;
    console::warn_of_threads(config.threads);
    let order = args.engine.order();
    if order == Order::Spanning {
        console::warn(format_args!(
            "`{}` gives a spanning tree, and no DFS order",
            args.engine
        ));
    }
    let flaw = tree.flaw();

    let load_seconds = workload.load_time.as_secs_f64();
    if args.json {
        let fields = summary::merged([json!({"from": source}), json(&tree, order, load_seconds)]);
        console::print(request.json(&config, fields))?;
    } else {
        console::print(text(&tree, &config, load_seconds))?;
    }
    if let Some(flaw) = flaw {
        console::error(format_args!("the tree failed verification: {flaw}"));
        return Ok(Exit::Wrong);
    }
    if let Some(file) = tree_file {
        file.write(|sink| tree.write_to(sink))?;
    }
    Ok(tree.limit.map_or(Exit::Answer, |_| Exit::Limit))
}

fn json(tree: &Traversed<'_>, order: Order, load_seconds: f64) -> Value {
    let mut work = WorkCounts::default();
    work.add(&tree.work);
    let fields = json!({
        "status": tree.limit.map_or(Status::Solved, |_| Status::Limit),
        "limit": tree.limit,
        "order": order.name(),
        "reached": tree.reached,
        "work": work,
        "load_seconds": load_seconds,
        "search_seconds": tree.elapsed.as_secs_f64(),
    });
    let levels = (tree.level_sizes.as_ref()).map(|sizes| json!({"level_sizes": sizes}));
    summary::merged([fields].into_iter().chain(levels))
}

/// The fields after Ctrl-C while loading.
fn untraversed(order: Order) -> Value {
    let fields = json!({
        "status": Status::Limit,
        "limit": Limit::Cancelled,
        "reached": 0,
        "search_seconds": 0.0,
    });
    let levels = (order == Order::BreadthFirst).then(|| json!({"level_sizes": []}));
    summary::merged([fields].into_iter().chain(levels))
}

fn text(tree: &Traversed<'_>, config: &Config, load_seconds: f64) -> Facts {
    let mut facts = Facts::default();
    if let Some(limit) = tree.limit {
        facts.add("status", summary::stopped_by(limit));
    }
    facts.add("reached", count(tree.reached as u64));
    if let Some(sizes) = &tree.level_sizes {
        facts.add("levels", count(sizes.len() as u64));
        facts.add("level sizes", abridged(sizes, LEVELS_SHOWN));
    }
    facts.add("engine", config);
    facts.add("load", time(load_seconds));
    facts.add("search", time(tree.elapsed.as_secs_f64()));
    facts.add("arcs examined", count(tree.work.arcs_examined));
    if tree.work.messages > 0 {
        facts.add("messages", count(tree.work.messages));
    }
    facts
}
