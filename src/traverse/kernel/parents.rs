//! The parent of each node, while a traversal runs and afterwards.
//!
//! A slot holds its parent plus one, so that untouched memory means "not reached". The source is
//! its own parent.

use crate::sync::atomic::{AtomicU32, Ordering::Relaxed};
use crate::sync::{self, charge};

/// Parents that several threads write. Joins and locks order the accesses, so all are `Relaxed`.
pub(crate) struct SharedParents(Box<[AtomicU32]>);

impl SharedParents {
    pub(crate) fn rooted_at(source: u32, nodes: usize) -> Self {
        let parents = Self(sync::zeroed_u32(nodes));
        parents.set(source, source);
        parents
    }

    pub(crate) fn nodes(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(crate) fn has(&self, node: u32) -> bool {
        self.0[node as usize].load(Relaxed) != 0
    }

    #[inline]
    pub(crate) fn set(&self, node: u32, parent: u32) {
        charge!(Node);
        self.0[node as usize].store(parent + 1, Relaxed);
    }

    pub(crate) fn freeze(self) -> Parents {
        Parents(self.0.into_iter().map(AtomicU32::into_inner).collect())
    }
}

/// The parents of a finished traversal.
#[derive(Clone, Default)]
pub(crate) struct Parents(Vec<u32>);

impl Parents {
    #[inline]
    pub(crate) fn get(&self, node: u32) -> Option<u32> {
        self.0[node as usize].checked_sub(1)
    }

    pub(crate) fn nodes(&self) -> usize {
        self.0.len()
    }

    /// Each reached node with its parent, in ascending order.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.nodes() as u32).filter_map(|node| Some((node, self.get(node)?)))
    }

    /// The depth of each node. A node whose parents do not lead to the source has none.
    pub(crate) fn depths(&self, source: u32) -> Depths {
        const UNROOTED: u32 = u32::MAX;
        let mut depths = vec![0; self.nodes()];
        depths[source as usize] = 1;
        let mut path = Vec::new();
        for (start, _) in self.pairs() {
            // Marking the path as unrooted ends the climb if the parents form a cycle.
            let mut node = start;
            while depths[node as usize] == 0 {
                depths[node as usize] = UNROOTED;
                path.push(node);
                node = self.get(node).unwrap_or(node);
            }
            let mut depth = depths[node as usize];
            while let Some(below) = path.pop() {
                depth = depth.saturating_add(1);
                depths[below as usize] = depth;
            }
        }
        let known = |depth| if depth == UNROOTED { 0 } else { depth };
        Depths(depths.into_iter().map(known).collect())
    }
}

impl FromIterator<Option<u32>> for Parents {
    fn from_iter<I: IntoIterator<Item = Option<u32>>>(parents: I) -> Self {
        let slot = |parent: Option<u32>| parent.map_or(0, |parent| parent + 1);
        Self(parents.into_iter().map(slot).collect())
    }
}

/// The depth of each node in a tree, plus one.
pub(crate) struct Depths(Vec<u32>);

impl Depths {
    #[inline]
    pub(crate) fn get(&self, node: u32) -> Option<u32> {
        self.0[node as usize].checked_sub(1)
    }
}
