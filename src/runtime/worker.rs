//! What an engine's worker must do, whichever driver runs it.

use super::Outgoing;
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};

/// An engine's part of one worker. A *step* is its unit of work, in a search one expansion.
pub(crate) trait Worker: Send {
    /// Takes in a batch. `work` is called before the worker counts as idle again.
    fn receive(&mut self, _batch: Batch) {}

    /// Takes in all these batches, for the price of one dynamic call.
    fn receive_all(&mut self, batches: &mut Vec<Batch>) {
        batches.drain(..).for_each(|batch| self.receive(batch));
    }

    /// Does at most `budget` steps, which may be none, and adds all its messages to `outgoing`.
    fn work(&mut self, budget: usize, outgoing: &mut Outgoing) -> Slice;

    /// The smallest budget that the worker can use efficiently.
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
pub(crate) trait DistributedWorker: Worker {
    /// The incumbent's cost, as far as this worker knows.
    fn bound(&self) -> Cost {
        INFINITY
    }

    /// Lowers `bound` to one that another worker has found.
    fn learn(&mut self, _bound: Cost) {}
}

/// A worker's report on one slice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slice {
    pub(crate) steps: usize,
    /// The lowest f that the worker still has to expand; `INFINITY` if it is idle.
    pub(crate) min_f: Cost,
    /// The number of its open states, or its share of them. It sets the window's lead.
    pub(crate) width: usize,
}

impl Slice {
    /// A report in which the worker is idle unless `min_f` is below `bound`.
    pub(crate) fn below(bound: Cost, steps: usize, min_f: Cost, width: usize) -> Self {
        Self {
            steps,
            min_f: if min_f < bound { min_f } else { INFINITY },
            width,
        }
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.min_f == INFINITY
    }
}

/// Erases the type of some workers.
pub(crate) fn erase(workers: &mut [impl Worker]) -> Vec<&mut dyn Worker> {
    let mut erased = Vec::<&mut dyn Worker>::with_capacity(workers.len());
    for worker in workers {
        erased.push(worker);
    }
    erased
}
