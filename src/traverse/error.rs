//! Why a traversal could not be run.

use std::io;

use super::{Setting, Traversal};
use crate::comm::Comm;
use crate::space::{GraphError, GridError};

/// Why a traversal could not be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraversalError {
    /// An option was set that the engine does not take.
    #[error("`{engine}` does not take the option `{setting}`")]
    NotTaken {
        /// The engine chosen.
        engine: Traversal,
        /// The option set.
        setting: Setting,
    },
    /// A number is zero, or too great.
    #[error("`{setting}` must be 1 to {max}, not {value}")]
    OutOfRange {
        /// The option set.
        setting: Setting,
        /// What it was set to.
        value: usize,
        /// The greatest value allowed.
        max: usize,
    },
    /// The back-end is one that only `hda` can use.
    #[error("`partitioned-bfs` needs a back-end that carries messages, and `{0}` does not")]
    NoMessages(Comm),
    /// The source is not in the graph.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// The source is not an open cell of the grid.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// The pruning engines number all nodes and arcs of their copy in 32 bits.
    #[error(
        "a pruning engine can copy at most {} nodes and arcs together",
        u32::MAX
    )]
    TooLargeToCopy,
    /// The system refused a thread or a queue.
    #[error("cannot start the workers: {0}")]
    System(#[from] io::Error),
    /// A back-end or a termination scheme broke its contract.
    #[error(transparent)]
    Protocol(#[from] crate::runtime::ProtocolError),
}
