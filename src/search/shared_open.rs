//! HDA* in a shared address space (Ippolito, Mirto and Rosso, "Parallel A* Project").
//!
//! A worker labels every successor itself, in a shared table, and pushes it into its owner's open
//! list under that list's lock. No state waits in an inbox. At the end of a slice it sends an empty
//! batch to each owner that it has pushed to, which wakes them and lets the termination scheme
//! count the work. Until then it is busy itself, so the search cannot end in between.

use std::io;

use super::path;
use super::quest::{MemoryOf, Quest, Report, Shared};
use super::scribe::{Scribe, Turn};
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
use crate::partition::Owners;
use crate::space::problem::Problem;
use crate::store::locked_list::LockedList;
use crate::store::table::{Store, Table, Writers};
use crate::sync::{CachePadded, Mutex, Pool};
use crate::team::{self, Post, Slice, Worker};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let (plan, problem) = (quest.plan, quest.forward.problem);
    let table = memory.stores[0].shared(problem.layout(), plan.threads, Writers::Anyone);
    let owners = plan.owners(plan.threads);
    let lists = memory.lists.emptied(plan.threads, plan.buckets());
    let mut scribes = Vec::from_iter(lists.iter().map(|_| Scribe::forward(quest, table.clone())));
    for keyed in scribes[0].start(|_| true) {
        lists[owners.of(problem, &keyed.entry.state)].push(keyed);
    }
    let lists = Vec::from_iter(lists.iter_mut().map(Mutex::new).map(CachePadded::new));
    let mut workers = Vec::from_iter((0..).zip(scribes).map(|(me, scribe)| Pusher {
        me,
        scribe,
        lists: &lists,
        owners,
        pushed: vec![INFINITY; plan.threads],
    }));
    let record = (plan.team()).run(pool, quest.control, team::enrol(&mut workers))?;

    let path = path::to_incumbent(quest, |state| table.label(state));
    let floors = lists.iter().map(|list| list.lock().floor());
    let accounts = workers.iter_mut().map(|it| it.scribe.take_account());
    Ok(Report::new(path, floors, accounts, record))
}

struct Pusher<'a, 'l, 's, P: Problem> {
    me: usize,
    scribe: Scribe<'a, P, Shared<'s, P>>,
    lists: &'a [CachePadded<LockedList<'l, P::State>>],
    owners: Owners,
    /// For each other worker, the lowest key pushed to it in this slice.
    pushed: Vec<Cost>,
}

impl<P: Problem> Worker for Pusher<'_, '_, '_, P> {
    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
        let (problem, lists) = (self.scribe.guide.problem, self.lists);
        let mut bound = self.scribe.quest.bound();
        let (mut steps, mut sent) = (0, 0);
        while steps < budget {
            let Some(keyed) = lists[self.me].lock().pop_below(bound) else {
                break;
            };
            let turn = self.scribe.admit(&keyed, &mut bound);
            steps += usize::from(turn != Turn::Skip);
            if turn == Turn::Expand {
                self.scribe.expand(&keyed.entry, |successor| {
                    let owner = self.owners.of(problem, &successor.entry.state);
                    if owner != self.me {
                        self.pushed[owner] = self.pushed[owner].min(successor.key);
                        sent += 1;
                    }
                    lists[owner].lock().push(successor);
                });
            }
        }
        self.scribe.account.stats.messages_sent += sent;
        for (owner, floor) in self.pushed.iter_mut().enumerate() {
            if *floor != INFINITY {
                let mut call = Batch::wake_up_call();
                call.set_floor(std::mem::replace(floor, INFINITY));
                post.push((owner, call));
            }
        }
        let mut open = lists[self.me].lock();
        Slice::below(bound, steps, open.floor(), open.len())
    }

    fn bytes(&self) -> usize {
        self.scribe.table.bytes() + self.lists[self.me].lock().bytes()
    }
}
