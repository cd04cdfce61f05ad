//! Reads a file: loads it, chooses its format, and adds what the options ask for.

use std::path::{Path, PathBuf};

use super::common::{
    Columns, Diagnostic, FileError, Input, Parsed, ReadContext, Scenario, SourceFile, Warning,
};
use super::supported::{Format, dimacs, scenario};
use super::{coordinates, detect};
use crate::space::graph::JobPool;
use crate::space::{Direction, Graph, Grid, Moves};
use crate::sync::{MAX_THREADS, cores};

/// A longer file was presumably written by a program, and programs end their last line.
const MAX_HAND_WRITTEN_BYTES: usize = 1 << 12;

/// How to read a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format. By default it is detected from the file's name and content.
    pub format: Option<Format>,
    /// A graph's coordinates: a DIMACS `.co` file, or a table of nodes. By default a `.gr` file looks
    /// for a `.co` beside itself.
    pub coords: Option<PathBuf>,
    /// Whether to add each arc's reverse to a graph.
    pub undirected: bool,
    /// The columns of a table, or the weight's attribute in GraphML and GML. By default they are
    /// chosen by their names and values, and a file that leaves doubt is refused.
    pub columns: Option<Columns>,
    /// Whether every arc costs 1, as a traversal needs. The file's weights may then be negative.
    pub ignore_weights: bool,
    /// The moves on a grid, in place of its format's own.
    pub moves: Option<Moves>,
    /// How many threads may work, by default one for each core. The result does not depend on it.
    pub threads: usize,
    /// Whether those threads also build the reversed graph. Otherwise the first search that needs
    /// it builds it.
    pub reversed: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            coords: None,
            undirected: false,
            columns: None,
            ignore_weights: false,
            moves: None,
            threads: cores(),
            reversed: false,
        }
    }
}

/// A file that has been read.
#[derive(Debug)]
#[non_exhaustive]
#[doc(alias = "ReadResult")]
pub struct Loaded {
    /// What it holds.
    pub input: Input,
    /// The format that it was read in.
    pub format: Format,
    /// How it was read, in one line: the format, the size, and for a graph what gave the directions
    /// and the weights.
    pub summary: String,
    /// What the user should know about it.
    pub warnings: Vec<Warning>,
}

/// Reads a file, a pipe or, for `-`, standard input.
///
/// It fails if the file changes its size during the call, or if the memory cannot hold it.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, FileError> {
    let path = path.as_ref();
    let threads = options.threads;
    if !(1..=MAX_THREADS).contains(&threads) {
        let cause = format!("a reader takes 1 to {MAX_THREADS} threads, not {threads}");
        return Err(FileError::new(path, cause));
    }
    let mut pool = JobPool::new(threads);
    let mut source = SourceFile::open_start(path, &mut pool)?;
    loop {
        let mut cx = ReadContext::new(&source, options.undirected, pool);
        cx.ignores_weights = options.ignore_weights;
        cx.columns = options.columns.as_ref();
        let parsed = parse(&mut cx, options.format);
        if parsed.is_ok() || source.unread().is_none() {
            let loaded = parsed.and_then(|(format, input)| finish(cx, format, input, options));
            return loaded.map_err(|error| source.error(error));
        }
        pool = cx.pool;
        source.load_rest(&mut pool)?;
    }
}

fn parse(cx: &mut ReadContext<'_>, format: Option<Format>) -> Parsed<(Format, Input)> {
    let Some(format) = format else {
        return detect::read(cx);
    };
    if !format.spec().reads_blocks {
        cx.source.require_whole()?;
    }
    Ok((format, (format.spec().read)(cx)?))
}

/// Checks that the options apply to this input, and applies them.
fn finish(
    mut cx: ReadContext<'_>,
    format: Format,
    mut input: Input,
    options: &ReadOptions,
) -> Parsed<Loaded> {
    if options.columns.is_some() && !format.spec().has_columns {
        let cause = format!("the format `{format}` has no columns to choose by `--columns`");
        return Err(Diagnostic::of_file(cause));
    }
    if let Some(moves) = options.moves {
        input = with_moves(&mut cx, input, moves)?;
    }
    if let Input::Graph(graph) = input {
        input = Input::Graph(finish_graph(&mut cx, graph, format, options)?);
    } else if options.coords.is_some() || options.undirected {
        let cause = "this is no graph, and `--coords` and `--undirected` are for graphs";
        return Err(Diagnostic::of_file(cause));
    }
    Ok(Loaded {
        summary: format!("{format}, {}", summary(&input, &cx)),
        input,
        format,
        warnings: cx.log.warnings,
    })
}

fn summary(input: &Input, cx: &ReadContext<'_>) -> String {
    let cells = |grid: &Grid| {
        let (width, height, moves) = (grid.width(), grid.height(), grid.moves());
        format!("{width} by {height} cells, {moves} moves")
    };
    let graph = match input {
        Input::Graph(graph) => graph,
        Input::Grid { grid, .. } | Input::Scenario(Scenario { grid, .. }) => return cells(grid),
        Input::Scenarios(all) => return format!("{} maps", all.len()),
        Input::Boards(boards) => return format!("{} positions", boards.len()),
    };
    let direction = match (&cx.log.directions, graph.direction()) {
        (Some(column), Direction::Directed) => format!("directions from {column}"),
        (_, direction) => direction.to_string(),
    };
    let weights = match &cx.log.weights {
        _ if cx.ignores_weights => "weights ignored".to_owned(),
        Some(column) => format!("weights from {column}"),
        None if graph.is_weighted() => "weighted".to_owned(),
        None => "every arc costs 1".to_owned(),
    };
    let (nodes, arcs) = (graph.node_count(), graph.arc_count());
    let named = if graph.has_names() { "named " } else { "" };
    format!("{nodes} {named}nodes, {arcs} arcs, {direction}, {weights}")
}

fn with_moves(cx: &mut ReadContext<'_>, input: Input, moves: Moves) -> Parsed<Input> {
    let change = |mut scenario: Scenario| {
        if moves != scenario.grid.moves() {
            scenario.grid = scenario.grid.with_moves(moves);
            scenario.rows.iter_mut().for_each(|row| row.answer = None);
        }
        scenario
    };
    if moves != Moves::Eight && matches!(input, Input::Scenario(_) | Input::Scenarios(_)) {
        cx.warn(Diagnostic::of_file(scenario::LENGTHS_DO_NOT_APPLY));
    }
    Ok(match input {
        Input::Grid { grid, endpoints } => {
            let grid = grid.with_moves(moves);
            Input::Grid { grid, endpoints }
        }
        Input::Scenario(scenario) => Input::Scenario(change(scenario)),
        Input::Scenarios(all) => Input::Scenarios(all.into_iter().map(change).collect()),
        _ => {
            return Err(Diagnostic::of_file(
                "this is no grid, and `--moves` is for grids",
            ));
        }
    })
}

/// Adds what does not come from the graph's own file: coordinates and the reversed arcs.
fn finish_graph(
    cx: &mut ReadContext<'_>,
    mut graph: Graph,
    format: Format,
    options: &ReadOptions,
) -> Parsed<Graph> {
    let lines = cx.source.lines();
    let ends_in_digit = lines.rest().last().is_some_and(u8::is_ascii_digit);
    if ends_in_digit && lines.rest().len() > MAX_HAND_WRITTEN_BYTES && !cx.source.is_binary() {
        cx.warn(lines.error_at_end("the last line has no end: is the file cut short?"));
    }
    let beside = || (format == Format::Dimacs).then(|| dimacs::coordinates_beside(&cx.source.path));
    if let Some(path) = options.coords.clone().or_else(|| beside()?) {
        graph = add_coordinates(cx, graph, &path)?;
    }
    if options.reversed {
        cx.pool.check_memory(graph.reversal().peak())?;
        graph.backward_by(&mut cx.pool);
    }
    Ok(graph)
}

fn add_coordinates(
    cx: &mut ReadContext<'_>,
    graph: Graph,
    path: &Path,
) -> Result<Graph, FileError> {
    let mut source = SourceFile::open_start(path, &mut cx.pool)?;
    let placed = loop {
        if dimacs::is_coordinates(&source) {
            match dimacs::read_coordinates(&graph, &source, &mut cx.pool) {
                Ok((geometry, points)) => {
                    break graph
                        .with_coordinates(geometry, points)
                        .map_err(Diagnostic::from);
                }
                Err(error) if source.unread().is_none() => break Err(error),
                Err(_) => {}
            }
        } else if source.unread().is_none() {
            break coordinates::add_from_table(graph, &source, &mut cx.log.warnings);
        }
        source.load_rest(&mut cx.pool)?;
    };
    placed.map_err(|error| source.error(error))
}

/// Reads a text file of another kind, such as a plan, in any encoding that the readers take.
#[cfg(feature = "cli")]
pub(crate) fn read_text(path: &Path) -> Result<String, FileError> {
    let source = SourceFile::open(path)?;
    Ok(super::common::names::decode(source.lines().rest()).into_owned())
}
