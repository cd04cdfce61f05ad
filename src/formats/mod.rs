//! Reading and writing maps, graphs and queries.
//!
//! ```no_run
//! use starloom::formats::{Input, ReadOptions, read};
//!
//! let loaded = read("USA-road-d.NY.gr.gz", &ReadOptions::default())?;
//! if let Input::Graph(graph) = loaded.input {
//!     assert_eq!(graph.node_count(), 264_346);
//! }
//! # Ok::<(), starloom::formats::FileError>(())
//! ```

mod cells;
mod convert;
mod detect;
mod dimacs;
mod draft;
mod edge_list;
mod error;
mod fazio;
mod ippolito;
mod licata;
mod load;
mod matrix_market;
mod metis;
mod moving_ai;
mod names;
mod number;
mod numbering;
mod plain;
mod queries;
mod raster;
mod reader;
mod rows;
mod scenario;
mod source;
mod table;
mod text;
mod writer;

use std::path::{Path, PathBuf};

pub use convert::{Written, write};
pub use error::{FileError, Warning};
pub use queries::{Answer, Queries, Query, answers_beside, read_graph_queries};
pub use scenario::{Scenario, read_grid_queries};

use crate::named::named_enum;
use crate::space::generate::Generated;
use crate::space::graph::Crew;
use crate::space::{Cell, Graph, Grid};
use crate::sync::{MAX_THREADS, cores};
use reader::Reader;
use source::Source;

named_enum! {
    /// A file format. Each may also be gzipped.
    pub enum Format: "format" {
        /// A Moving AI map, `.map`.
        Map = "map",
        /// A Moving AI scenario, `.scen`, which finds its map.
        Scenario = "scen",
        /// The square grid of Fazio and others, with a start and an end.
        Fazio = "fazio",
        /// A DIMACS shortest-path graph, `.gr`, which finds its `.co`.
        Dimacs = "dimacs",
        /// A row for each arc, with or without a weight: SNAP, `.el`, `.wel`, CSV.
        EdgeList = "edge-list",
        /// An edge list whose first row is the number of nodes and the number of arcs.
        CountedEdgeList = "counted-edge-list",
        /// A square sparse matrix, `.mtx`.
        MatrixMarket = "matrix-market",
        /// A METIS graph, `.graph`, or GAP's dialect of it.
        Metis = "metis",
        /// The graph format of Licata and others.
        Licata = "licata",
        /// The text format of Ippolito and others.
        Ippolito = "ippolito",
        /// Their binary format.
        IppolitoBinary = "ippolito-binary",
    }
}

/// How to read a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format. By default it is told from name and content.
    pub format: Option<Format>,
    /// A DIMACS `.co` file for a graph. By default a `.gr` file looks for one beside itself.
    pub coords: Option<PathBuf>,
    /// Whether to add each arc's reverse to a graph.
    pub undirected: bool,
    /// How many threads may work, by default one a core. The result does not depend on it.
    pub threads: usize,
    /// Whether those threads also build the reversed graph, which is otherwise left to the first
    /// search that needs it.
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

/// What a file holds.
#[derive(Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "made once and unpacked at once")]
pub enum Input {
    /// A map.
    Grid {
        /// Its cells and rules of movement.
        grid: Grid,
        /// The start and the end, where the file marks them.
        endpoints: Option<(Cell, Cell)>,
    },
    /// A graph.
    Graph(Graph),
    /// A map with queries and their answers.
    Scenario(Scenario),
}

impl From<Generated> for Input {
    fn from(generated: Generated) -> Self {
        match generated {
            Generated::Grid(grid) => Self::Grid {
                grid,
                endpoints: None,
            },
            Generated::Graph(graph) => Self::Graph(graph),
        }
    }
}

/// A file that has been read.
#[derive(Debug)]
#[non_exhaustive]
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
    let mut crew = Crew::new(threads);
    let source = Source::open_by(path, &mut crew)?;
    let mut reader = Reader::new(&source, options, crew);
    let (format, mut input) = match options.format {
        Some(format) => (format, reader.read(format)?),
        None => detect::read(&mut reader)?,
    };
    if let Input::Graph(graph) = input {
        input = Input::Graph(reader.finish(graph, format)?);
    } else if options.coords.is_some() || options.undirected {
        let cause = "this is a grid, and `--coords` and `--undirected` are for graphs";
        return Err(FileError::new(path, cause));
    }
    Ok(Loaded {
        input,
        format,
        warnings: reader.warnings,
    })
}
