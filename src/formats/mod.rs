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

// Imports run one way: `read`, `write` and `queries`, then `detect`, then `supported` (one format a
// file), then `common` (what the formats share).
mod common;
mod coordinates;
mod detect;
mod queries;
mod read;
mod supported;
mod write;

pub use common::{
    Answer, Columns, ColumnsError, FileError, Input, Queries, Query, Scenario, Warning,
};
pub use queries::{answers_beside, read_graph_queries, read_grid_queries};
#[cfg(feature = "cli")]
pub(crate) use read::read_text;
pub use read::{Loaded, ReadOptions, read};
pub use supported::Format;
pub use write::{Written, write};
