//! Writes an input as a graph, in any format that can be written.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::draft::{self, Draft};
use super::error::{FileError, Warning};
use super::writer::Writer;
use super::{Format, Input, Scenario, detect, dimacs, edge_list, ippolito, licata, names};
use crate::space::{Graph, Moves};

type WriteFn = fn(&mut Writer<'_>, &mut dyn Write) -> io::Result<()>;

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

impl Format {
    /// Whether [`write()`] takes this format.
    pub fn is_writable(self) -> bool {
        self.writer().is_some()
    }

    fn writer(self) -> Option<WriteFn> {
        Some(match self {
            Self::Dimacs => dimacs::write,
            Self::EdgeList => edge_list::write,
            Self::Licata => licata::write,
            Self::Ippolito => ippolito::write_text,
            Self::IppolitoBinary => ippolito::write_binary,
            _ => return None,
        })
    }
}

/// Writes a graph, or a grid as a graph, to a file or, for `-`, to standard output.
///
/// The format is by default the one that the extension names, and `.gz` packs the file. An old
/// file is replaced only by a complete new one.
pub fn write(
    path: impl AsRef<Path>,
    input: &Input,
    format: Option<Format>,
) -> Result<Written, FileError> {
    let path = path.as_ref();
    let (format, contents) = choose(path, format)?;
    let from_grid;
    let mut writer = match input {
        Input::Graph(graph) => Writer::new(path, graph, None),
        Input::Grid { grid, .. } | Input::Scenario(Scenario { grid, .. }) => {
            crate::memory::check(Graph::bytes_from_grid(grid)).map_err(|shortage| {
                FileError::new(path, format_args!("the grid as a graph {shortage}"))
            })?;
            from_grid = Graph::from_grid(grid).map_err(|error| FileError::new(path, error))?;
            let mut writer = Writer::new(path, &from_grid, Some(grid.width()));
            if grid.moves() == Moves::Eight {
                writer.warn("the length of a diagonal is rounded to 1.414213562");
            }
            writer
        }
    };
    match input {
        Input::Grid {
            endpoints: Some((start, end)),
            ..
        } => writer.warn(format!(
            "the start, {start}, and the end, {end}, are not marked"
        )),
        Input::Scenario(_) => writer.warn("the scenario's queries are left out"),
        _ => {}
    }

    let failed = |path: &Path, error| FileError::of_io(path, &error);
    let main = Draft::write(path, |out| contents(&mut writer, out));
    let mut drafts = vec![(path.to_owned(), main.map_err(|error| failed(path, error))?)];
    if format == Format::Dimacs
        && let Some(beside) = place_for_coordinates(path, &mut writer)
    {
        let draft = Draft::write(&beside, |out| dimacs::write_coordinates(&mut writer, out));
        let draft = draft.map_err(|error| failed(&beside, error))?;
        drafts.push((beside, draft));
    }
    let files = drafts.iter().map(|(path, _)| path.clone()).collect();
    // Whoever sees the graph also sees its coordinates.
    for (path, draft) in drafts.into_iter().rev() {
        draft.publish().map_err(|error| failed(&path, error))?;
    }
    Ok(Written {
        format,
        files,
        warnings: writer.warnings,
    })
}

fn choose(path: &Path, format: Option<Format>) -> Result<(Format, WriteFn), FileError> {
    let extension = names::extension(path);
    let format = format.or_else(|| detect::by_extension(&extension));
    let cause = match format.map(|format| (format, format.writer())) {
        Some((Format::Dimacs, _)) if ["co", "p2p"].contains(&extension.as_str()) => {
            let cause = "name the graph's `.gr` file; its `.co` is written beside it";
            return Err(FileError::new(path, cause));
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

fn place_for_coordinates(path: &Path, writer: &mut Writer<'_>) -> Option<PathBuf> {
    match (writer.graph.geometry(), draft::is_stream(path)) {
        (Some(_), false) => return Some(names::beside(path, "co")),
        (Some(_), true) => writer.warn("the coordinates are left out: they need a second file"),
        (None, true) => {}
        (None, false) => {
            let stale = dimacs::coordinates_beside(path)?;
            writer.warn(format!(
                "this graph has no coordinates, but {} will be read as its own",
                stale.display()
            ));
        }
    }
    None
}
