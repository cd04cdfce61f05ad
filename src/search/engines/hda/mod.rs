//! Hash-distributed A*, or HDA* (Kishimoto, Fukunaga and Botea, "Scalable, Parallel Best-First
//! Search for Optimal Sequential Planning").
//!
//! Each state has one owner, who alone labels and expands it. Each worker p runs this loop:
//!
//! ```text
//! until all workers are idle and no batch is under way:   Detector::idle, in Driver::serve
//!     for each (n′, g, parent) in p's inbox:              HdaWorker::receive
//!         if g < g(n′): label n′, and put it in OPEN(p)   Frontier::relax
//!     n ← the state in OPEN(p) with the lowest f < L      Frontier::pop
//!     if n is a goal: L ← min(L, g(n))                    Frontier::close, Expander::test_goal
//!     else for each successor n′ of n:                    Frontier::expand
//!         q ← owner(n′), a hash of n′                     Owners::of
//!         if q ≠ p: send (n′, g(n) + c(n, n′), n) to q    Router::route
//!         else relax n′ as A* does                        Frontier::relax
//! ```
//!
//! The first goal need not be the cheapest, so the search goes on until no open state, and none
//! under way, has f < L. Where a worker can read the owner's label of n′, it sends n′ only if g
//! improves. The submodules run the same method in other ways.

#[cfg(feature = "cli")]
mod distributed;
#[cfg(feature = "mpi")]
mod mpi;
mod shared_open;

use std::ops::Range;

use super::astar;
use super::prelude::*;
use crate::partition::Owners;
use crate::runtime::{Outboxes, RunRecord};

/// One worker of a group that shares out the states of one search.
pub struct HdaWorker<'a, P: Problem, T> {
    pub frontier: Frontier<'a, P, T>,
    router: Router<P>,
}

impl<'a, P: Problem, T: TableOf<P>> HdaWorker<'a, P, T> {
    /// The main loop, until the budget is spent. The batches for others are added to `outgoing`.
    pub fn search(&mut self, budget: &mut Budget, outgoing: &mut Outgoing) {
        let Self { frontier, router } = self;
        if router.group.len() == 1 {
            return astar::search(frontier, budget);
        }
        while let Some(min_f) = frontier.pop(budget) {
            frontier.close(min_f, budget);
            frontier.expand();
            router.route(
                frontier.expander.estimator.problem,
                &mut frontier.successors,
                min_f,
            );
            frontier.relax();
        }
        router.outboxes.flush(outgoing);
    }

    /// Worker `me` of a team, in which the workers of `group` own this search's states.
    pub fn new(
        expander: Expander<'a, P, T>,
        open: &'a mut BucketQueue<P::State>,
        me: usize,
        group: Range<usize>,
    ) -> Self {
        let (options, problem) = (expander.context.options, expander.estimator.problem);
        let (place, owners) = (me - group.start, options.owners(group.len()));
        Self {
            frontier: Frontier::new(expander, open, &|start| owners.of(problem, start) == place),
            router: Router {
                place,
                outboxes: Outboxes::new(group.end, options.batch_size),
                group,
                owners,
            },
        }
    }
}

impl<P: Problem, T: TableOf<P>> Worker for HdaWorker<'_, P, T> {
    fn receive(&mut self, batch: Batch) {
        (self.router.outboxes).unpack(batch, &mut self.frontier.successors);
        self.frontier.relax();
    }

    fn receive_all(&mut self, batches: &mut Vec<Batch>) {
        Batch::unpack_singles(batches, &mut self.frontier.successors);
        self.frontier.relax();
        batches.drain(..).for_each(|batch| self.receive(batch));
    }

    fn work(&mut self, most: usize, outgoing: &mut Outgoing) -> Slice {
        let mut budget = Budget::new(most, self.frontier.expander.context.bound());
        self.search(&mut budget, outgoing);
        self.frontier.report(&budget)
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}

struct Router<P: Problem> {
    /// This worker's place in its group.
    place: usize,
    group: Range<usize>,
    owners: Owners,
    outboxes: Outboxes<SuccessorOf<P>>,
}

impl<P: Problem> Router<P> {
    /// Moves the successors that others own to the outboxes. `min_f` is their parents' f, which
    /// bounds the cost of every path through them. As a pass of its own, this seldom writes.
    #[inline(never)]
    fn route(&mut self, problem: &P, successors: &mut Vec<SuccessorOf<P>>, min_f: Cost) {
        let (owners, mut rest) = (self.owners, successors.len());
        while let Some(index) = owners.last_foreign(
            problem,
            self.place,
            successors[..rest].iter().map(|it| &it.state),
        ) {
            let successor = successors.swap_remove(index);
            let owner = self.group.start + owners.of(problem, &successor.state);
            self.outboxes.push(owner, successor, min_f);
            rest = index;
        }
    }
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Comm, Termination, Incumbent, Partition, BatchSize, Window, Heuristic, Weight },
    takes_comm: |_| true,
    // Each worker has only a part of the frontier, which would leave narrow buckets nearly empty.
    // So they are widened, up to half a typical arc.
    derive: |options| {
        let room = options.scale.typical_arc / 2 / (options.buckets.slack() + 1);
        options.buckets = (options.buckets).widened((room as usize).clamp(1, options.threads));
    },
    ..EngineSpec::PARALLEL
};

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    match &context.options.executor {
        #[cfg(feature = "cli")]
        runtime::Executor::Simulator(simulator) => {
            Ok(distributed::simulate(context, memory, simulator))
        }
        #[cfg(feature = "mpi")]
        runtime::Executor::Mpi => mpi::run(context, memory),
        _ if !context.options.comm.carries_messages() => shared_open::run((context, memory, pool)),
        _ => {
            let mut workers = workers(context, memory);
            let record = context.run_team(pool, &mut workers)?;
            Ok(result(context, &mut workers, record))
        }
    }
}

/// A worker for each thread.
fn workers<'a, P: Problem>(
    context: &'a SearchContext<'a, P>,
    memory: &'a mut MemoryOf<P>,
) -> Vec<HdaWorker<'a, P, Private<'a, P>>> {
    let threads = context.options.threads;
    let tables = memory.stores[0].private(context.layout(), threads);
    let lists = memory.lists.emptied(threads, context.options.buckets);
    let mut workers = Vec::with_capacity(threads);
    for (table, open) in tables.into_iter().zip(lists) {
        let expander = Expander::forward(context, table);
        workers.push(HdaWorker::new(expander, open, workers.len(), 0..threads));
    }
    workers
}

/// Follows the incumbent's path from owner to owner.
fn result<'a, P: Problem>(
    context: &SearchContext<P>,
    workers: &mut [HdaWorker<'a, P, Private<'a, P>>],
    record: RunRecord,
) -> EngineResult<P::State> {
    let owners = context.options.owners(workers.len());
    let path = path::to_incumbent(context, &mut |state| {
        let owner = &workers[owners.of(context.forward.problem, state)];
        owner.frontier.expander.table.label(state)
    });
    let mut result = EngineResult::new(path, record);
    for worker in workers {
        worker.frontier.add_to(&mut result);
    }
    result
}
