//! Communication back-ends: how batches travel between workers.
//!
//! A back-end knows nothing of the search and never waits. The driver wakes the recipient after
//! each send, and keeps what a full back-end refuses. To add your own, implement [`Endpoint`]
//! and pass a function that connects the endpoints to [`Comm::new`].

mod batch;
#[cfg(starloom_virtual)]
mod borrowed;
#[cfg(not(any(starloom_loom, starloom_shuttle)))]
mod crossbeam;
pub(crate) mod epoch;
#[cfg(not(starloom_loom))]
mod mpsc;
mod mutex;
#[cfg(all(target_os = "linux", not(any(starloom_loom, starloom_shuttle))))]
mod os_queue;
mod payload;
pub(crate) mod ring;
mod shared_log;
mod spsc;

use std::collections::VecDeque;
use std::io;

pub use batch::Batch;

/// One worker's end of a back-end. Workers are numbered from 0, and none sends to itself.
///
/// Each batch must arrive once, at its recipient, in any order. What the sender did before
/// sending must be visible to the recipient afterwards.
pub trait Endpoint: Send {
    /// Sends a batch, or hands it back if there is no room. It must not wait for the recipient, and
    /// must have room once the recipient has emptied its inbox.
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full>;

    /// Takes a batch. It may return `None` only if every batch whose send happened before this
    /// call has been taken.
    fn try_recv(&mut self) -> Option<Batch>;

    /// As [`Self::try_send`] for each batch from the front, until none is left or one is refused.
    /// Those that were not sent stay in the queue.
    ///
    /// The driver sends a slice's batches for one recipient by this call. Override it only if the
    /// back-end can synchronise once for all of them.
    fn try_send_many(&mut self, to: usize, batches: &mut VecDeque<Batch>) {
        while let Some(batch) = batches.pop_front() {
            if let Err(Full(batch)) = self.try_send(to, batch) {
                return batches.push_front(batch);
            }
        }
    }

    /// Appends at most `most` batches. It may append fewer only where [`Self::try_recv`] may return
    /// `None`. The driver receives by this call.
    fn try_recv_many(&mut self, most: usize, batches: &mut Vec<Batch>) {
        batches.extend(std::iter::from_fn(|| self.try_recv()).take(most));
    }
}

/// A batch for which there was no room.
#[derive(Debug)]
pub struct Full(pub Batch);

/// Makes one endpoint for each worker, in the workers' order.
pub type Connect = fn(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>>;

/// A choice of back-end.
#[doc(alias = "channel", alias = "backend")]
#[derive(Clone, Copy)]
pub struct Comm {
    name: &'static str,
    connect: Connect,
    origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    BuiltIn,
    User,
    /// The back-end has no endpoints, but makes the workers the ranks of an MPI job.
    Mpi,
}

impl Comm {
    /// A locked queue for each worker.
    pub const MUTEX: Self = Self::built_in("mutex", mutex::connect);
    /// The standard library's channels.
    #[cfg(not(starloom_loom))]
    pub const MPSC: Self = Self::built_in("mpsc", mpsc::connect);
    /// crossbeam's unbounded channels.
    #[cfg(not(any(starloom_loom, starloom_shuttle)))]
    pub const CROSSBEAM: Self = Self::built_in("crossbeam", crossbeam::connect);
    /// A bounded lock-free ring for each pair of workers.
    pub const SPSC: Self = Self::built_in("spsc", spsc::connect);
    /// A lock-free linked queue for each worker, reclaimed by epochs.
    pub const EPOCH: Self = Self::built_in("epoch", epoch::connect);
    /// One log for all, with a cursor for each reader, behind a readers-writers lock.
    pub const SHARED_LOG: Self = Self::built_in("shared-log", shared_log::connect);
    /// The kernel's POSIX message queues.
    #[cfg(all(target_os = "linux", not(any(starloom_loom, starloom_shuttle))))]
    pub const OS_QUEUE: Self = Self::built_in("os-queue", os_queue::connect);
    /// For `hda` alone: a sender updates the shared table and pushes straight into the owner's
    /// open list. Its endpoints carry only empty wake-up calls.
    pub const SHARED_OPEN: Self = Self::built_in("shared-open", mutex::connect);

    /// Every built-in back-end of this build.
    pub const ALL: &'static [Self] = &[
        Self::MUTEX,
        #[cfg(not(starloom_loom))]
        Self::MPSC,
        #[cfg(not(any(starloom_loom, starloom_shuttle)))]
        Self::CROSSBEAM,
        Self::SPSC,
        Self::EPOCH,
        Self::SHARED_LOG,
        #[cfg(all(target_os = "linux", not(any(starloom_loom, starloom_shuttle))))]
        Self::OS_QUEUE,
        Self::SHARED_OPEN,
    ];

    /// A back-end of your own. Two choices are equal if their names are.
    pub const fn new(name: &'static str, connect: Connect) -> Self {
        Self {
            name,
            connect,
            origin: Origin::User,
        }
    }

    const fn built_in(name: &'static str, connect: Connect) -> Self {
        Self {
            origin: Origin::BuiltIn,
            ..Self::new(name, connect)
        }
    }

    /// The back-end `mpi`, with a `connect` that says why it has no endpoints.
    #[cfg(feature = "mpi")]
    pub(crate) const fn mpi(connect: Connect) -> Self {
        Self {
            origin: Origin::Mpi,
            ..Self::new("mpi", connect)
        }
    }

    /// False for a user's back-end, even one that has the name of a built-in one.
    pub(crate) fn is_built_in(self) -> bool {
        self.origin == Origin::BuiltIn
    }

    /// Whether states travel through its endpoints: true of all but [`Comm::SHARED_OPEN`].
    pub fn carries_messages(self) -> bool {
        self != Self::SHARED_OPEN
    }

    /// Whether its workers are the ranks of an MPI job.
    pub(crate) fn joins_processes(self) -> bool {
        self.origin == Origin::Mpi
    }

    /// Makes one endpoint for each worker.
    pub fn connect(self, workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
        #[cfg(starloom_virtual)]
        if let Some(rate) = borrowed::rate_of(self) {
            return Ok(borrowed::charged((self.connect)(workers)?, rate));
        }
        (self.connect)(workers)
    }

    /// The default back-end. Rings are the fastest, but there is one for each pair of workers.
    pub(crate) fn suited_to(workers: usize) -> Self {
        if workers <= 32 {
            Self::SPSC
        } else {
            Self::MUTEX
        }
    }
}

crate::named::named_seam!(Comm: "back-end");

fn boxed(endpoints: impl IntoIterator<Item: Endpoint + 'static>) -> Vec<Box<dyn Endpoint>> {
    let erase = |endpoint| Box::new(endpoint) as Box<dyn Endpoint>;
    endpoints.into_iter().map(erase).collect()
}
