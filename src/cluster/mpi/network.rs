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

use super::{Job, PACKET, Patience, count_of, wait_for, world};
use crate::cluster::{Census, Network};

/// The most packets that are not known to be sent: for all ranks, and at least for each. They let a
/// sender work on for the milliseconds in which a recipient grows its table.
const UNDER_WAY: (usize, usize) = (512, 32);
/// An ordinary send may end as soon as MPI has a copy, which would let copies pile up at a slow
/// recipient. So one packet in this many is sent synchronously: it ends only when it is taken.
const SYNCHRONOUS_EVERY: usize = UNDER_WAY.1 / 2;

/// An operation under way, with the memory that MPI may use until it ends.
struct Pending<B: Default> {
    request: ffi::MPI_Request,
    buffer: B,
    has_ended: bool,
}

impl<B: Default> Pending<B> {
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

impl<B: Default> Drop for Pending<B> {
    fn drop(&mut self) {
        if !self.has_ended {
            // Only a panic leaves an operation behind, and MPI may still use its buffer.
            std::mem::forget(std::mem::take(&mut self.buffer));
        }
    }
}

/// The sends to one rank, oldest first.
#[derive(Default)]
struct Lane {
    pending: VecDeque<Pending<Vec<u8>>>,
    sent: usize,
}

pub(crate) struct MpiNetwork {
    job: Job,
    world: SimpleCommunicator,
    lanes: Vec<Lane>,
    spares: Vec<Vec<u8>>,
    inbox: Vec<u8>,
    census: UserDatatype,
    merge: UnsafeUserOperation,
    /// This rank's part, and the result.
    wave: Option<Pending<Vec<Census>>>,
    patience: Patience,
}

impl MpiNetwork {
    pub(crate) fn new(job: Job) -> Self {
        let words = (size_of::<Census>() / size_of::<u64>()) as Count;
        Self {
            job,
            world: world(),
            lanes: Vec::from_iter((0..job.ranks).map(|_| Lane::default())),
            spares: Vec::new(),
            inbox: Vec::new(),
            census: UserDatatype::contiguous(words, &u64::equivalent_datatype()),
            // SAFETY: merging is associative and commutative, and is used only on `census`.
            merge: unsafe { UnsafeUserOperation::commutative(merge) },
            wave: None,
            patience: Patience::default(),
        }
    }

    /// A whole wave.
    pub(crate) fn census(&mut self, own: Census) -> Census {
        self.join_wave(own);
        wait_for(|| self.end_wave())
    }

    /// Call it when every packet has been received.
    pub(crate) fn close(mut self) {
        let sends = self.lanes.iter_mut().flat_map(|lane| &mut lane.pending);
        sends.for_each(|send| drop(wait_for(|| send.end())));
    }
}

impl Network for MpiNetwork {
    fn rank(&self) -> usize {
        self.job.rank
    }

    fn has_room(&mut self, to: usize) -> bool {
        let pending = &mut self.lanes[to].pending;
        // Buffers are taken back early, so that few exist while the recipient keeps up.
        while pending.len() >= UNDER_WAY.1
            && let Some(buffer) = pending[0].end()
        {
            pending.pop_front();
            self.spares.push(buffer);
        }
        pending.len() < (UNDER_WAY.0 / self.job.ranks).max(UNDER_WAY.1)
    }

    fn send(&mut self, to: usize, packet: &[u8]) {
        let (lane, world) = (&mut self.lanes[to], self.world.as_raw());
        lane.sent += 1;
        let send = match lane.sent % SYNCHRONOUS_EVERY {
            0 => ffi::MPI_Issend,
            _ => ffi::MPI_Isend,
        };
        let mut buffer = self.spares.pop().unwrap_or_default();
        packet.clone_into(&mut buffer);
        let count = Count::try_from(packet.len()).expect("a batch has at most 2^24 messages");
        lane.pending
            .push_back(Pending::start(buffer, |buffer, request| {
                let (bytes, byte) = (buffer.as_ptr().cast(), u8::equivalent_datatype().as_raw());
                // SAFETY: the buffer holds `count` bytes, and `Pending` keeps it until the send ends.
                unsafe { send(bytes, count, byte, to as Rank, PACKET, world, request) };
            }));
    }

    fn receive(&mut self) -> Option<&[u8]> {
        let anyone = self.world.any_process();
        let (message, status) = anyone.immediate_matched_probe_with_tag(PACKET)?;
        self.inbox.resize(count_of::<u8>(status), 0);
        mpi::request::scope(|scope| {
            super::finish(message.immediate_matched_receive_into(scope, &mut self.inbox[..]));
        });
        self.patience = Patience::default();
        Some(&self.inbox)
    }

    fn join_wave(&mut self, own: Census) {
        let (census, merge) = (self.census.as_raw(), self.merge.as_raw());
        let world = self.world.as_raw();
        self.wave = Some(Pending::start(vec![own; 2], |parts, request| {
            let own = parts.as_mut_ptr();
            let all = own.wrapping_add(1);
            // SAFETY: each points to one census, and `Pending` keeps them until the wave ends.
            unsafe {
                ffi::MPI_Iallreduce(own.cast(), all.cast(), 1, census, merge, world, request)
            };
        }));
    }

    fn end_wave(&mut self) -> Option<Census> {
        let parts = self.wave.as_mut()?.end()?;
        (self.wave, self.patience) = (None, Patience::default());
        Some(parts[1])
    }

    fn pause(&mut self) {
        self.patience.pause();
    }
}

/// The reduction, as MPI calls it.
unsafe extern "C" fn merge(
    parts: *mut c_void,
    sums: *mut c_void,
    count: *mut c_int,
    _: *mut ffi::MPI_Datatype,
) {
    let (parts, sums) = (parts.cast::<Census>(), sums.cast::<Census>());
    // SAFETY: MPI passes two arrays of `count` censuses, which are plain words.
    unsafe {
        for index in 0..*count as usize {
            let (part, sum) = (parts.add(index), sums.add(index));
            sum.write_unaligned(sum.read_unaligned().merged(part.read_unaligned()));
        }
    }
}
