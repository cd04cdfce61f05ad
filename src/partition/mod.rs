//! Which worker owns a state.

use crate::mix;
use crate::named::named_enum;
use crate::sync::charge;

named_enum! {
    /// How states are shared out among workers.
    ///
    /// Cells and nodes are numbered in order, a puzzle by its packed board, and your own states
    /// by their hash.
    #[doc(alias = "hash function", alias = "owner function")]
    pub enum Partition: "partition" {
        /// The state's number modulo the workers.
        Modulo = "modulo",
        /// A contiguous range of numbers for each worker.
        Range = "range",
        /// The high bits of the number times the golden ratio.
        Multiplicative = "multiplicative",
        /// The exclusive or of a random word for each of the state's features.
        Zobrist = "zobrist",
        /// Zobrist hashing of a coarser state: a block of a grid, a region of a graph, or where a
        /// few tiles lie. Most successors then stay with their parent's owner.
        AbstractZobrist = "abstract-zobrist",
    }
}

/// 2⁶⁴ over the golden ratio.
pub(crate) const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// What the partitions need to know about states of type `S`.
pub(crate) trait PartitionKeys<S> {
    fn number(&self, state: &S) -> u64;
    /// One more than the greatest number; `None` if numbers use all 64 bits.
    fn numbers(&self) -> Option<u64>;
    fn zobrist(&self, state: &S) -> u32;
    fn abstract_zobrist(&self, state: &S) -> u32;
}

/// How an input is to be cut into blocks or regions.
#[derive(Clone, Copy)]
pub(crate) struct Granularity {
    pub(crate) workers: usize,
    /// How many workers share each core.
    pub(crate) threads_per_core: usize,
    /// About how many regions there should be.
    pub(crate) regions: usize,
}

/// The owner function: a partition, applied to a number of workers.
#[derive(Clone, Copy)]
pub(crate) struct Owners {
    partition: Partition,
    workers: u64,
}

impl Owners {
    pub(crate) fn new(partition: Partition, workers: usize) -> Self {
        Self {
            // With one worker, the problem has not prepared the keys of the other partitions.
            partition: if workers == 1 {
                Partition::Modulo
            } else {
                partition
            },
            workers: workers as u64,
        }
    }

    #[inline(always)]
    pub(crate) fn of<S: Clone>(self, keys: &impl PartitionKeys<S>, state: &S) -> usize {
        charge!(Owner);
        if self.partition == Partition::AbstractZobrist {
            self.by_key(keys.abstract_zobrist(state))
        } else {
            std::hint::cold_path();
            self.scattered(keys, state.clone())
        }
    }

    /// The index of the last state that `rank` does not own.
    #[inline(always)]
    pub(crate) fn last_foreign<'s, S: Clone + 's>(
        self,
        keys: &impl PartitionKeys<S>,
        rank: usize,
        mut states: impl ExactSizeIterator<Item = &'s S> + DoubleEndedIterator,
    ) -> Option<usize> {
        if self.partition == Partition::AbstractZobrist {
            states.rposition(|state| {
                charge!(Owner);
                self.by_key(keys.abstract_zobrist(state)) != rank
            })
        } else {
            states.rposition(|state| self.of(keys, state) != rank)
        }
    }

    #[inline(never)]
    fn scattered<S>(self, keys: &impl PartitionKeys<S>, state: S) -> usize {
        let state = &state;
        let number = || keys.number(state);
        let owner = match (self.partition, keys.numbers()) {
            (Partition::Modulo, _) => number() % self.workers,
            (Partition::Range, Some(numbers)) => number() * self.workers / numbers,
            (Partition::Range, None) => mix::below(number(), self.workers),
            (Partition::Multiplicative, _) => {
                mix::below(number().wrapping_mul(GOLDEN), self.workers)
            }
            _ => return self.by_key(keys.zobrist(state)),
        };
        owner as usize
    }

    #[inline(always)]
    fn by_key(self, key: u32) -> usize {
        ((u64::from(key) * self.workers) >> 32) as usize
    }
}

/// The random word for a feature's value; both are taken modulo the table's size.
#[inline(always)]
pub(crate) fn zobrist_word(feature: usize, value: u32) -> u32 {
    static WORDS: [[u32; 1024]; 4] = {
        let mut words = [[0; 1024]; 4];
        let mut index = 0;
        while index < 4096 {
            words[index / 1024][index % 1024] = mix::keyed(7, index as u64) as u32;
            index += 1;
        }
        words
    };
    WORDS[feature % 4][value as usize % 1024]
}

/// A word for one of the two coordinates of a block, taken modulo the table's size.
///
/// A frontier crosses few blocks, so random words would often give most of it to one worker. These
/// words spread any run of neighbouring blocks evenly. One axis uses van der Corput's sequence, and
/// the other multiples of the golden ratio.
#[inline(always)]
pub(crate) fn even_word(axis: usize, value: u32) -> u32 {
    static WORDS: [[u32; 1024]; 2] = {
        let mut words = [[0; 1024]; 2];
        let mut value = 0;
        while value < 1024 {
            words[0][value] = (value as u32).reverse_bits();
            words[1][value] = ((value as u64).wrapping_mul(GOLDEN) >> 32) as u32;
            value += 1;
        }
        words
    };
    WORDS[axis % 2][value as usize % 1024]
}
