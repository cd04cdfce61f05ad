//! One open list under one lock.

use super::SharedOpen;
use super::open::{Keyed, Open};
use crate::cost::Cost;
use crate::sync::Mutex;

pub(crate) type LockedList<'a, S> = Mutex<&'a mut Open<S>>;

impl<S: Send> SharedOpen<S> for &LockedList<'_, S> {
    fn push(&mut self, entries: &mut Vec<Keyed<S>>) {
        let mut open = self.lock();
        entries.drain(..).for_each(|entry| open.push(entry));
    }

    fn pop(&mut self, bound: Cost, most: usize, taken: &mut Vec<Keyed<S>>) {
        let mut open = self.lock();
        taken.extend(std::iter::from_fn(|| open.pop_below(bound)).take(most));
    }

    fn floor(&mut self) -> Cost {
        self.lock().floor()
    }

    fn bytes(&self) -> usize {
        self.lock().bytes()
    }
}
