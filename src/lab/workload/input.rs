//! Loads a workload from a file or a generator.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::{Domain, Node, Query, Workload};
use crate::formats::{self, Columns, Format, Input, ReadOptions};
use crate::lab::LabError;
use crate::lab::lists::to_vec;
use crate::memory;
use crate::space::generate::{self, Generator};
use crate::space::{Grid, Moves};

/// How many random queries a graph gets if none are asked for.
const DEFAULT_QUERIES: usize = 8;
const MAX_RANDOM_QUERIES: usize = 10_000_000;
/// What a command keeps of each query's result, at most.
const RESULT_BYTES: usize = 80;

/// What an input is loaded for, which decides what it may hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// Searches on one grid, graph or puzzle.
    #[default]
    Search,
    /// Searches that may each be on another map.
    Batch,
    /// Traversals, which need only sources and ignore the weights.
    Traversal,
    /// The costs to all nodes, which need only sources.
    Distances,
}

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
    /// The columns of a table, if they are not to be chosen by their names and values.
    pub columns: Option<Columns>,
    /// The moves on a grid, in place of its own.
    pub moves: Option<Moves>,
    /// What it is loaded for.
    pub purpose: Purpose,
    /// Gives a grid's cells random weights up to this, which voids published answers.
    pub random_weights: Option<u32>,
    /// The start of a single query.
    pub from: Option<String>,
    /// Its goal, or the goal of all puzzles. Without one the query is the source of a traversal.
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

    fn read_queries(&mut self, path: &Path, purpose: Purpose) -> Result<Vec<Query>, LabError> {
        let (queries, warnings) = match &self.domain {
            Domain::Grid(grid) => {
                let map = self.file.as_ref().map(|(map, _)| map.as_path());
                let read = formats::read_grid_queries(path, grid, map)?;
                (from_rows(read.rows, Node::Cell), read.warnings)
            }
            Domain::Graph(graph) => {
                let answers = formats::answers_beside(path);
                let read = formats::read_graph_queries(path, graph, answers.as_deref())?;
                if read.sources_only && matches!(purpose, Purpose::Search | Purpose::Batch) {
                    return Err(LabError::new(format!(
                        "{} lists sources without goals: it is for `starloom distances`, or for \
                         `starloom compare` with a traversal",
                        path.display()
                    )));
                }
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
    LabError::new("a puzzle is its own query: from this board to the solved one, or to `--to`")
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
        let uses_own_rows = (&self.from, &self.queries, self.random, self.random_weights)
            == (&None, &None, None, None);
        if !workload.more_maps.is_empty() && (self.purpose != Purpose::Batch || !uses_own_rows) {
            return Err(LabError::new(
                "this scenario is of several maps, so it is only for `starloom batch` on its own \
                 rows: name one map as the input, and the scenario by `--queries`",
            ));
        }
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
            (None, Some(goal), None, None) if matches!(workload.domain, Domain::Tiles) => {
                let goal = workload.domain.node(goal)?;
                workload
                    .queries
                    .iter_mut()
                    .for_each(|query| query.to = goal);
            }
            (None, Some(_), ..) => {
                return Err(LabError::new("`--to` needs `--from`, except on a puzzle"));
            }
            (Some(_), _, None, None) if matches!(workload.domain, Domain::Tiles) => {
                return Err(own_query());
            }
            (Some(from), to, None, None) => {
                let node = |name| workload.domain.node(name);
                workload.queries =
                    vec![Query::new(node(from)?, node(to.as_ref().unwrap_or(from))?)];
            }
            (None, None, Some(path), None) => {
                workload.queries = workload.read_queries(path, self.purpose)?
            }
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
        if self.format.is_some()
            || self.coords.is_some()
            || self.undirected
            || self.columns.is_some()
        {
            return Err(LabError::new(
                "`--format`, `--columns`, `--coords` and `--undirected` are for files, not generators",
            ));
        }
        let only_grids = || LabError::new("`--moves` is for grids");
        if is_puzzle && self.moves.is_some() {
            return Err(only_grids());
        } else if is_puzzle {
            let query = Query::puzzle(text[6..].parse()?);
            return Ok(Workload::new(text, Domain::Tiles, vec![query]));
        }
        let generated = text.parse::<Generator>()?.generate(crate::sync::cores())?;
        let (mut domain, queries) = unpack(generated.into());
        if let Some(moves) = self.moves {
            let Domain::Grid(grid) = domain else {
                return Err(only_grids());
            };
            domain = Domain::Grid(grid.with_moves(moves));
        }
        Ok(Workload::new(text, domain, queries))
    }

    fn read(&self) -> Result<Workload, LabError> {
        let mut options = ReadOptions {
            format: self.format,
            coords: self.coords.clone(),
            undirected: self.undirected,
            columns: self.columns.clone(),
            ignore_weights: self.purpose == Purpose::Traversal,
            moves: self.moves,
            reversed: self.reversed,
            ..ReadOptions::default()
        };
        let loaded = formats::read(&self.input, &options)?;
        options.format = Some(loaded.format);
        let name = self.input.file_name().unwrap_or(self.input.as_os_str());
        let mut more_maps = Vec::new();
        let (domain, queries) = unpack_all(loaded.input, &mut more_maps);
        Ok(Workload {
            more_maps,
            summary: Some(loaded.summary),
            warnings: to_vec(loaded.warnings.iter().map(ToString::to_string)),
            file: Some((self.input.clone(), options)),
            ..Workload::new(name.to_string_lossy(), domain, queries)
        })
    }
}

pub(in crate::lab) fn unpack(input: Input) -> (Domain, Vec<Query>) {
    unpack_all(input, &mut Vec::new())
}

/// A scenario's second and later maps go to `more_maps`.
fn unpack_all(input: Input, more_maps: &mut Vec<Domain>) -> (Domain, Vec<Query>) {
    match input {
        Input::Boards(rows) => (Domain::Tiles, from_rows(rows, Node::Board)),
        Input::Scenarios(scenarios) => {
            let mut queries = Vec::new();
            for (map, scenario) in scenarios.into_iter().enumerate() {
                let rows = from_rows(scenario.rows, Node::Cell).into_iter();
                queries.extend(rows.map(|query| Query { map, ..query }));
                more_maps.push(Domain::Grid(scenario.grid));
            }
            queries.sort_unstable_by_key(|query| query.line);
            (more_maps.remove(0), queries)
        }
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
