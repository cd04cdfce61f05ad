//! A table for numbered states: one atomic word each, holding the whole label.
//!
//! From the top, a word is the query's generation, the complement of g, the closed bit and the
//! link. The first two together are its *rank*. A better label has a higher rank, and so has any
//! label of a newer query, so nothing is cleared between queries and one comparison decides.
//!
//! A word refers to no other memory, so all accesses are `Relaxed`.

use super::table::{Label, Layout, Store, Table, Visit, Writers};
use crate::cost::{Cost, MAX_COST};
use crate::sync::atomic::{AtomicU64, Ordering};
use crate::sync::{self, MODEL, contention, reached};

/// The words are cleared once in so many bits' worth of queries.
const GENERATION_BITS: (u32, u32) = if MODEL { (1, 2) } else { (4, 7) };
const PAGE_BYTES: usize = 4096;

#[derive(Default)]
pub(crate) struct DenseStore {
    words: Box<[AtomicU64]>,
    layout: Layout,
    generation: u64,
}

impl Store<u32, u32> for DenseStore {
    type Private<'s> = Dense<'s>;
    type Shared<'s> = Dense<'s>;

    fn private(&mut self, layout: Layout, workers: usize) -> Vec<Dense<'_>> {
        vec![self.shared(layout, workers, Writers::ItsOwner); workers]
    }

    fn shared(&mut self, layout: Layout, workers: usize, writers: Writers) -> Dense<'_> {
        let link_bits = layout.links.next_power_of_two().ilog2();
        let rank_bits = 63 - link_bits;
        // Paths seldom have more arcs than this. One that does not fit restarts on a hash table.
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
        Dense {
            words: &self.words[skipped..][..layout.nodes],
            shift: link_bits + 1,
            closed_bit: 1 << link_bits,
            bottom: self.generation << g_bits << (link_bits + 1),
            top: (((self.generation + 1) << g_bits) - 1) << (link_bits + 1),
            max_arc: layout.max_arc,
            writers,
            workers,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Dense<'s> {
    words: &'s [AtomicU64],
    /// The bits below the rank.
    shift: u32,
    closed_bit: u64,
    /// Lower words belong to earlier queries.
    bottom: u64,
    /// The word of g = 0, with nothing below its rank.
    top: u64,
    max_arc: Cost,
    writers: Writers,
    workers: usize,
}

impl Dense<'_> {
    /// Whether a table of this layout can hold even one arc, and fits in `bytes`.
    pub(crate) fn suits(layout: Layout, bytes: u64) -> bool {
        let g_bits = 63 - layout.links.next_power_of_two().ilog2() - GENERATION_BITS.1;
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

impl Table<u32, u32> for Dense<'_> {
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
        link: u32,
        estimate: impl FnOnce() -> Cost,
    ) -> Option<Cost> {
        let rank = self.rank(g);
        self.update(*state, |old| {
            let current = if old >= self.bottom { old } else { 0 };
            (rank > old).then_some(rank | current & self.closed_bit | u64::from(link))
        })?;
        Some(estimate())
    }

    #[inline(always)]
    fn close(&mut self, state: &u32, g: Cost) -> Visit {
        let is_current = |old: u64| old <= self.ceiling(g);
        match self.update(*state, |old| {
            is_current(old).then_some(old | self.closed_bit)
        }) {
            None => Visit::Stale,
            Some(old) if old & self.closed_bit == 0 => Visit::First,
            Some(_) => Visit::Again,
        }
    }

    #[inline(always)]
    fn label(&self, state: &u32) -> Option<Label<u32>> {
        let word = self.words[*state as usize].load(Ordering::Relaxed);
        (word >= self.bottom).then(|| Label {
            g: (self.top >> self.shift) - (word >> self.shift),
            link: (word & (self.closed_bit - 1)) as u32,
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
