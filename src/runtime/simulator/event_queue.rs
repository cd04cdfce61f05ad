//! A queue of events, ordered by time. Events of the same time leave in order of creation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Nanoseconds from the start of the run.
pub(super) type Time = u64;

pub(super) struct EventQueue<E> {
    /// Each event's time, serial number and index in `events`.
    order: BinaryHeap<Reverse<(Time, u64, usize)>>,
    events: Vec<Option<E>>,
    free: Vec<usize>,
    created: u64,
}

impl<E> EventQueue<E> {
    pub(super) fn new() -> Self {
        Self {
            order: BinaryHeap::new(),
            events: Vec::new(),
            free: Vec::new(),
            created: 0,
        }
    }

    pub(super) fn add(&mut self, time: Time, event: E) {
        let place = self.free.pop().unwrap_or_else(|| {
            self.events.push(None);
            self.events.len() - 1
        });
        self.events[place] = Some(event);
        self.created += 1;
        self.order.push(Reverse((time, self.created, place)));
    }
}

impl<E> Iterator for EventQueue<E> {
    type Item = (Time, E);

    fn next(&mut self) -> Option<(Time, E)> {
        let Reverse((time, _, place)) = self.order.pop()?;
        self.free.push(place);
        Some((time, self.events[place].take()?))
    }
}
