//! `starloom compare`: a matrix of configurations, verified, timed and ranked.

use std::path::{Path, PathBuf};

use starloom::Engine;
use starloom::comm::Comm;
use starloom::lab::flags::{MatrixFlags, names};
use starloom::lab::report::{Folder, comparison, ranking_text};
use starloom::lab::reproduce::{Plan, PlanOptions, PlanRun};
use starloom::lab::{self, Algorithm, Config, InputSpec, Limits, Machine, Matrix, Results, Runner};
use starloom::termination::Termination;

use super::reproduce;
use crate::exit::{Exit, Failure};
use crate::flags::{self, EndpointFlags, InputFlags, QueryFlags};
use crate::{console, interrupt, warnings};

const BUILT_IN_GRID: &str = "grid:size=1024,walls=0.2,weights=100,seed=1";
/// A frontier must be long for threads to pay, so the race is kept short by few queries.
const BUILT_IN_QUERIES: usize = 2;

/// Race configurations: interleaved, verified, timed and ranked
///
/// Each engine runs with every combination of the listed values that it takes, beside its
/// sequential baseline. With no lists, `hda` races every back-end with every termination scheme.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom compare
  starloom compare road:nodes=200000 --engine hda,bidirectional --threads 2,4 --comm spsc,mutex
  starloom compare kronecker:scale=16 --engine hybrid-bfs,bag-bfs --threads 1,2 --out report")]
pub struct Args {
    #[arg(help = format!("{} [default: {BUILT_IN_GRID} --last {BUILT_IN_QUERIES}]", flags::INPUT_HELP))]
    input: Option<PathBuf>,
    /// Searches, traversals, or `read` to time the reader, with commas between [default: hda]
    #[arg(long, value_delimiter = ',', value_parser = names(&Algorithm::all()))]
    engine: Vec<Algorithm>,
    /// How many timed runs each configuration gets [default: 5, or the plan's]
    #[arg(long, value_name = "N")]
    repetitions: Option<usize>,
    /// Time the first round too, with its page faults and thread starts
    #[arg(long)]
    no_warm_up: bool,
    /// Do not add `astar`, `bfs` or `dfs` for the speed-ups
    #[arg(long)]
    no_baseline: bool,
    /// Print one JSON object, with the raw samples
    #[arg(long)]
    json: bool,
    #[arg(long, help = flags::PROFILE_HELP)]
    profile: bool,
    /// Also write Markdown, CSV, JSON and an HTML page into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    matrix: MatrixFlags,
    #[command(flatten)]
    queries: QueryFlags,
    #[command(flatten)]
    endpoints: EndpointFlags,
    #[command(flatten)]
    input_flags: InputFlags,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    plan: PlanFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Plan")]
struct PlanFlags {
    /// Run the experiments of a TOML file, which names its own inputs and configurations
    #[arg(long, value_name = "FILE", conflicts_with_all = [
        "input", "engine", "no_warm_up", "no_baseline", "MatrixFlags", "QueryFlags",
        "from", "to", "FileFlags", "random_weights",
    ])]
    plan: Option<PathBuf>,
    /// Look here for the plan's files
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Use the plan's small stand-ins, few runs and short limits
    #[arg(long)]
    quick: bool,
    /// Run only these of its experiments, with commas between
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    only: Vec<String>,
}

pub fn run(mut args: Args) -> Result<Exit, Failure> {
    let PlanFlags {
        data, quick, only, ..
    } = &args.plan;
    // clap waives `requires` for an option that conflicts with another that is there.
    let is_for_a_plan = data.is_some() || *quick || !only.is_empty();
    match args.plan.plan.take() {
        Some(plan) => follow(&plan, args),
        None if is_for_a_plan => Err(Failure::new(
            "`--data`, `--quick` and `--only` need `--plan`",
        )),
        None => race(args),
    }
}

fn follow(plan: &Path, args: Args) -> Result<Exit, Failure> {
    let options = PlanOptions {
        quick: args.plan.quick,
        data: args.plan.data,
        only: args.plan.only,
        repetitions: args.repetitions,
        limits: args.limits,
        seed: args.input_flags.seed,
        profile: args.profile,
        cancel: interrupt::handle(),
    };
    let plan = Plan::read(plan)?;
    let name = plan.name().to_owned();
    reproduce::conduct(
        PlanRun::new(&name, vec![plan], &options)?,
        args.out.as_deref(),
        args.json,
    )
}

fn race(args: Args) -> Result<Exit, Failure> {
    let runner = Runner {
        repetitions: args.repetitions.unwrap_or(Runner::default().repetitions),
        warm_up: !args.no_warm_up,
        limits: args.limits,
        seed: args.input_flags.seed,
        profile: args.profile,
        cancel: interrupt::handle(),
    };
    let mut matrix = args.matrix.0;
    matrix.engines = args.engine;
    let mut configs = with_defaults(matrix)?.configs()?;
    if !args.no_baseline {
        configs = lab::with_baselines(configs);
    }
    runner.check(&configs)?;
    let is_built_in = args.input.is_none();
    let spec = args
        .input_flags
        .spec(args.input.unwrap_or(BUILT_IN_GRID.into()));
    let mut spec = args.queries.add_to(args.endpoints.add_to(spec));
    if is_built_in && spec.queries.is_none() && spec.random.is_none() {
        spec.last.get_or_insert(BUILT_IN_QUERIES);
    }
    check_use(&configs, &runner, &spec)?;
    if configs
        .iter()
        .all(|config| matches!(config.engine, Algorithm::Traversal(_)))
    {
        spec.purpose = lab::Purpose::Traversal;
    }
    let folder = args.out.map(Folder::create).transpose()?;

    let mut results = Results::new(runner.seed);
    let seed = runner.seed;
    if let Some(workload) = flags::load(spec, seed, InputSpec::load)? {
        if workload.queries.iter().all(|query| query.blocked) {
            return Err(Failure::new("there is no query to race on"));
        }
        if let Some(summary) = workload.summary.as_ref().filter(|_| !args.json) {
            console::note(format_args!("read {summary}"));
        }
        let mut bar = console::progress_bar();
        results.rows = runner.run(&workload, &configs, &mut |event| bar.watch(event))?;
    }
    match args.json {
        true => console::print(results.json())?,
        false => console::print(ranking_text(&results))?,
    }
    warnings::of_comparison(&results);
    if let Some(folder) = folder.filter(|_| !results.rows.is_empty()) {
        let page = folder.save("compare", &comparison(&results))?;
        console::note_report(&page);
    }
    Ok(Exit::of_rows(&results.rows, runner.cancel.is_cancelled()))
}

/// Without an engine it is `hda`; and if nothing else varies, back-ends and schemes do.
fn with_defaults(mut matrix: Matrix) -> Result<Matrix, Failure> {
    if matrix.engines.is_empty() {
        matrix.engines = vec![Engine::Hda.into()];
        let given = matrix.config(Engine::Hda.into());
        if given.comm.is_none() && given.termination.is_none() && matrix.configs()?.len() == 1 {
            matrix = matrix
                .vary(Config::comm, Comm::ALL)
                .vary(Config::termination, Termination::ALL);
        }
        // One worker would send nothing.
        if given.threads.is_none() && Machine::this().cores == 1 {
            matrix = matrix.vary(Config::threads, &[2]);
        }
    }
    Ok(matrix)
}

/// Refuses what none of the engines would use.
fn check_use(configs: &[Config], runner: &Runner, spec: &InputSpec) -> Result<(), Failure> {
    let searches = (configs.iter()).any(|config| config.engine.is_search());
    let only_reads = configs
        .iter()
        .all(|config| config.engine == Algorithm::Read);
    if searches && spec.from.is_some() && spec.to.is_none() {
        return Err(Failure::new("a search needs `--to` as well as `--from`"));
    }
    let limits = &runner.limits;
    let unused = [
        ("timeout", only_reads && limits.timeout.is_some()),
        (
            "max-expansions",
            !searches && limits.max_expansions.is_some(),
        ),
        ("max-memory", !searches && limits.max_memory.is_some()),
        ("profile", !searches && runner.profile),
        ("to", !searches && spec.to.is_some()),
        ("random-weights", !searches && spec.random_weights.is_some()),
    ];
    match unused.iter().find(|(_, is_unused)| *is_unused) {
        Some((flag, _)) => Err(Failure::new(format!(
            "none of the chosen engines takes `--{flag}`"
        ))),
        None => Ok(()),
    }
}
