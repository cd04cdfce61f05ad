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

pub(crate) mod engines;
mod error;
pub(crate) mod kernel;
mod options;
mod traverser;
mod tree;
mod verify;

pub use engines::Traversal;
pub use error::TraversalError;
pub use options::{Options, Setting};
pub use traverser::Traverser;
pub use tree::{Order, Tree, Work};
pub use verify::Flaw;
