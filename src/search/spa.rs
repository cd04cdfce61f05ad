//! Simple parallel A*: one open list under one lock, and one shared table (Irani and Shih).
//!
//! Successors are generated outside the lock. They are labelled, estimated and pushed inside it,
//! so a slow heuristic gains nothing from threads; `kpbfs` moves that outside.

use std::io;

use super::lobby::Lobby;
use super::path;
use super::quest::{MemoryOf, Quest, Report, Shared};
use super::scribe::{Scribe, Turn};
use crate::cost::Cost;
use crate::space::problem::Problem;
use crate::store::locked_list::LockedList;
use crate::store::table::{Store, Table, Writers};
use crate::sync::{Mutex, Pool};
use crate::team::{self, Post, Slice, Worker};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let (plan, layout) = (quest.plan, quest.forward.problem.layout());
    let table = memory.stores[0].shared(layout, plan.threads, Writers::Anyone);
    let open = Mutex::new(&mut memory.lists.emptied(1, plan.buckets())[0]);
    let lobby = Lobby::default();
    let mut workers = Vec::from_iter((0..plan.threads).map(|me| Spa {
        me,
        scribe: Scribe::forward(quest, table.clone()),
        open: &open,
        lobby: &lobby,
        successors: Vec::new(),
    }));
    for keyed in workers[0].scribe.start(|_| true) {
        open.lock().push(keyed);
    }
    let record = (plan.team()).run(pool, quest.control, team::enrol(&mut workers))?;

    let path = path::to_incumbent(quest, |state| table.label(state));
    let floor = open.lock().floor();
    let accounts = workers.iter_mut().map(|it| it.scribe.take_account());
    Ok(Report::new(path, [floor], accounts, record))
}

struct Spa<'a, 'l, 's, P: Problem> {
    me: usize,
    scribe: Scribe<'a, P, Shared<'s, P>>,
    open: &'a LockedList<'l, P::State>,
    lobby: &'a Lobby,
    successors: Vec<(P::State, Cost, P::Link)>,
}

impl<P: Problem> Worker for Spa<'_, '_, '_, P> {
    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
        let problem = self.scribe.guide.problem;
        let mut bound = self.scribe.quest.bound();
        let mut steps = 0;
        let mut open = self.open.lock();
        while steps < budget
            && let Some(keyed) = open.pop_below(bound)
        {
            drop(open);
            let turn = self.scribe.admit(&keyed, &mut bound);
            steps += usize::from(turn != Turn::Skip);
            if turn == Turn::Expand {
                let mut keep = |state, g, link| self.successors.push((state, g, link));
                problem.expand(&keyed.entry.state, keyed.entry.g, &mut keep);
            }
            open = self.open.lock();
            for (state, g, link) in self.successors.drain(..) {
                if let Some(successor) = self.scribe.relax(state, g, link) {
                    open.push(successor);
                }
            }
        }
        let slice = Slice::below(bound, steps, open.floor(), open.len());
        drop(open);
        (self.lobby).pass(self.me, slice, slice.waiting.saturating_sub(1), post)
    }

    fn bytes(&self) -> usize {
        self.scribe.table.bytes() + self.open.lock().bytes() / self.scribe.quest.plan.threads
    }
}
