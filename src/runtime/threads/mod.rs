//! Runs workers on threads. A [`Team`] joins them by a back-end and a termination scheme, and gives
//! each thread a [`Driver`].

mod driver;
mod receipts;
mod wake;

use std::io;

use driver::{Driver, TeamState};
use receipts::Receipts;

use super::profile::{Profile, Profiler};
use super::slices::SliceScheduler;
use super::window::SharedMinF;
use super::{Outgoing, RunControl, RunRecord, Traffic, Worker};
use crate::comm::Comm;
use crate::cost::{Cost, INFINITY};
use crate::sync::{MODEL, ThreadPool};
use crate::termination::Termination;

/// The most steps between two checks of the limits, for a worker that receives no batches.
const LONE_SLICE: usize = if MODEL { 2 } else { 4096 };

/// The protocols that connect the workers of one run.
#[derive(Clone, Debug)]
pub(crate) struct Team {
    pub(crate) comm: Comm,
    pub(crate) termination: Termination,
    /// The most steps between two checks of the inbox, unless a window stretches the slices.
    pub(crate) longest_slice: usize,
    /// The sizes of consecutive groups of workers, each with its own window. Empty for no window.
    pub(crate) groups: Vec<usize>,
}

impl Team {
    /// Runs each worker on a thread until all work has run out or `control` halts them. A worker's
    /// panic stops the others, and is then resumed in the caller.
    pub(crate) fn run(
        &self,
        pool: &mut ThreadPool,
        control: &RunControl,
        workers: Vec<&mut dyn Worker>,
    ) -> io::Result<RunRecord> {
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
        let team = TeamState::new(count, SharedMinF::new(&self.groups), receipts, control);
        let longest_slice = match count {
            1 => LONE_SLICE,
            _ => self.longest_slice,
        };
        let parts = workers.into_iter().zip(endpoints).zip(detectors);
        let mut drivers =
            Vec::from_iter((0..).zip(parts).map(|(me, ((worker, end), detector))| {
                let scheduler = SliceScheduler::new(control, longest_slice, count);
                Driver::new(me, &team, worker, end, detector, scheduler)
            }));
        pool.run(&mut drivers, |_, driver| driver.run())?;

        let mut record = RunRecord::new(drivers.iter().map(|driver| driver.traffic).collect());
        let (sent, received) = record.batches();
        if sent != received {
            let undelivered = Vec::from_iter(drivers.iter_mut().flat_map(Driver::undelivered));
            let missing = drivers.iter().map(|driver| driver.missing).sum();
            record.lost_batches =
                (sent.saturating_sub(received + undelivered.len() as u64)).max(missing);
            record.undelivered = undelivered.into_iter().fold(INFINITY, Cost::min);
        }
        record.busy_workers = drivers.iter().filter(|driver| driver.has_work).count();
        record.profile = Profile::merged(drivers.into_iter().map(|driver| driver.profiler));
        Ok(record)
    }
}

/// Runs workers that send nothing, each on a thread until it is idle or `control` halts it.
/// A single worker runs on the caller's thread.
pub(crate) fn run_apart(
    pool: &mut ThreadPool,
    control: &RunControl,
    longest_slice: usize,
    workers: Vec<&mut dyn Worker>,
) -> io::Result<RunRecord> {
    let count = workers.len();
    let mut workers = Vec::from_iter(workers.into_iter().map(|worker| (worker, None)));
    let serve = |me: usize, (worker, profiler): &mut (&mut dyn Worker, Option<Box<Profiler>>)| {
        let guard = control.stop_unless_finished();
        let mut scheduler = SliceScheduler::new(control, longest_slice, count);
        *profiler = Profiler::start(control, me);
        let mut outgoing = Outgoing::new();
        while scheduler
            .work(&mut **worker, &mut outgoing)
            .is_some_and(|slice| !slice.is_idle())
        {}
        if let Some(profiler) = profiler {
            profiler.worked();
            profiler.stop();
        }
        guard.finish();
    };
    match &mut workers[..] {
        [only] => serve(0, only),
        several => pool.run(several, serve)?,
    }
    Ok(RunRecord {
        profile: Profile::merged(workers.into_iter().map(|(_, profiler)| profiler)),
        ..RunRecord::new(vec![Traffic::default(); count])
    })
}

/// Runs one worker on the caller's thread, until it is idle or `control` halts it.
pub(crate) fn run_alone(control: &RunControl, worker: &mut dyn Worker) -> io::Result<RunRecord> {
    run_apart(
        &mut ThreadPool::default(),
        control,
        LONE_SLICE,
        vec![worker],
    )
}
