//! A back-end in which each worker's inbox is one slot, which holds one batch.

use std::{io, ptr};

use starloom::comm::{Batch, Comm, Endpoint, Full};
use starloom::sync::Arc;
use starloom::sync::atomic::{AtomicPtr, Ordering};

pub const SINGLE_SLOT: Comm = Comm::new("single-slot", connect);

/// Null, or a boxed batch.
struct Slot(AtomicPtr<Batch>);

impl Slot {
    fn put(&self, batch: Batch) -> Result<(), Full> {
        let (empty, boxed) = (ptr::null_mut(), Box::into_raw(Box::new(batch)));
        // Release: publishes the batch to the Acquire in `take`. Try Relaxed under loom.
        match (self.0).compare_exchange(empty, boxed, Ordering::Release, Ordering::Relaxed) {
            Ok(_) => Ok(()),
            // SAFETY: the box was never shared.
            Err(_) => Err(Full(*unsafe { Box::from_raw(boxed) })),
        }
    }

    fn take(&self) -> Option<Batch> {
        let boxed = self.0.swap(ptr::null_mut(), Ordering::Acquire);
        // SAFETY: it came from `put`, and the swap gave it to this thread alone.
        (!boxed.is_null()).then(|| *unsafe { Box::from_raw(boxed) })
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.take();
    }
}

struct SlotEndpoint {
    me: usize,
    inboxes: Arc<Vec<Slot>>,
}

fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let inboxes = (0..workers).map(|_| Slot(AtomicPtr::new(ptr::null_mut())));
    let inboxes = Arc::new(Vec::from_iter(inboxes));
    let endpoint = |me| {
        let inboxes = inboxes.clone();
        Box::new(SlotEndpoint { me, inboxes }) as Box<dyn Endpoint>
    };
    Ok((0..workers).map(endpoint).collect())
}

impl Endpoint for SlotEndpoint {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.inboxes[to].put(batch)
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.inboxes[self.me].take()
    }
}
