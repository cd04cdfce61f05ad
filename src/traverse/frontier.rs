//! Top-down steps: the nodes of one level claim their unvisited heads for the next.

use super::bitmap::Bitmap;
use super::parents::SharedParents;
use super::topology::Topology;
use crate::sync::MODEL;

/// Arcs that wait on the stack to be recorded together.
const STAGE: usize = if MODEL { 2 } else { 256 };
/// How many tails ahead the arcs are prefetched.
const LOOKAHEAD: usize = if MODEL { 1 } else { 12 };

/// Some or all of the nodes of one level.
#[derive(Default)]
pub(super) struct Frontier {
    pub(super) nodes: Vec<u32>,
    /// How many arcs leave them.
    pub(super) arcs: u64,
}

impl Frontier {
    pub(super) fn of(source: u32, topology: &impl Topology) -> Self {
        Self {
            nodes: vec![source],
            arcs: topology.degree(source).into(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.arcs = 0;
    }

    pub(super) fn append(&mut self, other: &mut Self) {
        self.nodes.append(&mut other.nodes);
        self.arcs += std::mem::take(&mut other.arcs);
    }
}

/// What a top-down step reads and marks.
pub(super) struct TopDown<'a, T> {
    pub(super) topology: &'a T,
    pub(super) visited: &'a Bitmap,
    pub(super) parents: &'a SharedParents,
}

impl<T: Topology> TopDown<'_, T> {
    /// Adds the unvisited heads of `tails` to `next`, while no other thread uses `visited`.
    pub(super) fn expand_alone(&self, tails: &[u32], next: &mut Frontier) {
        let is_new = |head| self.visited.claim_alone(head);
        self.sift(tails, is_new, |arcs| self.list(arcs.iter(), next));
    }

    /// Adds to `next` the heads of `tails` that this thread wins.
    pub(super) fn expand_shared(&self, tails: &[u32], next: &mut Frontier) {
        let looks_new = |head| !self.visited.contains(head);
        self.sift(tails, looks_new, |arcs| {
            self.list(
                arcs.iter().filter(|&&(_, head)| self.visited.claim(head)),
                next,
            );
        });
    }

    /// Like [`expand_alone`](Self::expand_alone), but makes no list.
    pub(super) fn mark_alone(&self, tails: &[u32]) {
        let is_new = |head| self.visited.claim_alone(head);
        self.sift(tails, is_new, |arcs| {
            arcs.iter()
                .for_each(|&(tail, head)| self.parents.set(head, tail));
        });
    }

    /// Passes to `record`, a stage at a time, the arcs whose heads it should `keep`.
    ///
    /// Whether a head is new is as good as random, so no branch asks: every arc is written to the
    /// stage, and only one that is kept moves the end of it on. The cache misses of `record` then
    /// do not depend on each other, and overlap.
    #[inline]
    fn sift(
        &self,
        tails: &[u32],
        keep: impl Fn(u32) -> bool,
        mut record: impl FnMut(&[(u32, u32)]),
    ) {
        let mut stage = [(0, 0); STAGE];
        let mut staged = 0;
        for (index, &tail) in tails.iter().enumerate() {
            if let Some(&later) = tails.get(index + LOOKAHEAD) {
                self.topology.prefetch(later);
            }
            for head in self.topology.heads(tail) {
                stage[staged % STAGE] = (tail, head);
                staged += usize::from(keep(head));
                if staged == STAGE {
                    record(&stage);
                    staged = 0;
                }
            }
        }
        record(&stage[..staged]);
    }

    fn list<'a>(&self, arcs: impl Iterator<Item = &'a (u32, u32)>, next: &mut Frontier) {
        let mut degrees = 0;
        next.nodes.extend(arcs.map(|&(tail, head)| {
            self.parents.set(head, tail);
            degrees += u64::from(self.topology.degree(head));
            head
        }));
        next.arcs += degrees;
    }
}
