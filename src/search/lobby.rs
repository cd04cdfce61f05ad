//! Where workers of a shared list wait to be called back.
//!
//! A worker that pushes is answerable for its entries: it goes idle only after it has seen them
//! gone. So a missed call costs only speed, and the search cannot end while work is left. A call
//! is an empty batch, which any termination scheme can count.

use crate::comm::Batch;
use crate::sync::Mutex;
use crate::sync::atomic::{AtomicBool, Ordering};
use crate::team::{Post, Slice};

#[derive(Default)]
#[repr(align(128))]
pub(super) struct Lobby {
    idle: Mutex<Vec<usize>>,
    /// A hint that spares busy workers the lock.
    is_occupied: AtomicBool,
}

impl Lobby {
    /// Ends a slice: an idle worker comes in, and a busy one calls up to `pushed` others.
    pub(super) fn pass(&self, me: usize, slice: Slice, pushed: usize, post: &mut Post) -> Slice {
        if slice.is_idle() {
            self.enter(me);
        } else {
            let called = self.call(pushed).into_iter();
            post.extend(called.map(|worker| (worker, Batch::wake_up_call())));
        }
        slice
    }

    /// For a worker that is about to be idle, until it is sent a batch.
    pub(super) fn enter(&self, me: usize) {
        let mut idle = self.idle.lock();
        idle.push(me);
        self.is_occupied.store(true, Ordering::Relaxed);
    }

    /// Takes up to `most` workers out. The caller must send each a batch.
    pub(super) fn call(&self, most: usize) -> Vec<usize> {
        if most == 0 || !self.is_occupied.load(Ordering::Relaxed) {
            return Vec::new();
        }
        let mut idle = self.idle.lock();
        let left = idle.len().saturating_sub(most);
        self.is_occupied.store(left > 0, Ordering::Relaxed);
        idle.split_off(left)
    }
}
