//! Top-down steps: the nodes of one level claim their unvisited heads for the next.

use super::{Bitmap, SharedParents, Topology};
use crate::sync::MODEL;

/// The capacity of the buffer in [`TopDown::filter_arcs`].
const BUFFER_ARCS: usize = if MODEL { 2 } else { 256 };
/// How many tails ahead the arcs are prefetched.
const LOOKAHEAD: usize = if MODEL { 1 } else { 12 };

/// Some or all of the nodes of one level.
#[derive(Default)]
pub(crate) struct BfsFrontier {
    pub(crate) nodes: Vec<u32>,
    /// How many arcs leave them.
    pub(crate) arcs: u64,
}

impl BfsFrontier {
    pub(crate) fn of(source: u32, topology: &impl Topology) -> Self {
        Self {
            nodes: vec![source],
            arcs: topology.degree(source).into(),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.arcs = 0;
    }

    pub(crate) fn append(&mut self, other: &mut Self) {
        self.nodes.append(&mut other.nodes);
        self.arcs += std::mem::take(&mut other.arcs);
    }
}

/// What a top-down step reads and marks.
pub(crate) struct TopDown<'a, T> {
    topology: &'a T,
    visited: &'a Bitmap,
    parents: &'a SharedParents,
}

impl<'a, T: Topology> TopDown<'a, T> {
    pub(crate) fn new(topology: &'a T, visited: &'a Bitmap, parents: &'a SharedParents) -> Self {
        Self {
            topology,
            visited,
            parents,
        }
    }

    /// Adds the unvisited heads of `tails` to `next`, while no other thread uses `visited`.
    pub(crate) fn expand_exclusive(&self, tails: &[u32], next: &mut BfsFrontier) {
        let is_new = |head| self.visited.claim_exclusive(head);
        self.filter_arcs(tails, is_new, |arcs| self.push_heads(arcs.iter(), next));
    }

    /// Adds to `next` the heads of `tails` that this thread wins.
    pub(crate) fn expand_shared(&self, tails: &[u32], next: &mut BfsFrontier) {
        let looks_new = |head| !self.visited.contains(head);
        self.filter_arcs(tails, looks_new, |arcs| {
            self.push_heads(
                arcs.iter().filter(|&&(_, head)| self.visited.claim(head)),
                next,
            );
        });
    }

    /// Like [`expand_exclusive`](Self::expand_exclusive), but only marks the heads and sets their
    /// parents.
    pub(crate) fn mark_exclusive(&self, tails: &[u32]) {
        let is_new = |head| self.visited.claim_exclusive(head);
        self.filter_arcs(tails, is_new, |arcs| {
            arcs.iter()
                .for_each(|&(tail, head)| self.parents.set(head, tail));
        });
    }

    /// Passes to `record`, a buffer at a time, the arcs of `tails` whose heads satisfy `keep`.
    ///
    /// A branch on `keep` would often be mispredicted. So every arc is written to the buffer, and
    /// the buffer grows only if the arc is kept. The cache misses of `record` then do not depend on
    /// each other, and overlap.
    #[inline]
    fn filter_arcs(
        &self,
        tails: &[u32],
        keep: impl Fn(u32) -> bool,
        mut record: impl FnMut(&[(u32, u32)]),
    ) {
        let mut buffer = [(0, 0); BUFFER_ARCS];
        let mut buffered = 0;
        for (index, &tail) in tails.iter().enumerate() {
            if let Some(&later) = tails.get(index + LOOKAHEAD) {
                self.topology.prefetch(later);
            }
            for head in self.topology.heads(tail) {
                buffer[buffered % BUFFER_ARCS] = (tail, head);
                buffered += usize::from(keep(head));
                if buffered == BUFFER_ARCS {
                    record(&buffer);
                    buffered = 0;
                }
            }
        }
        record(&buffer[..buffered]);
    }

    fn push_heads<'b>(&self, arcs: impl Iterator<Item = &'b (u32, u32)>, next: &mut BfsFrontier) {
        let mut degrees = 0;
        next.nodes.extend(arcs.map(|&(tail, head)| {
            self.parents.set(head, tail);
            degrees += u64::from(self.topology.degree(head));
            head
        }));
        next.arcs += degrees;
    }
}
