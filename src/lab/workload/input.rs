//! Loads a workload from a file or a generator.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::{Domain, Node, Query, Workload};
use crate::formats::{self, Format, Input, ReadOptions};
use crate::lab::LabError;
use crate::lab::lists::to_vec;
use crate::memory;
use crate::space::Grid;
use crate::space::generate::{self, Generator};

/// How many random queries a graph gets if none are asked for.
const DEFAULT_QUERIES: usize = 8;
const MAX_RANDOM_QUERIES: usize = 10_000_000;
/// What a command keeps of each query's result, at most.
const RESULT_BYTES: usize = 80;

/// How to load a workload, in the words of the command line.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct InputSpec {
    /// A file, a generator or `tiles:…`.
    pub input: PathBuf,
    /// The file's format, if it is not to be told from name and content.
    pub format: Option<Format>,
    /// The coordinates of a graph.
    pub coords: Option<PathBuf>,
    /// Whether to add each arc's reverse.
    pub undirected: bool,
    /// Gives a grid's cells random weights up to this, which voids published answers.
    pub random_weights: Option<u32>,
    /// The start of a single query.
    pub from: Option<String>,
    /// Its goal. Without one the query is the source of a traversal.
    pub to: Option<String>,
    /// A file of queries.
    pub queries: Option<PathBuf>,
    /// So many random queries.
    pub random: Option<usize>,
    /// Keeps only so many queries, from the end.
    pub last: Option<usize>,
    /// Whether the reader also turns a graph's arcs round, for an engine that will need that.
    pub reversed: bool,
}

fn from_rows<N>(rows: Vec<formats::Query<N>>, node: fn(N) -> Node) -> Vec<Query> {
    let convert = |row: formats::Query<N>| Query {
        line: Some(row.line),
        answer: row.answer,
        blocked: row.blocked,
        ..Query::new(node(row.from), node(row.to))
    };
    to_vec(rows.into_iter().map(convert))
}

fn from_pairs<N>(pairs: Vec<(N, N)>, node: fn(N) -> Node) -> Vec<Query> {
    let convert = |(from, to)| Query::new(node(from), node(to));
    to_vec(pairs.into_iter().map(convert))
}

impl Workload {
    fn random_queries(&self, count: usize, seed: u64) -> Result<Vec<Query>, LabError> {
        if !(1..=MAX_RANDOM_QUERIES).contains(&count) {
            let cause = format!("`--random` must be 1 to {MAX_RANDOM_QUERIES}, not {count}");
            return Err(LabError::new(cause));
        }
        // Each is drawn as a pair of nodes, and will have a result.
        let bytes = 16 + size_of::<Query>() + RESULT_BYTES;
        memory::check(count as u64 * bytes as u64)
            .map_err(|shortage| LabError::new(format!("`--random {count}` {shortage}")))?;
        Ok(match &self.domain {
            Domain::Grid(grid) => {
                from_pairs(generate::random_grid_queries(grid, count, seed), Node::Cell)
            }
            Domain::Graph(graph) => {
                from_pairs(generate::random_graph_queries(graph, count, seed), Node::Id)
            }
            Domain::Tiles => return Err(own_query()),
        })
    }

    fn read_queries(&mut self, path: &Path) -> Result<Vec<Query>, LabError> {
        let (queries, warnings) = match &self.domain {
            Domain::Grid(grid) => {
                let map = self.file.as_ref().map(|(map, _)| map.as_path());
                let read = formats::read_grid_queries(path, grid, map)?;
                (from_rows(read.rows, Node::Cell), read.warnings)
            }
            Domain::Graph(graph) => {
                let answers = formats::answers_beside(path);
                let read = formats::read_graph_queries(path, graph, answers.as_deref())?;
                (from_rows(read.rows, Node::Id), read.warnings)
            }
            Domain::Tiles => return Err(own_query()),
        };
        self.warnings
            .append(&mut to_vec(warnings.iter().map(ToString::to_string)));
        Ok(queries)
    }
}

fn own_query() -> LabError {
    LabError::new("a puzzle is its own query: from this board to the solved one")
}

impl InputSpec {
    /// An input with its own queries, or the default ones.
    pub fn new(input: impl Into<PathBuf>) -> Self {
        Self {
            input: input.into(),
            ..Self::default()
        }
    }

    /// Loads the workload. If neither spec nor input gives queries, a grid gets the eight long
    /// ones and a graph eight random ones. `seed` is for random queries and weights.
    pub fn load(&self, seed: u64) -> Result<Workload, LabError> {
        let mut workload = self.load_as_given(seed)?;
        let is_asked = self.queries.is_some() || self.random.is_some();
        let is_scenario = workload.format() == Some(Format::Scenario);
        if workload.queries.is_empty() && !is_asked && !is_scenario {
            workload.queries = match &workload.domain {
                Domain::Grid(grid) => from_pairs(generate::long_queries(grid), Node::Cell),
                _ => workload.random_queries(DEFAULT_QUERIES, seed)?,
            };
        }
        let surplus = (self.last).map_or(0, |last| workload.queries.len().saturating_sub(last));
        workload.queries.drain(..surplus);
        Ok(workload)
    }

    /// Loads the input with only those queries that it or the spec gives.
    pub fn load_as_given(&self, seed: u64) -> Result<Workload, LabError> {
        let started = Instant::now();
        let mut workload = self.open()?;
        if let Some(most) = self.random_weights {
            let Domain::Grid(grid) = workload.domain else {
                return Err(LabError::new("`--random-weights` is for grids"));
            };
            let bytes = |most| Grid::bytes_for(grid.width().into(), grid.height().into(), most);
            memory::check(bytes(most) - bytes(1))
                .map_err(|shortage| LabError::new(format!("`--random-weights` {shortage}")))?;
            workload.domain = Domain::Grid(grid.with_random_weights(most, seed)?);
        }
        workload.load_time = started.elapsed();
        match (&self.from, &self.to, &self.queries, self.random) {
            (None, None, None, None) => {}
            (Some(_), _, None, None) if matches!(workload.domain, Domain::Tiles) => {
                return Err(own_query());
            }
            (Some(from), to, None, None) => {
                let node = |name| workload.domain.node(name);
                workload.queries =
                    vec![Query::new(node(from)?, node(to.as_ref().unwrap_or(from))?)];
            }
            (None, None, Some(path), None) => workload.queries = workload.read_queries(path)?,
            (None, None, None, Some(count)) => {
                workload.queries = workload.random_queries(count, seed)?;
            }
            _ => return Err(LabError::new("give `from` and `to`, `queries` or `random`")),
        }
        if self.random_weights.is_some_and(|most| most > 1) {
            (workload.queries.iter_mut()).for_each(|query| query.answer = None);
        }
        Ok(workload)
    }

    fn open(&self) -> Result<Workload, LabError> {
        let text = self.input.to_string_lossy();
        let is_puzzle = (text.get(..6)).is_some_and(|kind| kind.eq_ignore_ascii_case("tiles:"));
        if !is_puzzle && !Generator::is_recipe(&text) {
            return self.read();
        }
        if self.format.is_some() || self.coords.is_some() || self.undirected {
            let cause = "`--format`, `--coords` and `--undirected` are for files, not generators";
            return Err(LabError::new(cause));
        }
        if is_puzzle {
            let query = Query::puzzle(text[6..].parse()?);
            return Ok(Workload::new(text, Domain::Tiles, vec![query]));
        }
        let generated = text.parse::<Generator>()?.generate(crate::sync::cores())?;
        let (domain, queries) = unpack(generated.into());
        Ok(Workload::new(text, domain, queries))
    }

    fn read(&self) -> Result<Workload, LabError> {
        let mut options = ReadOptions {
            format: self.format,
            coords: self.coords.clone(),
            undirected: self.undirected,
            reversed: self.reversed,
            ..ReadOptions::default()
        };
        let loaded = formats::read(&self.input, &options)?;
        options.format = Some(loaded.format);
        let name = self.input.file_name().unwrap_or(self.input.as_os_str());
        let (domain, queries) = unpack(loaded.input);
        Ok(Workload {
            warnings: to_vec(loaded.warnings.iter().map(ToString::to_string)),
            file: Some((self.input.clone(), options)),
            ..Workload::new(name.to_string_lossy(), domain, queries)
        })
    }
}

pub(in crate::lab) fn unpack(input: Input) -> (Domain, Vec<Query>) {
    match input {
        Input::Grid { grid, endpoints } => {
            let queries = from_pairs(to_vec(endpoints), Node::Cell);
            (Domain::Grid(grid), queries)
        }
        Input::Graph(graph) => (Domain::Graph(graph), Vec::new()),
        Input::Scenario(scenario) => {
            let queries = from_rows(scenario.rows, Node::Cell);
            (Domain::Grid(scenario.grid), queries)
        }
    }
}
