//! Bottom-up steps: each unvisited node looks for a visited tail, and stops at the first.
//!
//! Such a tail can only lie on the last level, or the node would have been found before. So the
//! visited set as it stood before the step serves as the frontier, and the step writes a second
//! bitmap. Threads take whole words of it, and need no atomic claim.

use std::ops::Range;

use super::{Bitmap, SharedParents, Topology, WORD_NODES, members};

/// Words whose nodes' arcs are prefetched together.
const PREFETCH_WORDS: usize = 2;
/// How many tails each node tries in lockstep with the other nodes of its word.
const LOCKSTEP_TAILS: u32 = 3;

/// What a pass over some words of the bitmap found and examined.
#[derive(Clone, Copy, Default)]
pub(crate) struct StepCounts {
    pub(crate) found: usize,
    /// How many arcs leave the nodes found.
    pub(crate) arcs: u64,
    pub(crate) examined: u64,
}

impl StepCounts {
    #[inline]
    pub(crate) fn count(&mut self, found: u32, outgoing: &impl Topology) {
        self.found += 1;
        self.arcs += u64::from(outgoing.degree(found));
    }

    pub(crate) fn plus(mut self, other: &Self) -> Self {
        self.found += other.found;
        self.arcs += other.arcs;
        self.examined += other.examined;
        self
    }
}

/// What a bottom-up step reads and marks.
pub(crate) struct BottomUp<'a, T> {
    pub(crate) outgoing: &'a T,
    pub(crate) incoming: &'a T,
    pub(crate) before: &'a Bitmap,
    pub(crate) after: &'a Bitmap,
    pub(crate) parents: &'a SharedParents,
}

impl<T: Topology> BottomUp<'_, T> {
    /// Takes the step for the nodes of these words. A word's candidates are found, and their arcs
    /// prefetched, [`PREFETCH_WORDS`] words before they look for parents.
    pub(crate) fn sweep(&self, words: Range<usize>) -> StepCounts {
        let mut counts = StepCounts::default();
        let mut candidates = [0; PREFETCH_WORDS];
        for index in words.start..words.end + PREFETCH_WORDS {
            let slot = &mut candidates[index % PREFETCH_WORDS];
            if index >= words.start + PREFETCH_WORDS {
                self.find_parents(index - PREFETCH_WORDS, *slot, &mut counts);
            }
            if index < words.end {
                *slot = self.candidates(index);
            }
        }
        counts
    }

    /// The unvisited nodes of a word that may have a visited tail. Starts loading their arcs.
    #[inline]
    fn candidates(&self, index: usize) -> u64 {
        let first = index * WORD_NODES as usize;
        let near_visited =
            !self.before.word(index) & self.incoming.adjacent_to(self.before, first as u32);
        if near_visited == 0 {
            return 0;
        }
        let nodes = first..self.incoming.nodes().min(first + WORD_NODES as usize);
        let candidates = near_visited & self.incoming.with_arcs(nodes);
        members(index, candidates).for_each(|node| self.incoming.prefetch(node));
        candidates
    }

    /// Tries the first tail of every candidate, then the second tail of those without a parent, and
    /// so on, with no branch on a single outcome. After [`LOCKSTEP_TAILS`] rounds few candidates
    /// are left, and each scans the rest of its tails.
    #[inline]
    fn find_parents(&self, index: usize, candidates: u64, counts: &mut StepCounts) {
        if candidates == 0 {
            return self.after.set_word(index, self.before.word(index));
        }
        let mut parents = [0; u64::BITS as usize];
        let (mut left, mut found) = (candidates, 0);
        for rank in 0..LOCKSTEP_TAILS {
            for node in members(index, left) {
                let bit = node % WORD_NODES;
                let tail = self.incoming.head(node, rank);
                let (is_parent, is_last) = (
                    self.before.contains(tail),
                    self.incoming.degree(node) == rank + 1,
                );
                parents[bit as usize] = tail;
                found |= u64::from(is_parent) << bit;
                left &= !(u64::from(is_parent | is_last) << bit);
                counts.examined += 1;
            }
        }
        for node in members(index, left) {
            let tails = self.incoming.heads(node).skip(LOCKSTEP_TAILS as usize);
            if let Some(tail) = tails
                .inspect(|_| counts.examined += 1)
                .find(|&tail| self.before.contains(tail))
            {
                parents[(node % WORD_NODES) as usize] = tail;
                found |= 1 << (node % WORD_NODES);
            }
        }
        for node in members(index, found) {
            self.parents
                .set(node, parents[(node % WORD_NODES) as usize]);
            counts.count(node, self.outgoing);
        }
        self.after.set_word(index, self.before.word(index) | found);
    }
}
