//! `starloom simulate`: `hda` on virtual workers, in virtual time.

use std::path::PathBuf;

use starloom::lab::report::{self, Folder, Form};
use starloom::lab::simulate::{self, Forecast, GivenCosts};
use starloom::lab::units::{Seconds, count, time};
use starloom::lab::{Matrix, Recipe, Runner};
use starloom::{Engine, Heuristic, OpenList, Partition, Window};

use crate::exit::{Exit, Failure};
use crate::flags::{self, InputFlags, LimitFlags, QueryFlags, names};
use crate::table::{Facts, Table};
use crate::{console, interrupt, ranking};

/// Predict `hda` on more workers than this machine has cores
///
/// The real workers run on one thread, in virtual time, and every answer is verified. The costs
/// are measured here on the input itself, unless they are given.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom simulate grid:size=256,walls=0.2,weights=100 --workers 2,4,...,64
  starloom simulate tiles:8,7,6,0,4,1,2,5,3 --workers 8 --expansion-cost 1us --message-cost 10ns --latency 2us")]
pub struct Args {
    #[arg(help = flags::INPUT_HELP)]
    input: PathBuf,
    /// The counts of workers, up to 1024; `...` doubles the one before until the one after
    #[arg(long, value_name = "N,…", default_value = "2,4,...,1024", value_parser = workers)]
    workers: Workers,
    /// Which worker owns a state; a list
    #[arg(long, value_delimiter = ',', value_parser = names(Partition::ALL), default_value = "zobrist,abstract-zobrist")]
    partition: Vec<Partition>,
    /// The most states that travel together; a list
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "4,64")]
    batch_size: Vec<usize>,
    /// Whether a worker that is far ahead waits for the others; a list
    #[arg(long, value_delimiter = ',', value_parser = names(Window::ALL))]
    window: Vec<Window>,
    /// The kind of open list
    #[arg(long, value_parser = names(OpenList::ALL))]
    open: Option<OpenList>,
    /// The estimate [default: the strongest admissible one that needs no preparation]
    #[arg(long, value_parser = names(Heuristic::ALL))]
    heuristic: Option<Heuristic>,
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
    costs: CostFlags,
    #[command(flatten)]
    queries: QueryFlags,
    /// One query's start
    #[arg(long, value_name = "NODE", requires = "to", conflicts_with_all = ["queries", "random"])]
    from: Option<String>,
    /// Its goal
    #[arg(long, value_name = "NODE", requires = "from")]
    to: Option<String>,
    #[command(flatten)]
    input_flags: InputFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Args)]
#[command(
    next_help_heading = "Costs (with the first three nothing is measured, and the others default to 0)"
)]
struct CostFlags {
    /// One expansion, such as 50ns
    #[arg(long, value_name = "TIME")]
    expansion_cost: Option<Seconds>,
    /// Passing on one state
    #[arg(long, value_name = "TIME")]
    message_cost: Option<Seconds>,
    /// From a send until the recipient can see it
    #[arg(long, value_name = "TIME")]
    latency: Option<Seconds>,
    /// Passing on one batch, whatever its size
    #[arg(long, value_name = "TIME")]
    batch_cost: Option<Seconds>,
    /// What an expansion takes besides when there are several workers
    #[arg(long, value_name = "TIME")]
    routing_cost: Option<Seconds>,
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
        limits: args.limits.into(),
        seed: args.input_flags.seed,
        cancel: interrupt::handle(),
        ..Runner::default()
    };
    let matrix = Matrix {
        engine: vec![Engine::Hda.into()],
        threads: args.workers.0,
        partition: args.partition,
        batch_size: args.batch_size,
        window: args.window,
        open: Vec::from_iter(args.open),
        heuristic: Vec::from_iter(args.heuristic),
        ..Matrix::default()
    };
    let given = GivenCosts {
        expansion: args.costs.expansion_cost,
        message: args.costs.message_cost,
        latency: args.costs.latency,
        batch: args.costs.batch_cost,
        routing: args.costs.routing_cost,
    };
    let configs = matrix.configs()?;
    simulate::check(&runner, &configs, &given)?;
    let folder = args.out.map(Folder::create).transpose()?;
    let recipe = args.queries.add_to(Recipe {
        from: args.from,
        to: args.to,
        ..args.input_flags.recipe(args.input)
    });
    let seed = runner.seed;
    let Some(workload) = flags::load(move || recipe.load(seed))? else {
        return Ok(Exit::Limit);
    };
    if workload.queries.iter().all(|query| query.blocked) {
        return Err(Failure::new("there is no query to simulate"));
    }

    let mut bar = console::race_bar();
    let forecast = simulate::run(&runner, &workload, &configs, &given, &mut |event| {
        bar.watch(event)
    })?;
    drop(bar);
    let report = forecast.report();
    match args.json {
        true => console::print(report.render(Form::Json).trim_end())?,
        false => console::print(text(&forecast))?,
    }
    if forecast.results.machine.debug_build && !given.are_complete() {
        console::warn("this is a debug build, whose costs mean little: build with `--release`");
    }
    let rows = &forecast.results.rows;
    for (row, cause) in rows
        .iter()
        .filter_map(|row| Some((row, row.cause.as_ref()?)))
    {
        console::error(format_args!(
            "`{}` ({}): {cause}",
            row.requested, row.status
        ));
    }
    if let Some(folder) = folder {
        let page = folder.save("simulate", &report)?;
        console::note(format_args!("the report is in {}", page.display()));
    }
    let interrupted = runner.cancel.is_cancelled().then_some(Exit::Limit);
    Ok(Exit::gravest(
        rows.iter().map(ranking::exit).chain(interrupted),
    ))
}

fn text(forecast: &Forecast) -> Facts {
    let (mut facts, baseline) = (Facts::default(), &forecast.results.rows[0]);
    facts.add("input", &baseline.workload);
    let Some(seconds) = baseline.median_seconds else {
        facts.add(
            "status",
            format_args!(
                "{}: `astar` did not finish, so nothing was simulated",
                baseline.status
            ),
        );
        return facts;
    };
    facts.add("costs", forecast.costs_in_words());
    let expanded = count(baseline.counts.expanded);
    facts.add(
        "astar",
        format_args!("{expanded} expansions, simulated time {}", time(seconds)),
    );
    facts.append(plain(forecast.table()));
    if !forecast.checks.is_empty() {
        facts.append(plain(forecast.check_table()));
    }
    facts
}

fn plain(table: report::Table) -> Table {
    // A plain table keeps only titles that live for ever.
    let title = |column: &report::Column| &*format!(">{}", column.name).leak();
    let mut plain = Table::new(&Vec::from_iter(table.columns.iter().map(title)));
    for row in table.rows {
        plain.row(row.into_iter().map(|field| field.text));
    }
    plain
}
