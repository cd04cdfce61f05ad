//! What an engine is given, and what it gives back.

use std::io;
use std::time::Duration;

use super::path::Path;
use super::{Estimator, WorkerLog};
use crate::cost::Cost;
use crate::incumbent::Best;
use crate::runtime::{self, RunControl, RunRecord, Worker};
use crate::search::Phase;
use crate::search::options::ResolvedOptions;
use crate::search::problem::{Problem, SearchDirection};
use crate::store::bucket_queue::{BucketQueue, Buckets};
use crate::store::table::{LabelTable, Store, TableLayout};
use crate::sync::ThreadPool;
use crate::sync::atomic::{AtomicBool, Ordering};

/// Any table of a problem's labels.
pub trait TableOf<P: Problem>: LabelTable<P::State, P::Parent> {}
impl<P: Problem, T: LabelTable<P::State, P::Parent>> TableOf<P> for T {}

/// The table in which one worker labels the states that it owns.
pub type Private<'s, P> =
    <<P as Problem>::Store as Store<<P as Problem>::State, <P as Problem>::Parent>>::Private<'s>;
/// The table that all workers can read.
pub type Shared<'s, P> =
    <<P as Problem>::Store as Store<<P as Problem>::State, <P as Problem>::Parent>>::Shared<'s>;
pub type MemoryOf<P> = ReusedMemory<<P as Problem>::State, <P as Problem>::Store>;
/// What an engine's `run` is given: the query, and the searcher's memory and threads.
pub type EngineArgs<'a, P> = (
    &'a SearchContext<'a, P>,
    &'a mut MemoryOf<P>,
    &'a mut ThreadPool,
);
/// An engine fails only if the system refuses it a thread or a queue.
pub type Searched<P> = io::Result<EngineResult<<P as Problem>::State>>;

/// One run of an engine, as all its workers see it.
#[repr(align(128))]
pub struct SearchContext<'a, P: Problem> {
    pub options: &'a ResolvedOptions,
    pub control: &'a RunControl,
    pub forward: Estimator<'a, P>,
    /// The forward one again, unless the options need both ways.
    pub backward: Estimator<'a, P>,
    /// The cheapest goal so far.
    pub incumbent: Best<P::State>,
    /// Whether the search can start again on a table that has room for greater costs.
    pub can_restart: bool,
    /// A state was left unexpanded because its g outgrew the table. Relaxed: it is read after the
    /// workers have been joined.
    pub overflowed: AtomicBool,
}

impl<'a, P: Problem> SearchContext<'a, P> {
    pub fn estimator(&self, direction: SearchDirection) -> Estimator<'a, P> {
        match direction {
            SearchDirection::Forward => self.forward,
            SearchDirection::Backward => self.backward,
        }
    }

    pub fn layout(&self) -> TableLayout {
        self.forward.problem.layout()
    }

    /// The incumbent's cost. Workers read it once a slice, so this is also where the run ends
    /// after a user's space has given an invalid cost.
    pub fn bound(&self) -> Cost {
        if self.forward.problem.has_failed() {
            self.control.stop();
        }
        self.incumbent.bound()
    }

    /// Notes a state whose g has outgrown the table. If there is no other table, the search goes
    /// on: a worker may merely have run ahead, and a cheaper path does not depend on that state.
    #[cold]
    pub fn overflow(&self) {
        self.overflowed.store(true, Ordering::Relaxed);
        if self.can_restart {
            self.control.stop();
        }
    }

    /// Runs the workers on threads, joined by the back-end and the termination scheme.
    pub fn run_team(
        &self,
        pool: &mut ThreadPool,
        workers: &mut [impl Worker],
    ) -> io::Result<RunRecord> {
        (self.options.team()).run(pool, self.control, runtime::erase(workers))
    }
}

/// What a searcher keeps between queries of one kind.
pub struct ReusedMemory<S, T> {
    /// The tables' memory for each direction.
    pub stores: [T; 2],
    pub lists: OpenLists<S>,
}

impl<S, T: Default> Default for ReusedMemory<S, T> {
    fn default() -> Self {
        Self {
            stores: [T::default(), T::default()],
            lists: OpenLists(Vec::new()),
        }
    }
}

pub struct OpenLists<S>(Vec<BucketQueue<S>>);

impl<S> OpenLists<S> {
    pub fn emptied(&mut self, count: usize, buckets: Buckets) -> &mut [BucketQueue<S>] {
        self.0
            .resize_with(count.max(self.0.len()), BucketQueue::default);
        for list in &mut self.0[..count] {
            list.reset(buckets);
        }
        &mut self.0[..count]
    }
}

/// What an engine found.
pub struct EngineResult<S> {
    /// The path to the incumbent; empty if there is none.
    pub path: Path<S>,
    /// The lowest f among the open states and the undelivered batches.
    pub min_f: Cost,
    /// One for each worker.
    pub logs: Vec<WorkerLog<S>>,
    pub record: RunRecord,
    pub phases: Vec<(Phase, Duration)>,
}

impl<S> EngineResult<S> {
    /// A result to which the workers have yet to be added.
    pub fn new(path: Path<S>, record: RunRecord) -> Self {
        Self {
            path,
            min_f: record.undelivered,
            logs: Vec::new(),
            record,
            phases: Vec::new(),
        }
    }

    /// For so many workers that had nothing to do.
    pub fn of_nothing(workers: usize) -> Self {
        let mut result = Self::new(Vec::new().into(), RunRecord::new(Vec::new()));
        result.logs.resize_with(workers, WorkerLog::default);
        result
    }

    /// Takes the next worker's log, and counts the lowest f in its open list.
    pub fn add_worker(&mut self, log: &mut WorkerLog<S>, min_f: Cost) {
        self.logs.push(std::mem::take(log));
        self.min_f = self.min_f.min(min_f);
    }
}
