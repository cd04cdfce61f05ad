//! The parent of each node, while a traversal runs and afterwards.
//!
//! A slot holds its parent plus one, so that untouched memory means "not reached". The source is
//! its own parent.

use crate::sync;
use crate::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Parents that several threads write. Joins and locks order the accesses, so all are `Relaxed`.
pub(super) struct SharedParents(Box<[AtomicU32]>);

impl SharedParents {
    pub(super) fn rooted_at(source: u32, nodes: usize) -> Self {
        let parents = Self(sync::zeroed_u32(nodes));
        parents.set(source, source);
        parents
    }

    pub(super) fn nodes(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(super) fn has(&self, node: u32) -> bool {
        self.0[node as usize].load(Relaxed) != 0
    }

    #[inline]
    pub(super) fn set(&self, node: u32, parent: u32) {
        self.0[node as usize].store(parent + 1, Relaxed);
    }

    pub(super) fn freeze(self) -> Parents {
        Parents(self.0.into_iter().map(AtomicU32::into_inner).collect())
    }
}

/// The parents of a finished traversal.
#[derive(Clone)]
pub(crate) struct Parents(Vec<u32>);

impl Parents {
    #[inline]
    pub(super) fn get(&self, node: u32) -> Option<u32> {
        self.0[node as usize].checked_sub(1)
    }

    pub(super) fn nodes(&self) -> usize {
        self.0.len()
    }

    /// Each reached node with its parent, in ascending order.
    pub(super) fn links(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.nodes() as u32).filter_map(|node| Some((node, self.get(node)?)))
    }

    /// How many parents lie between each node and the source; `None` where they do not lead there.
    pub(super) fn depths(&self, source: u32) -> Depths {
        const ASTRAY: u32 = u32::MAX;
        let mut depths = vec![0; self.nodes()];
        depths[source as usize] = 1;
        let mut trail = Vec::new();
        for (start, _) in self.links() {
            // Marking the trail as astray stops a climb that comes round to it again.
            let mut node = start;
            while depths[node as usize] == 0 {
                depths[node as usize] = ASTRAY;
                trail.push(node);
                node = self.get(node).unwrap_or(node);
            }
            let mut depth = depths[node as usize];
            while let Some(below) = trail.pop() {
                depth = depth.saturating_add(1);
                depths[below as usize] = depth;
            }
        }
        let known = |depth| if depth == ASTRAY { 0 } else { depth };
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
pub(super) struct Depths(Vec<u32>);

impl Depths {
    #[inline]
    pub(super) fn get(&self, node: u32) -> Option<u32> {
        self.0[node as usize].checked_sub(1)
    }
}
