//! `starloom distances`: the cost from a node to every node that it can reach.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::time::Instant;

use serde_json::json;
use starloom::lab::units::{count, time};
use starloom::lab::{Distances, InputSpec, Node, Purpose, SCHEMA, Workload};
use starloom::{Limit, Status};

use crate::exit::{Exit, Failure};
use crate::flags::{self, InputFlags};
use crate::key_values::KeyValues;
use crate::output::OutputFile;
use crate::summary::{self, cost_json, merged};
use crate::{console, interrupt};

/// Find the cost from one node to every node that it can reach
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom distances road:nodes=100 --from 1
  starloom distances grid:size=512,weights=9 --from 0,0 --out costs.tsv")]
pub struct Args {
    #[arg(help = flags::INPUT_HELP)]
    input: PathBuf,
    /// The source: a node's id or name, or a cell as `x,y`
    #[arg(
        long,
        value_name = "NODE",
        allow_negative_numbers = true,
        required_unless_present = "queries"
    )]
    from: Option<String>,
    /// Several sources: a DIMACS .ss file, or the starts of a file of queries
    #[arg(long, value_name = "FILE", conflicts_with = "from")]
    queries: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Write each node with its cost, separated by a tab, and leave them out of the text
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    input_flags: InputFlags,
}

type FromSources<'a> = [(Node, Distances<'a>)];

pub fn run(args: Args) -> Result<Exit, Failure> {
    let (seed, cancel) = (args.input_flags.seed, interrupt::handle());
    let file = OutputFile::check(args.out, &args.input)?;
    let head = json!({"schema": SCHEMA, "input": args.input.display().to_string()});
    let has_list = args.queries.is_some();
    let spec = InputSpec {
        from: args.from,
        queries: args.queries,
        purpose: Purpose::Distances,
        ..args.input_flags.spec(args.input)
    };
    let cancelled = || {
        let fields = json!({"status": Status::Limit, "limit": Limit::Cancelled, "reached": 0, "distances": []});
        match args.json {
            true => console::print(merged(&[head.clone(), fields]))?,
            false => console::print(summary::stopped_by(Limit::Cancelled))?,
        }
        Ok(Exit::Limit)
    };
    let Some(workload) = flags::load(spec, seed, InputSpec::load_as_given)? else {
        return cancelled();
    };
    let (started, mut all) = (Instant::now(), Vec::new());
    for query in &workload.queries {
        match workload.domain.distances(query.from, &cancel)? {
            Some(distances) => all.push((query.from, distances)),
            None => return cancelled(),
        }
    }
    let (load, search) = (
        workload.load_time.as_secs_f64(),
        started.elapsed().as_secs_f64(),
    );
    if all.iter().any(|(_, distances)| distances.may_be_inexact()) {
        console::warn(
            "the weights span too many digits to be added exactly, so the smallest costs may be off",
        );
    }
    if let Some(file) = &file {
        file.write(|sink| write_table(sink, &workload, &all, has_list))?;
    }

    // The costs are streamed, since as one JSON value they would take many times their memory.
    let mut out = BufWriter::new(io::stdout().lock());
    let written = if args.json {
        let fields =
            json!({"status": Status::Solved, "load_seconds": load, "search_seconds": search});
        let head = merged(&[head, fields]).to_string();
        write!(out, "{},", &head[..head.len() - 1])
            .and_then(|()| write_json(&mut out, &workload, &all, has_list))
    } else {
        let mut lines = KeyValues::default();
        lines.add(
            "reached",
            count(
                all.iter()
                    .map(|(_, distances)| distances.reached() as u64)
                    .sum(),
            ),
        );
        summary::add_input(&mut lines, workload.summary.as_ref());
        lines.add("load", time(load));
        lines.add("search", time(search));
        match file {
            Some(_) => writeln!(out, "{lines}"),
            None => write_table(&mut out, &workload, &all, has_list)
                .and_then(|()| writeln!(out, "\n{lines}")),
        }
    };
    console::unless_closed(written.and_then(|()| out.flush()))?;
    Ok(Exit::Answer)
}

fn write_table(
    out: &mut dyn Write,
    workload: &Workload,
    all: &FromSources<'_>,
    has_list: bool,
) -> io::Result<()> {
    writeln!(out, "{}node\tcost", if has_list { "from\t" } else { "" })?;
    for (source, distances) in all {
        for (node, cost) in distances.iter() {
            if has_list {
                write!(out, "{}\t", workload.domain.label(*source))?;
            }
            writeln!(out, "{}\t{cost}", workload.domain.label(node))?;
        }
    }
    Ok(())
}

/// Ends an object with the fields of one source, or with `results`, which has those of each.
fn write_json(
    out: &mut dyn Write,
    workload: &Workload,
    all: &FromSources<'_>,
    has_list: bool,
) -> io::Result<()> {
    let comma = |index: usize| if index > 0 { "," } else { "" };
    if has_list {
        write!(out, "\"results\":[")?;
    }
    for (index, (source, distances)) in all.iter().enumerate() {
        let (from, reached) = (json!(workload.domain.label(*source)), distances.reached());
        let open = if has_list { "{" } else { "" };
        write!(
            out,
            "{}{open}\"from\":{from},\"reached\":{reached},\"distances\":[",
            comma(index)
        )?;
        for (index, (node, cost)) in distances.iter().enumerate() {
            let pair = json!([workload.domain.label(node), cost_json(Some(cost))]);
            write!(out, "{}{pair}", comma(index))?;
        }
        write!(out, "]}}")?;
    }
    writeln!(out, "{}", if has_list { "]}" } else { "" })
}
