//! MPI: the job that this process is a rank of, and the exchanges before and after a run.
//!
//! Nothing here uses a blocking call that waits for another rank: such calls spin, and ranks may
//! outnumber the cores. A failed call ends the whole job, which is MPI's default. A rank that
//! cannot go on ends the job too, by `MPI_Abort`, since a launcher may let the others wait for it
//! for ever.

mod network;
mod watchdog;

use std::cell::{Cell, RefCell};
use std::io;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::request::{self, Request, Scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};
use mpi::{Rank, Tag, Threading};

use super::wire::{self, Wire};
use crate::comm::Comm;
pub(crate) use network::MpiNetwork;
pub use watchdog::{Overdue, Watchdog};

/// `--comm mpi`. It joins processes, so it has no endpoints for threads.
pub const MPI: Comm = Comm::mpi(|_| Err(outside_a_job()));

const PACKET_TAG: Tag = 1;
const WORDS_TAG: Tag = 2;
/// Only the thread that joined calls MPI, but others run beside it.
const THREADING: Threading = Threading::Funneled;
/// The status of a Rust program that panics.
const PANICKED: u8 = 101;

thread_local! {
    /// It is dropped only when all ranks leave. Finalising earlier would wait for ranks that are
    /// waiting for this one.
    static SESSION: RefCell<Option<ManuallyDrop<Session>>> = const { RefCell::new(None) };
    static JOB: Cell<Option<Job>> = const { Cell::new(None) };
}

/// What MPI holds for this process, in the order in which it is given back.
struct Session {
    /// Used only by `leave`, so that an early `leave` cannot match another collective operation.
    exit: SimpleCommunicator,
    _universe: Universe,
}

fn check_threading(granted: Threading) -> io::Result<()> {
    match granted >= THREADING {
        true => Ok(()),
        false => Err(io::Error::other(format!(
            "this MPI library grants the thread level {granted:?}, but a rank loads its input and \
             takes signals on other threads, which needs {THREADING:?}"
        ))),
    }
}

fn outside_a_job() -> io::Error {
    io::Error::other("`--comm mpi` is for `starloom solve` and `starloom bfs`")
}

/// This process's place among the ranks. It stays on the thread that joined.
#[derive(Clone, Copy, Debug)]
pub struct Job {
    /// This process's rank, from 0.
    pub rank: usize,
    /// How many ranks the job has.
    pub ranks: usize,
    /// How many of them run on this machine.
    pub(crate) ranks_here: usize,
    thread: PhantomData<*const ()>,
}

impl Job {
    /// Starts MPI, which a process can do once. Without a launcher the process is the only rank. If
    /// MPI starts but grants too low a thread level, this fails but the job is still
    /// [joined](Self::joined), so that the caller can abort it.
    pub fn join() -> io::Result<Self> {
        let started = mpi::initialize_with_threading(THREADING);
        let (universe, granted) =
            started.ok_or_else(|| io::Error::other("MPI was started before"))?;
        let job = Self {
            rank: world().rank() as usize,
            ranks: world().size() as usize,
            // This and `duplicate` block, but all ranks have only just met in starting MPI.
            ranks_here: world().split_shared(0).size() as usize,
            thread: PhantomData,
        };
        SESSION.set(Some(ManuallyDrop::new(Session {
            exit: world().duplicate(),
            _universe: universe,
        })));
        JOB.set(Some(job));
        check_threading(granted).map(|()| job)
    }

    /// The job that this thread has joined.
    pub fn current() -> io::Result<Self> {
        Self::joined().ok_or_else(outside_a_job)
    }

    /// As [`current`](Self::current), but it allocates no error.
    pub fn joined() -> Option<Self> {
        JOB.get()
    }

    /// Ends all ranks at once, with this status.
    pub fn abort(self, status: u8) -> ! {
        world().abort(status.into())
    }

    /// Does this rank's work. If that panics, all ranks end.
    pub fn abort_on_panic<T>(self, work: impl FnOnce() -> T) -> T {
        catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| self.abort(PANICKED))
    }

    /// Waits for all ranks, ends MPI, and returns the `status` of rank 0.
    pub fn leave(self, status: u8) -> u8 {
        let session = SESSION.take().expect("a job is left once");
        let mut statuses = vec![0; self.ranks];
        request::scope(|scope| {
            finish((session.exit).immediate_all_gather_into(scope, &status, &mut statuses[..]));
        });
        JOB.take();
        drop(ManuallyDrop::into_inner(session));
        statuses[0]
    }

    /// Every rank's value, in their order.
    pub(crate) fn gather<T: Wire>(self, value: T) -> Vec<T> {
        let mut own = Vec::new();
        value.put(&mut own);
        let mut all = vec![0_u8; own.len() * self.ranks];
        request::scope(|scope| {
            finish(world().immediate_all_gather_into(scope, &own[..], &mut all[..]));
        });
        wire::decode(&all).collect()
    }

    /// Gives every rank the bytes of `root`.
    pub(crate) fn broadcast(self, root: usize, mut bytes: Vec<u8>) -> Vec<u8> {
        let (world, mut length) = (world(), bytes.len() as u64);
        let root = world.process_at_rank(root as Rank);
        request::scope(|scope| finish(root.immediate_broadcast_into(scope, &mut length)));
        bytes.resize(length as usize, 0);
        // MPI counts in 31 bits.
        for part in bytes.chunks_mut(1 << 30) {
            request::scope(|scope| finish(root.immediate_broadcast_into(scope, part)));
        }
        bytes
    }

    /// Sends words to a rank that [receives](Self::receive) them, a bounded part at a time.
    pub(crate) fn send(self, to: usize, mut words: impl Iterator<Item = u32>) {
        const WORDS: usize = 1 << 16;
        let (world, mut part) = (world(), Vec::new());
        let to = world.process_at_rank(to as Rank);
        loop {
            part.clear();
            part.extend(words.by_ref().take(WORDS));
            request::scope(|scope| finish(to.immediate_send_with_tag(scope, &part[..], WORDS_TAG)));
            if part.is_empty() {
                return;
            }
        }
    }

    /// The words of one [`send`](Self::send).
    pub(crate) fn receive(self, from: usize) -> Vec<u32> {
        let (world, mut words) = (world(), Vec::new());
        let from = world.process_at_rank(from as Rank);
        loop {
            let (message, status) = wait_for(|| from.immediate_matched_probe_with_tag(WORDS_TAG));
            let (start, count) = (words.len(), count_of::<u32>(status));
            words.resize(start + count, 0);
            let part = &mut words[start..];
            request::scope(|scope| finish(message.immediate_matched_receive_into(scope, part)));
            if count == 0 {
                return words;
            }
        }
    }
}

fn world() -> SimpleCommunicator {
    SimpleCommunicator::world()
}

fn count_of<T: mpi::traits::Equivalence>(status: mpi::point_to_point::Status) -> usize {
    status.count(T::equivalent_datatype()) as usize
}

/// How a rank waits: it yields its core at first, and sleeps briefly once the wait is long.
#[derive(Default)]
struct Backoff {
    yields: u32,
    first_nap: Option<Instant>,
}

impl Backoff {
    const YIELDS: u32 = 2000;
    const NAP: Duration = Duration::from_micros(50);

    fn pause(&mut self) {
        if self.yields < Self::YIELDS {
            self.yields += 1;
            std::thread::yield_now();
        } else {
            watchdog::check(*self.first_nap.get_or_insert_with(Instant::now));
            std::thread::sleep(Self::NAP);
        }
    }
}

fn wait_for<T>(mut poll: impl FnMut() -> Option<T>) -> T {
    let mut backoff = Backoff::default();
    loop {
        match poll() {
            Some(result) => return result,
            None => backoff.pause(),
        }
    }
}

fn finish<'a, D: ?Sized, S: Scope<'a>>(mut request: Request<'a, D, S>) {
    let mut backoff = Backoff::default();
    while let Err(pending) = request.test() {
        request = pending;
        backoff.pause();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_library_that_allows_no_other_thread_is_refused() {
        let cause = check_threading(Threading::Single).unwrap_err().to_string();
        assert!(cause.contains("Single") && cause.contains("Funneled"));
        for level in [
            Threading::Funneled,
            Threading::Serialized,
            Threading::Multiple,
        ] {
            check_threading(level).unwrap();
        }
    }
}
