//! MPI: the job that this process is a rank of, and the exchanges before and after a run.
//!
//! Nothing here uses a blocking call that waits for another rank's turn: those spin, and ranks may
//! outnumber the cores. A failed call ends the whole job, which is MPI's default.

mod network;

use std::cell::{Cell, RefCell};
use std::io;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::time::Duration;

use mpi::environment::Universe;
use mpi::request::{self, Request, Scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Root, Source};
use mpi::{Rank, Tag, Threading};

use super::wire::{self, Wire};
use crate::comm::Comm;
pub(crate) use network::MpiNetwork;

/// `--comm mpi`. It joins processes, so it has no endpoints for threads.
pub const MPI: Comm = Comm::new("mpi", |_| Err(outside_a_job()));

const PACKET: Tag = 1;
const PARCEL: Tag = 2;

thread_local! {
    /// Never dropped by a panic: finalising would wait for ranks that wait for this one, whereas
    /// an exit without it makes the launcher end them all.
    static UNIVERSE: RefCell<Option<ManuallyDrop<Universe>>> = const { RefCell::new(None) };
    static JOB: Cell<Option<Job>> = const { Cell::new(None) };
}

fn outside_a_job() -> io::Error {
    io::Error::other("`--comm mpi` is for `starloom solve` and `starloom bfs`")
}

/// This process's place among the ranks. It stays on the thread that joined.
#[derive(Clone, Copy, Debug)]
pub struct Job {
    /// This one, from 0.
    pub rank: usize,
    /// How many there are.
    pub ranks: usize,
    thread: PhantomData<*const ()>,
}

impl Job {
    /// Starts MPI, which a process can do once. Without a launcher it is the only rank.
    pub fn join() -> io::Result<Self> {
        let started = mpi::initialize_with_threading(Threading::Funneled);
        let (universe, _) = started.ok_or_else(|| io::Error::other("MPI was started before"))?;
        let job = Self {
            rank: world().rank() as usize,
            ranks: world().size() as usize,
            thread: PhantomData,
        };
        UNIVERSE.set(Some(ManuallyDrop::new(universe)));
        JOB.set(Some(job));
        Ok(job)
    }

    /// The job that this thread has joined.
    pub fn current() -> io::Result<Self> {
        JOB.get().ok_or_else(outside_a_job)
    }

    /// Waits for all ranks, ends MPI, and returns the `status` of rank 0.
    pub fn leave(self, status: u8) -> u8 {
        let status = self.gather(status)[0];
        JOB.take();
        drop(UNIVERSE.take().map(ManuallyDrop::into_inner));
        status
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

    /// Sends words to a rank that [receives](Self::receive) them, a bounded parcel at a time.
    pub(crate) fn send(self, to: usize, mut words: impl Iterator<Item = u32>) {
        const WORDS: usize = 1 << 16;
        let (world, mut parcel) = (world(), Vec::new());
        let to = world.process_at_rank(to as Rank);
        loop {
            parcel.clear();
            parcel.extend(words.by_ref().take(WORDS));
            request::scope(|scope| finish(to.immediate_send_with_tag(scope, &parcel[..], PARCEL)));
            if parcel.is_empty() {
                return;
            }
        }
    }

    /// The words of one [`send`](Self::send).
    pub(crate) fn receive(self, from: usize) -> Vec<u32> {
        let (world, mut words) = (world(), Vec::new());
        let from = world.process_at_rank(from as Rank);
        loop {
            let (message, status) = wait_for(|| from.immediate_matched_probe_with_tag(PARCEL));
            let (start, count) = (words.len(), count_of::<u32>(status));
            words.resize(start + count, 0);
            let parcel = &mut words[start..];
            request::scope(|scope| finish(message.immediate_matched_receive_into(scope, parcel)));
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

/// How a rank waits: it yields its core, and naps once nothing has happened for long.
#[derive(Default)]
struct Patience(u32);

impl Patience {
    const YIELDS: u32 = 2000;
    const NAP: Duration = Duration::from_micros(50);

    fn pause(&mut self) {
        if self.0 < Self::YIELDS {
            self.0 += 1;
            std::thread::yield_now();
        } else {
            std::thread::sleep(Self::NAP);
        }
    }
}

fn wait_for<T>(mut poll: impl FnMut() -> Option<T>) -> T {
    let mut patience = Patience::default();
    loop {
        match poll() {
            Some(result) => return result,
            None => patience.pause(),
        }
    }
}

fn finish<'a, D: ?Sized, S: Scope<'a>>(mut request: Request<'a, D, S>) {
    let mut patience = Patience::default();
    while let Err(pending) = request.test() {
        request = pending;
        patience.pause();
    }
}
