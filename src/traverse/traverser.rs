//! Runs the chosen engine, and keeps its threads for the next run.

use std::fmt;

use super::engines::{self, RunResult};
use super::kernel::{SharedParents, ThreadPools, TraversalContext};
use super::tree::RawTree;
use super::{Options, TraversalError, Tree};
use crate::space::{Cell, Graph, Grid, NodeId};
use crate::sync::contention;

/// Runs traversals with one set of [`Options`]. Its threads start on first use, sleep between
/// runs, and end when it is dropped.
pub struct Traverser {
    options: Options,
    pools: ThreadPools,
}

impl Traverser {
    /// Fails if an option is out of range, or is not one that the engine takes.
    pub fn new(options: Options) -> Result<Self, TraversalError> {
        Ok(Self {
            options: options.resolved()?,
            pools: ThreadPools::default(),
        })
    }

    /// The options in force. Every setting that the engine takes has a value.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Visits all that the graph's arcs lead to from `source`. Weights play no part.
    pub fn on_graph<'a>(
        &mut self,
        graph: &'a Graph,
        source: NodeId,
    ) -> Result<Tree<'a, NodeId>, TraversalError> {
        let (source, nodes) = (graph.node(source)?, graph.node_count());
        let tree = self.run(source, nodes, &|cx| engines::run(graph, cx))?;
        Ok(tree.on_graph(graph))
    }

    /// Visits all the cells that the grid's moves lead to from `source`. Each move is one arc.
    pub fn on_grid<'a>(
        &mut self,
        grid: &'a Grid,
        source: Cell,
    ) -> Result<Tree<'a, Cell>, TraversalError> {
        let (source, nodes) = (grid.open_node(source)?, grid.node_count());
        let tree = self.run(source, nodes, &|cx| engines::run(grid, cx))?;
        Ok(tree.on_grid(grid))
    }

    /// Sets up a context, runs `engine` in it, and completes the tree.
    fn run(
        &mut self,
        source: u32,
        nodes: usize,
        engine: &dyn Fn(&mut TraversalContext) -> RunResult,
    ) -> Result<RawTree, TraversalError> {
        let options = &self.options;
        let control = options.start_control();
        // Contention that this thread counted earlier is no part of this run.
        contention::take();
        let parents = SharedParents::rooted_at(source, nodes);
        let mut cx = TraversalContext {
            options,
            threads: options.threads.unwrap_or(1),
            grain: options.grain.unwrap_or(1),
            parents: &parents,
            pools: &mut self.pools,
            control: &control,
            tree: RawTree::new(options.engine.order(), source),
            untimed: Default::default(),
        };
        engine(&mut cx)?;
        let (mut tree, untimed) = (cx.tree, cx.untimed);
        tree.parents = parents.freeze();
        tree.elapsed = control.started.elapsed().saturating_sub(untimed);
        Ok(tree)
    }
}

impl fmt::Debug for Traverser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Traverser")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
