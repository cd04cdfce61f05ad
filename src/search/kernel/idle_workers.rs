//! The list of idle workers, for engines whose workers share an open list.
//!
//! A worker that pushes entries goes idle only after it has seen them popped. So the search cannot
//! end while work is left, and a missed wake-up costs only speed. A wake-up call is an empty batch,
//! which any termination scheme can count.

use crate::comm::Batch;
use crate::runtime::{Outgoing, Slice};
use crate::sync::Mutex;
use crate::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
#[repr(align(128))]
pub struct IdleWorkers {
    idle: Mutex<Vec<usize>>,
    /// Whether `idle` holds anyone. Relaxed: it is a hint that spares busy workers the lock.
    has_any: AtomicBool,
}

impl IdleWorkers {
    /// Ends a slice of worker `me`. If it is idle it joins the list; otherwise it wakes up to
    /// `pushed` others.
    pub fn end_slice(
        &self,
        me: usize,
        slice: Slice,
        pushed: usize,
        outgoing: &mut Outgoing,
    ) -> Slice {
        if slice.is_idle() {
            self.add(me);
        } else {
            for worker in self.take(pushed) {
                outgoing.push(worker, Batch::wake_up_call(crate::cost::INFINITY));
            }
        }
        slice
    }

    /// Adds a worker that is about to be idle until it is sent a batch.
    pub fn add(&self, me: usize) {
        let mut idle = self.idle.lock();
        idle.push(me);
        self.has_any.store(true, Ordering::Relaxed);
    }

    /// Takes up to `most` workers off the list. The caller must send each a batch.
    pub fn take(&self, most: usize) -> Vec<usize> {
        if most == 0 || !self.has_any.load(Ordering::Relaxed) {
            return Vec::new();
        }
        let mut idle = self.idle.lock();
        let left = idle.len().saturating_sub(most);
        self.has_any.store(left > 0, Ordering::Relaxed);
        idle.split_off(left)
    }
}
