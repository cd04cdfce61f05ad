//! HDA* in a shared address space (Ippolito, Mirto and Rosso, "Parallel A* Project"). No state
//! waits in an inbox. Each worker p runs this loop:
//!
//! ```text
//! n ← the state in OPEN(p) with the lowest f < L          BucketQueue::pop_below, under p's lock
//! if n is a goal: L ← min(L, g(n))                        Expander::close, Expander::test_goal
//! else for each successor n′ whose g improves
//!         in the shared table:                            Expander::expand
//!     put n′ in OPEN(owner(n′))                           Owners::of, under the owner's lock
//! after a slice, send an empty batch to each such owner   Batch::wake_up_call
//! ```
//!
//! The empty batch wakes the owner, and lets the termination scheme count the work. Until it is
//! sent the worker is busy itself, so the search cannot end in between.

use crate::partition::Owners;
use crate::search::engines::prelude::*;
use crate::store::locked_list::LockedList;
use crate::sync::CachePadded;

struct SharedOpenWorker<'a, 'l, 's, P: Problem> {
    me: usize,
    expander: Expander<'a, P, Shared<'s, P>>,
    lists: &'a [CachePadded<LockedList<'l, P::State>>],
    owners: Owners,
    opened: Vec<Keyed<P::State>>,
    /// For each other worker, the lowest f that was pushed to it in this slice.
    pushed: Vec<Cost>,
}

impl<P: Problem> Worker for SharedOpenWorker<'_, '_, '_, P> {
    fn work(&mut self, most: usize, outgoing: &mut Outgoing) -> Slice {
        let (expander, lists) = (&mut self.expander, self.lists);
        let mut budget = Budget::new(most, expander.context.bound());
        while budget.left() > 0 {
            let Some(Keyed { key, entry }) = lists[self.me].lock().pop_below(budget.bound) else {
                break;
            };
            let action = expander.close(key, &entry, &mut budget.bound);
            if budget.spend(action) {
                expander.expand(&entry, &mut self.opened);
            }
            for next in self.opened.drain(..) {
                let owner = (self.owners).of(expander.estimator.problem, &next.entry.state);
                if owner != self.me {
                    self.pushed[owner] = self.pushed[owner].min(next.key);
                    expander.log.stats.messages_sent += 1;
                }
                lists[owner].lock().push(next);
            }
        }
        for (owner, min_f) in self.pushed.iter_mut().enumerate() {
            if *min_f != INFINITY {
                let call = Batch::wake_up_call(std::mem::replace(min_f, INFINITY));
                outgoing.push(owner, call);
            }
        }
        let mut open = lists[self.me].lock();
        budget.report(open.min_f(), open.len())
    }

    fn bytes(&self) -> usize {
        self.expander.table.bytes() + self.lists[self.me].lock().bytes()
    }
}

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    let (options, problem) = (context.options, context.forward.problem);
    let table = memory.stores[0].shared(context.layout(), options.threads, Writers::Anyone);
    let owners = options.owners(options.threads);
    let mut lists = Vec::new();
    for list in memory.lists.emptied(options.threads, options.buckets) {
        lists.push(CachePadded::new(Mutex::new(list)));
    }
    let mut workers = Vec::new();
    for me in 0..options.threads {
        workers.push(SharedOpenWorker {
            me,
            expander: Expander::forward(context, table.clone()),
            lists: &lists,
            owners,
            opened: Vec::new(),
            pushed: vec![INFINITY; options.threads],
        });
    }
    for start in workers[0].expander.open_starts(&|_| true) {
        lists[owners.of(problem, &start.entry.state)]
            .lock()
            .push(start);
    }
    let record = context.run_team(pool, &mut workers)?;

    let path = path::to_incumbent(context, &mut |state| table.label(state));
    let mut result = EngineResult::new(path, record);
    for worker in &mut workers {
        result.add_worker(&mut worker.expander.log, lists[worker.me].lock().min_f());
    }
    Ok(result)
}
