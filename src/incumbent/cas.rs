//! A lock-free incumbent: a pointer to an immutable record of cost and goal.
//!
//! A record that has been beaten stays, linked from its successor, until the search ends. There
//! are few, and so no reader can see one freed and no address can come back to fool a swap.

use std::marker::PhantomData;
use std::ptr;

use crate::cost::{Cost, INFINITY};
use crate::sync::atomic::{AtomicPtr, Ordering};
use crate::sync::{UnsafeCell, contention};

struct Record<G> {
    /// In a cell only so that loom checks that readers see it written.
    solution: UnsafeCell<(Cost, G)>,
    beaten: *mut Record<G>,
}

/// Every record so far, the best first.
pub struct Chain<G> {
    best: AtomicPtr<Record<G>>,
    /// Goals are made on one thread, and read and dropped on others.
    owns: PhantomData<std::sync::Arc<G>>,
}

impl<G: Clone> Chain<G> {
    pub(super) fn new() -> Self {
        Self {
            best: AtomicPtr::new(ptr::null_mut()),
            owns: PhantomData,
        }
    }

    #[inline]
    pub(super) fn bound(&self) -> Cost {
        self.read(|_, best| best.map_or(INFINITY, |best| best.0))
    }

    pub(super) fn get(&self) -> Option<(Cost, G)> {
        self.read(|_, best| best.cloned())
    }

    pub(super) fn offer(&self, cost: Cost, goal: G) {
        let record = Box::into_raw(Box::new(Record {
            solution: UnsafeCell::new((cost, goal)),
            beaten: ptr::null_mut(),
        }));
        while let Some(beaten) =
            self.read(|at, best| best.is_none_or(|best| cost < best.0).then_some(at))
        {
            // SAFETY: the record is not shared yet.
            unsafe { (*record).beaten = beaten };
            // Release: publishes the record to the Acquire in `read`.
            let swap =
                (self.best).compare_exchange(beaten, record, Ordering::Release, Ordering::Relaxed);
            if swap.is_ok() {
                return;
            }
            contention::count_cas_retry();
        }
        // SAFETY: it came from a box, and was never shared.
        drop(unsafe { Box::from_raw(record) });
    }

    #[inline]
    fn read<R>(&self, look: impl FnOnce(*mut Record<G>, Option<&(Cost, G)>) -> R) -> R {
        let best = self.best.load(Ordering::Acquire);
        // SAFETY: a published record lives as long as the chain.
        match unsafe { best.as_ref() } {
            // SAFETY: nobody writes to a published record.
            Some(record) => (record.solution).with(|it| look(best, Some(unsafe { &*it }))),
            None => look(best, None),
        }
    }
}

impl<G> Drop for Chain<G> {
    fn drop(&mut self) {
        let mut next = self.best.load(Ordering::Relaxed);
        while !next.is_null() {
            // SAFETY: each record came from a box and is linked once, and no reader is left.
            next = unsafe { Box::from_raw(next) }.beaten;
        }
    }
}
