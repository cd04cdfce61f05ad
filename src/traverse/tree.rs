//! What a traversal found, by the input's names.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};
use std::sync::OnceLock;
use std::time::Duration;

use super::engine::Order;
use super::parents::{Depths, Parents};
use super::verify::{Flaw, verify};
use crate::Limit;
use crate::space::{Cell, Graph, Grid, NodeId};
use crate::sync::contention::Contention;

/// What a traversal did, in counts rather than time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Arcs looked at, or pruned.
    pub arcs_examined: u64,
    /// Levels expanded, or meetings of `partial-dfs`'s workers.
    pub rounds: u64,
    /// The rounds in which unvisited nodes looked for a parent.
    pub bottom_up_rounds: u64,
    /// The rounds, or a pruning engine's isolations, that were shared among several threads.
    pub shared_rounds: u64,
    /// Arcs sent to another worker.
    pub messages: u64,
    /// How often a thread found a lock taken.
    pub lock_waits: u64,
    /// How often a thread lost a race for an atomic.
    pub lost_races: u64,
}

impl Work {
    pub(super) fn add_contention(&mut self, met: Contention) {
        self.lock_waits += met.lock_waits;
        self.lost_races += met.cas_retries;
    }
}

/// A tree by node numbers, as the engine reported it.
pub(super) struct Shape {
    pub(super) order: Order,
    pub(super) source: u32,
    pub(super) parents: Parents,
    pub(super) reached: usize,
    pub(super) level_sizes: Vec<usize>,
    pub(super) preorder: Vec<u32>,
    pub(super) stop: Option<Limit>,
}

/// An input that calls its nodes by names of type `N`.
pub(super) trait Named<N>: Sync {
    fn name(&self, node: u32) -> N;
    fn number(&self, name: N) -> Option<u32>;
    fn check(&self, shape: &Shape) -> Result<(), Flaw<u32>>;
}

impl Named<NodeId> for Graph {
    fn name(&self, node: u32) -> NodeId {
        self.id(node)
    }

    fn number(&self, id: NodeId) -> Option<u32> {
        self.node(id).ok()
    }

    fn check(&self, shape: &Shape) -> Result<(), Flaw<u32>> {
        verify(self.forward(), shape)
    }
}

impl Named<Cell> for Grid {
    fn name(&self, node: u32) -> Cell {
        self.cell(node)
    }

    fn number(&self, cell: Cell) -> Option<u32> {
        self.open_node(cell).ok()
    }

    fn check(&self, shape: &Shape) -> Result<(), Flaw<u32>> {
        verify(self, shape)
    }
}

/// The nodes that a traversal reached, each with its parent. `N` is [`NodeId`] or [`Cell`].
pub struct Tree<'a, N> {
    pub(super) input: &'a dyn Named<N>,
    pub(super) shape: Shape,
    /// Read off the parents on first use.
    pub(super) depths: OnceLock<Depths>,
    pub(super) work: Work,
    pub(super) elapsed: Duration,
    /// From the ranks of an MPI job, who alone have the arcs.
    pub(super) verdict: Option<Result<(), Flaw<u32>>>,
}

impl<N> Tree<'_, N> {
    /// Where the traversal started.
    pub fn source(&self) -> N {
        self.input.name(self.shape.source)
    }

    /// What kind of tree this is.
    pub fn order(&self) -> Order {
        self.shape.order
    }

    /// The limit that ended the traversal early, if one did. The tree then holds what was reached
    /// so far, in whole levels if it has levels.
    pub fn stopped_by(&self) -> Option<Limit> {
        self.shape.stop
    }

    /// The number of nodes in the tree, with the source.
    pub fn reached(&self) -> usize {
        self.shape.reached
    }

    /// The number of nodes on each level of a breadth-first tree, from the source's on.
    pub fn level_sizes(&self) -> Option<&[usize]> {
        self.has_levels().then_some(&self.shape.level_sizes)
    }

    /// The node from which this one was reached. The source is its own parent, and a node outside
    /// the tree has none.
    pub fn parent(&self, node: N) -> Option<N> {
        let parent = self.shape.parents.get(self.input.number(node)?)?;
        Some(self.input.name(parent))
    }

    /// The fewest arcs from the source to a node of a breadth-first tree. The first call takes
    /// a pass over the tree.
    pub fn level(&self, node: N) -> Option<u32> {
        self.levels()?.get(self.input.number(node)?)
    }

    /// Each node of the tree with its parent: in the order of entry for a depth-first tree, and
    /// otherwise by ascending id, or row by row.
    pub fn links(&self) -> impl Iterator<Item = (N, N)> {
        let named = |(node, parent)| (self.input.name(node), self.input.name(parent));
        self.numbered_links().map(named)
    }

    /// What the engine counted.
    pub fn work(&self) -> Work {
        self.work
    }

    /// How long it took, with the clearing and copying that each run needs, but without turning
    /// round a directed graph's arcs, which is done once and kept.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// Checks, in linear time, that this is a tree of its [`order`](Self::order) on its input.
    pub fn verify(&self) -> Result<(), Flaw<N>> {
        let verdict = (self.verdict).unwrap_or_else(|| self.input.check(&self.shape));
        verdict.map_err(|flaw| flaw.named(|node| self.input.name(node)))
    }

    /// Writes the [`links`](Self::links) as tab-separated columns under a header: `node`,
    /// `parent` and, for a breadth-first tree, `level`.
    pub fn write_to(&self, sink: impl Write) -> io::Result<()>
    where
        N: Display,
    {
        let (mut sink, levels) = (BufWriter::new(sink), self.levels());
        writeln!(sink, "node\tparent{}", levels.map_or("", |_| "\tlevel"))?;
        for (node, parent) in self.numbered_links() {
            write!(
                sink,
                "{}\t{}",
                self.input.name(node),
                self.input.name(parent)
            )?;
            match levels.and_then(|levels| levels.get(node)) {
                Some(level) => writeln!(sink, "\t{level}")?,
                None => writeln!(sink)?,
            }
        }
        sink.flush()
    }

    fn has_levels(&self) -> bool {
        self.shape.order == Order::BreadthFirst
    }

    fn levels(&self) -> Option<&Depths> {
        let depths = || self.shape.parents.depths(self.shape.source);
        self.has_levels().then(|| self.depths.get_or_init(depths))
    }

    fn numbered_links(&self) -> impl Iterator<Item = (u32, u32)> {
        let Shape {
            parents, preorder, ..
        } = &self.shape;
        let entered = preorder
            .iter()
            .filter_map(|&node| Some((node, parents.get(node)?)));
        let ascending = preorder.is_empty().then(|| parents.links());
        entered.chain(ascending.into_iter().flatten())
    }
}

impl<N: fmt::Debug> fmt::Debug for Tree<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree")
            .field("source", &self.source())
            .field("order", &self.order())
            .field("reached", &self.reached())
            .field("stopped_by", &self.stopped_by())
            .finish_non_exhaustive()
    }
}
