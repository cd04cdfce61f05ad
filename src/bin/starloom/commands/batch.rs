//! `starloom batch`: many queries.

use serde_json::{Value, json};
use starloom::Status;
use starloom::lab::batch::{BatchResults, CostCheck, QueryResult, QueryRunner, Verification};
use starloom::lab::report::{Field, Table};
use starloom::lab::units::{count, time};
use starloom::lab::{Domain, InputSpec, Purpose, Query, Workload};

use crate::exit::{Exit, Failure};
use crate::flags::{self, QueryFlags, SearchFlags};
use crate::key_values::KeyValues;
use crate::summary::{self, Request, cost_json, merged};
use crate::{console, interrupt, warnings};

/// Answer many queries, and check them against their published answers
///
/// With a sequential engine or `auto`, --threads answers that many queries side by side.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom batch road:nodes=100000 --random 100 --engine astar --threads 2
  starloom batch Milan_0_1024.map.scen --last 200
  starloom batch USA-road-d.NY.gr.gz --queries USA-road-d.NY.p2p --json")]
pub struct Args {
    /// The goal of a list of boards [default: 0,1,2,…]
    #[arg(long, value_name = "BOARD", conflicts_with_all = ["queries", "random"])]
    to: Option<String>,
    #[command(flatten)]
    common: SearchFlags,
    #[command(flatten)]
    queries: QueryFlags,
}

pub fn run(
    Args {
        to,
        common,
        queries,
    }: Args,
) -> Result<Exit, Failure> {
    let (seed, config, as_json) = (common.input_flags.seed, common.config(), common.json);
    let request = Request::new(&common.input, seed, common.limits);
    let mut batch = QueryRunner::new(&config, &request.limits, seed, interrupt::handle())?;
    batch.options.profile = common.profile;
    if common.verify {
        batch.check = CostCheck::Reference;
    }

    let spec = InputSpec {
        to,
        purpose: Purpose::Batch,
        ..queries.add_to(common.spec())
    };
    let query_file = spec.queries.as_ref().unwrap_or(&spec.input).clone();
    let Some(workload) = flags::load(spec, seed, InputSpec::load)? else {
        if as_json {
            let fields = json(&Domain::Tiles, &[], &BatchResults::default(), 0.0);
            console::print(
                request.json(&config, merged(&[fields, json!({"status": Status::Limit})])),
            )?;
        }
        return Ok(Exit::Limit);
    };

    if workload.queries.is_empty() {
        return Err(Failure::new("there is no query to answer"));
    }

    let (mut bar, total) = (console::progress_bar(), workload.queries.len() as u64);
    let answers = batch.run(&workload, &mut |done| {
        bar.show(done as u64, total, "queries")
    })?;
    drop(bar);
    answers.caveats.iter().for_each(console::warn);
    warnings::of_threads(
        answers
            .totals
            .configuration
            .threads
            .max(Some(answers.side_by_side)),
    );
    let results = workload.queries.iter().zip(&answers.results);
    let unreachable = results
        .clone()
        .filter(|(_, result)| result.status == Status::Unreachable);
    workload
        .hint(&mut unreachable.map(|(query, _)| query))
        .into_iter()
        .for_each(console::warn);
    for (query, result) in results {
        if let Verification::Wrong(fault) = &result.verdict {
            let place = query
                .line
                .map(|line| format!("{}, line {line}: ", query_file.display()));
            console::error(format_args!(
                "{}{}: {fault}",
                place.unwrap_or_default(),
                workload.domain.describe(query)
            ));
        }
    }
    if as_json {
        let load_seconds = workload.load_time.as_secs_f64();
        let fields = json(&workload.domain, &workload.queries, &answers, load_seconds);
        let config = if answers.totals.counts.workers.is_empty() {
            &config
        } else {
            &answers.totals.configuration
        };
        console::print(request.json(config, fields))?;
    } else {
        console::print(text(&workload, &answers))?;
    }
    Ok(Exit::gravest(answers.results.iter().map(exit)))
}

fn exit(result: &QueryResult) -> Exit {
    match result.verdict {
        Verification::Wrong(_) => Exit::Wrong,
        Verification::Blocked => Exit::BadInput,
        Verification::Passed if result.status != Status::Limit => Exit::Answer,
        Verification::Passed | Verification::Interrupted => Exit::Limit,
    }
}

fn status(result: &QueryResult) -> &'static str {
    match result.verdict {
        Verification::Blocked => "blocked",
        _ => result.status.name(),
    }
}

fn how_many(answers: &BatchResults, ending: Exit) -> u64 {
    answers
        .results
        .iter()
        .filter(|result| exit(result) == ending)
        .count() as u64
}

fn json(domain: &Domain, queries: &[Query], answers: &BatchResults, load_seconds: f64) -> Value {
    let entry = |(query, result): (&Query, &QueryResult)| {
        json!({
            "line": query.line,
            "from": domain.label(query.from),
            "to": domain.label(query.to),
            "status": status(result),
            "cost": cost_json(result.cost),
            "optimal": result.optimal,
            "published": query.answer.and_then(|answer| answer.length),
            "wrong": exit(result) == Exit::Wrong,
            "expanded": result.expanded,
            "search_seconds": result.time.as_secs_f64(),
        })
    };
    let fields = json!({
        "results": Vec::from_iter(queries.iter().zip(&answers.results).map(entry)),
        "wrong": how_many(answers, Exit::Wrong),
        "blocked": how_many(answers, Exit::BadInput),
        "side_by_side": answers.side_by_side,
        "load_seconds": load_seconds,
        "wall_seconds": answers.wall_time.as_secs_f64(),
    });
    merged(&[fields, answers.totals.json()])
}

fn text(workload: &Workload, answers: &BatchResults) -> String {
    let mut table = Table::new("line|from|to|status|cost|published|expanded|time|");
    for (query, result) in workload.queries.iter().zip(&answers.results) {
        let plain = |number: f64| number.to_string();
        let cost = |cost: f64| match result.cost.and_then(|cost| cost.as_integer()) {
            Some(whole) => whole.to_string(),
            None if cost < 1e-4 => format!("{cost:e}"),
            None => format!("{cost:.8}"),
        };
        table.rows.push(vec![
            Field::optional(query.line.map(|line| line as f64), plain),
            Field::text(workload.domain.label(query.from).to_string()),
            Field::text(workload.domain.label(query.to).to_string()),
            Field::text(status(result)),
            Field::optional(result.cost.map(|cost| cost.as_f64()), cost),
            Field::optional(query.answer.and_then(|answer| answer.length), plain),
            Field::count(result.expanded),
            Field::number(result.time.as_secs_f64(), summary::engine_time),
            Field::text(if exit(result) == Exit::Wrong {
                "WRONG"
            } else {
                ""
            }),
        ]);
    }
    let published = workload.queries.iter().filter(|it| it.answer.is_some());
    let mut lines = KeyValues::default();
    let (all, published) = (workload.queries.len() as u64, published.count() as u64);
    let (all, published) = (count(all), count(published));
    let queries = format!("{all}, {published} with a published answer");
    lines.add("queries", queries);
    lines.add("wrong", count(how_many(answers, Exit::Wrong)));
    for (name, ending) in [("blocked", Exit::BadInput), ("at a limit", Exit::Limit)] {
        if let found @ 1.. = how_many(answers, ending) {
            lines.add(name, count(found));
        }
    }
    summary::add_input(&mut lines, workload.summary.as_ref());
    lines.add("engine", &answers.totals.configuration);
    lines.add("load", time(workload.load_time.as_secs_f64()));
    let wall = summary::engine_time(answers.wall_time.as_secs_f64());
    let at_once = answers.side_by_side;
    lines.add("wall", format_args!("{wall}, {at_once} at a time"));
    summary::add_totals(&mut lines, &answers.totals);
    format!("{table}\n\n{lines}")
}
