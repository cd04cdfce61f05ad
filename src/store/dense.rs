//! A table for numbered states: one atomic word each, holding the whole label.
//!
//! From the highest bit, a word holds the query's *generation* (a count of queries), the complement
//! of g, the closed bit and the parent. The first two together are the word's *rank*. A better
//! label has a higher rank, and so has any label of a newer query. So nothing is cleared between
//! queries, and one comparison decides whether a label improves.
//!
//! A word refers to no other memory, so all accesses are `Relaxed`.

use super::table::{Closing, Label, LabelTable, Store, TableLayout, Writers};
use crate::cost::{Cost, MAX_COST};
use crate::sync::atomic::{AtomicU64, Ordering};
use crate::sync::{self, MODEL, contention, reached};

/// The fewest and the most bits of a generation. The words are cleared when the generation wraps.
const GENERATION_BITS: (u32, u32) = if MODEL { (1, 2) } else { (4, 7) };
const PAGE_BYTES: usize = 4096;

#[derive(Default)]
pub(crate) struct DenseStore {
    words: Box<[AtomicU64]>,
    layout: TableLayout,
    generation: u64,
}

impl Store<u32, u32> for DenseStore {
    type Private<'s> = DenseTable<'s>;
    type Shared<'s> = DenseTable<'s>;

    fn private(&mut self, layout: TableLayout, workers: usize) -> Vec<DenseTable<'_>> {
        vec![self.shared(layout, workers, Writers::ItsOwner); workers]
    }

    fn shared(&mut self, layout: TableLayout, workers: usize, writers: Writers) -> DenseTable<'_> {
        let parent_bits = layout.parents.next_power_of_two().ilog2();
        let rank_bits = 63 - parent_bits;
        // Paths seldom have more arcs than this. If a cost does not fit, the search restarts on a
        // hash table.
        let arcs = layout.nodes.min(64 * layout.nodes.isqrt()) as u64;
        let wanted_bits = 64 - layout.max_arc.saturating_mul(arcs).leading_zeros();
        let spare_bits = rank_bits.saturating_sub(wanted_bits);
        let generation_bits = spare_bits.clamp(GENERATION_BITS.0, GENERATION_BITS.1);
        let g_bits = rank_bits - generation_bits;

        let margin = if MODEL {
            0
        } else {
            PAGE_BYTES / size_of::<u64>()
        };
        self.generation += 1;
        if self.layout != layout {
            self.words = Box::default();
            self.words = sync::zeroed_u64(layout.nodes + margin);
            (self.layout, self.generation) = (layout, 1);
        } else if self.generation == 1 << generation_bits {
            reached!(WrappedGeneration);
            // Reading first leaves untouched pages unmapped.
            let used = (self.words.iter()).filter(|word| word.load(Ordering::Relaxed) != 0);
            used.for_each(|word| word.store(0, Ordering::Relaxed));
            self.generation = 1;
        }
        reached!(LaterGeneration if self.generation > 1);
        // A processor prefetches within a page, so a page should have one owner.
        let skipped = self.words.as_ptr().align_offset(PAGE_BYTES).min(margin);
        DenseTable {
            words: &self.words[skipped..][..layout.nodes],
            shift: parent_bits + 1,
            closed_bit: 1 << parent_bits,
            bottom: self.generation << g_bits << (parent_bits + 1),
            top: (((self.generation + 1) << g_bits) - 1) << (parent_bits + 1),
            max_arc: layout.max_arc,
            writers,
            workers,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct DenseTable<'s> {
    words: &'s [AtomicU64],
    /// How many bits lie below the rank.
    shift: u32,
    closed_bit: u64,
    /// A word below this value belongs to an earlier query.
    bottom: u64,
    /// The word of g = 0, with nothing below its rank.
    top: u64,
    max_arc: Cost,
    writers: Writers,
    workers: usize,
}

impl DenseTable<'_> {
    /// Whether a table of this layout can hold even one arc, and fits in `bytes`.
    pub(crate) fn suits(layout: TableLayout, bytes: u64) -> bool {
        let g_bits = 63 - layout.parents.next_power_of_two().ilog2() - GENERATION_BITS.1;
        layout.max_arc >> g_bits == 0 && (layout.nodes * size_of::<u64>()) as u64 <= bytes
    }

    /// The least word that a label of this g can have.
    #[inline(always)]
    fn rank(&self, g: Cost) -> u64 {
        self.top.wrapping_sub(g << self.shift)
    }

    /// The greatest word that a label of this g can have.
    #[inline(always)]
    fn ceiling(&self, g: Cost) -> u64 {
        self.rank(g) | (2 * self.closed_bit - 1)
    }

    /// Replaces a state's word by what `change` makes of it, and returns the old one.
    #[inline(always)]
    fn update(&self, state: u32, change: impl Fn(u64) -> Option<u64>) -> Option<u64> {
        let word = &self.words[state as usize];
        let mut old = word.load(Ordering::Relaxed);
        if self.writers == Writers::ItsOwner {
            word.store(change(old)?, Ordering::Relaxed);
            return Some(old);
        }
        while let Err(newer) =
            word.compare_exchange(old, change(old)?, Ordering::Relaxed, Ordering::Relaxed)
        {
            contention::count_cas_retry();
            old = newer;
        }
        Some(old)
    }
}

impl LabelTable<u32, u32> for DenseTable<'_> {
    #[inline(always)]
    fn may_improve(&self, state: &u32, g: Cost) -> bool {
        let word = self.words[*state as usize].load(Ordering::Relaxed);
        self.rank(g) > word
    }

    #[inline(always)]
    fn is_stale(&self, state: &u32, g: Cost) -> bool {
        self.words[*state as usize].load(Ordering::Relaxed) > self.ceiling(g)
    }

    #[inline(always)]
    fn improve(
        &mut self,
        state: &u32,
        g: Cost,
        parent: u32,
        estimate: impl FnOnce() -> Cost,
    ) -> Option<Cost> {
        let rank = self.rank(g);
        self.update(*state, |old| {
            let current = if old >= self.bottom { old } else { 0 };
            (rank > old).then_some(rank | current & self.closed_bit | u64::from(parent))
        })?;
        Some(estimate())
    }

    #[inline(always)]
    fn close(&mut self, state: &u32, g: Cost) -> Closing {
        let is_current = |old: u64| old <= self.ceiling(g);
        match self.update(*state, |old| {
            is_current(old).then_some(old | self.closed_bit)
        }) {
            None => Closing::Stale,
            Some(old) if old & self.closed_bit == 0 => Closing::First,
            Some(_) => Closing::Again,
        }
    }

    #[inline(always)]
    fn label(&self, state: &u32) -> Option<Label<u32>> {
        let word = self.words[*state as usize].load(Ordering::Relaxed);
        (word >= self.bottom).then(|| Label {
            g: (self.top >> self.shift) - (word >> self.shift),
            parent: (word & (self.closed_bit - 1)) as u32,
            closed: word & self.closed_bit != 0,
        })
    }

    #[inline(always)]
    fn prefetch(&self, state: &u32) {
        sync::prefetch(self.words, *state as usize);
    }

    fn max_g(&self) -> Cost {
        (((self.top - self.bottom) >> self.shift) - self.max_arc).min(MAX_COST)
    }

    fn bytes(&self) -> usize {
        self.words.len() * size_of::<u64>() / self.workers
    }
}
