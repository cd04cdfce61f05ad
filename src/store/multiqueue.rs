//! A relaxed shared open list, after Williams, Sanders and Dementiev, "Engineering MultiQueues".
//!
//! There are several locked lists. A worker keeps two of them for a few operations, pushes to one,
//! and pops several entries from the one whose `min_f` is lower.

use super::SharedOpen;
use super::bucket_queue::{BucketQueue, Keyed};
use crate::cost::{Cost, INFINITY};
use crate::mix;
use crate::sync::atomic::{AtomicU64, Ordering};
use crate::sync::{CachePadded, Mutex};

/// For how many pops a worker keeps its two lists.
const STICKINESS: u32 = 2;

struct LockedQueue<'a, S> {
    open: Mutex<&'a mut BucketQueue<S>>,
    /// Written under the lock and read without it. `Relaxed` suffices: a worker needs only to see
    /// its own pushes or a later value, and every read of a single atomic does.
    min_f: AtomicU64,
}

impl<S> LockedQueue<'_, S> {
    fn change(&self, change: impl FnOnce(&mut BucketQueue<S>)) {
        let mut open = self.open.lock();
        change(&mut open);
        self.min_f.store(open.min_f(), Ordering::Relaxed);
    }

    fn min_f(&self) -> Cost {
        self.min_f.load(Ordering::Relaxed)
    }
}

pub(crate) struct MultiQueue<'a, S>(Vec<CachePadded<LockedQueue<'a, S>>>);

impl<'a, S> MultiQueue<'a, S> {
    /// Makes a MultiQueue of these empty lists.
    pub(crate) fn new(lists: &'a mut [BucketQueue<S>]) -> Self {
        let queue = |open| LockedQueue {
            open: Mutex::new(open),
            min_f: AtomicU64::new(INFINITY),
        };
        Self(lists.iter_mut().map(queue).map(CachePadded::new).collect())
    }

    pub(crate) fn handle(&self, seed: u64) -> MultiQueueHandle<'_, 'a, S> {
        let mut handle = MultiQueueHandle {
            queues: &self.0,
            random: seed,
            pair: [0; 2],
            pops_left: 0,
        };
        handle.choose_pair();
        handle
    }
}

#[repr(align(128))]
pub(crate) struct MultiQueueHandle<'q, 'a, S> {
    queues: &'q [CachePadded<LockedQueue<'a, S>>],
    random: u64,
    pair: [usize; 2],
    pops_left: u32,
}

impl<S> MultiQueueHandle<'_, '_, S> {
    fn choose_pair(&mut self) {
        self.random = mix::mix(self.random);
        let count = self.queues.len() as u64;
        let first = mix::below(self.random, count);
        let second = (first + 1 + mix::below(self.random << 32, count - 1)) % count;
        self.pair = [first as usize, second as usize];
        self.pops_left = STICKINESS;
    }

    /// Of these lists, the one with the lowest `min_f`, if that is below `bound`.
    fn best_of(&self, lists: impl IntoIterator<Item = usize>, bound: Cost) -> Option<usize> {
        let lowest = (lists.into_iter()).map(|list| (self.queues[list].min_f(), list));
        lowest
            .min()
            .filter(|best| best.0 < bound)
            .map(|best| best.1)
    }
}

impl<S: Send> SharedOpen<S> for MultiQueueHandle<'_, '_, S> {
    fn push(&mut self, entries: &mut Vec<Keyed<S>>) {
        let queue = &self.queues[self.pair[self.pops_left as usize % 2]];
        queue.change(|open| open.push_all(entries));
    }

    fn pop(&mut self, bound: Cost, most: usize, taken: &mut Vec<Keyed<S>>) {
        if self.pops_left == 0 {
            self.choose_pair();
        }
        self.pops_left -= 1;
        // A worker may return nothing only after it has looked at every list.
        while taken.is_empty()
            && let Some(list) = (self.best_of(self.pair, bound))
                .or_else(|| self.best_of(0..self.queues.len(), bound))
        {
            self.queues[list].change(|open| open.pop_many(bound, most, taken));
        }
    }

    fn min_f(&mut self) -> Cost {
        let lowest = self.queues.iter().map(|queue| queue.min_f());
        lowest.min().unwrap_or(INFINITY)
    }

    fn bytes(&self) -> usize {
        let lists = self.queues.iter();
        lists.map(|queue| queue.open.lock().bytes()).sum()
    }
}
