//! Runs real workers in virtual time, on one thread.
//!
//! Each worker has a clock, which its expansions and messages move on by their [`Costs`]. Whatever
//! it tells another arrives one latency later: a batch, its floor, a better bound. Events are
//! taken in order of time and then of creation, so a seed decides the whole run.

mod agenda;
mod run;

use std::time::Duration;

use super::{Control, Hermit, Record, Team};
use crate::sync::Mutex;

/// What things take on the simulated machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Costs {
    /// One expansion by a worker that is alone.
    pub expansion: Duration,
    /// What an expansion takes besides when there are several, who find owners and share a machine.
    pub routing: Duration,
    /// Passing on one state. Sender and recipient each pay half.
    pub message: Duration,
    /// Passing on one batch, whatever its size. Likewise.
    pub batch: Duration,
    /// From a send until the recipient can see it.
    pub latency: Duration,
}

/// What a run showed, beyond its record.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Readings {
    /// Its time on the simulated machine.
    pub(crate) predicted: Duration,
    /// Its time on this one, inside the workers.
    pub(crate) spent: Duration,
    /// The states that came by mail and were queued. The engine counts them.
    pub(crate) adopted: u64,
}

pub(crate) struct Simulator {
    costs: Costs,
    /// Of the last run.
    pub(crate) readings: Mutex<Readings>,
}

impl Simulator {
    pub(crate) fn new(costs: Costs) -> Self {
        Self {
            costs,
            readings: Mutex::new(Readings::default()),
        }
    }

    /// Of the team it heeds the slice and the window. The limits apply to the real run.
    pub(crate) fn run(
        &self,
        team: &Team,
        seed: u64,
        control: &Control,
        workers: Vec<&mut dyn Hermit>,
    ) -> Record {
        let (record, readings) = run::Run::new(self.costs, team, seed, control, workers).finish();
        *self.readings.lock() = readings;
        record
    }
}

impl std::fmt::Debug for Simulator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Simulator").finish_non_exhaustive()
    }
}
