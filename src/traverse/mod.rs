//! Breadth-first and depth-first traversals of grids and graphs, sequential and parallel.
//!
//! ```
//! use starloom::space::{Direction, Graph, NodeId};
//! use starloom::traverse::{Options, Traversal, Traverser};
//!
//! let arcs = [(0, 1, 1), (0, 2, 1), (2, 3, 1)];
//! let graph = Graph::from_arcs(5, Direction::Directed, arcs)?;
//!
//! let mut options = Options::new(Traversal::BitmapBfs);
//! options.threads = Some(2);
//! let tree = Traverser::new(options)?.on_graph(&graph, NodeId(0))?;
//!
//! tree.verify()?;
//! assert_eq!(tree.level_sizes(), Some(&[1, 2, 1][..]));
//! assert_eq!(tree.parent(NodeId(3)), Some(NodeId(2)));
//! assert_eq!(tree.level(NodeId(4)), None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The engines.
#[cfg(not(any(starloom_loom, starloom_shuttle)))]
mod bag_bfs;
mod bfs;
mod bitmap_bfs;
mod dfs;
mod hybrid_bfs;
#[cfg(feature = "mpi")]
pub(crate) mod mpi_bfs;
mod partial_dfs;
pub(crate) mod partitioned_bfs;
mod pruning_bfs;
mod pruning_dfs;
mod queue_bfs;
mod vertex_bfs;

// Their parts.
pub(crate) mod bitmap;
mod bottom_up;
mod frontier;
#[cfg(feature = "mpi")]
mod mpi_verify;
mod parents;
mod pruning;
mod topology;
mod walk;

// What users see.
mod engine;
mod options;
mod traverser;
mod tree;
mod verify;

pub use engine::{Order, Setting, Traversal};
pub use options::{Options, TraversalError};
pub use traverser::Traverser;
pub use tree::{Tree, Work};
pub use verify::Flaw;
