//! A plan as its file spells it. Plans are kept for good: a key may be added, but none is renamed
//! or removed without a new [`VERSION`].

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use toml::{Table, Value};

use super::metric::Metric;
use crate::UnknownName;
use crate::formats::{Columns, Format};
use crate::lab::report::picture::Colouring;
use crate::lab::units::{Bytes, Seconds, plain_text};
use crate::lab::{Config, ConfigOption, Matrix};

/// The version of the format that this release reads.
pub(super) const VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PlanFile {
    #[serde(rename = "version")]
    _version: i64,
    pub(super) title: Option<String>,
    pub(super) about: Option<String>,
    pub(super) input: BTreeMap<String, InputDeclaration>,
    /// What a series can `use`.
    #[serde(default)]
    pub(super) series: BTreeMap<String, Table>,
    pub(super) experiment: Vec<Experiment>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct InputDeclaration {
    pub(super) label: Option<String>,
    /// A file, a generator or a puzzle.
    pub(super) source: Option<String>,
    /// The generator for when there is no source, or one of its files is missing.
    pub(super) stand_in: Option<String>,
    /// The generator for a quick run.
    pub(super) quick: Option<String>,

    // These belong to the source, and mean nothing on a stand-in.
    pub(super) format: Option<Format>,
    pub(super) coords: Option<PathBuf>,
    #[serde(default)]
    pub(super) undirected: bool,
    pub(super) columns: Option<Columns>,
    pub(super) from: Option<Name>,
    pub(super) to: Option<Name>,
    pub(super) queries: Option<PathBuf>,
    pub(super) least_cost: Option<f64>,

    /// A query's ends as shares of the width and height, for an input that has no query.
    pub(super) across: Option<[[f64; 2]; 2]>,
    pub(super) random: Option<usize>,
    pub(super) last: Option<usize>,
    pub(super) random_weights: Option<u32>,
    /// The format into which the input is first converted, for timing `read`.
    pub(super) read_as: Option<Format>,

    pub(super) repetitions: Option<usize>,
    pub(super) warm_up: Option<bool>,
    pub(super) timeout: Option<Seconds>,
    pub(super) max_expansions: Option<u64>,
    pub(super) max_memory: Option<Bytes>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Experiment {
    pub(super) id: String,
    pub(super) title: Option<String>,
    pub(super) about: Option<String>,
    /// The input and options for every series that takes them.
    #[serde(default)]
    pub(super) set: Table,
    /// As `set`, with a value for each row.
    #[serde(default)]
    pub(super) vary: BTreeMap<String, Vec<Value>>,
    /// In place of `vary` and `series`: lists to be crossed and ranked, as in `compare`.
    pub(super) matrix: Option<Table>,
    pub(super) show: Option<Vec<Metric>>,
    /// Columns of text.
    #[serde(default)]
    pub(super) notes: BTreeMap<String, Vec<String>>,
    #[serde(default)]
    pub(super) series: Vec<Table>,
    #[serde(default)]
    pub(super) claim: Vec<Claim>,
    #[serde(default)]
    pub(super) pictures: Vec<PictureDeclaration>,
}

/// A series, once what it uses has been filled in.
pub(super) struct Series {
    pub(super) name: String,
    pub(super) against: Option<String>,
    pub(super) show: Option<Vec<Metric>>,
    pub(super) rows: Option<Vec<Name>>,
    pub(super) published: BTreeMap<String, Vec<f64>>,
    pub(super) reversed: bool,
    /// The input and the options.
    pub(super) settings: Table,
}

impl Series {
    pub(super) fn new(mut table: Table) -> Result<Self, String> {
        let rows = take(&mut table, "rows", |rows| {
            list(rows, |name| Some(Name(plain_text(name))))
        })?;
        let text = |text: &Value| text.as_str().map(str::to_owned);
        let figures = |row: &Value| {
            list(row, |it| {
                it.as_float().or(it.as_integer().map(|it| it as f64))
            })
        };
        let published = take(&mut table, "published", |all| {
            let mut published = BTreeMap::new();
            for (metric, row) in all.as_table()? {
                published.insert(metric.clone(), figures(row)?);
            }
            Some(published)
        })?;
        let show = take(&mut table, "show", |names| list(names, text))?;
        let show = show.map(|names| names.iter().map(|name| name.parse()).collect());
        Ok(Self {
            name: take(&mut table, "name", text)?.ok_or("missing field `name`")?,
            against: take(&mut table, "against", text)?,
            show: show
                .transpose()
                .map_err(|error: UnknownName| error.to_string())?,
            rows,
            published: published.unwrap_or_default(),
            reversed: take(&mut table, "reversed", Value::as_bool)?.unwrap_or(false),
            settings: table,
        })
    }
}

/// Removes a key and reads its value. It is an error if `read` cannot.
fn take<T>(
    table: &mut Table,
    key: &str,
    read: impl Fn(&Value) -> Option<T>,
) -> Result<Option<T>, String> {
    let read = |value: Value| read(&value).ok_or_else(|| format!("invalid type in `{key}`"));
    table.remove(key).map(read).transpose()
}

fn list<T>(value: &Value, read: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    let mut items = Vec::new();
    for item in value.as_array()? {
        items.push(read(item)?);
    }
    Some(items)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Claim {
    pub(super) says: String,
    pub(super) metric: Option<Metric>,
    pub(super) of: String,
    pub(super) to: Option<String>,
    pub(super) at_least: Option<f64>,
    pub(super) at_most: Option<f64>,
    pub(super) rows: Option<Vec<Name>>,
    #[serde(default, rename = "in")]
    pub(super) extent: Extent,
}

/// In how many rows a claim must hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Extent {
    #[default]
    All,
    Some,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct PictureDeclaration {
    pub(super) of: String,
    pub(super) colour: Colouring,
    pub(super) caption: String,
}

/// The name of a node or a row, which needs no quotes if it is a number.
#[derive(Clone, Debug, Deserialize)]
#[serde(from = "Value")]
pub(super) struct Name(pub(super) String);

impl From<Value> for Name {
    fn from(value: Value) -> Self {
        Self(plain_text(&value))
    }
}

fn set(config: &mut Config, key: &str, value: &Value) -> Result<(), String> {
    config
        .set(key, &plain_text(value))
        .map_err(|cause| format!("{cause} in `{key}`"))
}

/// Reads an engine and its options, which a plan spells as the command line does.
pub(super) fn config(table: &Table) -> Result<Config, String> {
    let mut config = Config::default();
    for (key, value) in table {
        set(&mut config, key, value)?;
    }
    Ok(config)
}

/// Reads lists of engines and options. One value may stand for a list.
pub(super) fn matrix(table: &Table) -> Result<Matrix, String> {
    let mut matrix = Matrix::default();
    for (key, values) in table {
        if key != "engine" {
            ConfigOption::named(key)?;
        }
        for value in values
            .as_array()
            .map_or(std::slice::from_ref(values), |list| list)
        {
            let mut config = Config::default();
            set(&mut config, key, value)?;
            match key.as_str() {
                "engine" => matrix.engines.push(config.engine),
                _ => matrix.values.push(config),
            }
        }
    }
    Ok(matrix)
}
