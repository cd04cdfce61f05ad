//! `starloom batch`: many queries.

use std::path::PathBuf;

use serde_json::{Value, json};
use starloom::lab::batch::{Answers, Batch, Check, Reply, Verdict};
use starloom::lab::units::{count, time};
use starloom::lab::{Query, Recipe, Workload};
use starloom::{Engine, Status};

use crate::exit::{Exit, Failure};
use crate::flags::{self, EngineFlags, InputFlags, LimitFlags, QueryFlags, names};
use crate::summary::{self, Request, cost_json, merged};
use crate::table::{Facts, Table, cell};
use crate::{console, interrupt};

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
    #[arg(help = flags::INPUT_HELP)]
    input: PathBuf,
    /// The search algorithm
    #[arg(long, default_value_t, value_parser = names(Engine::ALL))]
    engine: Engine,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Check costs that have no published answer against a plain reference search
    #[arg(long)]
    verify: bool,
    /// Measure message latency, inbox depth, idle spells, lock waits and CAS retries
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    queries: QueryFlags,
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
    let mut batch = Batch::new(&config, &request.limits, seed, interrupt::handle())?;
    batch.options.profile = args.profile;
    batch.check = if args.verify {
        Check::Reference
    } else {
        Check::Published
    };

    let recipe = args.queries.add_to(Recipe {
        reversed: args.engine.is_two_sided(),
        ..args.input_flags.recipe(args.input)
    });
    let query_file = recipe
        .queries
        .clone()
        .unwrap_or_else(|| recipe.input.clone());
    let Some(workload) = flags::load(move || recipe.load(seed))? else {
        if args.json {
            let fields = json(&[], &Answers::default(), 0.0);
            console::print(
                request.json(&config, merged([fields, json!({"status": Status::Limit})])),
            )?;
        }
        return Ok(Exit::Limit);
    };

    if workload.queries.is_empty() {
        return Err(Failure::new("there is no query to answer"));
    }

    let (mut bar, total) = (console::race_bar(), workload.queries.len() as u64);
    let answers = batch.run(&workload, &mut |done| {
        bar.show(done as u64, total, "queries")
    })?;
    drop(bar);
    answers.caveats.iter().for_each(console::warn);
    console::warn_of_threads(
        answers
            .tally
            .configuration
            .threads
            .max(Some(answers.side_by_side)),
    );
    for (query, reply) in workload.queries.iter().zip(&answers.replies) {
        if let Verdict::Wrong(fault) = &reply.verdict {
            let place = cell(
                query
                    .line
                    .map(|line| format!("{}, line {line}: ", query_file.display())),
            );
            console::error(format_args!(
                "{place}{} to {}: {fault}",
                query.from, query.to
            ));
        }
    }
    if args.json {
        let fields = json(
            &workload.queries,
            &answers,
            workload.load_time.as_secs_f64(),
        );
        let config = if answers.tally.counts.workers.is_empty() {
            &config
        } else {
            &answers.tally.configuration
        };
        console::print(request.json(config, fields))?;
    } else {
        console::print(text(&workload, &answers))?;
    }
    Ok(Exit::gravest(answers.replies.iter().map(exit)))
}

fn exit(reply: &Reply) -> Exit {
    match reply.verdict {
        Verdict::Wrong(_) => Exit::Wrong,
        Verdict::Blocked => Exit::BadInput,
        Verdict::Passed if reply.status != Status::Limit => Exit::Answer,
        Verdict::Passed | Verdict::Interrupted => Exit::Limit,
    }
}

fn status(reply: &Reply) -> &'static str {
    match reply.verdict {
        Verdict::Blocked => "blocked",
        _ => reply.status.name(),
    }
}

fn how_many(answers: &Answers, ending: Exit) -> u64 {
    answers
        .replies
        .iter()
        .filter(|reply| exit(reply) == ending)
        .count() as u64
}

fn json(queries: &[Query], answers: &Answers, load_seconds: f64) -> Value {
    let result = |(query, reply): (&Query, &Reply)| {
        json!({
            "line": query.line,
            "from": query.from,
            "to": query.to,
            "status": status(reply),
            "cost": cost_json(reply.cost),
            "optimal": reply.optimal,
            "published": query.answer.and_then(|answer| answer.length),
            "wrong": exit(reply) == Exit::Wrong,
            "expanded": reply.expanded,
            "search_seconds": reply.time.as_secs_f64(),
        })
    };
    let fields = json!({
        "results": Vec::from_iter(queries.iter().zip(&answers.replies).map(result)),
        "wrong": how_many(answers, Exit::Wrong),
        "blocked": how_many(answers, Exit::BadInput),
        "side_by_side": answers.side_by_side,
        "load_seconds": load_seconds,
        "wall_seconds": answers.wall_time.as_secs_f64(),
    });
    merged([fields, summary::tally_json(&answers.tally)])
}

fn text(workload: &Workload, answers: &Answers) -> String {
    let titles = [
        ">line",
        ">from",
        ">to",
        "status",
        ">cost",
        ">published",
        ">expanded",
        ">time",
        "",
    ];
    let mut table = Table::new(&titles);
    for (query, reply) in workload.queries.iter().zip(&answers.replies) {
        let decimals = |cost: starloom::Distance| {
            if cost.as_integer().is_some() {
                cost.to_string()
            } else {
                format!("{:.8}", cost.as_f64())
            }
        };
        table.row([
            cell(query.line),
            query.from.to_string(),
            query.to.to_string(),
            status(reply).to_owned(),
            cell(reply.cost.map(decimals)),
            cell(query.answer.and_then(|answer| answer.length)),
            count(reply.expanded),
            time(reply.time.as_secs_f64()),
            cell((exit(reply) == Exit::Wrong).then_some("WRONG")),
        ]);
    }
    let published = workload
        .queries
        .iter()
        .filter(|query| query.answer.is_some());
    let mut facts = Facts::default();
    let (all, published) = (workload.queries.len() as u64, published.count() as u64);
    facts.add(
        "queries",
        format_args!(
            "{}, {} with a published answer",
            count(all),
            count(published)
        ),
    );
    facts.add("wrong", count(how_many(answers, Exit::Wrong)));
    for (name, ending) in [("blocked", Exit::BadInput), ("at a limit", Exit::Limit)] {
        if let found @ 1.. = how_many(answers, ending) {
            facts.add(name, count(found));
        }
    }
    facts.add("engine", &answers.tally.configuration);
    facts.add("load", time(workload.load_time.as_secs_f64()));
    let wall = time(answers.wall_time.as_secs_f64());
    facts.add(
        "wall",
        format_args!("{wall}, {} at a time", answers.side_by_side),
    );
    summary::add_tally(&mut facts, &answers.tally);
    format!("{table}\n\n{facts}")
}
