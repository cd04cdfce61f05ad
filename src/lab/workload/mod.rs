//! An input with its queries and, where they are known, their answers.

mod distances;
mod domain;
mod hints;
mod input;
mod query;
mod reference;

use std::path::PathBuf;
use std::time::Duration;

pub use distances::Distances;
pub use domain::{Domain, Node, NodeLabel, SearchOutcome, TraversalOutcome};
pub(super) use input::unpack;
pub use input::{InputSpec, Purpose};
pub use query::Query;

use crate::formats::{Format, ReadOptions};

/// What configurations are timed on.
#[derive(Debug)]
pub struct Workload {
    /// What reports call it: the file's name, or the generator.
    pub name: String,
    /// What is searched.
    pub domain: Domain,
    /// The second and later maps of a scenario that has several.
    pub more_maps: Vec<Domain>,
    /// How its file was read, in one line.
    pub summary: Option<String>,
    /// In the order of their file.
    pub queries: Vec<Query>,
    /// Whether it was generated in place of a real file, which labels every row.
    pub stand_in: bool,
    /// How long reading or generating took.
    pub load_time: Duration,
    /// What the user should be told.
    pub warnings: Vec<String>,
    /// The file and how it was read, for the `read` engine.
    pub(in crate::lab) file: Option<(PathBuf, ReadOptions)>,
}

impl Workload {
    /// A workload that is already in memory.
    pub fn new(name: impl Into<String>, domain: Domain, queries: Vec<Query>) -> Self {
        Self {
            name: name.into(),
            domain,
            more_maps: Vec::new(),
            summary: None,
            queries,
            stand_in: false,
            load_time: Duration::ZERO,
            warnings: Vec::new(),
            file: None,
        }
    }

    /// What a query is asked on.
    pub fn domain_of(&self, query: &Query) -> &Domain {
        query
            .map
            .checked_sub(1)
            .map_or(&self.domain, |index| &self.more_maps[index])
    }

    /// The format of its file, if it has one.
    pub fn format(&self) -> Option<Format> {
        self.file.as_ref()?.1.format
    }

    /// The queries that can be searched, because neither end is a wall.
    pub fn open_queries(&self) -> impl Iterator<Item = &Query> {
        self.queries.iter().filter(|query| !query.blocked)
    }
}
