//! The list of traversal engines, and what each takes and yields.

use crate::named::named_enum;

named_enum! {
    /// A way to visit all that can be reached from a node.
    pub enum Traversal: "traversal" {
        /// Direction-optimising BFS, sequential on levels too small to share. The default.
        HybridBfs = "hybrid-bfs",
        /// Sequential BFS.
        Bfs = "bfs",
        /// Sequential DFS.
        Dfs = "dfs",
        /// BFS whose threads remove each visited node from its neighbours' lists.
        PruningBfs = "pruning-bfs",
        /// DFS whose threads remove each visited node from its neighbours' lists.
        PruningDfs = "pruning-dfs",
        /// A DFS on each thread, which skips what others have visited. Yields no DFS order.
        PartialDfs = "partial-dfs",
        /// BFS in which every unvisited node looks for a parent in every round.
        VertexBfs = "vertex-bfs",
        /// BFS over two locked queues.
        QueueBfs = "queue-bfs",
        /// BFS that claims nodes in a bitmap before it locks a queue.
        BitmapBfs = "bitmap-bfs",
        /// BFS over bags of pennants, by fork and join.
        BagBfs = "bag-bfs",
        /// BFS in which each worker owns a range of nodes, and mails the others theirs.
        PartitionedBfs = "partitioned-bfs",
    }
}

named_enum! {
    /// What a tree promises about the way its nodes were reached.
    pub enum Order: "order" {
        /// Each node's path in the tree has the fewest arcs.
        BreadthFirst = "breadth-first",
        /// A node was left only after all of its heads had been entered.
        DepthFirst = "depth-first",
        /// It holds all that can be reached, and that is all: it is no DFS order.
        Spanning = "spanning",
    }
}

named_enum! {
    /// An option that only some engines take.
    pub enum Setting: "option" {
        /// [`Options::threads`](super::Options::threads).
        Threads = "threads",
        /// [`Options::grain`](super::Options::grain).
        Grain = "grain",
        /// [`Options::comm`](super::Options::comm).
        Comm = "comm",
        /// [`Options::termination`](super::Options::termination).
        Termination = "termination",
        /// [`Options::batch_size`](super::Options::batch_size).
        BatchSize = "batch-size",
    }
}

impl Traversal {
    /// The kind of tree that it yields.
    pub const fn order(self) -> Order {
        match self {
            Self::Dfs | Self::PruningDfs => Order::DepthFirst,
            Self::PartialDfs => Order::Spanning,
            _ => Order::BreadthFirst,
        }
    }

    /// Whether it has a use for this option.
    pub const fn takes(self, setting: Setting) -> bool {
        match setting {
            Setting::Threads => !matches!(self, Self::Bfs | Self::Dfs),
            Setting::Grain => self.default_grain().is_some(),
            Setting::Comm | Setting::Termination | Setting::BatchSize => {
                matches!(self, Self::PartitionedBfs)
            }
        }
    }

    /// Whether it may follow arcs backward, so that a reader does well to turn them round too.
    pub const fn reads_backward(self) -> bool {
        matches!(self, Self::HybridBfs | Self::VertexBfs)
    }

    pub(super) const fn default_grain(self) -> Option<usize> {
        match self {
            Self::HybridBfs => Some(4096),
            Self::PruningBfs | Self::PruningDfs => Some(512),
            Self::PartialDfs => Some(8192),
            Self::BagBfs => Some(128),
            _ => None,
        }
    }
}
