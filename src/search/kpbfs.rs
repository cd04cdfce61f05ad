//! K-parallel best-first search (Vidal, Bordeaux and Hamadi, "Adaptive K-Parallel Best-First
//! Search"), made exact.
//!
//! Workers take the best states of one shared list, and expand and estimate outside its lock. An
//! empty list does not end the search, since others may still be expanding: see [`Lobby`].

use std::io;

use super::lobby::Lobby;
use super::quest::{MemoryOf, Quest, Report, Shared};
use super::scribe::{Scribe, Turn};
use super::{multiqueue, path};
use crate::cost::INFINITY;
use crate::space::problem::Problem;
use crate::store::open::Keyed;
use crate::store::table::{Store, Table, Writers};
use crate::store::{OpenList, SharedOpen};
use crate::sync::{Mutex, Pool};
use crate::team::{self, Post, Slice, Worker};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let (plan, store) = (quest.plan, &mut memory.stores[0]);
    match plan.open {
        OpenList::Heap | OpenList::Bucket => {
            let list = Mutex::new(&mut memory.lists.emptied(1, plan.buckets())[0]);
            run_over(quest, store, pool, &|_| Box::new(&list))
        }
        OpenList::MultiQueue => multiqueue::run(quest, memory, pool),
        #[cfg(not(starloom_loom))]
        OpenList::SkipList => {
            use crate::store::skip_list::{Handle, SkipList};
            let list = SkipList::new();
            run_over(quest, store, pool, &|me| Box::new(Handle::new(&list, me)))
        }
        #[cfg(starloom_loom)]
        OpenList::SkipList => Err(io::Error::other("the skip list has no loom build")),
    }
}

pub(super) type Handle<'l, S> = Box<dyn SharedOpen<S> + 'l>;

/// Runs the search over an empty list, on which `handle_of` gives each worker a handle.
pub(super) fn run_over<'l, P: Problem>(
    quest: &Quest<P>,
    store: &mut P::Store,
    pool: &mut Pool,
    handle_of: &dyn Fn(usize) -> Handle<'l, P::State>,
) -> io::Result<Report<P::State>> {
    let (plan, layout) = (quest.plan, quest.forward.problem.layout());
    let table = store.shared(layout, plan.threads, Writers::Anyone);
    let lobby = Lobby::default();
    let mut workers = Vec::from_iter((0..plan.threads).map(|me| Kpbfs {
        me,
        scribe: Scribe::forward(quest, table.clone()),
        open: handle_of(me),
        lobby: &lobby,
        taken: Vec::new(),
        successors: Vec::new(),
    }));
    let first = &mut workers[0];
    first.open.push(&mut first.scribe.start(|_| true));
    let record = (plan.team()).run(pool, quest.control, team::enrol(&mut workers))?;

    let path = path::to_incumbent(quest, |state| table.label(state));
    let floor = workers[0].open.floor();
    let accounts = workers.iter_mut().map(|it| it.scribe.take_account());
    Ok(Report::new(path, [floor], accounts, record))
}

struct Kpbfs<'a, 'l, 's, P: Problem> {
    me: usize,
    scribe: Scribe<'a, P, Shared<'s, P>>,
    open: Handle<'l, P::State>,
    lobby: &'a Lobby,
    taken: Vec<Keyed<P::State>>,
    successors: Vec<Keyed<P::State>>,
}

impl<P: Problem> Worker for Kpbfs<'_, '_, '_, P> {
    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
        let quest = self.scribe.quest;
        let mut bound = quest.bound();
        let (mut steps, mut pushed) = (0, 0);
        let floor = loop {
            if steps == budget {
                break self.open.floor();
            }
            let most = quest.plan.batch_size.min(budget - steps);
            self.open.pop(bound, most, &mut self.taken);
            if self.taken.is_empty() {
                break INFINITY;
            }
            for keyed in self.taken.drain(..) {
                let turn = self.scribe.admit(&keyed, &mut bound);
                steps += usize::from(turn != Turn::Skip);
                if turn == Turn::Expand {
                    (self.scribe).expand(&keyed.entry, |next| self.successors.push(next));
                }
            }
            if !self.successors.is_empty() {
                pushed += self.successors.len();
                self.open.push(&mut self.successors);
            }
        };
        let slice = Slice::below(bound, steps, floor, pushed);
        self.lobby.pass(self.me, slice, pushed, post)
    }

    fn bytes(&self) -> usize {
        let list = self.open.bytes() / self.scribe.quest.plan.threads;
        self.scribe.table.bytes() + list
    }
}
