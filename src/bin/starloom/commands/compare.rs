//! `starloom compare`: the built-in questions, or a matrix of configurations, or a plan.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use starloom::Engine;
use starloom::comm::Comm;
use starloom::lab::compare::{self, Comparison, Question, Rounds};
use starloom::lab::flags::{MatrixFlags, names};
use starloom::lab::report::{self, Folder};
use starloom::lab::reproduce::{Plan, PlanOptions, PlanRun};
use starloom::lab::units::Seconds;
use starloom::lab::{self, Algorithm, Config, InputSpec, Limits, Machine, Matrix, Results, Runner};
use starloom::termination::Termination;

use super::reproduce;
use crate::exit::{Exit, Failure};
use crate::flags::{self, EndpointFlags, InputFlags, QueryFlags};
use crate::{console, interrupt, warnings};

const BUILT_IN_GRID: &str = "grid:size=1024,walls=0.2,weights=100,seed=1";
/// A frontier must be long for threads to pay, so the race is kept short by few queries.
const BUILT_IN_QUERIES: usize = 2;
const DEFAULT_TIME: Duration = Duration::from_secs(35);
/// Enough rounds for an interval between any two of the built-in choices.
const VIRTUAL_ROUNDS: usize = 12;

/// Find which back-end, scheme or engine is the fastest, by how much, and why
///
/// Alone, it asks four questions: which back-end, which termination scheme, which incumbent, and
/// whether threads pay. With an INPUT or lists of options, each engine runs with every combination
/// of the values that it takes, beside its sequential baseline. Every answer is verified.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom compare
  starloom compare road:nodes=200000 --engine hda,bidirectional --threads 2,4 --comm spsc,mutex
  starloom compare kronecker:scale=16 --engine hybrid-bfs,bag-bfs --threads 1,2 --out report")]
pub struct Args {
    #[arg(help = format!("{} [default with options: {BUILT_IN_GRID} --last {BUILT_IN_QUERIES}]", flags::INPUT_HELP))]
    input: Option<PathBuf>,
    /// Searches, traversals, or `read` to time the reader, with commas between [default: hda]
    #[arg(long, value_delimiter = ',', value_parser = names(&Algorithm::all()))]
    engine: Vec<Algorithm>,
    /// Add rounds for the orders that are still open, for about this long [default: 35s]
    #[arg(long, value_name = "TIME", conflicts_with = "repetitions")]
    time: Option<Seconds>,
    /// Print every row before the answer
    #[arg(long)]
    all: bool,
    /// Say what has changed since these results, which `--json` or `--out` wrote
    #[arg(long, value_name = "OLD.json")]
    against: Option<PathBuf>,
    /// Give each configuration exactly N timed runs, in place of --time or a plan's number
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
        "time", "all", "against", "from", "to", "FileFlags", "random_weights",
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

fn race(mut args: Args) -> Result<Exit, Failure> {
    if cfg!(starloom_virtual) {
        if args.time.is_some() {
            return Err(Failure::new(
                "on virtual cores the rounds must not depend on the real time: give `--repetitions`, not `--time`",
            ));
        }
        args.repetitions.get_or_insert(VIRTUAL_ROUNDS);
    }
    let runner = Runner {
        // Within a time that the user gives, a single round may have to do.
        repetitions: args
            .repetitions
            .or(args.time.map(|_| 1))
            .unwrap_or(Runner::default().repetitions),
        warm_up: !args.no_warm_up,
        limits: args.limits,
        seed: args.input_flags.seed,
        profile: args.profile,
        cancel: interrupt::handle(),
    };
    let mut matrix = args.matrix.0;
    matrix.engines = args.engine;
    let is_built_in = args.input.is_none();
    let spec = args
        .input_flags
        .spec(args.input.unwrap_or(BUILT_IN_GRID.into()));
    let mut spec = args.queries.add_to(args.endpoints.add_to(spec));
    let is_bare = is_built_in
        && matrix == Matrix::default()
        && spec == InputSpec::new(BUILT_IN_GRID)
        && !args.no_baseline;
    let mut configs = with_defaults(matrix)?.configs()?;
    if !args.no_baseline {
        configs = lab::with_baselines(configs);
    }
    runner.check(&configs)?;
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
    let earlier = args.against.as_deref().map(read_results).transpose()?;
    let folder = args.out.map(Folder::create).transpose()?;

    let mut results = Results::new(runner.seed);
    let time = args
        .repetitions
        .is_none()
        .then(|| args.time.map_or(DEFAULT_TIME, |it| it.0));
    if is_bare {
        ask_questions(&runner, time, &mut results)?;
    } else if let Some(workload) = flags::load(spec, runner.seed, InputSpec::load)? {
        if workload.open_queries().next().is_none() {
            return Err(Failure::new("there is no query to race on"));
        }
        if let Some(summary) = workload.summary.as_ref().filter(|_| !args.json) {
            console::note(format_args!("read {summary}"));
        }
        let comparison = Comparison {
            runner: &runner,
            workload: &workload,
            configs: &configs,
            rounds: time.map_or(Rounds::Fixed, Rounds::Within),
            question: None,
        };
        let mut bar = console::progress_bar();
        comparison.run(&mut results, &mut |config, share| {
            bar.show_share(share, config)
        })?;
    }
    results.changes = earlier.map(|earlier| compare::changes(&results.rows, &earlier.rows));
    match args.json {
        true => console::print(results.json())?,
        false => console::print(text(&results, args.all))?,
    }
    warnings::of_comparison(&results);
    if let Some(folder) = folder.filter(|_| !results.rows.is_empty()) {
        let page = folder.save("compare", &report::comparison(&results))?;
        console::note_report(&page);
    }
    Ok(Exit::of_rows(&results.rows, runner.cancel.is_cancelled()))
}

/// The time that a question leaves unused goes to those after it.
fn ask_questions(
    runner: &Runner,
    time: Option<Duration>,
    results: &mut Results,
) -> Result<(), Failure> {
    let weight = |questions: &[Question]| questions.iter().map(|it| it.weight()).sum::<f64>();
    let (mut bar, started, all) = (
        console::progress_bar(),
        Instant::now(),
        weight(Question::ALL),
    );
    for (index, &question) in Question::ALL.iter().enumerate() {
        if runner.cancel.is_cancelled() {
            break;
        }
        let (own, left) = (question.weight(), weight(&Question::ALL[index..]));
        let workload = question.workload(runner.seed)?;
        let time = time.map(|time| time.saturating_sub(started.elapsed()).mul_f64(own / left));
        let comparison = Comparison {
            runner,
            workload: &workload,
            configs: &question.configs()?,
            rounds: time.map_or(Rounds::Fixed, Rounds::Within),
            question: Some(question),
        };
        comparison.run(results, &mut |_, share| {
            bar.show_share((all - left + share * own) / all, question.title())
        })?;
    }
    Ok(())
}

fn read_results(path: &Path) -> Result<Results, Failure> {
    let in_file = |cause: String| Failure::new(format!("{}: {cause}", path.display()));
    let text = std::fs::read_to_string(path).map_err(|error| in_file(error.to_string()))?;
    Results::from_json(&text).map_err(|error| in_file(error.to_string()))
}

/// If nothing varied there is no finding, and the rows are all that there is to show.
fn text(results: &Results, shows_all: bool) -> String {
    let has_findings = !results.findings.is_empty();
    let parts = [
        (shows_all || !has_findings).then(|| report::ranking_text(results)),
        has_findings.then(|| report::answer_text(results)),
        #[cfg(starloom_virtual)]
        report::simulated_rows_text(&results.rows),
        report::changes_text(results),
    ];
    lab::join(parts.iter().flatten(), "\n\n")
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
