//! What a traversal found, by the input's names.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};
use std::sync::OnceLock;
use std::time::Duration;

use super::kernel::{Depths, Parents};
use super::verify::{Flaw, VerifyResult, verify};
use crate::Limit;
use crate::named::named_enum;
use crate::space::{Cell, Graph, Grid, NodeId};
use crate::sync::contention::Contention;

named_enum! {
    /// What a tree promises about the way its nodes were reached.
    pub enum Order: "order" {
        /// Each node's path in the tree has the fewest arcs.
        BreadthFirst = "breadth-first",
        /// A node was left only after all of its heads had been entered.
        DepthFirst = "depth-first",
        /// The tree holds every reachable node, in no particular order. It is not a DFS tree.
        Spanning = "spanning",
    }
}

/// What a traversal did, in counts rather than time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[doc(alias = "Stats")]
pub struct Work {
    /// Arcs looked at, or pruned.
    pub arcs_examined: u64,
    /// Levels expanded, or rounds of `partial-dfs`.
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
    pub(super) fn add_contention(&mut self, contention: Contention) {
        self.lock_waits += contention.lock_waits;
        self.lost_races += contention.cas_retries;
    }
}

/// A tree as the engine reported it, by node numbers and not by the input's names.
pub(crate) struct RawTree {
    pub(super) order: Order,
    pub(super) source: u32,
    pub(super) parents: Parents,
    pub(super) reached: usize,
    /// Empty unless the tree is breadth-first.
    pub(super) level_sizes: Vec<usize>,
    /// Empty unless the tree is depth-first.
    pub(super) preorder: Vec<u32>,
    pub(super) stop: Option<Limit>,
    pub(super) work: Work,
    pub(super) elapsed: Duration,
    /// Set after an MPI run, where the ranks verify the tree because only they hold the arcs.
    pub(super) verified: Option<VerifyResult>,
}

impl RawTree {
    pub(super) fn new(order: Order, source: u32) -> Self {
        Self {
            order,
            source,
            parents: Parents::default(),
            reached: 0,
            level_sizes: Vec::new(),
            preorder: Vec::new(),
            stop: None,
            work: Work::default(),
            elapsed: Duration::ZERO,
            verified: None,
        }
    }

    pub(crate) fn on_graph(self, graph: &Graph) -> Tree<'_, NodeId> {
        self.named(graph)
    }

    pub(crate) fn on_grid(self, grid: &Grid) -> Tree<'_, Cell> {
        self.named(grid)
    }

    fn named<N>(self, input: &dyn NodeNames<N>) -> Tree<'_, N> {
        let (raw, depths) = (self, OnceLock::new());
        Tree { input, raw, depths }
    }
}

/// An input that calls its nodes by names of type `N`.
trait NodeNames<N>: Sync {
    fn name(&self, node: u32) -> N;
    fn number(&self, name: N) -> Option<u32>;
    /// The text that the input has in place of a number, if any.
    fn label(&self, _node: u32) -> Option<String> {
        None
    }
    fn check(&self, tree: &RawTree) -> VerifyResult;
}

impl NodeNames<NodeId> for Graph {
    fn name(&self, node: u32) -> NodeId {
        self.id(node)
    }

    fn number(&self, id: NodeId) -> Option<u32> {
        self.node(id).ok()
    }

    fn label(&self, node: u32) -> Option<String> {
        (self.has_names()).then(|| Graph::label(self, self.id(node)).to_string())
    }

    fn check(&self, tree: &RawTree) -> VerifyResult {
        verify(self.forward(), tree)
    }
}

impl NodeNames<Cell> for Grid {
    fn name(&self, node: u32) -> Cell {
        self.cell(node)
    }

    fn number(&self, cell: Cell) -> Option<u32> {
        self.open_node(cell).ok()
    }

    fn check(&self, tree: &RawTree) -> VerifyResult {
        verify(self, tree)
    }
}

/// The nodes that a traversal reached, each with its parent. `N` is [`NodeId`] or [`Cell`].
pub struct Tree<'a, N> {
    input: &'a dyn NodeNames<N>,
    raw: RawTree,
    /// Computed from the parents on first use.
    depths: OnceLock<Depths>,
}

impl<N> Tree<'_, N> {
    /// Where the traversal started.
    pub fn source(&self) -> N {
        self.input.name(self.raw.source)
    }

    /// What kind of tree this is.
    pub fn order(&self) -> Order {
        self.raw.order
    }

    /// The limit that ended the traversal early, if one did. The tree then holds what was reached
    /// so far, in whole levels if it has levels.
    pub fn stopped_by(&self) -> Option<Limit> {
        self.raw.stop
    }

    /// The number of nodes in the tree, with the source.
    pub fn reached(&self) -> usize {
        self.raw.reached
    }

    /// The number of nodes on each level of a breadth-first tree, from the source's on.
    pub fn level_sizes(&self) -> Option<&[usize]> {
        self.has_levels().then_some(&self.raw.level_sizes)
    }

    /// The node from which this one was reached. The source is its own parent, and a node outside
    /// the tree has none.
    pub fn parent(&self, node: N) -> Option<N> {
        let parent = self.raw.parents.get(self.input.number(node)?)?;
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
        self.numbered_pairs().map(named)
    }

    /// What the engine counted.
    pub fn work(&self) -> Work {
        self.raw.work
    }

    /// How long the traversal took, including the clearing and copying that each run needs. The
    /// time to reverse a directed graph's arcs is left out, because that is done once and kept.
    pub fn elapsed(&self) -> Duration {
        self.raw.elapsed
    }

    /// Checks, in linear time, that this is a tree of its [`order`](Self::order) on its input.
    pub fn verify(&self) -> Result<(), Flaw<N>> {
        let result = (self.raw.verified).unwrap_or_else(|| self.input.check(&self.raw));
        result.map_err(|flaw| flaw.named(|node| self.input.name(node)))
    }

    /// Writes the [`links`](Self::links) as tab-separated columns under a header: `node`,
    /// `parent` and, for a breadth-first tree, `level`.
    pub fn write_to(&self, sink: impl Write) -> io::Result<()>
    where
        N: Display,
    {
        let (mut sink, levels) = (BufWriter::new(sink), self.levels());
        writeln!(sink, "node\tparent{}", levels.map_or("", |_| "\tlevel"))?;
        for (node, parent) in self.numbered_pairs() {
            for (node, gap) in [(node, "\t"), (parent, "")] {
                match self.input.label(node) {
                    Some(label) => write!(sink, "{label}{gap}")?,
                    None => write!(sink, "{}{gap}", self.input.name(node))?,
                }
            }
            match levels.and_then(|levels| levels.get(node)) {
                Some(level) => writeln!(sink, "\t{level}")?,
                None => writeln!(sink)?,
            }
        }
        sink.flush()
    }

    fn has_levels(&self) -> bool {
        self.raw.order == Order::BreadthFirst
    }

    fn levels(&self) -> Option<&Depths> {
        let depths = || self.raw.parents.depths(self.raw.source);
        self.has_levels().then(|| self.depths.get_or_init(depths))
    }

    fn numbered_pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        let RawTree {
            parents, preorder, ..
        } = &self.raw;
        let entered = preorder
            .iter()
            .filter_map(|&node| Some((node, parents.get(node)?)));
        let ascending = preorder.is_empty().then(|| parents.pairs());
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
