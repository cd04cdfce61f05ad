//! A hash table from states to their positions in an [`Arena`](super::arena::Arena).
//!
//! It keeps 32 bits of each hash, so growing hashes no state, and a lookup rarely touches a node
//! other than the right one. A *bucket* is one cache line: eight hashes, compared at once, and their
//! eight positions. A full bucket overflows into the next.

use std::hash::Hash;

use super::arena::NodeIndex;
use crate::mix;
use crate::sync::{MODEL, advise_huge_pages, prefetch};

const SLOTS: usize = 8;
const BUCKET_WORDS: usize = 2 * SLOTS;
const FIRST_BUCKETS: usize = if MODEL { 1 } else { 8 };
/// A smaller table is kept half empty and grows fourfold, which saves time. A larger one takes at
/// most 17 bytes a node.
const MANY_BUCKETS: usize = if MODEL { 2 } else { 1 << 15 };

/// The part of a state's hash that the index keeps. It is never 0, which marks an empty slot.
#[derive(Clone, Copy)]
pub(crate) struct ShortHash(u32);

impl ShortHash {
    #[inline(always)]
    pub(crate) fn of(state: &impl Hash) -> Self {
        // The high bits of a product depend on all bits of its factor.
        Self((mix::hash_of(state).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1)
    }
}

/// The empty slot at which a lookup ended.
pub(crate) struct Vacancy(usize);

pub(super) struct HashIndex {
    /// Plain words, since a vector of aligned buckets could not grow without a copy beside it.
    words: Vec<u32>,
    /// Where the first bucket begins.
    offset: usize,
    buckets: usize,
}

impl HashIndex {
    #[inline]
    pub(super) fn new() -> Self {
        // The compiler would ask for zeroed memory, which glibc serves on a slower path.
        let mut words = std::hint::black_box(Vec::with_capacity(FIRST_BUCKETS * BUCKET_WORDS));
        words.extend([0; FIRST_BUCKETS * BUCKET_WORDS]);
        Self {
            words,
            offset: 0,
            buckets: FIRST_BUCKETS,
        }
    }

    #[inline(always)]
    pub(super) fn find(
        &self,
        hash: ShortHash,
        is_wanted: impl Fn(NodeIndex) -> bool,
    ) -> Result<NodeIndex, Vacancy> {
        let mut bucket = self.home(hash);
        loop {
            let [hashes, nodes] = self.bucket(bucket);
            let mut matches = slots_with(hashes, hash.0);
            while matches != 0 {
                let node = nodes[matches.trailing_zeros() as usize % SLOTS];
                if is_wanted(node) {
                    return Ok(node);
                }
                matches &= matches - 1;
            }
            let empty = slots_with(hashes, 0);
            if empty != 0 {
                let slot = empty.trailing_zeros() as usize;
                return Err(Vacancy(self.start(bucket) + slot));
            }
            bucket = if bucket + 1 < self.buckets {
                bucket + 1
            } else {
                0
            };
        }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, Vacancy(word): Vacancy, hash: ShortHash, node: NodeIndex) {
        (self.words[word + SLOTS], self.words[word]) = (node, hash.0);
    }

    #[inline(always)]
    pub(super) fn prefetch_home(&self, hash: ShortHash) {
        prefetch(&self.words, self.start(self.home(hash)));
    }

    /// Calls `prefetch_node` with the node that each lookup would compare with first, or else with
    /// node 0. The home buckets should be loaded. Lookups that go on to the next bucket do so together
    /// in a further pass, so that their cache misses overlap too.
    #[inline(always)]
    pub(super) fn prefetch_matches(
        &self,
        hashes: impl Iterator<Item = ShortHash>,
        prefetch_node: impl Fn(NodeIndex),
    ) {
        const MOST: usize = 64;
        // There is no branch here, since none could be predicted.
        let goes_on = |hash: ShortHash, distance: usize| {
            let bucket = self.home(hash) + distance;
            let [hashes, nodes] = self.bucket(bucket);
            let matches = slots_with(hashes, hash.0);
            prefetch_node(
                nodes[matches.trailing_zeros() as usize % SLOTS] * u32::from(matches != 0),
            );
            let goes_on = usize::from((matches == 0) & (hashes[SLOTS - 1] != 0));
            prefetch(&self.words, self.start(bucket + goes_on));
            goes_on
        };
        let (mut going_on, mut count) = ([ShortHash(1); MOST], 0);
        for hash in hashes {
            going_on[count % MOST] = hash;
            count += goes_on(hash, 0);
        }
        for distance in 1..=2 {
            for place in 0..std::mem::take(&mut count).min(MOST) {
                going_on[count] = going_on[place];
                count += goes_on(going_on[place], distance);
            }
        }
    }

    /// How many nodes it takes before it must grow.
    #[inline]
    pub(super) fn room(&self) -> usize {
        match self.buckets < MANY_BUCKETS {
            true => self.buckets * SLOTS / 2,
            false => self.buckets * SLOTS * 7 / 10,
        }
    }

    /// Grows in place. Buckets are in the order of their hashes, so entries move towards the end,
    /// and the last bucket can go first.
    pub(super) fn grow(&mut self) {
        let old_buckets = self.buckets;
        self.extend_to(match old_buckets < MANY_BUCKETS {
            true => 4 * old_buckets,
            false => old_buckets + old_buckets / 2,
        });
        let (mut filled, mut postponed) = (vec![0_u8; self.buckets], Vec::new());
        for old in (0..old_buckets).rev() {
            let [hashes, nodes] = *self.bucket(old);
            let start = self.start(old);
            self.words[start..start + SLOTS].fill(0);
            for (hash, node) in hashes.into_iter().zip(nodes).take_while(|it| it.0 != 0) {
                let (hash, has_room) = (ShortHash(hash), |&it: &usize| filled[it] < SLOTS as u8);
                let home = self.home(hash);
                match (home..self.buckets).find(has_room) {
                    Some(new) if home >= old => {
                        let word = self.start(new) + usize::from(filled[new]);
                        self.insert(Vacancy(word), hash, node);
                        filled[new] += 1;
                    }
                    // Its way leads through buckets that have yet to be moved.
                    _ => postponed.push((hash, node)),
                }
            }
        }
        for (hash, node) in postponed {
            if let Err(vacancy) = self.find(hash, |_| false) {
                self.insert(vacancy, hash, node);
            }
        }
    }

    /// Appends empty buckets, and moves all of them to the start of a cache line.
    fn extend_to(&mut self, buckets: usize) {
        let (old, words) = (self.offset..self.start(self.buckets), &mut self.words);
        let len = (buckets + 1) * BUCKET_WORDS;
        words.reserve_exact(len - words.len());
        advise_huge_pages(words);
        words.resize(len, 0);
        self.offset = words.as_ptr().addr().wrapping_neg() / size_of::<u32>() % BUCKET_WORDS;
        if self.offset != old.start {
            words.copy_within(old.clone(), self.offset);
        }
        words[self.offset + old.len()..][..BUCKET_WORDS].fill(0);
        self.buckets = buckets;
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.words)
    }

    #[inline(always)]
    fn home(&self, hash: ShortHash) -> usize {
        ((u64::from(hash.0) * self.buckets as u64) >> 32) as usize
    }

    #[inline(always)]
    fn start(&self, bucket: usize) -> usize {
        self.offset + bucket * BUCKET_WORDS
    }

    /// The hashes and the nodes of a bucket, or of the last if it lies beyond that.
    #[inline(always)]
    fn bucket(&self, bucket: usize) -> &[[u32; SLOTS]; 2] {
        let start = self.start(bucket.min(self.buckets - 1));
        debug_assert!(start + BUCKET_WORDS <= self.words.len());
        // SAFETY: `words` holds `buckets` buckets from `offset` on, and there is at least one. The
        // two checks that this spares are a tenth of a lookup.
        unsafe { &*self.words.as_ptr().add(start).cast() }
    }
}

/// A bit for each slot that holds `hash`.
#[inline(always)]
fn slots_with(hashes: &[u32; SLOTS], hash: u32) -> u32 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE2, and any 32 bytes are two valid vectors.
    unsafe {
        use std::arch::x86_64::*;
        let [low, high]: [__m128i; 2] = std::mem::transmute(*hashes);
        let wanted = _mm_set1_epi32(hash as i32);
        let equal = _mm_packs_epi32(_mm_cmpeq_epi32(low, wanted), _mm_cmpeq_epi32(high, wanted));
        _mm_movemask_epi8(_mm_packs_epi16(equal, _mm_setzero_si128())) as u32
    }
    #[cfg(not(target_arch = "x86_64"))]
    (0..SLOTS).fold(0, |bits, slot| {
        bits | u32::from(hashes[slot] == hash) << slot
    })
}

#[cfg(all(test, not(any(starloom_loom, starloom_shuttle))))]
mod tests {
    use super::*;

    #[test]
    fn every_entry_survives_growth_however_the_hashes_cluster() {
        type Spread = fn(u32) -> u32;
        let spreads: [(u32, Spread); 4] = [
            (300_000, |word| word),
            (2000, |word| word >> 6),
            (2000, |word| word | !0 << 26),
            (500, |word| word & 3 << 30),
        ];
        for (count, spread) in spreads {
            let hash = |node: u32| ShortHash(spread(mix::mix(node.into()) as u32) | 1);
            let mut index = HashIndex::new();
            for node in 0..count {
                let vacancy = index.find(hash(node), |it| it == node).err().unwrap();
                index.insert(vacancy, hash(node), node);
                if node as usize + 1 == index.room() {
                    index.grow();
                }
            }
            assert!((0..count).all(|node| index.find(hash(node), |it| it == node).is_ok()));
            let used = |bucket| slots_with(&index.bucket(bucket)[0], 0).count_zeros() - 24;
            assert_eq!((0..index.buckets).map(used).sum::<u32>(), count);
        }
    }
}
