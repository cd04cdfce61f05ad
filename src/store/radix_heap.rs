//! An open list for `u64` keys of any size that do not fall (Denardo and Fox's multi-level buckets,
//! "Shortest-Route Methods: 1. Reaching, Pruning, and Buckets").
//!
//! Keys are read as digits of 6 bits. A key lies on the level of the highest digit in which it
//! differs from `base`, in the bucket of that digit. So each bucket of level 0 holds a single key.
//! When level 0 is empty, `base` moves up to the lowest key, whose bucket is spread over lower
//! levels. If that bucket is small, sorting it is faster, and is left to the caller.

use super::arena::NodeIndex;

const DIGIT_BITS: u32 = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = u64::BITS.div_ceil(DIGIT_BITS) as usize;
/// An emptied bucket with room for more than this gives its memory back.
const KEPT_CAPACITY: usize = 1 << 12;

/// An open node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RadixEntry {
    pub(crate) node: NodeIndex,
    /// A number that does not fall as g rises, to break ties by.
    pub(crate) depth: u32,
}

pub(crate) struct RadixHeap {
    /// No key is lower. Its last digit is 0.
    base: u64,
    /// For each level, a bit for each bucket that holds something.
    occupied: [u64; LEVELS],
    exact: [Vec<RadixEntry>; DIGITS],
    /// The buckets of levels 1 and up, as far as they have been needed.
    coarse: Vec<Vec<(u64, RadixEntry)>>,
    len: usize,
}

impl RadixHeap {
    /// An empty list for keys from `least` on.
    pub(crate) fn new(least: u64) -> Self {
        Self {
            base: least >> DIGIT_BITS << DIGIT_BITS,
            occupied: [0; LEVELS],
            exact: std::array::from_fn(|_| Vec::new()),
            coarse: Vec::new(),
            len: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn takes(&self, key: u64) -> bool {
        key >= self.base
    }

    /// Adds an entry under a key that it [takes](Self::takes).
    #[inline(always)]
    pub(crate) fn push(&mut self, key: u64, entry: RadixEntry) {
        self.len += 1;
        if key ^ self.base < DIGITS as u64 {
            let digit = key as usize % DIGITS;
            push(&mut self.exact[digit], entry);
            self.occupied[0] |= 1 << digit;
        } else {
            self.push_coarse(key, entry);
        }
    }

    fn push_coarse(&mut self, key: u64, entry: RadixEntry) {
        let level = (key ^ self.base).ilog2() / DIGIT_BITS;
        let digit = (key >> (level * DIGIT_BITS)) as usize % DIGITS;
        let place = (level as usize - 1) * DIGITS + digit;
        if place >= self.coarse.len() {
            self.coarse.resize(place + 1, Vec::new());
        }
        push(&mut self.coarse[place], (key, entry));
        self.occupied[level as usize] |= 1 << digit;
    }

    /// The lowest key of level 0 and its entries, oldest first.
    #[inline]
    pub(crate) fn lowest(&mut self) -> Option<(u64, &mut [RadixEntry])> {
        if self.occupied[0] == 0 {
            return None;
        }
        let digit = self.occupied[0].trailing_zeros() as usize;
        Some((self.base | digit as u64, &mut self.exact[digit]))
    }

    /// Removes the last `count` entries of [`lowest`](Self::lowest).
    #[inline]
    pub(crate) fn remove_lowest(&mut self, count: usize) {
        let digit = self.occupied[0].trailing_zeros() as usize;
        let bucket = &mut self.exact[digit];
        bucket.truncate(bucket.len() - count);
        self.len -= count;
        if bucket.is_empty() {
            self.occupied[0] &= !(1 << digit);
            if bucket.capacity() > KEPT_CAPACITY {
                *bucket = Vec::new();
            }
        }
    }

    /// Spreads the lowest bucket, once level 0 is empty; `None` if there is none. If it has only `few`
    /// entries, those that do not go to level 0 are removed, and given to `take`.
    pub(crate) fn spread(
        &mut self,
        few: usize,
        mut take: impl FnMut(u64, NodeIndex),
    ) -> Option<()> {
        let level = self.occupied.iter().position(|&buckets| buckets != 0)?;
        let digit = self.occupied[level].trailing_zeros() as usize;
        self.occupied[level] &= !(1 << digit);
        let place = (level - 1) * DIGITS + digit;
        let mut bucket = std::mem::take(&mut self.coarse[place]);
        let keys = bucket.iter().map(|&(key, _)| key);
        let base = if bucket.len() <= few {
            keys.max()
        } else {
            keys.min()
        };
        self.base = base? >> DIGIT_BITS << DIGIT_BITS;
        self.len -= bucket.len();
        for (key, entry) in bucket.drain(..) {
            match self.takes(key) {
                true => self.push(key, entry),
                false => take(key, entry.node),
            }
        }
        if bucket.capacity() <= KEPT_CAPACITY {
            self.coarse[place] = bucket;
        }
        Some(())
    }

    /// Appends up to `most` nodes in about the order in which they would be taken.
    pub(crate) fn peek(&self, most: usize, nodes: &mut Vec<NodeIndex>) {
        let wanted = nodes.len() + most;
        for (level, mut buckets) in self.occupied.into_iter().enumerate() {
            while buckets != 0 && nodes.len() < wanted {
                let (digit, left) = (buckets.trailing_zeros() as usize, wanted - nodes.len());
                buckets &= buckets - 1;
                if level == 0 {
                    nodes.extend(self.exact[digit].iter().rev().take(left).map(|it| it.node));
                } else {
                    let bucket = &self.coarse[(level - 1) * DIGITS + digit];
                    nodes.extend(bucket.iter().take(left).map(|(_, entry)| entry.node));
                }
            }
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.len * size_of::<(u64, RadixEntry)>()
    }
}

/// Skips the first few reallocations, which would be much of a short search.
#[inline(always)]
fn push<T>(bucket: &mut Vec<T>, entry: T) {
    if bucket.len() == bucket.capacity() {
        bucket.reserve(256 / size_of::<T>());
    }
    bucket.push(entry);
}

#[cfg(all(test, not(any(starloom_loom, starloom_shuttle))))]
mod tests {
    use super::*;
    use crate::mix;

    #[test]
    fn keys_of_any_size_come_out_in_order() {
        let (mut open, mut waiting, mut last) = (RadixHeap::new(77), Vec::new(), 77_u64);
        let mut keys = Vec::new();
        for step in 0..20_000 {
            let word = mix::keyed(1, step);
            if word % 5 < 3 && waiting.len() < 200 {
                let key = last.saturating_add(mix::mix(word) >> (12 + (word >> 8) % 52));
                let node = keys.len() as NodeIndex;
                keys.push(key);
                waiting.push(key);
                open.push(key, RadixEntry { node, depth: 0 });
            } else if open.lowest().is_none() {
                open.spread(0, |_, _| unreachable!());
                last = last.max(open.base);
            } else if let Some((key, entries)) = open.lowest() {
                assert_eq!(Some(&key), waiting.iter().min());
                assert_eq!(keys[entries.last().unwrap().node as usize], key);
                open.remove_lowest(1);
                waiting.swap_remove(waiting.iter().position(|&it| it == key).unwrap());
                last = key;
            }
            assert_eq!(open.len, waiting.len());
        }
    }
}
