//! Simple parallel A*, or SPA* (Irani and Shih, as Fazio and others describe it in "Survey of
//! Parallel A* in Rust"). All workers share one locked open list and one table. Each runs this loop:
//!
//! ```text
//! lock OPEN
//! while OPEN holds a state with f < L:
//!     n ← the state in OPEN with the lowest f; unlock     BucketQueue::pop_below
//!     if n is a goal: L ← min(L, g(n))                    Expander::close, Expander::test_goal
//!     else generate the successors n′ of n                Expander::generate
//!     lock OPEN
//!     for each n′ whose g improves:                       Expander::relax_into
//!         put n′ in OPEN with f = g(n′) + h(n′)
//! unlock, and wait to be woken by a worker that pushes    IdleWorkers::end_slice
//! ```
//!
//! h is computed under the lock, so a slow heuristic gains nothing from threads; `kpbfs` moves it
//! outside.

use super::prelude::*;
use crate::store::locked_list::LockedList;

struct SpaWorker<'a, 'l, 's, P: Problem> {
    me: usize,
    expander: Expander<'a, P, Shared<'s, P>>,
    open: &'a LockedList<'l, P::State>,
    idle_workers: &'a IdleWorkers,
    successors: Vec<SuccessorOf<P>>,
    opened: Vec<Keyed<P::State>>,
}

impl<P: Problem> Worker for SpaWorker<'_, '_, '_, P> {
    fn work(&mut self, most: usize, outgoing: &mut Outgoing) -> Slice {
        let mut budget = Budget::new(most, self.expander.context.bound());
        let mut open = self.open.lock();
        while budget.left() > 0
            && let Some(Keyed { key, entry }) = open.pop_below(budget.bound)
        {
            drop(open);
            let action = self.expander.close(key, &entry, &mut budget.bound);
            if budget.spend(action) {
                self.expander.generate(&entry, &mut self.successors);
            }
            open = self.open.lock();
            self.expander
                .relax_into(&mut self.successors, &mut self.opened);
            open.push_all(&mut self.opened);
        }
        let slice = budget.report(open.min_f(), open.len());
        drop(open);
        (self.idle_workers).end_slice(self.me, slice, slice.width.saturating_sub(1), outgoing)
    }

    fn bytes(&self) -> usize {
        let threads = self.expander.context.options.threads;
        self.expander.table.bytes() + self.open.lock().bytes() / threads
    }
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Termination, Incumbent, Heuristic, Weight },
    defaults: |options| options.open = OpenList::Heap,
    ..EngineSpec::PARALLEL
};

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    let options = context.options;
    let table = memory.stores[0].shared(context.layout(), options.threads, Writers::Anyone);
    let open = Mutex::new(&mut memory.lists.emptied(1, options.buckets)[0]);
    let (idle_workers, mut workers) = (IdleWorkers::default(), Vec::new());
    for me in 0..options.threads {
        workers.push(SpaWorker {
            me,
            expander: Expander::forward(context, table.clone()),
            open: &open,
            idle_workers: &idle_workers,
            successors: Vec::new(),
            opened: Vec::new(),
        });
    }
    open.lock()
        .push_all(&mut workers[0].expander.open_starts(&|_| true));
    let record = context.run_team(pool, &mut workers)?;

    let path = path::to_incumbent(context, &mut |state| table.label(state));
    let (mut result, min_f) = (EngineResult::new(path, record), open.lock().min_f());
    for worker in &mut workers {
        result.add_worker(&mut worker.expander.log, min_f);
    }
    Ok(result)
}
