//! A private table of boards, 8 bytes each.
//!
//! The table holds only boards that have been expanded, so a duplicate is found when it leaves the
//! open list. Duplicates are few, and this saves two of every three accesses to main memory.

use std::collections::HashMap;

use super::Position;
use crate::cost::Cost;
use crate::partition::GOLDEN;
use crate::store::shared_map::{SharedMap, SharedMapStore};
use crate::store::table::{Closing, Label, LabelTable, Store, TableLayout, Writers};
use crate::sync::{self, MODEL, reached};

/// Shards grow one at a time, so that the old and the new table never both exist whole.
const SHARD_BITS: u32 = if MODEL { 1 } else { 3 };
const FIRST_SLOTS: usize = if MODEL { 4 } else { 64 };
/// A slot's g of this value means that the real one is in `deep`.
const DEEP: Cost = if MODEL { 3 } else { 63 };

/// A board in 56 bits. Swapping cells 13 and 15 makes a solvable board unsolvable, so the other
/// cells tell what those two hold.
#[inline(always)]
fn key_of(position: &Position) -> u64 {
    position.packed & ((1 << 52) - 1) | position.packed >> 4 & 15 << 52
}

#[inline(always)]
fn hash_of(key: u64) -> u64 {
    let spread = key.wrapping_mul(GOLDEN);
    (spread ^ spread >> 32).wrapping_mul(GOLDEN)
}

/// One part of the table, with open addressing and linear probing. A slot holds a key, 6 bits of g
/// and 2 bits of the last move. An empty slot is zero.
struct Shard {
    slots: Box<[u64]>,
    len: usize,
}

impl Shard {
    fn with_slots(count: usize) -> Self {
        Self {
            slots: sync::zeroed_words(count),
            len: 0,
        }
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        crate::mix::below(hash << SHARD_BITS, self.slots.len() as u64) as usize
    }

    /// The slot that holds the key, or the empty one where it belongs.
    #[inline(always)]
    fn find(&self, key: u64, hash: u64) -> usize {
        let mut index = self.home(hash);
        while self.slots[index] != 0 && self.slots[index] >> 8 != key {
            index = (index + 1) & (self.slots.len() - 1);
        }
        index
    }

    #[cold]
    fn grow(&mut self) {
        reached!(GrownShard);
        let mut grown = Self::with_slots(2 * self.slots.len());
        for &slot in self.slots.iter().filter(|&&slot| slot != 0) {
            grown.slots[grown.find(slot >> 8, hash_of(slot >> 8))] = slot;
        }
        self.slots = grown.slots;
    }
}

#[repr(align(128))]
pub(crate) struct TileTable {
    shards: [Shard; 1 << SHARD_BITS],
    deep: HashMap<u64, Cost>,
}

impl Default for TileTable {
    fn default() -> Self {
        Self {
            shards: std::array::from_fn(|_| Shard::with_slots(FIRST_SLOTS)),
            deep: HashMap::new(),
        }
    }
}

impl TileTable {
    fn clear(&mut self) {
        for shard in &mut self.shards {
            if shard.len < shard.slots.len() / 64 {
                *shard = Shard::with_slots(FIRST_SLOTS);
            }
            shard.slots.fill(0);
            shard.len = 0;
        }
        self.deep.clear();
    }

    #[inline(always)]
    fn g_in(&self, slot: u64) -> Cost {
        match slot >> 2 & DEEP {
            DEEP => self.deep[&(slot >> 8)],
            g => g,
        }
    }
}

#[inline(always)]
fn shard_of(hash: u64) -> usize {
    (hash >> (64 - SHARD_BITS)) as usize
}

impl LabelTable<Position, u8> for &mut TileTable {
    #[inline(always)]
    fn improve(&mut self, _: &Position, _: Cost, _: u8, h: impl FnOnce() -> Cost) -> Option<Cost> {
        Some(h())
    }

    #[inline(always)]
    fn close(&mut self, position: &Position, g: Cost) -> Closing {
        let key = key_of(position);
        let hash = hash_of(key);
        let index = self.shards[shard_of(hash)].find(key, hash);
        let old = self.shards[shard_of(hash)].slots[index];
        if old != 0 && self.g_in(old) <= g {
            return Closing::Stale;
        }
        if g >= DEEP {
            reached!(DeepBoard);
            self.deep.insert(key, g);
        }
        let shard = &mut self.shards[shard_of(hash)];
        shard.slots[index] = key << 8 | g.min(DEEP) << 2 | u64::from(position.last_move & 3);
        if old != 0 {
            return Closing::Again;
        }
        shard.len += 1;
        if shard.len > shard.slots.len() / 4 * 3 {
            shard.grow();
        }
        Closing::First
    }

    fn label(&self, position: &Position) -> Option<Label<u8>> {
        let key = key_of(position);
        let hash = hash_of(key);
        let shard = &self.shards[shard_of(hash)];
        let slot = shard.slots[shard.find(key, hash)];
        (slot != 0).then(|| Label {
            g: self.g_in(slot),
            parent: slot as u8 & 3,
            closed: true,
        })
    }

    #[inline(always)]
    fn prefetch(&self, position: &Position) {
        let hash = hash_of(key_of(position));
        let shard = &self.shards[shard_of(hash)];
        sync::prefetch(&shard.slots, shard.home(hash));
    }

    fn bytes(&self) -> usize {
        let shards = self.shards.iter().map(|shard| size_of_val(&*shard.slots));
        shards.sum::<usize>() + self.deep.capacity() * size_of::<(u64, Cost)>()
    }
}

#[derive(Default)]
pub(crate) struct TileStore {
    private: Vec<TileTable>,
    shared: SharedMapStore<Position, u8>,
}

impl Store<Position, u8> for TileStore {
    type Private<'s> = &'s mut TileTable;
    type Shared<'s> = SharedMap<'s, Position, u8>;

    fn private(&mut self, _: TableLayout, workers: usize) -> Vec<&mut TileTable> {
        self.private.iter_mut().for_each(TileTable::clear);
        self.private.resize_with(workers, TileTable::default);
        self.private.iter_mut().collect()
    }

    fn shared(&mut self, _: TableLayout, _: usize, _: Writers) -> Self::Shared<'_> {
        self.shared.emptied()
    }
}
