//! Runs the chosen engine, and keeps its threads for the next run.

use std::fmt;
use std::sync::OnceLock;
use std::time::Duration;

use super::engine::Traversal;
use super::options::{Options, TraversalError};
use super::parents::SharedParents;
use super::topology::{Network, Topology};
use super::tree::{Named, Shape, Tree, Work};
use super::walk::Walk;
use super::{
    bfs, bitmap_bfs, dfs, hybrid_bfs, partial_dfs, partitioned_bfs, pruning_bfs, pruning_dfs,
    queue_bfs, vertex_bfs,
};
use crate::space::{Cell, Graph, Grid, NodeId};
use crate::sync::{Pool, contention};
use crate::team::control::{Control, Terms};

/// Runs traversals with one set of [`Options`]. Its threads start on first use, sleep between
/// runs, and end when it is dropped.
pub struct Traverser {
    options: Options,
    pool: Pool,
    #[cfg(not(any(starloom_loom, starloom_shuttle)))]
    fork_join: super::bag_bfs::ForkJoin,
}

impl Traverser {
    /// Fails if an option is out of range, or is not one that the engine takes.
    pub fn new(options: Options) -> Result<Self, TraversalError> {
        Ok(Self {
            options: options.resolved()?,
            pool: Pool::default(),
            #[cfg(not(any(starloom_loom, starloom_shuttle)))]
            fork_join: Default::default(),
        })
    }

    /// The options in force: all that the engine takes are set.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Visits all that the graph's arcs lead to from `source`. Weights play no part.
    pub fn on_graph<'a>(
        &mut self,
        graph: &'a Graph,
        source: NodeId,
    ) -> Result<Tree<'a, NodeId>, TraversalError> {
        self.run(graph, graph.node(source)?)
    }

    /// Visits all the cells that the grid's moves lead to from `source`. Each move is one arc.
    pub fn on_grid<'a>(
        &mut self,
        grid: &'a Grid,
        source: Cell,
    ) -> Result<Tree<'a, Cell>, TraversalError> {
        self.run(grid, grid.open_node(source)?)
    }

    fn run<'a, N>(
        &mut self,
        input: &'a (impl Network + Named<N>),
        source: u32,
    ) -> Result<Tree<'a, N>, TraversalError> {
        let (options, topology) = (&self.options, input.outgoing());
        let control = Control::new(Terms {
            timeout: options.timeout,
            cancel: options.cancel.clone(),
            ..Terms::default()
        });
        // What this thread met before is no part of this run.
        contention::take();
        let parents = SharedParents::rooted_at(source, topology.nodes());
        let mut walk = Walk {
            source,
            threads: options.threads.unwrap_or(1),
            grain: options.grain.unwrap_or(1),
            parents: &parents,
            pool: &mut self.pool,
            control: &control,
            reached: 0,
            level_sizes: Vec::new(),
            preorder: Vec::new(),
            work: Work::default(),
            stop: None,
            preparation: Duration::ZERO,
        };
        match options.engine {
            Traversal::HybridBfs => hybrid_bfs::run(input, &mut walk)?,
            Traversal::Bfs => bfs::run(topology, &mut walk),
            Traversal::Dfs => dfs::run(topology, &mut walk),
            Traversal::PruningBfs => pruning_bfs::run(topology, &mut walk)?,
            Traversal::PruningDfs => pruning_dfs::run(topology, &mut walk)?,
            Traversal::PartialDfs => partial_dfs::run(topology, &mut walk)?,
            Traversal::VertexBfs => vertex_bfs::run(input, &mut walk)?,
            Traversal::QueueBfs => queue_bfs::run(topology, &mut walk)?,
            Traversal::BitmapBfs => bitmap_bfs::run(topology, &mut walk)?,
            #[cfg(not(any(starloom_loom, starloom_shuttle)))]
            Traversal::BagBfs => super::bag_bfs::run(topology, &mut walk, &mut self.fork_join)?,
            #[cfg(any(starloom_loom, starloom_shuttle))]
            Traversal::BagBfs => Err(std::io::Error::other("no model checker can run rayon"))?,
            Traversal::PartitionedBfs => partitioned_bfs::run(topology, &mut walk, options)?,
        }
        let (work, preparation) = (walk.work, walk.preparation);
        let shape = Shape {
            order: options.engine.order(),
            source,
            reached: walk.reached,
            level_sizes: walk.level_sizes,
            preorder: walk.preorder,
            stop: walk.stop,
            parents: parents.freeze(),
        };
        Ok(Tree {
            input,
            shape,
            depths: OnceLock::new(),
            work,
            elapsed: control.started.elapsed().saturating_sub(preparation),
            verdict: None,
        })
    }
}

impl fmt::Debug for Traverser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Traverser")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
