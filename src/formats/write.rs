//! Writes an input as a graph, in any format that can be written.

use std::path::{Path, PathBuf};

use super::common::{AtomicFile, FileError, Input, Scenario, Warning};
use super::common::{WriteContext, WriteFn, paths};
use super::supported::{Format, dimacs};
use crate::space::{Graph, Moves};

/// What [`write()`] has done.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The format that was used.
    pub format: Format,
    /// The file that was asked for, and then any `.co` beside it.
    pub files: Vec<PathBuf>,
    /// Whatever was renamed, rounded or left out.
    pub warnings: Vec<Warning>,
}

/// Writes a graph, or a grid as a graph, to a file or, for `-`, to standard output.
///
/// By default the extension names the format, and `.gz` compresses the file. An existing file is
/// replaced only once the new one is complete.
pub fn write(
    path: impl AsRef<Path>,
    input: &Input,
    format: Option<Format>,
) -> Result<Written, FileError> {
    write_path(path.as_ref(), input, format)
}

fn write_path(path: &Path, input: &Input, format: Option<Format>) -> Result<Written, FileError> {
    let (format, contents) = choose(path, format)?;
    let from_grid;
    let mut cx = match input {
        Input::Scenarios(_) | Input::Boards(_) => {
            return Err(FileError::new(
                path,
                "only one graph or one grid can be written",
            ));
        }
        Input::Graph(graph) => WriteContext::new(path, graph, None),
        Input::Grid { grid, .. } | Input::Scenario(Scenario { grid, .. }) => {
            crate::memory::check(Graph::bytes_from_grid(grid)).map_err(|shortage| {
                FileError::new(path, format_args!("the grid as a graph {shortage}"))
            })?;
            from_grid = Graph::from_grid(grid).map_err(|error| FileError::new(path, error))?;
            let mut cx = WriteContext::new(path, &from_grid, Some(grid.width()));
            if grid.moves() == Moves::Eight {
                cx.warn("the length of a diagonal is rounded to 1.414213562");
            }
            cx
        }
    };
    if let Input::Grid { endpoints, .. } = input
        && let Some((start, end)) = endpoints
    {
        cx.warn(format!(
            "the start, {start}, and the end, {end}, are not marked"
        ));
    } else if let Input::Scenario(_) = input {
        cx.warn("the scenario's queries are left out");
    }

    let graph_file = AtomicFile::write(path, &mut |out| contents(&mut cx, out))?;
    let mut files = vec![path.to_owned()];
    if format == Format::Dimacs
        && let Some(beside) = place_for_coordinates(path, &mut cx)
    {
        // The coordinates appear first, so that whoever sees the graph also sees them.
        AtomicFile::write(&beside, &mut |out| dimacs::write_coordinates(&mut cx, out))?.commit()?;
        files.push(beside);
    }
    graph_file.commit()?;
    Ok(Written {
        format,
        files,
        warnings: cx.warnings,
    })
}

fn choose(path: &Path, format: Option<Format>) -> Result<(Format, WriteFn), FileError> {
    let extension = paths::extension(path);
    let is_guessed = format.is_none();
    let format = format.or_else(|| Format::of_extension(&extension));
    let cause = match format.map(|format| (format, format.spec().write)) {
        Some((Format::Dimacs, _)) if ["co", "p2p", "ss"].contains(&extension.as_str()) => {
            let cause = "name the graph's `.gr` file; its `.co` is written beside it";
            return Err(FileError::new(path, cause));
        }
        Some((Format::Dimacs, _)) if is_guessed && extension != "gr" => {
            "DIMACS's undirected graphs can be read but not written".to_owned()
        }
        Some((format, Some(contents))) => return Ok((format, contents)),
        Some((format, None)) => format!("the format `{format}` can be read but not written"),
        None => "this name does not tell which format to write".to_owned(),
    };
    let writable = Format::ALL.iter().filter(|format| format.is_writable());
    let writable: Vec<_> = writable.map(|format| format.name()).collect();
    let cause = format!("{cause}: choose from {}", writable.join(", "));
    Err(FileError::new(path, cause))
}

fn place_for_coordinates(path: &Path, cx: &mut WriteContext<'_>) -> Option<PathBuf> {
    match (cx.graph.geometry(), paths::is_stream(path)) {
        (Some(_), false) => return Some(paths::beside(path, "co")),
        (Some(_), true) => cx.warn("the coordinates are left out: they need a second file"),
        (None, true) => {}
        (None, false) => {
            let stale = dimacs::coordinates_beside(path)?;
            cx.warn(format!(
                "this graph has no coordinates, but {} will be read as its own",
                stale.display()
            ));
        }
    }
    None
}
