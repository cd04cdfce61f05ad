//! A POSIX message queue for each worker, after Ippolito, Mirto and Rosso's "Parallel A* Project".
//!
//! The kernel carries only a batch's address, so states of any type can be sent. A queue's name is
//! unlinked as soon as the queue is open, so the queue disappears with the process, even after a
//! crash.

use std::ffi::CString;
use std::{io, ptr};

use super::{Batch, Endpoint, Full};
use crate::sync::Arc;
use crate::sync::atomic::{AtomicU64, Ordering};

/// Batches in one queue. Linux allows an unprivileged user 10.
const CAPACITY: u8 = 8;
const MESSAGE_BYTES: usize = size_of::<*mut Batch>();

struct PosixQueue(libc::mqd_t);

impl PosixQueue {
    fn open() -> io::Result<Self> {
        static OPENED: AtomicU64 = AtomicU64::new(0);
        loop {
            let serial = OPENED.fetch_add(1, Ordering::Relaxed);
            let name = CString::new(format!("/starloom-{}-{serial}", std::process::id()))?;
            // SAFETY: the struct holds only integers.
            let mut attributes: libc::mq_attr = unsafe { std::mem::zeroed() };
            attributes.mq_maxmsg = CAPACITY.into();
            attributes.mq_msgsize = MESSAGE_BYTES as _;
            let flags = libc::O_RDWR | libc::O_CREAT | libc::O_EXCL | libc::O_NONBLOCK;
            // No permissions: nobody else may open the queue and put an address in it.
            let mode: libc::mode_t = 0;
            // SAFETY: with O_CREAT it takes a mode and attributes; both pointers outlive the call.
            let queue = unsafe { libc::mq_open(name.as_ptr(), flags, mode, &raw mut attributes) };
            if queue != -1 {
                // SAFETY: `name` is a C string.
                unsafe { libc::mq_unlink(name.as_ptr()) };
                return Ok(Self(queue));
            }
            let cause = io::Error::last_os_error();
            if cause.kind() != io::ErrorKind::AlreadyExists {
                let message = format!(
                    "the kernel refused a message queue: {cause}; \
                     use fewer threads, or raise fs.mqueue.queues_max and `ulimit -q`"
                );
                return Err(io::Error::new(cause.kind(), message));
            }
        }
    }

    fn send(&self, batch: Batch) -> Result<(), Full> {
        let address = Box::into_raw(Box::new(batch));
        let message = address.expose_provenance().to_ne_bytes();
        // SAFETY: `message` holds that many bytes.
        if unsafe { libc::mq_send(self.0, message.as_ptr().cast(), MESSAGE_BYTES, 0) } == 0 {
            return Ok(());
        }
        expect_would_block();
        // SAFETY: the kernel did not take the address, so the box is still ours.
        Err(Full(*unsafe { Box::from_raw(address) }))
    }

    fn receive(&self) -> Option<Batch> {
        let mut message = [0_u8; MESSAGE_BYTES];
        let buffer = message.as_mut_ptr().cast();
        // SAFETY: `message` has room for that many bytes.
        if unsafe { libc::mq_receive(self.0, buffer, MESSAGE_BYTES, ptr::null_mut()) } == -1 {
            expect_would_block();
            return None;
        }
        let address = ptr::with_exposed_provenance_mut(usize::from_ne_bytes(message));
        // SAFETY: only `send` writes to the queue, and the kernel delivers each address once.
        Some(*unsafe { Box::from_raw(address) })
    }
}

/// Panics unless the last call failed because the queue was full or empty. Treating any other
/// failure that way would hang the search.
fn expect_would_block() {
    let cause = io::Error::last_os_error();
    assert!(
        cause.kind() == io::ErrorKind::WouldBlock,
        "a kernel message queue failed: {cause}"
    );
}

impl Drop for PosixQueue {
    fn drop(&mut self) {
        while self.receive().is_some() {}
        // SAFETY: the descriptor is open, and is not used again.
        unsafe { libc::mq_close(self.0) };
    }
}

struct OsQueueEndpoint {
    me: usize,
    queues: Arc<Vec<PosixQueue>>,
}

pub(super) fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let queues = (0..workers).map(|_| PosixQueue::open());
    let queues = Arc::new(queues.collect::<io::Result<Vec<_>>>()?);
    Ok(super::boxed((0..workers).map(|me| OsQueueEndpoint {
        me,
        queues: Arc::clone(&queues),
    })))
}

impl Endpoint for OsQueueEndpoint {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.queues[to].send(batch)
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.queues[self.me].receive()
    }
}
