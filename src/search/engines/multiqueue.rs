//! [`kpbfs`] over a [`MultiQueue`] (Williams, Sanders and Dementiev, "Engineering MultiQueues").
//!
//! ```text
//! run KPBFS, where OPEN is several locked lists:          kpbfs::run_over
//!     pop: from the one of two random lists
//!         whose lowest f is lower                         MultiQueueHandle::pop
//!     push: to one of those two                           MultiQueueHandle::push
//! ```
//!
//! States come out a little out of order, which reopening repairs. In exchange, workers seldom want
//! the same lock.

use super::kpbfs;
use super::prelude::*;
use crate::mix;
use crate::store::multiqueue::MultiQueue;

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    let options = context.options;
    let list = MultiQueue::new(memory.lists.emptied(options.queues, options.buckets));
    kpbfs::run_over(context, &mut memory.stores[0], pool, &|me| {
        Box::new(list.handle(mix::keyed(options.seed, me as u64)))
    })
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Termination, Incumbent, BatchSize, Heuristic, Weight, Queues },
    open_lists: &[OpenList::MultiQueue],
    defaults: |options| (options.open, options.batch_size) = (OpenList::MultiQueue, 16),
    ..EngineSpec::PARALLEL
};
