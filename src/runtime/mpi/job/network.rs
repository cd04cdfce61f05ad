//! Packets by `MPI_Isend`, and waves by `MPI_Iallreduce`.
//!
//! The safe wrappers tie a request to a scope, and these outlive any, so three calls go through
//! the C interface. Their buffers are on the heap, and are left alone until MPI is done with them.

use std::collections::VecDeque;
use std::ffi::{c_int, c_void};

use mpi::collective::UnsafeUserOperation;
use mpi::datatype::UserDatatype;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{AsRaw, Communicator, Equivalence, Source};
use mpi::{Count, Rank, ffi};

use super::{Backoff, Job, PACKET_TAG, count_of, wait_for, world};
use crate::runtime::mpi::{Transport, WaveTotals};

/// The most packets, to all ranks together, that are not known to be sent. They let a sender work
/// on for the milliseconds in which a recipient grows its table.
const PENDING_IN_ALL: usize = 512;
/// However many ranks there are, this many packets may be pending for each.
const PENDING_FOR_EACH: usize = 32;
/// An ordinary send may end as soon as MPI has a copy, which would let copies pile up at a slow
/// recipient. So one packet in this many is sent synchronously: it ends only when it is taken.
const SYNCHRONOUS_EVERY: usize = PENDING_FOR_EACH / 2;

/// An operation under way, with the memory that MPI may use until it ends.
struct InFlight<B: Default> {
    request: ffi::MPI_Request,
    buffer: B,
    has_ended: bool,
}

impl<B: Default> InFlight<B> {
    /// `begin` starts an operation on what the buffer points to, and fills in the request.
    fn start(mut buffer: B, begin: impl FnOnce(&mut B, *mut ffi::MPI_Request)) -> Self {
        // SAFETY: a constant of the library.
        let mut request = unsafe { ffi::RSMPI_REQUEST_NULL };
        begin(&mut buffer, &raw mut request);
        Self {
            request,
            buffer,
            has_ended: false,
        }
    }

    /// Gives the buffer back, if the operation has ended.
    fn end(&mut self) -> Option<B> {
        let mut flag = 0;
        // SAFETY: the request is active or null, and both pointers are valid for the call.
        unsafe {
            ffi::MPI_Test(
                &raw mut self.request,
                &raw mut flag,
                ffi::RSMPI_STATUS_IGNORE,
            )
        };
        self.has_ended = flag != 0;
        self.has_ended.then(|| std::mem::take(&mut self.buffer))
    }
}

impl<B: Default> Drop for InFlight<B> {
    fn drop(&mut self) {
        if !self.has_ended {
            // Only a panic leaves an operation behind, and MPI may still use its buffer.
            std::mem::forget(std::mem::take(&mut self.buffer));
        }
    }
}

/// The sends to one rank, oldest first.
#[derive(Default)]
struct SendQueue {
    pending: VecDeque<InFlight<Vec<u8>>>,
    sent: usize,
}

pub(crate) struct MpiNetwork {
    job: Job,
    world: SimpleCommunicator,
    send_queues: Vec<SendQueue>,
    spares: Vec<Vec<u8>>,
    inbox: Vec<u8>,
    totals_type: UserDatatype,
    merge: UnsafeUserOperation,
    /// The wave in progress, whose buffer holds this rank's contribution and then the result.
    wave: Option<InFlight<Vec<WaveTotals>>>,
    backoff: Backoff,
}

impl MpiNetwork {
    pub(crate) fn new(job: Job) -> Self {
        let words = (size_of::<WaveTotals>() / size_of::<u64>()) as Count;
        Self {
            job,
            world: world(),
            send_queues: Vec::from_iter((0..job.ranks).map(|_| SendQueue::default())),
            spares: Vec::new(),
            inbox: Vec::new(),
            totals_type: UserDatatype::contiguous(words, &u64::equivalent_datatype()),
            // SAFETY: merging is associative and commutative, and is used only on `totals_type`.
            merge: unsafe { UnsafeUserOperation::commutative(merge) },
            wave: None,
            backoff: Backoff::default(),
        }
    }

    /// Joins a wave, and waits for its result.
    pub(crate) fn reduce(&mut self, own: WaveTotals) -> WaveTotals {
        self.join_wave(own);
        wait_for(|| self.end_wave())
    }

    /// Completes the sends. Call it only when every packet has been received.
    pub(crate) fn close(mut self) {
        let sends = self
            .send_queues
            .iter_mut()
            .flat_map(|queue| &mut queue.pending);
        sends.for_each(|send| drop(wait_for(|| send.end())));
    }
}

impl Transport for MpiNetwork {
    fn rank(&self) -> usize {
        self.job.rank
    }

    fn has_room(&mut self, to: usize) -> bool {
        let pending = &mut self.send_queues[to].pending;
        // Buffers are taken back early, so that few exist while the recipient keeps up.
        while pending.len() >= PENDING_FOR_EACH
            && let Some(buffer) = pending[0].end()
        {
            pending.pop_front();
            self.spares.push(buffer);
        }
        pending.len() < (PENDING_IN_ALL / self.job.ranks).max(PENDING_FOR_EACH)
    }

    fn send(&mut self, to: usize, packet: &[u8]) {
        let (queue, world) = (&mut self.send_queues[to], self.world.as_raw());
        queue.sent += 1;
        let send = match queue.sent % SYNCHRONOUS_EVERY {
            0 => ffi::MPI_Issend,
            _ => ffi::MPI_Isend,
        };
        let mut buffer = self.spares.pop().unwrap_or_default();
        packet.clone_into(&mut buffer);
        let count = Count::try_from(packet.len()).expect("a batch has at most 2^24 messages");
        queue
            .pending
            .push_back(InFlight::start(buffer, |buffer, request| {
                let (bytes, byte) = (buffer.as_ptr().cast(), u8::equivalent_datatype().as_raw());
                // SAFETY: the buffer holds `count` bytes, and `InFlight` keeps it until the send ends.
                unsafe { send(bytes, count, byte, to as Rank, PACKET_TAG, world, request) };
            }));
    }

    fn receive(&mut self) -> Option<&[u8]> {
        let anyone = self.world.any_process();
        let (message, status) = anyone.immediate_matched_probe_with_tag(PACKET_TAG)?;
        self.inbox.resize(count_of::<u8>(status), 0);
        mpi::request::scope(|scope| {
            super::finish(message.immediate_matched_receive_into(scope, &mut self.inbox[..]));
        });
        self.backoff = Backoff::default();
        Some(&self.inbox)
    }

    fn join_wave(&mut self, own: WaveTotals) {
        let (totals_type, merge) = (self.totals_type.as_raw(), self.merge.as_raw());
        let world = self.world.as_raw();
        self.wave = Some(InFlight::start(vec![own; 2], |parts, request| {
            let own = parts.as_mut_ptr();
            let all = own.wrapping_add(1);
            // SAFETY: each points to one `WaveTotals`, and `InFlight` keeps them until the wave
            // ends.
            unsafe {
                ffi::MPI_Iallreduce(
                    own.cast(),
                    all.cast(),
                    1,
                    totals_type,
                    merge,
                    world,
                    request,
                )
            };
        }));
    }

    fn end_wave(&mut self) -> Option<WaveTotals> {
        let parts = self.wave.as_mut()?.end()?;
        (self.wave, self.backoff) = (None, Backoff::default());
        Some(parts[1])
    }

    fn pause(&mut self) {
        self.backoff.pause();
    }
}

/// The reduction, as MPI calls it.
unsafe extern "C" fn merge(
    parts: *mut c_void,
    sums: *mut c_void,
    count: *mut c_int,
    _: *mut ffi::MPI_Datatype,
) {
    let (parts, sums) = (parts.cast::<WaveTotals>(), sums.cast::<WaveTotals>());
    // SAFETY: MPI passes two arrays of `count` `WaveTotals`, which are plain words.
    unsafe {
        for index in 0..*count as usize {
            let (part, sum) = (parts.add(index), sums.add(index));
            sum.write_unaligned(sum.read_unaligned().merged(part.read_unaligned()));
        }
    }
}
