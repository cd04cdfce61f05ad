//! `starloom bfs`: one traversal.

use std::path::PathBuf;

use serde_json::{Value, json};
use starloom::lab::flags::{TraversalFlags, names};
use starloom::lab::units::{Seconds, count, time};
use starloom::lab::{Config, InputSpec, Limits, Purpose, TraversalOutcome, WorkCounts, budget};
use starloom::traverse::{Order, Traversal, Traverser};
use starloom::{Limit, Status};

use crate::exit::{Exit, Failure};
use crate::flags::{self, InputFlags};
use crate::key_values::{KeyValues, abridged};
use crate::output::OutputFile;
use crate::summary::{self, Request};
use crate::{console, interrupt, launcher, warnings};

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
    /// The source: a node's id or name, or a cell as `x,y`
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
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
    /// Stop after this long: seconds, or such as 30ms or 5m
    #[arg(long, value_name = "TIME")]
    timeout: Option<Seconds>,
    #[command(flatten)]
    input_flags: InputFlags,
    #[command(flatten)]
    options: TraversalFlags,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let seed = args.input_flags.seed;
    let limits = Limits {
        timeout: args.timeout,
        ..Limits::default()
    };
    let request = Request::new(&args.input, seed, limits);
    let launcher = launcher::current();
    let config = launcher.configure(args.options.0.config(args.engine.into()))?;
    let mut options = config.traversal_options(&limits)?;
    options.cancel = Some(interrupt::handle());
    let mut traverser = Traverser::new(options)?;
    if launcher.is_silent() {
        launcher.help_traverse(&traverser)?;
        if args.out.is_some() {
            launcher.lift_deadline();
        }
        return Ok(Exit::Answer);
    }
    let config = launcher.as_run(Config::from(traverser.options()));
    let tree_file = OutputFile::check(args.out, &args.input)?;

    let spec = InputSpec {
        from: Some(args.from),
        purpose: Purpose::Traversal,
        reversed: args.engine.reads_backward(),
        ..args.input_flags.spec(args.input)
    };
    if spec.random_weights.is_some() {
        return Err(Failure::new(
            "a traversal has no use for `--random-weights`",
        ));
    }
    let Some(mut workload) = flags::load(spec, seed, InputSpec::load_as_given)? else {
        if args.json {
            console::print(request.json(&config, untraversed(args.engine.order())))?;
        }
        return Ok(Exit::Limit);
    };
    let source = workload.queries[0].from;
    let (from, input) = (
        json!(workload.domain.label(source)),
        workload.summary.take(),
    );
    budget::check_traversal(traverser.options(), &workload.domain)?;
    let tree = launcher.traverse(&mut workload.domain, &mut traverser, source)?;
    warnings::of_threads(config.threads);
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
        let fields = summary::merged(&[json!({"from": from}), json(&tree, order, load_seconds)]);
        console::print(request.json(&config, fields))?;
    } else {
        console::print(text(input.as_ref(), &tree, &config, load_seconds))?;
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

fn json(tree: &TraversalOutcome<'_>, order: Order, load_seconds: f64) -> Value {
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
    summary::merged(&[fields, levels.unwrap_or_default()])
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
    summary::merged(&[fields, levels.unwrap_or_default()])
}

fn text(
    input: Option<&String>,
    tree: &TraversalOutcome<'_>,
    config: &Config,
    load_seconds: f64,
) -> KeyValues {
    let mut lines = KeyValues::default();
    if let Some(limit) = tree.limit {
        lines.add("status", summary::stopped_by(limit));
    }
    lines.add("reached", count(tree.reached as u64));
    if let Some(sizes) = &tree.level_sizes {
        lines.add("levels", count(sizes.len() as u64));
        lines.add("level sizes", abridged(sizes, LEVELS_SHOWN));
    }
    summary::add_input(&mut lines, input);
    lines.add("engine", config);
    lines.add("load", time(load_seconds));
    lines.add("search", summary::engine_time(tree.elapsed.as_secs_f64()));
    lines.add("arcs examined", count(tree.work.arcs_examined));
    if tree.work.messages > 0 {
        lines.add("messages", count(tree.work.messages));
    }
    lines
}
