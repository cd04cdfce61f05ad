//! `starloom list`: the engines, and which seams each takes.

use std::fmt::Display;

use serde_json::{Value, json};
use starloom::comm::Comm;
use starloom::formats::Format;
use starloom::lab::{Algorithm, Config, SCHEMA};
use starloom::termination::Termination;
use starloom::traverse::{self, Traversal};
use starloom::{Engine, Heuristic, Incumbent, OpenList, Partition, Setting};

use crate::console;
use crate::exit::{Exit, Failure};
use crate::summary::merged;
use crate::table::{Facts, Table};

/// Show the engines, and the back-ends, schemes and options that each takes
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom list
  starloom list --json")]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// The names of one seam: all of them, and those that some engine takes.
struct Seam {
    name: &'static str,
    all: Vec<String>,
    taken: Vec<String>,
}

fn all(choices: &[impl Display]) -> Vec<String> {
    choices.iter().map(ToString::to_string).collect()
}

/// Asks the same check as every other command does.
fn seams(engine: impl Into<Algorithm>) -> [Seam; 5] {
    fn seam<T: Copy + Display>(
        engine: Algorithm,
        name: &'static str,
        choices: &[T],
        set: fn(Config, T) -> Config,
    ) -> Seam {
        let is_taken = |&&choice: &&T| set(Config::new(engine), choice).check().is_ok();
        let taken = all(&Vec::from_iter(choices.iter().filter(is_taken)));
        Seam {
            name,
            all: all(choices),
            taken,
        }
    }
    let engine = engine.into();
    [
        seam(engine, "comm", Comm::ALL, Config::comm),
        seam(engine, "termination", Termination::ALL, Config::termination),
        seam(engine, "incumbent", Incumbent::ALL, Config::incumbent),
        seam(engine, "partition", Partition::ALL, Config::partition),
        seam(engine, "open", OpenList::ALL, Config::open),
    ]
}

fn search_options(engine: Engine) -> Vec<&'static str> {
    let flags = |setting: &Setting| match setting {
        Setting::Thresholds => vec!["give-threshold", "take-threshold"],
        _ => vec![setting.name()],
    };
    Setting::ALL
        .iter()
        .filter(|&&setting| engine.takes(setting))
        .flat_map(flags)
        .collect()
}

fn traversal_options(engine: Traversal) -> Vec<&'static str> {
    let taken = traverse::Setting::ALL
        .iter()
        .filter(|&&setting| engine.takes(setting));
    taken.map(|setting| setting.name()).collect()
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    match args.json {
        true => console::print(json())?,
        false => console::print(text())?,
    }
    Ok(Exit::Answer)
}

fn json() -> Value {
    let entry = |engine: Algorithm, kind: Value, options| {
        let seams = Value::from_iter(seams(engine).map(|seam| (seam.name, seam.taken)));
        merged([
            json!({"name": engine}),
            kind,
            seams,
            json!({"options": options}),
        ])
    };
    let search = |&engine: &Engine| {
        entry(
            engine.into(),
            json!({"exact": engine.is_exact()}),
            search_options(engine),
        )
    };
    let traversal = |&engine: &Traversal| {
        entry(
            engine.into(),
            json!({"order": engine.order().name()}),
            traversal_options(engine),
        )
    };
    json!({
        "schema": SCHEMA,
        "engines": Vec::from_iter(Engine::ALL.iter().map(search)),
        "traversals": Vec::from_iter(Traversal::ALL.iter().map(traversal)),
        "heuristics": Heuristic::ALL,
        "formats": Format::ALL,
    })
}

fn text() -> String {
    let mut searches = Table::new(&[
        "engine",
        "exact",
        "comm",
        "termination",
        "incumbent",
        "partition",
        "open",
        "other options",
    ]);
    for &engine in Engine::ALL {
        let exact = if engine.is_exact() { "yes" } else { "no" };
        searches.row(row(engine.into(), exact, search_options(engine)));
    }
    let mut traversals =
        Table::new(&["traversal", "order", "comm", "termination", "other options"]);
    for &engine in Traversal::ALL {
        let mut row = row(
            engine.into(),
            engine.order().name(),
            traversal_options(engine),
        );
        row.drain(4..7);
        traversals.row(row);
    }
    let mut names = Facts::default();
    for seam in seams(Engine::default()) {
        names.add(seam.name, seam.all.join(", "));
    }
    names.add("heuristic", all(Heuristic::ALL).join(", "));
    names.add("format", all(Format::ALL).join(", "));
    format!("{searches}\n\n{traversals}\n\n{names}")
}

fn row(engine: Algorithm, kind: &str, mut options: Vec<&str>) -> Vec<String> {
    let mut cells = vec![engine.to_string(), kind.to_owned()];
    for Seam { name, all, taken } in seams(engine) {
        options.retain(|&option| option != name);
        let missing = Vec::from_iter(all.iter().filter(|name| !taken.contains(name)));
        cells.push(match (&missing[..], &taken[..]) {
            ([], _) => "all".to_owned(),
            (_, []) => "-".to_owned(),
            ([one], _) => format!("not {one}"),
            _ => taken.join(","),
        });
    }
    cells.push(options.join(" "));
    cells
}
