//! HDA* where workers share no memory: on the ranks of an MPI job, or in the simulator.

use super::HdaWorker;
use crate::runtime::DistributedWorker;
use crate::runtime::simulator::Simulator;
use crate::search::engines::prelude::*;

/// A worker that prunes only against the goals that it has found itself or been told of.
pub struct DistributedHda<'w, 'a, P: Problem, T> {
    hda: &'w mut HdaWorker<'a, P, T>,
    bound: Cost,
    /// How many of the states that it opened came from other workers.
    opened_from_others: u64,
}

impl<'w, 'a, P: Problem, T> DistributedHda<'w, 'a, P, T> {
    pub fn new(hda: &'w mut HdaWorker<'a, P, T>) -> Self {
        Self {
            hda,
            bound: INFINITY,
            opened_from_others: 0,
        }
    }
}

impl<P: Problem, T: TableOf<P>> Worker for DistributedHda<'_, '_, P, T> {
    fn receive(&mut self, batch: Batch) {
        let before = self.hda.frontier.expander.log.stats.queued;
        self.hda.receive(batch);
        self.opened_from_others += self.hda.frontier.expander.log.stats.queued - before;
    }

    fn work(&mut self, most: usize, outgoing: &mut Outgoing) -> Slice {
        let mut budget = Budget::new(most, self.bound);
        self.hda.search(&mut budget, outgoing);
        self.bound = budget.bound;
        self.hda.frontier.report(&budget)
    }

    fn bytes(&self) -> usize {
        self.hda.bytes()
    }
}

impl<P: Problem, T: TableOf<P>> DistributedWorker for DistributedHda<'_, '_, P, T> {
    fn bound(&self) -> Cost {
        self.bound
    }

    fn learn(&mut self, bound: Cost) {
        self.bound = self.bound.min(bound);
    }
}

/// Runs virtual workers, in virtual time.
pub fn simulate<P: Problem>(
    context: &SearchContext<P>,
    memory: &mut MemoryOf<P>,
    simulator: &Simulator,
) -> EngineResult<P::State> {
    let (options, mut workers) = (context.options, super::workers(context, memory));
    let mut distributed = Vec::from_iter(workers.iter_mut().map(DistributedHda::new));
    let mut erased = Vec::<&mut dyn DistributedWorker>::new();
    for worker in &mut distributed {
        erased.push(worker);
    }
    let record = simulator.run(&options.team(), options.seed, context.control, erased);
    simulator.stats.lock().opened_from_others =
        distributed.iter().map(|it| it.opened_from_others).sum();
    super::result(context, &mut workers, record)
}
