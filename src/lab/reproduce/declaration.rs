//! A plan as its file spells it. Plans are kept for good: a key may be added, but none is renamed
//! or removed without a new [`VERSION`].

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::metric::Metric;
use crate::formats::Format;
use crate::lab::picture::Colouring;
use crate::lab::units::{Bytes, Seconds};

/// The version of the format that this release reads.
pub(super) const VERSION: i64 = 1;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Plan {
    #[serde(rename = "version")]
    _version: i64,
    pub(super) title: Option<String>,
    pub(super) about: Option<String>,
    pub(super) input: BTreeMap<String, Input>,
    /// What a series can `use`.
    #[serde(default)]
    pub(super) series: BTreeMap<String, Table>,
    pub(super) experiment: Vec<Experiment>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Input {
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
    /// The same, with a value for each row.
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
    pub(super) pictures: Vec<Picture>,
}

/// A series, once what it uses has been filled in.
#[derive(Deserialize)]
pub(super) struct Series {
    pub(super) name: String,
    pub(super) against: Option<String>,
    pub(super) show: Option<Vec<Metric>>,
    pub(super) rows: Option<Vec<Name>>,
    #[serde(default)]
    pub(super) published: BTreeMap<String, Vec<f64>>,
    #[serde(default)]
    pub(super) reversed: bool,
    /// The input and the options.
    #[serde(flatten)]
    pub(super) settings: Table,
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
pub(super) struct Picture {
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
        Self(match value {
            Value::String(text) => text,
            other => other.to_string(),
        })
    }
}

/// Reads options, which a plan spells with hyphens as the command line does.
pub(super) fn options<T: DeserializeOwned>(table: &Table) -> Result<T, String> {
    let field = |(key, value): (&String, &Value)| (key.replace('-', "_"), value.clone());
    convert(table.iter().map(field).collect()).map_err(|cause| cause.replace('_', "-"))
}

pub(super) fn convert<T: DeserializeOwned>(table: Table) -> Result<T, String> {
    let one_line = |error: toml::de::Error| error.to_string().trim().replace('\n', " ");
    table.try_into().map_err(one_line)
}
