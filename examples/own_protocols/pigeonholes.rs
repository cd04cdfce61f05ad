//! A back-end: each worker has one pigeonhole, which holds one batch.

use std::{io, ptr};

use starloom::comm::{Batch, Comm, Endpoint, Full};
use starloom::sync::Arc;
use starloom::sync::atomic::{AtomicPtr, Ordering};

pub const PIGEONHOLES: Comm = Comm::new("pigeonholes", connect);

/// Null, or a boxed batch.
struct Hole(AtomicPtr<Batch>);

impl Hole {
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

impl Drop for Hole {
    fn drop(&mut self) {
        self.take();
    }
}

struct Clerk {
    me: usize,
    holes: Arc<Vec<Hole>>,
}

fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let holes = (0..workers).map(|_| Hole(AtomicPtr::new(ptr::null_mut())));
    let holes = Arc::new(Vec::from_iter(holes));
    let clerk = |me| {
        let holes = holes.clone();
        Box::new(Clerk { me, holes }) as Box<dyn Endpoint>
    };
    Ok((0..workers).map(clerk).collect())
}

impl Endpoint for Clerk {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.holes[to].put(batch)
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.holes[self.me].take()
    }
}
