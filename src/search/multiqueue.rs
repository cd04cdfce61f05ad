//! [`kpbfs`] over a [`MultiQueue`]. States come out a little out of order, which reopening
//! repairs, and in exchange workers seldom want the same lock.

use std::io;

use super::kpbfs;
use super::quest::{MemoryOf, Quest, Report};
use crate::mix;
use crate::space::problem::Problem;
use crate::store::multiqueue::MultiQueue;
use crate::sync::Pool;

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let plan = quest.plan;
    let list = MultiQueue::new(memory.lists.emptied(plan.queues, plan.buckets()));
    kpbfs::run_over(quest, &mut memory.stores[0], pool, &|me| {
        Box::new(list.handle(mix::keyed(plan.seed, me as u64)))
    })
}
