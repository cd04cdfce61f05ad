//! A shared open list on crossbeam's lock-free skip list.

use std::cmp::Reverse;

use crossbeam_skiplist::SkipMap;

use super::SharedOpen;
use super::bucket_queue::{Entry, Keyed};
use crate::cost::{Cost, INFINITY};
use crate::sync::borrowed;

/// The order of entries: by key, then the larger g first. The worker and its count of pushes make
/// each one unique.
type SortKey = (Cost, Reverse<Cost>, usize, u64);

pub(crate) type SkipList<S> = SkipMap<SortKey, S>;

/// The lines that virtual cores charge a call for: the list's head, its length, and a node.
#[cfg(starloom_virtual)]
mod line {
    pub(super) const HEAD: u64 = 0;
    pub(super) const LENGTH: u64 = 1;

    pub(super) fn of(&(.., worker, pushed): &super::SortKey) -> u64 {
        2 + ((worker as u64) << 14) + pushed % (1 << 14)
    }
}

#[repr(align(128))]
pub(crate) struct SkipListHandle<'a, S> {
    list: &'a SkipList<S>,
    worker: usize,
    pushed: u64,
}

impl<'a, S> SkipListHandle<'a, S> {
    pub(crate) fn new(list: &'a SkipList<S>, worker: usize) -> Self {
        Self {
            list,
            worker,
            pushed: 0,
        }
    }
}

impl<S: Clone + Send + Sync + 'static> SharedOpen<S> for SkipListHandle<'_, S> {
    fn push(&mut self, entries: &mut Vec<Keyed<S>>) {
        for Keyed { key, entry } in entries.drain(..) {
            self.pushed += 1;
            let place = (key, Reverse(entry.g), self.worker, self.pushed);
            borrowed!(SkipList, Read line::HEAD, Store line::of(&place), Update line::LENGTH);
            self.list.insert(place, entry.state);
        }
    }

    fn pop(&mut self, bound: Cost, most: usize, taken: &mut Vec<Keyed<S>>) {
        while taken.len() < most
            && let Some(first) = self.list.front().filter(|first| first.key().0 < bound)
        {
            borrowed!(SkipList, Update line::of(first.key()), Update line::HEAD, Update line::LENGTH);
            if first.remove() {
                let (key, Reverse(g), ..) = *first.key();
                let state = first.value().clone();
                let entry = Entry { g, state };
                taken.push(Keyed { key, entry });
            }
        }
    }

    fn min_f(&mut self) -> Cost {
        self.list.front().map_or(INFINITY, |first| first.key().0)
    }

    fn bytes(&self) -> usize {
        // A node also has a reference count and, on average, two pointers.
        self.list.len() * (size_of::<(SortKey, S)>() + 3 * size_of::<usize>())
    }
}
