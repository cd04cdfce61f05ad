//! Runs real workers in virtual time, on one thread.
//!
//! Each worker has a clock, which its expansions and messages advance by their [`Costs`]. Whatever
//! a worker tells another (a batch, its lowest f, a better bound) arrives one latency later. Events
//! are taken in order of time and then of creation, so a seed decides the whole run.

mod event_queue;
mod simulation;

use std::time::Duration;

use super::{DistributedWorker, RunControl, RunRecord, Team};
use crate::sync::Mutex;

/// How long each operation takes on the simulated machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Costs {
    /// One expansion by a worker that is alone.
    pub expansion: Duration,
    /// The extra time of an expansion when there are several workers, which must compute owners and
    /// share a machine.
    pub routing: Duration,
    /// Passing on one state. Sender and recipient each pay half.
    pub message: Duration,
    /// Passing on one batch, whatever its size. Sender and recipient each pay half.
    pub batch: Duration,
    /// From a send until the recipient can see it.
    pub latency: Duration,
}

/// What a simulated run measures besides its [`RunRecord`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SimulationStats {
    /// The run's time on the simulated machine.
    pub(crate) predicted: Duration,
    /// The real time that was spent inside the workers.
    pub(crate) spent: Duration,
    /// How many received states were put on an open list. The engine fills this in.
    pub(crate) opened_from_others: u64,
}

pub(crate) struct Simulator {
    costs: Costs,
    /// The measurements of the last run.
    pub(crate) stats: Mutex<SimulationStats>,
}

impl Simulator {
    pub(crate) fn new(costs: Costs) -> Self {
        Self {
            costs,
            stats: Mutex::new(SimulationStats::default()),
        }
    }

    /// Simulates a run. Only the slice length and the window of `team` are used. The limits of
    /// `control` apply to real time and memory, not to simulated ones.
    pub(crate) fn run(
        &self,
        team: &Team,
        seed: u64,
        control: &RunControl,
        workers: Vec<&mut dyn DistributedWorker>,
    ) -> RunRecord {
        let (record, stats) =
            simulation::Simulation::new(self.costs, team, seed, control, workers).finish();
        *self.stats.lock() = stats;
        record
    }
}

impl std::fmt::Debug for Simulator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Simulator").finish_non_exhaustive()
    }
}
