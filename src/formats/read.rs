//! Reads a file: loads it, chooses its format, and adds what the options ask for.

use std::path::{Path, PathBuf};

use super::common::{Diagnostic, FileError, Input, Parsed, ReadContext, SourceFile, Warning};
use super::detect;
use super::supported::{Format, dimacs};
use crate::space::Graph;
use crate::space::graph::JobPool;
use crate::sync::{MAX_THREADS, cores};

/// A longer file was presumably written by a program, and programs end their last line.
const MAX_HAND_WRITTEN_BYTES: usize = 1 << 12;

/// How to read a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format. By default it is detected from the file's name and content.
    pub format: Option<Format>,
    /// A DIMACS `.co` file for a graph. By default a `.gr` file looks for one beside itself.
    pub coords: Option<PathBuf>,
    /// Whether to add each arc's reverse to a graph.
    pub undirected: bool,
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
    let source = SourceFile::open_by(path, &mut pool)?;
    let cx = ReadContext::new(&source, options.undirected, pool);
    read_source(cx, options).map_err(|error| source.error(error))
}

fn read_source(mut cx: ReadContext<'_>, options: &ReadOptions) -> Parsed<Loaded> {
    let (format, mut input) = match options.format {
        Some(format) => (format, (format.spec().read)(&mut cx)?),
        None => detect::read(&mut cx)?,
    };
    if let Input::Graph(graph) = input {
        input = Input::Graph(finish_graph(&mut cx, graph, format, options)?);
    } else if options.coords.is_some() || options.undirected {
        let cause = "this is a grid, and `--coords` and `--undirected` are for graphs";
        return Err(Diagnostic::of_file(cause));
    }
    Ok(Loaded {
        input,
        format,
        warnings: cx.warnings,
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
        let source = SourceFile::open_by(&path, &mut cx.pool)?;
        graph = dimacs::add_coordinates(graph, source.lines(), &mut cx.pool)
            .map_err(|error| source.error(error))?;
    }
    if options.reversed {
        cx.pool.check_memory(graph.reversal().peak())?;
        graph.backward_by(&mut cx.pool);
    }
    Ok(graph)
}
