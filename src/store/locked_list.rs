//! One open list under one lock.

use super::SharedOpen;
use super::bucket_queue::{BucketQueue, Keyed};
use crate::cost::Cost;
use crate::sync::Mutex;

pub(crate) type LockedList<'a, S> = Mutex<&'a mut BucketQueue<S>>;

impl<S: Send> SharedOpen<S> for &LockedList<'_, S> {
    fn push(&mut self, entries: &mut Vec<Keyed<S>>) {
        self.lock().push_all(entries);
    }

    fn pop(&mut self, bound: Cost, most: usize, taken: &mut Vec<Keyed<S>>) {
        self.lock().pop_many(bound, most, taken);
    }

    fn min_f(&mut self) -> Cost {
        self.lock().min_f()
    }

    fn bytes(&self) -> usize {
        self.lock().bytes()
    }
}
