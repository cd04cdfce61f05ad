//! `starloom list`: the engines, and which seams each takes.

use serde_json::{Value, json};
use starloom::formats::Format;
use starloom::lab::report::{Field, Table};
use starloom::lab::{Algorithm, Config, ConfigOption, OPTIONS, SCHEMA, join};
use starloom::traverse::{self, Traversal};
use starloom::{Engine, Heuristic, Setting};

use crate::console;
use crate::exit::{Exit, Failure};
use crate::key_values::KeyValues;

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

/// The options that are seams. Each has a column.
fn seams() -> impl Iterator<Item = &'static ConfigOption> {
    use Setting::{Comm, Incumbent, Open, Partition, Termination};
    let seams = [Comm, Termination, Incumbent, Partition, Open].map(Some);
    OPTIONS
        .iter()
        .filter(move |option| seams.contains(&option.setting))
}

/// The values of a seam that an engine takes, by the check that every other command makes.
fn taken(engine: Algorithm, seam: &ConfigOption) -> Vec<String> {
    let mut names = seam.names();
    names.retain(|name| {
        let mut config = Config::new(engine);
        config.set(seam.field, name).is_ok() && config.check().is_ok()
    });
    names
}

/// The flags of the options that an engine takes. A group that has a flag of its own name is listed
/// by that alone.
fn options(engine: Algorithm) -> Vec<String> {
    let mut flags = Vec::new();
    match engine {
        Algorithm::Search(engine) => {
            for &setting in Setting::ALL.iter().filter(|&&it| engine.takes(it)) {
                let group = OPTIONS.iter().filter(|it| it.setting == Some(setting));
                match ConfigOption::named(setting.name()) {
                    Ok(option) => flags.push(option.flag()),
                    Err(_) => flags.extend(group.map(ConfigOption::flag)),
                }
            }
        }
        Algorithm::Traversal(engine) => {
            let taken = traverse::Setting::ALL
                .iter()
                .filter(|&&it| engine.takes(it));
            flags.extend(taken.map(ToString::to_string));
        }
        Algorithm::Read => {}
    }
    flags
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    match args.json {
        true => console::print(json())?,
        false => console::print(text())?,
    }
    Ok(Exit::Answer)
}

fn json() -> Value {
    let entry = |engine: Algorithm, kind: &str, value: Value| {
        let mut entry = json!({"name": engine.to_string(), kind: value});
        for seam in seams() {
            entry[seam.field] = taken(engine, seam).into();
        }
        entry["options"] = options(engine).into();
        entry
    };
    let search = |&engine: &Engine| entry(engine.into(), "exact", engine.is_exact().into());
    let traversal = |&it: &Traversal| entry(it.into(), "order", it.order().name().into());
    json!({
        "schema": SCHEMA,
        "engines": Value::from_iter(Engine::ALL.iter().map(search)),
        "traversals": Value::from_iter(Traversal::ALL.iter().map(traversal)),
        "heuristics": Heuristic::ALL,
        "formats": Format::ALL,
    })
}

fn text() -> String {
    let exact = |&it: &Engine| (it.into(), if it.is_exact() { "yes" } else { "no" });
    let order = |&it: &Traversal| (it.into(), it.order().name());
    let searches = Vec::from_iter(Engine::ALL.iter().map(exact));
    let traversals = Vec::from_iter(Traversal::ALL.iter().map(order));
    let searches = table("engine|exact", &searches);
    let traversals = table("traversal|order", &traversals);
    let mut names = KeyValues::default();
    for seam in seams() {
        names.add(seam.field, seam.names().join(", "));
    }
    names.add("heuristic", join(Heuristic::ALL, ", "));
    names.add("format", join(Format::ALL, ", "));
    format!("{searches}\n\n{traversals}\n\n{names}")
}

/// A line for each engine and its kind, with a column for each seam that any of them has.
fn table(titles: &str, engines: &[(Algorithm, &str)]) -> Table {
    let is_used = |seam: &&ConfigOption| engines.iter().any(|it| !taken(it.0, seam).is_empty());
    let seams = Vec::from_iter(seams().filter(is_used));
    let seam_titles = Vec::from_iter(seams.iter().map(|seam| seam.field));
    let mut table = Table::new(&format!("{titles}|{}|other options", seam_titles.join("|")));
    for &(engine, kind) in engines {
        let fields = table
            .rows
            .push_mut(vec![Field::text(engine.to_string()), Field::text(kind)]);
        for seam in &seams {
            let (mut missing, taken) = (seam.names(), taken(engine, seam));
            missing.retain(|name| !taken.contains(name));
            fields.push(Field::text(match (&missing[..], &taken[..]) {
                ([], _) => "all".to_owned(),
                (_, []) => "-".to_owned(),
                ([one], _) => format!("not {one}"),
                _ => taken.join(","),
            }));
        }
        let mut others = options(engine);
        others.retain(|option| !seam_titles.contains(&option.as_str()));
        fields.push(Field::text(others.join(" ")));
    }
    table
}
