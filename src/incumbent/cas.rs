//! A lock-free incumbent: an atomic pointer to an immutable node that holds a cost and a goal.
//!
//! A node that has been replaced stays in a list behind its successor until the search ends. There
//! are few improvements, so that costs little memory. In return no reader can see a freed node, and
//! no address is reused, which rules out the ABA problem.

use std::marker::PhantomData;
use std::ptr;

use crate::cost::{Cost, INFINITY};
use crate::sync::atomic::{AtomicPtr, Ordering};
use crate::sync::{UnsafeCell, contention};

struct SolutionNode<G> {
    /// In a cell only so that loom checks that readers see it written.
    solution: UnsafeCell<(Cost, G)>,
    previous: *mut SolutionNode<G>,
}

/// A linked list of every solution accepted so far, the best first.
pub struct CasIncumbent<G> {
    best: AtomicPtr<SolutionNode<G>>,
    /// Goals are made on one thread, and read and dropped on others.
    owns: PhantomData<std::sync::Arc<G>>,
}

impl<G: Clone> CasIncumbent<G> {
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
        let node = Box::into_raw(Box::new(SolutionNode {
            solution: UnsafeCell::new((cost, goal)),
            previous: ptr::null_mut(),
        }));
        while let Some(previous) =
            self.read(|at, best| best.is_none_or(|best| cost < best.0).then_some(at))
        {
            // SAFETY: the node is not shared yet.
            unsafe { (*node).previous = previous };
            // Release: publishes the node to the Acquire in `read`.
            let swap =
                (self.best).compare_exchange(previous, node, Ordering::Release, Ordering::Relaxed);
            if swap.is_ok() {
                return;
            }
            contention::count_cas_retry();
        }
        // SAFETY: it came from a box, and was never shared.
        drop(unsafe { Box::from_raw(node) });
    }

    #[inline]
    fn read<R>(&self, inspect: impl FnOnce(*mut SolutionNode<G>, Option<&(Cost, G)>) -> R) -> R {
        let best = self.best.load(Ordering::Acquire);
        // SAFETY: a published node lives as long as the list.
        match unsafe { best.as_ref() } {
            // SAFETY: nobody writes to a published node.
            Some(node) => (node.solution).with(|it| inspect(best, Some(unsafe { &*it }))),
            None => inspect(best, None),
        }
    }
}

impl<G> Drop for CasIncumbent<G> {
    fn drop(&mut self) {
        let mut next = self.best.load(Ordering::Relaxed);
        while !next.is_null() {
            // SAFETY: each node came from a box and is linked once, and no reader is left.
            next = unsafe { Box::from_raw(next) }.previous;
        }
    }
}
