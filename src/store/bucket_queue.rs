//! A private open list: a ring of buckets for keys near the lowest, and a heap for all others.
//!
//! With no buckets it is a plain heap. With buckets wider than one tick (the unit of [`Cost`]),
//! entries come out of order by less than a bucket's width. So a search must go on until `min_f`,
//! the lower edge of the lowest bucket, reaches its bound.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::cost::{Cost, INFINITY};
use crate::sync::{MODEL, reached, touch};

/// A bucket with at least this many entries is sorted by g when the cursor reaches it. Smaller ones
/// gain nothing from sorting.
const SORTED_FROM: usize = if MODEL { 3 } else { 8192 };
/// An emptied bucket with room for more than this gives its memory back.
const KEPT_CAPACITY: usize = if MODEL { 4 } else { 1 << 14 };
/// After this many pops from one wide bucket, the list switches to exact order. So many pops
/// suggest that arcs are far shorter than the bucket is wide, and a stack can then take exponential
/// time.
const MAX_POPS_PER_BUCKET: usize = if MODEL { 2 } else { 1 << 16 };
/// A *chunk* is a run of entries that are popped and expanded together. It may have one more entry
/// for each this many pops from earlier buckets.
const POPS_PER_CHUNK_ENTRY: usize = if MODEL { 1 } else { 128 };
/// The fewest and the most buckets in a ring.
const RING_SIZES: (u64, u64) = if MODEL { (8, 8) } else { (64, 4096) };
const NO_BUCKET: u64 = u64::MAX;

/// A state that was reached at cost `g`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry<S> {
    pub(crate) g: Cost,
    pub(crate) state: S,
}

/// An entry and its key, or a lower bound on its key. It is ordered so that the entry to expand
/// first is the greatest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Keyed<S> {
    pub(crate) key: Cost,
    pub(crate) entry: Entry<S>,
}

impl<S> Keyed<S> {
    #[inline]
    fn priority(&self) -> u128 {
        u128::from(!self.key) << 64 | u128::from(self.entry.g)
    }
}

impl<S> Ord for Keyed<S> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.priority().cmp(&other.priority())
    }
}

impl<S> PartialOrd for Keyed<S> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<S> PartialEq for Keyed<S> {
    fn eq(&self, other: &Self) -> bool {
        self.priority() == other.priority()
    }
}

impl<S> Eq for Keyed<S> {}

/// The width and the number of an open list's buckets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Buckets {
    /// A bucket is `2^shift` ticks wide.
    shift: u32,
    /// Zero or a power of two.
    count: u64,
    /// How far beyond the cursor pushes usually reach.
    reach: u64,
}

impl Buckets {
    /// A plain heap.
    pub(crate) const NONE: Self = Self {
        shift: 0,
        count: 0,
        reach: 0,
    };

    /// Buckets that are at most `width` wide. If the ring's size allows, there are enough of them
    /// to span an increase in key of `rise`.
    pub(crate) fn new(width: Cost, rise: Cost) -> Self {
        let shift = width.max(1).ilog2();
        let reach = (rise >> shift).min(1000) + 1;
        Self {
            shift,
            count: (8 * reach)
                .clamp(RING_SIZES.0, RING_SIZES.1)
                .next_power_of_two(),
            reach,
        }
    }

    /// By how much an entry's key may exceed the `min_f` at which it is popped.
    pub(crate) fn slack(self) -> Cost {
        (1 << self.shift) - 1
    }

    /// The same number of buckets, `factor` times as wide.
    pub(crate) fn widened(self, factor: usize) -> Self {
        Self {
            shift: self.shift + factor.ilog2(),
            reach: (self.reach >> factor.ilog2()) + 1,
            ..self
        }
    }

    /// The same number of buckets, each for a single key.
    pub(crate) fn exact(self) -> Self {
        Self { shift: 0, ..self }
    }
}

#[repr(align(128))]
pub(crate) struct BucketQueue<S> {
    shape: Buckets,
    /// Bucket `b`, for `b` from `base` up to `base + count`, is at `b % count`.
    ring: Vec<Vec<Entry<S>>>,
    base: u64,
    /// No bucket below this one holds an entry.
    cursor: u64,
    /// How many entries have entered the ring. `popped` counts those that have left it.
    pushed: usize,
    popped: usize,
    /// The highest bucket that the cursor has reached. `popped_before` is `popped` at that time.
    visited: u64,
    popped_before: usize,
    heap: BinaryHeap<Keyed<S>>,
    /// One more than the bucket that the heap's lowest key would fall in.
    heap_entry_limit: u64,
}

impl<S> Default for BucketQueue<S> {
    fn default() -> Self {
        Self {
            shape: Buckets::NONE,
            ring: Vec::new(),
            base: 0,
            cursor: NO_BUCKET,
            pushed: 0,
            popped: 0,
            visited: 0,
            popped_before: 0,
            heap: BinaryHeap::new(),
            heap_entry_limit: NO_BUCKET,
        }
    }
}

impl<S> BucketQueue<S> {
    /// Empties the list, and keeps its memory.
    pub(crate) fn reset(&mut self, shape: Buckets) {
        while self.in_ring() > 0 {
            let dropped = self.bucket(self.cursor).drain(..).len();
            self.popped += dropped;
            self.cursor += 1;
        }
        self.ring.resize_with(shape.count as usize, Vec::new);
        self.heap.clear();
        self.shape = shape;
        (self.base, self.visited) = (0, 0);
        (self.pushed, self.popped, self.popped_before) = (0, 0, 0);
        (self.cursor, self.heap_entry_limit) = (NO_BUCKET, NO_BUCKET);
    }

    pub(crate) fn len(&self) -> usize {
        self.in_ring() + self.heap.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.in_ring() * size_of::<Entry<S>>() + self.heap.len() * size_of::<Keyed<S>>()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, Keyed { key, entry }: Keyed<S>) {
        let bucket = key >> self.shape.shift;
        if bucket.wrapping_sub(self.base) < self.shape.count {
            self.bucket(bucket).push(entry);
            touch!(Store, &self.pushed);
            touch!(Store, self.top_of(bucket));
            self.pushed += 1;
            self.cursor = self.cursor.min(bucket);
        } else {
            reached!(KeyOutsideRing if self.shape.count > 0);
            self.push_heap_entry(key, entry.g, entry.state);
        }
    }

    /// Pushes all the entries, and leaves the vector empty.
    pub(crate) fn push_all(&mut self, entries: &mut Vec<Keyed<S>>) {
        for keyed in entries.drain(..) {
            self.push(keyed);
        }
    }

    /// Pops up to `most` entries below `bound` into `popped`.
    pub(crate) fn pop_many(&mut self, bound: Cost, most: usize, popped: &mut Vec<Keyed<S>>) {
        for _ in 0..most {
            match self.pop_below(bound) {
                Some(keyed) => popped.push(keyed),
                None => break,
            }
        }
    }

    /// Takes an entry at `min_f`, if that is below `bound`. The returned key is `min_f`.
    #[inline(always)]
    pub(crate) fn pop_below(&mut self, bound: Cost) -> Option<Keyed<S>> {
        let key = self.cursor << self.shape.shift;
        if self.cursor < self.heap_entry_limit
            && key < bound
            && let Some(entry) = self.bucket(self.cursor).pop()
        {
            touch!(Modify, &self.popped);
            touch!(Modify, self.top_of(self.cursor));
            self.popped += 1;
            return Some(Keyed { key, entry });
        }
        // The entry is taken apart and rebuilt, so that the fast path's can stay in registers.
        let Keyed {
            key,
            entry: Entry { g, state },
        } = self.pop_elsewhere(bound)?;
        let entry = Entry { g, state };
        Some(Keyed { key, entry })
    }

    /// If `min_f` is below `bound`, moves up to `most` entries at `min_f` into `chunk`, in reverse
    /// order, and returns `min_f`.
    ///
    /// Expanding a chunk weakens tie-breaking, which matters only in the last bucket of a search.
    /// So a chunk stays small compared with the work before its bucket, and the heap gives one
    /// entry at a time.
    #[inline(always)]
    pub(crate) fn pop_chunk(
        &mut self,
        bound: Cost,
        most: usize,
        chunk: &mut Vec<Entry<S>>,
    ) -> Option<Cost> {
        let Keyed { key, entry } = self.pop_below(bound)?;
        if self.cursor < self.heap_entry_limit && key == self.cursor << self.shape.shift {
            let others = (self.popped_before / POPS_PER_CHUNK_ENTRY).min(most - 1);
            let bucket = self.bucket(self.cursor);
            chunk.extend(bucket.drain(bucket.len().saturating_sub(others)..));
            self.popped += chunk.len();
            reached!(Chunk if !chunk.is_empty());
            reached!(BoundInBucket if key + self.shape.slack() >= bound);
        }
        chunk.push(entry);
        Some(key)
    }

    /// A lower bound on the keys; `INFINITY` if there are none.
    pub(crate) fn min_f(&mut self) -> Cost {
        if self.popped - self.popped_before > MAX_POPS_PER_BUCKET && self.shape.shift > 0 {
            self.switch_to_exact_order();
        }
        self.advance();
        if self.cursor < self.heap_entry_limit {
            self.cursor << self.shape.shift
        } else {
            self.heap
                .peek()
                .map_or(INFINITY, |heap_entry| heap_entry.key)
        }
    }

    #[inline(always)]
    fn in_ring(&self) -> usize {
        self.pushed - self.popped
    }

    /// Makes the buckets one tick wide. Entries in the ring keep their bucket's edge as their key.
    #[cold]
    fn switch_to_exact_order(&mut self) {
        reached!(ExactOrder if self.in_ring() > 0);
        let mut entries = std::mem::take(&mut self.heap).into_vec();
        for bucket in self.base..self.base + self.shape.count {
            let key = bucket << self.shape.shift;
            entries.extend((self.bucket(bucket).drain(..)).map(|entry| Keyed { key, entry }));
        }
        self.popped = self.pushed;
        self.reset(self.shape.exact());
        self.push_all(&mut entries);
    }

    #[inline(always)]
    fn place(&self, bucket: u64) -> usize {
        (bucket & self.shape.count.wrapping_sub(1)) as usize
    }

    #[inline(always)]
    fn bucket(&mut self, bucket: u64) -> &mut Vec<Entry<S>> {
        let place = self.place(bucket);
        &mut self.ring[place]
    }

    #[inline(never)]
    fn push_heap_entry(&mut self, key: Cost, g: Cost, state: S) {
        self.heap_entry_limit = self.heap_entry_limit.min((key >> self.shape.shift) + 1);
        let entry = Entry { g, state };
        self.heap.push(Keyed { key, entry });
        touch!(Modify, &self.heap);
        touch!(Store, &self.heap.as_slice()[self.heap.len() - 1]);
    }

    #[inline(never)]
    fn pop_elsewhere(&mut self, bound: Cost) -> Option<Keyed<S>> {
        let key = self.min_f();
        if key >= bound {
            return None;
        }
        if self.cursor < self.heap_entry_limit {
            self.popped += 1;
            let entry = self.bucket(self.cursor).pop()?;
            return Some(Keyed { key, entry });
        }
        if self.in_ring() == 0 {
            self.base = self.base_for(key >> self.shape.shift);
        }
        #[cfg(starloom_virtual)]
        self.charge_heap_pop();
        let heap_entry = self.heap.pop();
        let limit = |next: &Keyed<S>| (next.key >> self.shape.shift) + 1;
        self.heap_entry_limit = self.heap.peek().map_or(NO_BUCKET, limit);
        heap_entry
    }

    /// Moves the cursor to the lowest bucket that holds something, and the ring along with it.
    #[inline]
    fn advance(&mut self) {
        if self.in_ring() == 0 {
            self.cursor = NO_BUCKET;
            return;
        }
        while self.bucket(self.cursor).is_empty() {
            self.pass_on_buffer();
            self.cursor += 1;
        }
        if self.cursor > self.visited {
            (self.visited, self.popped_before) = (self.cursor, self.popped);
            let bucket = self.bucket(self.cursor);
            if bucket.len() >= SORTED_FROM {
                reached!(SortedBucket);
                bucket.sort_unstable_by_key(|entry| entry.g);
            }
        }
        let lowest = self.cursor.min(self.heap_entry_limit - 1);
        self.base = self.base.max(self.base_for(lowest));
    }

    /// Gives the emptied bucket's buffer, which is still in the cache, to the bucket that will
    /// start to fill next.
    #[inline]
    fn pass_on_buffer(&mut self) {
        let (emptied, next) = (
            self.place(self.cursor),
            self.place(self.cursor + self.shape.reach),
        );
        if self.ring[emptied].capacity() > KEPT_CAPACITY {
            reached!(FreedBucket);
            self.ring[emptied] = Vec::new();
        } else if self.ring[next].is_empty() {
            self.ring.swap(emptied, next);
        }
    }

    /// A bucket's last entry, if it has any.
    #[cfg(starloom_virtual)]
    fn top_of(&self, bucket: u64) -> &[Entry<S>] {
        let entries = &self.ring[self.place(bucket)];
        &entries[entries.len().saturating_sub(1)..]
    }

    /// Charges the way down the heap that a pop will take. Threads that share a list under a lock
    /// pass these lines back and forth.
    #[cfg(starloom_virtual)]
    fn charge_heap_pop(&self) {
        let (entries, mut place) = (self.heap.as_slice(), 0);
        touch!(Modify, &self.heap);
        while let Some(entry) = entries.get(place) {
            crate::sync::charge!(HeapLevel);
            touch!(Modify, &entry.key);
            let left = 2 * place + 1;
            place = left + usize::from(entries.get(left + 1) >= entries.get(left));
        }
    }

    /// Half of the ring stays behind the cursor, for states that other workers send late.
    fn base_for(&self, lowest: u64) -> u64 {
        lowest.saturating_sub(self.shape.count / 2)
    }
}

#[cfg(all(test, not(any(starloom_loom, starloom_shuttle))))]
mod tests {
    use super::*;
    use crate::mix;

    /// Each entry's state is its true key.
    fn keyed(key: Cost, g: Cost) -> Keyed<Cost> {
        let entry = Entry { g, state: key };
        Keyed { key, entry }
    }

    #[test]
    fn entries_come_out_within_a_bucket_of_the_least() {
        let mut open = BucketQueue::default();
        for shape in [Buckets::NONE, Buckets::new(1, 20), Buckets::new(16, 900)] {
            open.reset(shape);
            let (mut waiting, mut level) = (Vec::new(), 1000);
            for step in 0..20_000 {
                let word = mix::keyed(1, step);
                if word % 5 < 3 && waiting.len() < 200 {
                    let spread = [0, 30, 30, 300, 1 << 30][(word >> 8) as usize % 5];
                    let key = (level + mix::below(word, spread)).saturating_sub(word >> 16 & 15);
                    waiting.push(key);
                    open.push(keyed(key, step));
                } else if let Some(&least) = waiting.iter().min() {
                    assert!(open.pop_below(least & !shape.slack()).is_none());
                    let Keyed { key, entry } = open.pop_below(INFINITY).unwrap();
                    assert!(key <= least && entry.state <= key + shape.slack());
                    waiting.swap_remove(waiting.iter().position(|&it| it == entry.state).unwrap());
                    level = entry.state;
                }
                assert_eq!(open.len(), waiting.len());
            }
        }
    }

    #[test]
    fn ties_go_to_the_larger_g() {
        for shape in [Buckets::NONE, Buckets::new(1, 20)] {
            let mut open = BucketQueue::default();
            open.reset(shape);
            // A bucket is sorted when its turn comes, so there must be one before it.
            open.push(keyed(2, 100));
            (0..SORTED_FROM as u64).for_each(|step| open.push(keyed(3, mix::mix(step) % 100)));
            let order = std::iter::from_fn(|| open.pop_below(INFINITY));
            assert!(order.is_sorted_by_key(|keyed| !keyed.entry.g));
        }
    }
}
