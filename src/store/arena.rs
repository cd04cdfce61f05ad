//! Each state once, in a vector, with a hash index over it. A state is then named by its position,
//! so neither a parent nor an entry of an open list needs a clone.

use std::hash::Hash;

use super::hash_index::{HashIndex, ShortHash, Vacancy};
use crate::sync::{MODEL, advise_huge_pages, charge, prefetch};

/// The position of a node in its [`Arena`].
pub(crate) type NodeIndex = u32;

/// The parent of a start.
pub(crate) const NO_PARENT: NodeIndex = NodeIndex::MAX;
/// The most nodes that 32 bits of hash can spread over a table.
pub(crate) const MAX_NODES: usize = 1 << 31;

/// Allocators serve blocks up to this size fastest, and most searches are small.
const FIRST_BYTES: usize = 1000;
/// So many nodes stay in the processor's caches.
const CACHED_NODES: usize = if MODEL { 3 } else { 1 << 17 };

/// A state, and the cheapest known way to it.
pub(crate) struct Node<S, G, A> {
    pub(crate) state: S,
    pub(crate) g: G,
    pub(crate) parent: NodeIndex,
    /// What is kept of the arc from the parent.
    pub(crate) arc: A,
}

/// The nodes of one search, in the order in which they were first reached.
pub(crate) struct Arena<S, G, A> {
    pub(crate) nodes: Vec<Node<S, G, A>>,
    /// The estimates of the first nodes. A search with dear estimates seldom has more nodes, and for
    /// a larger one the memory matters more.
    estimates: Vec<G>,
    index: HashIndex,
    /// The number of nodes at which the vector or the index must grow.
    room: usize,
}

/// An arena already has [`MAX_NODES`].
pub(crate) struct ArenaFull;

impl<S: Eq + Hash, G: Copy, A> Arena<S, G, A> {
    #[inline]
    pub(crate) fn new() -> Self {
        let index = HashIndex::new();
        let room = (FIRST_BYTES / size_of::<Node<S, G, A>>())
            .max(4)
            .min(index.room());
        Self {
            nodes: Vec::with_capacity(room),
            estimates: Vec::with_capacity(room),
            index,
            room,
        }
    }

    #[inline(always)]
    pub(crate) fn find(&self, hash: ShortHash, state: &S) -> Result<NodeIndex, Vacancy> {
        charge!(HashLookup);
        (self.index).find(hash, |node| self.nodes[node as usize].state == *state)
    }

    /// A node's estimate, if it has been kept.
    #[inline(always)]
    pub(crate) fn estimate(&self, node: NodeIndex) -> Option<G> {
        self.estimates.get(node as usize).copied()
    }

    /// Whether it is so small that prefetching would cost more than it saves.
    #[inline(always)]
    pub(crate) fn is_cached(&self) -> bool {
        self.nodes.len() <= CACHED_NODES
    }

    /// Adds a node for a state that [`find`](Self::find) has just missed.
    #[inline(always)]
    pub(crate) fn insert(
        &mut self,
        vacancy: Vacancy,
        hash: ShortHash,
        node: Node<S, G, A>,
        estimate: G,
    ) -> Result<NodeIndex, ArenaFull> {
        let index = self.nodes.len();
        if index < CACHED_NODES {
            self.estimates.push(estimate);
        } else if index == MAX_NODES {
            return Err(ArenaFull);
        }
        self.nodes.push(node);
        self.index.insert(vacancy, hash, index as NodeIndex);
        if index + 1 == self.room {
            self.grow();
        }
        Ok(index as NodeIndex)
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        if self.nodes.len() == self.index.room() {
            self.index.grow();
        }
        self.nodes.reserve(1);
        advise_huge_pages(&self.nodes);
        self.room = self.index.room().min(self.nodes.capacity());
    }

    #[inline(always)]
    pub(crate) fn prefetch_slot(&self, hash: ShortHash) {
        self.index.prefetch_home(hash);
    }

    #[inline(always)]
    pub(crate) fn prefetch_node(&self, node: NodeIndex) {
        prefetch(&self.nodes, node as usize);
        // A node may end in the next cache line.
        prefetch(&self.nodes, node as usize + 1);
    }

    /// Starts loading all that these lookups will read. Their slots should have been prefetched.
    #[inline(always)]
    pub(crate) fn prefetch_matches(&self, hashes: impl Iterator<Item = ShortHash>) {
        if !self.is_cached() {
            (self.index).prefetch_matches(hashes, |node| self.prefetch_node(node));
        }
    }

    /// The nodes from `last` back to a start. There are none from [`NO_PARENT`].
    #[inline]
    pub(crate) fn ancestry(&self, last: NodeIndex) -> impl Iterator<Item = &Node<S, G, A>> {
        let node = |index: NodeIndex| self.nodes.get(index as usize);
        std::iter::successors(node(last), move |it| node(it.parent))
    }

    /// Memory that a state owns on the heap is not counted.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.estimates) + self.index.bytes()
    }
}
