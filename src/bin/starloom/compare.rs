//! `starloom compare`: a matrix of configurations, verified, timed and ranked.

use std::path::{Path, PathBuf};

use starloom::Engine;
use starloom::comm::Comm;
use starloom::lab::report::{Folder, Form, comparison};
use starloom::lab::reproduce::Terms;
use starloom::lab::{self, Algorithm, Config, Machine, Matrix, Recipe, Results, Runner};
use starloom::termination::Termination;

use crate::exit::{Exit, Failure};
use crate::flags::{self, InputFlags, LimitFlags, MatrixFlags, QueryFlags, names};
use crate::{console, interrupt, ranking, reproduce};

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
    /// Measure message latency, inbox depth, idle spells, lock waits and CAS retries
    #[arg(long)]
    profile: bool,
    /// Also write Markdown, CSV, JSON and an HTML page into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    matrix: MatrixFlags,
    /// The least work that a traversal hands to a thread
    #[arg(long, value_name = "N", value_delimiter = ',')]
    grain: Vec<usize>,
    #[command(flatten)]
    queries: QueryFlags,
    /// One query's start, or a traversal's source
    #[arg(long, value_name = "NODE", conflicts_with_all = ["queries", "random"])]
    from: Option<String>,
    /// Its goal
    #[arg(long, value_name = "NODE", requires = "from")]
    to: Option<String>,
    #[command(flatten)]
    input_flags: InputFlags,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    plan: PlanFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Plan")]
struct PlanFlags {
    /// Run the experiments of a TOML file, which names its own inputs and configurations
    #[arg(long, value_name = "FILE", conflicts_with_all = [
        "input", "engine", "no_warm_up", "no_baseline", "MatrixFlags", "grain", "QueryFlags",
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
    let terms = Terms {
        quick: args.plan.quick,
        data: args.plan.data,
        only: args.plan.only,
        repetitions: args.repetitions,
        limits: args.limits.into(),
        seed: args.input_flags.seed,
        profile: args.profile,
        cancel: interrupt::handle(),
    };
    let form = if args.json {
        Form::Json
    } else {
        Form::Markdown
    };
    reproduce::run_file(plan, &terms, args.out.as_deref(), form)
}

fn race(args: Args) -> Result<Exit, Failure> {
    let runner = Runner {
        repetitions: args.repetitions.unwrap_or(Runner::default().repetitions),
        warm_up: !args.no_warm_up,
        limits: args.limits.into(),
        seed: args.input_flags.seed,
        profile: args.profile,
        cancel: interrupt::handle(),
    };
    let matrix = Matrix {
        engine: args.engine,
        grain: args.grain,
        ..args.matrix.into()
    };
    let mut configs = with_defaults(matrix)?.configs()?;
    if !args.no_baseline {
        configs = lab::with_baselines(configs);
    }
    runner.check(&configs)?;
    let is_built_in = args.input.is_none();
    let mut recipe = args.queries.add_to(Recipe {
        from: args.from,
        to: args.to,
        ..args
            .input_flags
            .recipe(args.input.unwrap_or(BUILT_IN_GRID.into()))
    });
    if is_built_in && recipe.queries.is_none() && recipe.random.is_none() {
        recipe.last.get_or_insert(BUILT_IN_QUERIES);
    }
    check_use(&configs, &runner, &recipe)?;
    let folder = args.out.map(Folder::create).transpose()?;

    let mut results = Results::new(runner.seed);
    let seed = runner.seed;
    if let Some(workload) = flags::load(move || recipe.load(seed))? {
        if workload.queries.iter().all(|query| query.blocked) {
            return Err(Failure::new("there is no query to race on"));
        }
        let mut bar = console::race_bar();
        results.rows = runner.run(&workload, &configs, &mut |event| bar.watch(event))?;
    }
    match args.json {
        true => console::print(serde_json::to_string(&results)?)?,
        false => console::print(ranking::text(&results))?,
    }
    ranking::warn(&results);
    if let Some(folder) = folder.filter(|_| !results.rows.is_empty()) {
        let page = folder.save("compare", &comparison(&results))?;
        console::note(format_args!(
            "wrote {}, with .md, .csv and .json",
            page.display()
        ));
    }
    let interrupted = runner.cancel.is_cancelled().then_some(Exit::Limit);
    Ok(Exit::gravest(
        results.rows.iter().map(ranking::exit).chain(interrupted),
    ))
}

/// Without an engine it is `hda`; and if nothing else varies, back-ends and schemes do.
fn with_defaults(mut matrix: Matrix) -> Result<Matrix, Failure> {
    if matrix.engine.is_empty() {
        matrix.engine = vec![Engine::Hda.into()];
        if matrix.comm.is_empty() && matrix.termination.is_empty() && matrix.configs()?.len() == 1 {
            matrix.comm = Comm::ALL.to_vec();
            matrix.termination = Termination::ALL.to_vec();
        }
        // One worker would send nothing.
        if matrix.threads.is_empty() && Machine::this().cores == 1 {
            matrix.threads = vec![2];
        }
    }
    Ok(matrix)
}

/// Refuses what none of the engines would heed.
fn check_use(configs: &[Config], runner: &Runner, recipe: &Recipe) -> Result<(), Failure> {
    let searches = (configs.iter()).any(|config| matches!(config.engine, Algorithm::Search(_)));
    let only_reads = configs
        .iter()
        .all(|config| config.engine == Algorithm::Read);
    if searches && recipe.from.is_some() && recipe.to.is_none() {
        return Err(Failure::new("a search needs `--to` as well as `--from`"));
    }
    let limits = &runner.limits;
    let unheeded = [
        ("timeout", only_reads && limits.timeout.is_some()),
        (
            "max-expansions",
            !searches && limits.max_expansions.is_some(),
        ),
        ("max-memory", !searches && limits.max_memory.is_some()),
        ("profile", !searches && runner.profile),
        ("to", !searches && recipe.to.is_some()),
        (
            "random-weights",
            !searches && recipe.random_weights.is_some(),
        ),
    ];
    match unheeded.iter().find(|(_, is_unheeded)| *is_unheeded) {
        Some((flag, _)) => Err(Failure::new(format!(
            "none of the chosen engines takes `--{flag}`"
        ))),
        None => Ok(()),
    }
}
