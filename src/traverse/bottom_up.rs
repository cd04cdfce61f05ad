//! Bottom-up steps: each unvisited node looks for a visited tail, and stops at the first.
//!
//! Such a tail can only lie on the last level, or the node would have been found before. So the
//! visited set as it stood before the step serves as the frontier, and the step writes a second
//! bitmap. Threads take whole words of it, and need no atomic claim.

use std::iter::Sum;
use std::ops::{AddAssign, Range};

use super::bitmap::{Bitmap, WORD_NODES, members};
use super::parents::SharedParents;
use super::topology::Topology;

/// Words whose nodes' arcs are prefetched together.
const WINDOW: usize = 2;
/// How many of their tails the nodes of a word try in step with each other.
const LOCKSTEP_TAILS: u32 = 3;

/// What a pass over some words of the bitmap came to.
#[derive(Clone, Copy, Default)]
pub(super) struct Haul {
    pub(super) found: usize,
    /// How many arcs leave the nodes found.
    pub(super) arcs: u64,
    pub(super) examined: u64,
}

impl Haul {
    #[inline]
    pub(super) fn count(&mut self, found: u32, outgoing: &impl Topology) {
        self.found += 1;
        self.arcs += u64::from(outgoing.degree(found));
    }
}

impl AddAssign for Haul {
    fn add_assign(&mut self, other: Self) {
        self.found += other.found;
        self.arcs += other.arcs;
        self.examined += other.examined;
    }
}

impl Sum for Haul {
    fn sum<I: Iterator<Item = Self>>(hauls: I) -> Self {
        let mut total = Self::default();
        hauls.for_each(|haul| total += haul);
        total
    }
}

/// What a bottom-up step reads and marks.
pub(super) struct BottomUp<'a, T> {
    pub(super) outgoing: &'a T,
    pub(super) incoming: &'a T,
    pub(super) before: &'a Bitmap,
    pub(super) after: &'a Bitmap,
    pub(super) parents: &'a SharedParents,
}

impl<T: Topology> BottomUp<'_, T> {
    /// Takes the step for the nodes of these words.
    pub(super) fn sweep(&self, words: Range<usize>) -> Haul {
        let mut haul = Haul::default();
        let mut seekers = [0; WINDOW];
        for index in words.start..words.end + WINDOW {
            let slot = &mut seekers[index % WINDOW];
            if index >= words.start + WINDOW {
                self.adopt(index - WINDOW, *slot, &mut haul);
            }
            if index < words.end {
                *slot = self.seekers(index);
            }
        }
        haul
    }

    /// The unvisited nodes of a word that may have a visited tail. Starts loading their arcs.
    #[inline]
    fn seekers(&self, index: usize) -> u64 {
        let first = index * WORD_NODES as usize;
        let hopeful = !self.before.word(index) & self.incoming.next_to(self.before, first as u32);
        if hopeful == 0 {
            return 0;
        }
        let nodes = first..self.incoming.nodes().min(first + WORD_NODES as usize);
        let seekers = hopeful & self.incoming.with_arcs(nodes);
        members(index, seekers).for_each(|node| self.incoming.prefetch(node));
        seekers
    }

    /// Tries the first tail of every seeker, then the second of those left, and so on. No branch
    /// depends on a single outcome, until so few are left that each is searched to its end.
    #[inline]
    fn adopt(&self, index: usize, seekers: u64, haul: &mut Haul) {
        if seekers == 0 {
            return self.after.set_word(index, self.before.word(index));
        }
        let mut parents = [0; u64::BITS as usize];
        let (mut left, mut found) = (seekers, 0);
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
                haul.examined += 1;
            }
        }
        for node in members(index, left) {
            let tails = self.incoming.heads(node).skip(LOCKSTEP_TAILS as usize);
            if let Some(tail) = tails
                .inspect(|_| haul.examined += 1)
                .find(|&tail| self.before.contains(tail))
            {
                parents[(node % WORD_NODES) as usize] = tail;
                found |= 1 << (node % WORD_NODES);
            }
        }
        for node in members(index, found) {
            self.parents
                .set(node, parents[(node % WORD_NODES) as usize]);
            haul.count(node, self.outgoing);
        }
        self.after.set_word(index, self.before.word(index) | found);
    }
}
