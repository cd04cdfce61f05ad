//! A visited set with one bit for each node. To *claim* a node is to set its bit atomically: of all
//! the threads that try, exactly one wins.
//!
//! Every access is `Relaxed`. A bit publishes nothing: its winner alone writes the node's parent,
//! and the join at the end of the step orders that write before any read of it.

use crate::sync::atomic::{AtomicU64, Ordering::Relaxed};
use crate::sync::{self, MODEL, contention};

/// Nodes in one word. Under a model checker it is 2, so that a tiny graph both shares words and
/// spans several.
pub(crate) const WORD_NODES: u32 = if MODEL { 2 } else { u64::BITS };

/// A set of nodes that only grows.
pub struct Bitmap(Box<[AtomicU64]>);

impl Bitmap {
    /// An empty set of so many nodes.
    pub fn new(nodes: usize) -> Self {
        Self(sync::zeroed_u64(nodes.div_ceil(WORD_NODES as usize)))
    }

    #[inline]
    fn locate(&self, node: u32) -> (&AtomicU64, u64) {
        (
            &self.0[(node / WORD_NODES) as usize],
            1 << (node % WORD_NODES),
        )
    }

    /// A dirty read: it may miss a claim made during this step, but never invents one.
    #[inline]
    pub fn contains(&self, node: u32) -> bool {
        let (word, bit) = self.locate(node);
        word.load(Relaxed) & bit != 0
    }

    /// Adds a node, and says whether this call was the one that did. The dirty read spares most
    /// callers the test-and-set, which would take the cache line from the other threads.
    #[inline]
    pub fn claim(&self, node: u32) -> bool {
        if self.contains(node) {
            return false;
        }
        let (word, bit) = self.locate(node);
        let won = word.fetch_or(bit, Relaxed) & bit == 0;
        if !won {
            contention::count_cas_retry();
        }
        won
    }

    /// [`claim`](Self::claim) without a test-and-set or a branch. No other thread may be using the
    /// set.
    #[inline]
    pub(crate) fn claim_exclusive(&self, node: u32) -> bool {
        let (word, bit) = self.locate(node);
        let before = word.load(Relaxed);
        word.store(before | bit, Relaxed);
        before & bit == 0
    }

    /// Overwrites this set, which no other thread touches during this step.
    pub(crate) fn copy_from(&self, other: &Self) {
        for (own, theirs) in self.0.iter().zip(&other.0) {
            own.store(theirs.load(Relaxed), Relaxed);
        }
    }

    pub(crate) fn words(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(crate) fn word(&self, index: usize) -> u64 {
        self.0[index].load(Relaxed)
    }

    /// The word at `index`, or zero if the index is out of range.
    #[inline]
    pub(crate) fn word_or_zero(&self, index: usize) -> u64 {
        self.0.get(index).map_or(0, |word| word.load(Relaxed))
    }

    /// Overwrites a word that no other thread touches during this step.
    #[inline]
    pub(crate) fn set_word(&self, index: usize, bits: u64) {
        self.0[index].store(bits, Relaxed);
    }
}

/// The nodes that `bits` stand for in the word at `index`.
#[inline]
pub(crate) fn members(index: usize, mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        (bits != 0).then(|| {
            let node = index as u32 * WORD_NODES + bits.trailing_zeros();
            bits &= bits - 1;
            node
        })
    })
}
