//! The traversal engines, one a file.
//!
//! To add an engine, write a module with a `SPEC` and a `run`, and add it to the list below. Each
//! module opens with its pseudocode, where `P[v]` is the parent of v, and ∞ until v is reached.

use super::{Order, TraversalError};
use crate::named::named_enum;
use prelude::*;

/// The names that every engine needs for its `SPEC` and its `run`.
mod prelude {
    pub(super) use super::{RunResult, TraversalSpec};
    pub(super) use crate::traverse::kernel::{Topology, TraversalContext, TraversalInput};
    pub(super) use crate::traverse::{Order::*, Setting, Setting::*};
}

/// Declares the engines' modules, the enum [`Traversal`], and the dispatch from one to the other.
/// `cargo fmt` does not find modules that a macro declares, so `.ci/run` passes them to `rustfmt`.
macro_rules! engines {
    ($($(#[$doc:meta])* $variant:ident = $name:literal in $module:ident,)+) => {
        $(pub(crate) mod $module;)+

        named_enum! {
            /// A way to visit all that can be reached from a node.
            #[doc(alias = "Algorithm")]
            pub enum Traversal: "traversal" {
                $($(#[$doc])* $variant = $name,)+
            }
        }

        impl Traversal {
            pub(super) const fn spec(self) -> TraversalSpec {
                match self {
                    $(Self::$variant => $module::SPEC,)+
                }
            }
        }

        /// Runs the engine that the context's options name.
        pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
            match cx.options.engine {
                $(Traversal::$variant => $module::run(input, cx),)+
            }
        }
    };
}

engines! {
    /// Direction-optimising BFS, sequential on levels too small to share. The default.
    HybridBfs = "hybrid-bfs" in hybrid_bfs,
    /// Sequential BFS.
    Bfs = "bfs" in bfs,
    /// Sequential DFS.
    Dfs = "dfs" in dfs,
    /// BFS whose threads remove each visited node from its neighbours' lists.
    PruningBfs = "pruning-bfs" in pruning_bfs,
    /// DFS whose threads remove each visited node from its neighbours' lists.
    PruningDfs = "pruning-dfs" in pruning_dfs,
    /// A DFS on each thread, which skips what others have visited. Yields no DFS order.
    PartialDfs = "partial-dfs" in partial_dfs,
    /// BFS in which every unvisited node looks for a parent in every round.
    VertexBfs = "vertex-bfs" in vertex_bfs,
    /// BFS over two locked queues.
    QueueBfs = "queue-bfs" in queue_bfs,
    /// BFS that claims nodes in a bitmap before it locks a queue.
    BitmapBfs = "bitmap-bfs" in bitmap_bfs,
    /// BFS over bags of pennants, by fork and join.
    BagBfs = "bag-bfs" in bag_bfs,
    /// BFS in which each worker owns a range of nodes, and sends other arcs to their owners.
    PartitionedBfs = "partitioned-bfs" in partitioned_bfs,
}

/// What an engine returns. It leaves its tree in the context.
pub(super) type RunResult = Result<(), TraversalError>;

/// What an engine states about itself.
pub(super) struct TraversalSpec {
    order: Order,
    /// The options that it takes, besides the limits.
    settings: &'static [Setting],
    /// Unused unless it takes [`Setting::Grain`].
    pub(super) default_grain: usize,
    reads_backward: bool,
}

impl TraversalSpec {
    const fn new(order: Order, settings: &'static [Setting]) -> Self {
        Self {
            order,
            settings,
            default_grain: 1,
            reads_backward: false,
        }
    }

    const fn default_grain(mut self, grain: usize) -> Self {
        self.default_grain = grain;
        self
    }

    const fn reads_backward(mut self) -> Self {
        self.reads_backward = true;
        self
    }
}

impl Traversal {
    /// The kind of tree that this engine yields.
    pub const fn order(self) -> Order {
        self.spec().order
    }

    /// Whether this engine accepts the option.
    pub const fn takes(self, setting: Setting) -> bool {
        // Iterators cannot be used in a `const fn`.
        let mut settings = self.spec().settings;
        while let [first, rest @ ..] = settings {
            if *first as u8 == setting as u8 {
                return true;
            }
            settings = rest;
        }
        false
    }

    /// Whether this engine may follow arcs backward. If so, it pays to build the reversed arcs
    /// while the graph is read.
    pub const fn reads_backward(self) -> bool {
        self.spec().reads_backward
    }
}
