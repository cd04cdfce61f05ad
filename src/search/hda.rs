//! Hash-distributed A* (Kishimoto, Fukunaga and Botea, "Scalable, Parallel Best-First Search for
//! Optimal Sequential Planning").
//!
//! Each state has one owner, who alone labels and expands it. A successor that belongs to another
//! worker is sent there. The first goal need not be the best, so all go on until no open state,
//! and none under way, can beat the incumbent.

use std::io;
use std::ops::Range;

use super::frontier::Frontier;
use super::path;
use super::quest::{MemoryOf, Quest, Report};
use super::scribe::Scribe;
use crate::comm::Batch;
use crate::cost::Cost;
use crate::partition::Owners;
use crate::space::problem::{Problem, Visitor};
use crate::store::open::Open;
use crate::store::table::{Store, Table};
use crate::sync::Pool;
use crate::team::{self, Outboxes, Post, Slice, Worker};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let (plan, problem) = (quest.plan, quest.forward.problem);
    let tables = memory.stores[0].private(problem.layout(), plan.threads);
    let lists = memory.lists.emptied(plan.threads, plan.buckets());
    let mut workers = Vec::from_iter((0..).zip(tables).zip(lists).map(|((me, table), open)| {
        Hda::new(Scribe::forward(quest, table), open, me, 0..plan.threads)
    }));
    let record = (plan.team()).run(pool, quest.control, team::enrol(&mut workers))?;

    let owners = plan.owners(plan.threads);
    let path = path::to_incumbent(quest, |state| {
        let owner = &workers[owners.of(problem, state)];
        owner.frontier.scribe.table.label(state)
    });
    let floors = Vec::from_iter(workers.iter_mut().map(|worker| worker.frontier.floor()));
    let accounts = (workers.iter_mut()).map(|worker| worker.frontier.scribe.take_account());
    Ok(Report::new(path, floors, accounts, record))
}

/// A state on its way to its owner.
pub(super) struct Message<S, L> {
    pub(super) state: S,
    pub(super) g: Cost,
    pub(super) link: L,
}

/// One worker of a squad that shares out one search.
pub(super) struct Hda<'a, P: Problem, T> {
    pub(super) frontier: Frontier<'a, P, T>,
    route: Route<P>,
}

struct Route<P: Problem> {
    /// This worker's place in its squad.
    rank: usize,
    squad: Range<usize>,
    owners: Owners,
    outboxes: Outboxes<Message<P::State, P::Link>>,
}

impl<'a, P: Problem, T: Table<P::State, P::Link>> Hda<'a, P, T> {
    /// Worker `me` of a team, in which the workers of `squad` own this search's states.
    pub(super) fn new(
        scribe: Scribe<'a, P, T>,
        open: &'a mut Open<P::State>,
        me: usize,
        squad: Range<usize>,
    ) -> Self {
        let (plan, problem) = (scribe.quest.plan, scribe.guide.problem);
        let (rank, owners) = (me - squad.start, plan.owners(squad.len()));
        let is_mine = |start: &_| owners.of(problem, start) == rank;
        Self {
            frontier: Frontier::new(scribe, open).start(is_mine),
            route: Route {
                rank,
                outboxes: Outboxes::new(squad.end, plan.batch_size),
                squad,
                owners,
            },
        }
    }

    pub(super) fn is_alone(&self) -> bool {
        self.route.squad.len() == 1
    }

    /// Takes up to `budget` turns below `bound`, and posts the successors of others.
    pub(super) fn advance(&mut self, budget: usize, bound: &mut Cost, post: &mut Post) -> usize {
        if self.is_alone() {
            return self.frontier.advance_alone(budget, bound);
        }
        let route = &mut self.route;
        let steps = self.frontier.advance(budget, bound, |frontier, keyed| {
            let problem = frontier.scribe.guide.problem;
            let floor = keyed.key;
            let mut router = Router {
                frontier,
                route,
                floor,
            };
            problem.expand(&keyed.entry.state, keyed.entry.g, &mut router);
        });
        self.route.outboxes.flush(post);
        steps
    }
}

impl<P: Problem, T: Table<P::State, P::Link>> Worker for Hda<'_, P, T> {
    fn receive(&mut self, mut batch: Batch) {
        for Message { state, g, link } in batch.buffer().drain(..) {
            self.frontier.relax(state, g, link);
        }
        self.route.outboxes.recycle(batch);
    }

    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
        let mut bound = self.frontier.scribe.quest.bound();
        let steps = self.advance(budget, &mut bound, post);
        self.frontier.slice(steps, bound)
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}

/// Keeps or sends the successors of one state.
struct Router<'r, 'a, P: Problem, T> {
    frontier: &'r mut Frontier<'a, P, T>,
    route: &'r mut Route<P>,
    /// That state's key, which bounds the cost of every path through its successors.
    floor: Cost,
}

impl<P: Problem, T: Table<P::State, P::Link>> Visitor<P::State, P::Link> for Router<'_, '_, P, T> {
    /// Where all can read the table, this also spares the messages that the owner would drop.
    #[inline(always)]
    fn wants(&self, state: &P::State, g: Cost) -> bool {
        self.frontier.scribe.table.may_improve(state, g)
    }

    #[inline(always)]
    fn visit(&mut self, state: P::State, g: Cost, link: P::Link) {
        let route = &mut *self.route;
        let owner = route.owners.of(self.frontier.scribe.guide.problem, &state);
        if owner == route.rank {
            self.frontier.relax(state, g, link);
        } else {
            let message = Message { state, g, link };
            (route.outboxes).push(route.squad.start + owner, message, self.floor);
        }
    }
}
