//! A lock-free linked queue for each worker: Michael and Scott's, with a single consumer.
//!
//! A producer may still hold a node that the consumer has passed, so nodes are freed by epoch-based
//! reclamation.

use std::io;

use crossbeam_epoch::{Atomic, Collector, Guard, LocalHandle, Owned, unprotected};

use super::{Batch, Endpoint, Full};
use crate::sync::atomic::Ordering;
use crate::sync::{Arc, CachePadded, MODEL, UnsafeCell, borrowed, contention, touch};

struct QueueNode<T> {
    /// Filled before the node is linked, and emptied by the consumer.
    item: UnsafeCell<Option<T>>,
    next: Atomic<QueueNode<T>>,
    /// Lets a model see when a node is freed.
    #[cfg(starloom_loom)]
    witness: crate::sync::Witness,
}

impl<T> QueueNode<T> {
    fn new(item: Option<T>) -> Owned<Self> {
        Owned::new(Self {
            item: UnsafeCell::new(item),
            next: Atomic::null(),
            #[cfg(starloom_loom)]
            witness: crate::sync::Witness::new(),
        })
    }

    fn next(&self) -> &Atomic<Self> {
        #[cfg(starloom_loom)]
        self.witness.touch();
        &self.next
    }
}

struct MsQueue<T> {
    /// The dummy node, whose successor holds the oldest item. Only the consumer uses this.
    head: CachePadded<Atomic<QueueNode<T>>>,
    /// The last node or the one before it, and never a node before `head`.
    tail: CachePadded<Atomic<QueueNode<T>>>,
}

// SAFETY: an item is written before its node is shared, and then touched by one consumer only.
unsafe impl<T: Send> Sync for MsQueue<T> {}
// SAFETY: the queue owns its nodes and their items.
unsafe impl<T: Send> Send for MsQueue<T> {}

impl<T> MsQueue<T> {
    fn new() -> Self {
        // SAFETY: no other thread knows this node yet.
        let first = QueueNode::new(None).into_shared(unsafe { unprotected() });
        Self {
            head: Atomic::from(first).into(),
            tail: Atomic::from(first).into(),
        }
    }

    fn push(&self, item: T, guard: &Guard) {
        let node = QueueNode::new(Some(item)).into_shared(guard);
        // SAFETY: no other thread has the node yet.
        touch!(Store, unsafe { node.deref() });
        loop {
            touch!(Load, &*self.tail);
            let tail = self.tail.load(Ordering::Acquire, guard);
            // SAFETY: `tail` is never null, and a node is retired only after `tail` has left it.
            let link = unsafe { tail.deref() }.next();
            let null = crossbeam_epoch::Shared::null();
            touch!(Update, link);
            // Release: publishes the node to the Acquire in `pop`, and to a producer that fails.
            let linked =
                link.compare_exchange(null, node, Ordering::Release, Ordering::Acquire, guard);
            let last = linked.as_ref().map_or_else(|lost| lost.current, |_| node);
            touch!(Update, &*self.tail);
            // Release: passes the node on to the Acquire above. If this fails, another thread has
            // already advanced `tail`.
            let _ = (self.tail).compare_exchange(
                tail,
                last,
                Ordering::Release,
                Ordering::Relaxed,
                guard,
            );
            if linked.is_ok() {
                return;
            }
            contention::count_cas_retry();
        }
    }

    /// # Safety
    ///
    /// Only one thread may pop, and all guards must come from one collector.
    unsafe fn pop(&self, guard: &Guard) -> Option<T> {
        let head = self.head.load(Ordering::Relaxed, guard);
        // SAFETY: `head` is never null, and only this thread retires nodes.
        let next = unsafe { head.deref() }.next();
        touch!(Load, next);
        let next = next.load(Ordering::Acquire, guard);
        // SAFETY: a node after `head` has not been retired.
        let item = &unsafe { next.as_ref() }?.item;
        touch!(Update, &*self.tail);
        // Release: as in `push`. If `tail` lags at this node, it must move on before the node is
        // retired.
        let _ =
            (self.tail).compare_exchange(head, next, Ordering::Release, Ordering::Relaxed, guard);
        self.head.store(next, Ordering::Relaxed);
        // SAFETY: neither end leads to the node now, and its item is gone.
        unsafe { guard.defer_destroy(head) };
        // SAFETY: producers never touch an item after linking it.
        item.with_mut(|item| unsafe { (*item).take() })
    }
}

impl<T> Drop for MsQueue<T> {
    fn drop(&mut self) {
        // SAFETY: every endpoint is gone, and the nodes from `head` on were never retired.
        unsafe {
            let mut node = self.head.load(Ordering::Relaxed, unprotected());
            while let Some(owned) = node.try_into_owned() {
                node = owned.next.load(Ordering::Relaxed, unprotected());
            }
        }
    }
}

struct EpochEndpoint {
    me: usize,
    queues: Arc<Vec<MsQueue<Batch>>>,
    /// A handle to a private collector, which frees the remaining garbage when the last endpoint is
    /// dropped.
    epochs: LocalHandle,
}

// SAFETY: a handle is tied to a thread only by its guards, and none outlives a method call.
unsafe impl Send for EpochEndpoint {}

pub(super) fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let collector = Collector::new();
    let queues = Arc::new(Vec::from_iter((0..workers).map(|_| MsQueue::new())));
    Ok(super::boxed((0..workers).map(|me| EpochEndpoint {
        me,
        queues: Arc::clone(&queues),
        epochs: collector.register(),
    })))
}

impl Endpoint for EpochEndpoint {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        borrowed!(Epoch);
        self.queues[to].push(batch, &self.epochs.pin());
        Ok(())
    }

    fn try_recv(&mut self) -> Option<Batch> {
        borrowed!(Epoch);
        let guard = self.epochs.pin();
        // SAFETY: this is the only endpoint with this number, and all share one collector.
        let batch = unsafe { self.queues[self.me].pop(&guard) };
        if MODEL && batch.is_some() {
            // A short model would otherwise free nothing before its end.
            guard.flush();
        }
        batch
    }
}
