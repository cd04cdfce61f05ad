//! Runs an engine's workers, and applies the limits.
//!
//! A [`Worker`] holds no thread and never waits: batches come in, it works for a *slice* of a
//! bounded number of steps, and batches go out. Three drivers run the same workers: [`threads`],
//! the `simulator`, and the ranks of `mpi`.

pub(crate) mod control;
#[cfg(any(feature = "mpi", starloom_loom))]
pub(crate) mod mpi;
mod outboxes;
mod outgoing;
pub(crate) mod profile;
mod record;
#[cfg(feature = "cli")]
pub(crate) mod simulator;
mod slices;
mod threads;
pub(crate) mod window;
mod worker;

pub(crate) use control::RunControl;
pub(crate) use outboxes::Outboxes;
pub(crate) use outgoing::Outgoing;
pub use record::ProtocolError;
pub(crate) use record::{RunRecord, Traffic};
pub(crate) use slices::BATCHES_PER_SLICE;
pub(crate) use threads::{Team, run_alone, run_apart};
#[cfg(any(feature = "cli", starloom_loom))]
pub(crate) use worker::DistributedWorker;
pub(crate) use worker::{Slice, Worker, erase};

/// Which driver runs a search's workers.
#[derive(Clone, Debug, Default)]
pub(crate) enum Executor {
    #[default]
    Threads,
    #[cfg(feature = "cli")]
    Simulator(crate::sync::Arc<simulator::Simulator>),
    Mpi,
}
