//! K-parallel best-first search, or KPBFS (Vidal, Bordeaux and Hamadi, "Adaptive K-Parallel
//! Best-First Search"), made exact. All K workers share one open list and one table. Each runs this
//! loop:
//!
//! ```text
//! while OPEN holds a state with f < L:
//!     n ← the state in OPEN with the lowest f             SharedOpen::pop
//!     if n is a goal: L ← min(L, g(n))                    Expander::close, Expander::test_goal
//!     else for each successor n′ whose g improves:        Expander::expand
//!         compute f = g(n′) + h(n′), outside any lock
//!     put those n′ in OPEN                                SharedOpen::push
//! wait to be woken by a worker that pushes                IdleWorkers::end_slice
//! ```
//!
//! An empty list does not end the search, since others may still be expanding. The termination
//! scheme ends it when all workers are idle.

use super::multiqueue;
use super::prelude::*;
use crate::store::SharedOpen;

/// One worker's handle on the shared list.
type SharedList<'l, S> = Box<dyn SharedOpen<S> + 'l>;

struct KpbfsWorker<'a, 'l, 's, P: Problem> {
    me: usize,
    expander: Expander<'a, P, Shared<'s, P>>,
    open: SharedList<'l, P::State>,
    idle_workers: &'a IdleWorkers,
    popped: Vec<Keyed<P::State>>,
    opened: Vec<Keyed<P::State>>,
}

impl<P: Problem> Worker for KpbfsWorker<'_, '_, '_, P> {
    fn work(&mut self, most: usize, outgoing: &mut Outgoing) -> Slice {
        let context = self.expander.context;
        let (mut budget, mut pushed) = (Budget::new(most, context.bound()), 0);
        let min_f = loop {
            if budget.left() == 0 {
                break self.open.min_f();
            }
            let count = context.options.batch_size.min(budget.left());
            self.open.pop(budget.bound, count, &mut self.popped);
            if self.popped.is_empty() {
                break INFINITY;
            }
            for Keyed { key, entry } in self.popped.drain(..) {
                let action = self.expander.close(key, &entry, &mut budget.bound);
                if budget.spend(action) {
                    self.expander.expand(&entry, &mut self.opened);
                }
            }
            if !self.opened.is_empty() {
                pushed += self.opened.len();
                self.open.push(&mut self.opened);
            }
        };
        (self.idle_workers).end_slice(self.me, budget.report(min_f, pushed), pushed, outgoing)
    }

    fn bytes(&self) -> usize {
        let threads = self.expander.context.options.threads;
        self.expander.table.bytes() + self.open.bytes() / threads
    }
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Termination, Incumbent, BatchSize, Heuristic, Weight },
    open_lists: OpenList::ALL,
    defaults: |options| (options.open, options.batch_size) = (OpenList::Heap, 1),
    ..EngineSpec::PARALLEL
};

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    let (options, store) = (context.options, &mut memory.stores[0]);
    match options.open {
        OpenList::Heap | OpenList::Bucket => {
            let list = Mutex::new(&mut memory.lists.emptied(1, options.buckets)[0]);
            run_over(context, store, pool, &|_| Box::new(&list))
        }
        OpenList::MultiQueue => multiqueue::run((context, memory, pool)),
        #[cfg(not(starloom_loom))]
        OpenList::SkipList => {
            use crate::store::skip_list::{SkipList, SkipListHandle};
            let list = SkipList::new();
            run_over(context, store, pool, &|me| {
                Box::new(SkipListHandle::new(&list, me))
            })
        }
        #[cfg(starloom_loom)]
        OpenList::SkipList => Err(std::io::Error::other("the skip list has no loom build")),
    }
}

/// Runs the search over an empty list, on which `handle_of` gives each worker a handle.
pub fn run_over<'l, P: Problem>(
    context: &SearchContext<P>,
    store: &mut P::Store,
    pool: &mut ThreadPool,
    handle_of: &dyn Fn(usize) -> SharedList<'l, P::State>,
) -> Searched<P> {
    let threads = context.options.threads;
    let table = store.shared(context.layout(), threads, Writers::Anyone);
    let (idle_workers, mut workers) = (IdleWorkers::default(), Vec::new());
    for me in 0..threads {
        workers.push(KpbfsWorker {
            me,
            expander: Expander::forward(context, table.clone()),
            open: handle_of(me),
            idle_workers: &idle_workers,
            popped: Vec::new(),
            opened: Vec::new(),
        });
    }
    let first = &mut workers[0];
    first.open.push(&mut first.expander.open_starts(&|_| true));
    let record = context.run_team(pool, &mut workers)?;

    let path = path::to_incumbent(context, &mut |state| table.label(state));
    let (mut result, min_f) = (EngineResult::new(path, record), workers[0].open.min_f());
    for worker in &mut workers {
        result.add_worker(&mut worker.expander.log, min_f);
    }
    Ok(result)
}
