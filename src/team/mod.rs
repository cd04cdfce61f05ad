//! Runs workers on threads.
//!
//! A [`Worker`] holds no thread and never waits: batches come in, it works for a slice, batches go
//! out. [`Team`] adds threads, a back-end and a termination scheme. MPI and the simulator drive
//! the same workers in their own ways.

pub(crate) mod control;
mod driver;
mod outboxes;
pub(crate) mod pace;
pub(crate) mod profile;
mod receipts;
mod record;
#[cfg(feature = "cli")]
pub(crate) mod simulator;
pub(crate) mod window;

use std::io;

pub(crate) use control::Control;
pub(crate) use outboxes::Outboxes;
pub use record::ProtocolError;
pub(crate) use record::{Record, Traffic};

use crate::comm::{Batch, Comm};
use crate::cost::{Cost, INFINITY};
use crate::sync::{MODEL, Pool};
use crate::termination::Termination;
use driver::{Driver, Hub};
use pace::Pace;
use profile::{Probe, Profile};
use receipts::Receipts;
use window::Floors;

/// The most steps between two looks at the limits, for a worker that hears from nobody.
const LONE_SLICE: usize = if MODEL { 2 } else { 4096 };

/// Batches that a worker wants sent, each with its recipient.
pub(crate) type Post = Vec<(usize, Batch)>;

/// The half of a worker that searches.
pub(crate) trait Worker: Send {
    /// Takes in a batch. `work` is called before the worker counts as idle again.
    fn receive(&mut self, _batch: Batch) {}

    /// Does at most `budget` steps, which may be none, and posts all that it has for others.
    fn work(&mut self, budget: usize, post: &mut Post) -> Slice;

    /// The smallest budget that it can use well.
    fn shortest_slice(&self) -> usize {
        1
    }

    /// The memory that its own lists and tables hold.
    fn bytes(&self) -> usize {
        0
    }
}

/// A worker that shares no memory with the others, so its driver must tell it of their goals.
#[cfg(any(feature = "cli", starloom_loom))]
pub(crate) trait Hermit: Worker {
    /// The cost to beat, as far as it knows.
    fn bound(&self) -> Cost {
        INFINITY
    }

    /// Lowers that to another's.
    fn learn(&mut self, _bound: Cost) {}
}

/// What a worker did, and where it stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slice {
    pub(crate) steps: usize,
    /// The lowest key that it still has to work on; `INFINITY` if it is idle.
    pub(crate) floor: Cost,
    /// How many states it has waiting, which tells how far ahead of others it may run.
    pub(crate) waiting: usize,
}

impl Slice {
    /// For a worker to whom keys from `bound` up are no work.
    pub(crate) fn below(bound: Cost, steps: usize, floor: Cost, waiting: usize) -> Self {
        Self {
            steps,
            floor: if floor < bound { floor } else { INFINITY },
            waiting,
        }
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.floor == INFINITY
    }
}

/// How workers that exchange batches are joined.
#[derive(Clone, Debug)]
pub(crate) struct Team {
    pub(crate) comm: Comm,
    pub(crate) termination: Termination,
    /// The most steps between two looks at the inbox, unless a window stretches the slices.
    pub(crate) longest_slice: usize,
    /// The sizes of consecutive groups of workers, each held within a window. Empty for none.
    pub(crate) squads: Vec<usize>,
}

impl Team {
    /// Runs each worker on a thread until all work has run out or `control` halts them.
    /// A worker's panic stops the others, and then goes on in the caller.
    pub(crate) fn run(
        &self,
        pool: &mut Pool,
        control: &Control,
        workers: Vec<&mut dyn Worker>,
    ) -> io::Result<Record> {
        let count = workers.len();
        let endpoints = self.comm.connect(count)?;
        let detectors = self.termination.enlist(count);
        if endpoints.len() != count || detectors.len() != count {
            return Err(io::Error::other(format!(
                "{count} workers got {} endpoints from `{}` and {} detectors from `{}`",
                endpoints.len(),
                self.comm,
                detectors.len(),
                self.termination
            )));
        }
        let receipts = (!self.comm.is_built_in()).then(|| Receipts::new(count));
        let hub = Hub::new(count, Floors::new(&self.squads), receipts, control);
        let longest_slice = if count == 1 {
            LONE_SLICE
        } else {
            self.longest_slice
        };
        let parts = workers.into_iter().zip(endpoints).zip(detectors);
        let mut drivers =
            Vec::from_iter((0..).zip(parts).map(|(me, ((worker, end), detector))| {
                let pace = Pace::new(control, longest_slice, count);
                Driver::new(me, &hub, worker, end, detector, pace)
            }));
        pool.run(&mut drivers, |_, driver| driver.run())?;

        let mut record = Record::new(drivers.iter().map(|driver| driver.traffic).collect());
        let (sent, received) = record.batches();
        if sent != received {
            let floors = Vec::from_iter(drivers.iter_mut().flat_map(Driver::undelivered));
            let missing = drivers.iter().map(|driver| driver.missing).sum();
            record.lost_batches =
                (sent.saturating_sub(received + floors.len() as u64)).max(missing);
            record.undelivered = floors.into_iter().fold(INFINITY, Cost::min);
        }
        record.busy_workers = drivers.iter().filter(|driver| driver.has_work).count();
        record.profile = Profile::merged(drivers.into_iter().map(|driver| driver.probe));
        Ok(record)
    }
}

/// Runs workers that send nothing, each on a thread until it is idle or `control` halts it.
/// A single worker runs on the caller's thread.
pub(crate) fn run_apart(
    pool: &mut Pool,
    control: &Control,
    longest_slice: usize,
    workers: Vec<&mut dyn Worker>,
) -> io::Result<Record> {
    let count = workers.len();
    let mut hermits = Vec::from_iter(workers.into_iter().map(|worker| (worker, None)));
    let live = |me: usize, (worker, probe): &mut (&mut dyn Worker, Option<Box<Probe>>)| {
        let guard = control.stop_unless_finished();
        let mut pace = Pace::new(control, longest_slice, count);
        *probe = Probe::start(control, me);
        let mut post = Post::new();
        while pace
            .work(&mut **worker, &mut post)
            .is_some_and(|slice| !slice.is_idle())
        {}
        if let Some(probe) = probe {
            probe.worked();
            probe.stop();
        }
        guard.finish();
    };
    match &mut hermits[..] {
        [only] => live(0, only),
        several => pool.run(several, live)?,
    }
    Ok(Record {
        profile: Profile::merged(hermits.into_iter().map(|(_, probe)| probe)),
        ..Record::new(vec![Traffic::default(); count])
    })
}

/// Runs one worker on the caller's thread, until it is idle or `control` halts it.
pub(crate) fn run_alone(control: &Control, worker: &mut dyn Worker) -> io::Result<Record> {
    run_apart(&mut Pool::default(), control, LONE_SLICE, vec![worker])
}

/// Erases the type of some workers.
pub(crate) fn enrol<'a, W: Worker + 'a>(
    workers: impl IntoIterator<Item = &'a mut W>,
) -> Vec<&'a mut dyn Worker> {
    let erase = |worker| worker as &mut dyn Worker;
    workers.into_iter().map(erase).collect()
}
