//! A relaxed shared open list, after Williams, Sanders and Dementiev, "Engineering MultiQueues".
//!
//! There are several locked lists. A worker holds on to two of them for a few operations, pushes
//! to one, and pops a batch from the one whose floor is lower.

use super::SharedOpen;
use super::open::{Keyed, Open};
use crate::cost::{Cost, INFINITY};
use crate::mix;
use crate::sync::atomic::{AtomicU64, Ordering};
use crate::sync::{CachePadded, Mutex};

/// For how many pops a worker keeps its two lists.
const STICKINESS: u32 = 2;

struct Queue<'a, S> {
    open: Mutex<&'a mut Open<S>>,
    /// Written under the lock and read without. Relaxed: a worker needs only to see its own
    /// pushes, or what came after them, and every read of one atomic does.
    floor: AtomicU64,
}

impl<S> Queue<'_, S> {
    fn change(&self, change: impl FnOnce(&mut Open<S>)) {
        let mut open = self.open.lock();
        change(&mut open);
        self.floor.store(open.floor(), Ordering::Relaxed);
    }

    fn floor(&self) -> Cost {
        self.floor.load(Ordering::Relaxed)
    }
}

pub(crate) struct MultiQueue<'a, S>(Vec<CachePadded<Queue<'a, S>>>);

impl<'a, S> MultiQueue<'a, S> {
    /// Over these empty lists.
    pub(crate) fn new(lists: &'a mut [Open<S>]) -> Self {
        let queue = |open| Queue {
            open: Mutex::new(open),
            floor: AtomicU64::new(INFINITY),
        };
        Self(lists.iter_mut().map(queue).map(CachePadded::new).collect())
    }

    pub(crate) fn handle(&self, seed: u64) -> Handle<'_, 'a, S> {
        let mut handle = Handle {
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
pub(crate) struct Handle<'q, 'a, S> {
    queues: &'q [CachePadded<Queue<'a, S>>],
    random: u64,
    pair: [usize; 2],
    pops_left: u32,
}

impl<S> Handle<'_, '_, S> {
    fn choose_pair(&mut self) {
        self.random = mix::mix(self.random);
        let count = self.queues.len() as u64;
        let first = mix::below(self.random, count);
        let second = (first + 1 + mix::below(self.random << 32, count - 1)) % count;
        self.pair = [first as usize, second as usize];
        self.pops_left = STICKINESS;
    }

    /// Of these lists, the one with the lowest floor, if that is below `bound`.
    fn best_of(&self, lists: impl IntoIterator<Item = usize>, bound: Cost) -> Option<usize> {
        let floors = (lists.into_iter()).map(|list| (self.queues[list].floor(), list));
        floors
            .min()
            .filter(|best| best.0 < bound)
            .map(|best| best.1)
    }
}

impl<S: Send> SharedOpen<S> for Handle<'_, '_, S> {
    fn push(&mut self, entries: &mut Vec<Keyed<S>>) {
        let queue = &self.queues[self.pair[self.pops_left as usize % 2]];
        queue.change(|open| entries.drain(..).for_each(|entry| open.push(entry)));
    }

    fn pop(&mut self, bound: Cost, most: usize, taken: &mut Vec<Keyed<S>>) {
        if self.pops_left == 0 {
            self.choose_pair();
        }
        self.pops_left -= 1;
        // Only a look at every list can justify coming back with nothing.
        while taken.is_empty()
            && let Some(list) = (self.best_of(self.pair, bound))
                .or_else(|| self.best_of(0..self.queues.len(), bound))
        {
            self.queues[list].change(|open| {
                taken.extend(std::iter::from_fn(|| open.pop_below(bound)).take(most));
            });
        }
    }

    fn floor(&mut self) -> Cost {
        let floors = self.queues.iter().map(|queue| queue.floor());
        floors.min().unwrap_or(INFINITY)
    }

    fn bytes(&self) -> usize {
        let lists = self.queues.iter();
        lists.map(|queue| queue.open.lock().bytes()).sum()
    }
}
