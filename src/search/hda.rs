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
use super::quest::{MemoryOf, Private, Quest, Report};
use super::scribe::{Scribe, SuccessorOf};
use crate::comm::Batch;
use crate::cost::Cost;
use crate::partition::Owners;
use crate::space::problem::Problem;
use crate::store::open::Open;
use crate::store::table::{Store, Table};
use crate::sync::Pool;
use crate::team::{self, Outboxes, Post, Record, Slice, Worker};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let mut workers = team(quest, memory);
    let record = (quest.plan.team()).run(pool, quest.control, team::enrol(&mut workers))?;
    Ok(report(quest, workers, record))
}

/// A worker for each thread of the plan.
pub(super) fn team<'a, P: Problem>(
    quest: &'a Quest<'a, P>,
    memory: &'a mut MemoryOf<P>,
) -> Vec<Hda<'a, P, Private<'a, P>>> {
    let plan = quest.plan;
    let tables = memory.stores[0].private(quest.forward.problem.layout(), plan.threads);
    let lists = memory.lists.emptied(plan.threads, plan.buckets());
    Vec::from_iter((0..).zip(tables).zip(lists).map(|((me, table), open)| {
        Hda::new(Scribe::forward(quest, table), open, me, 0..plan.threads)
    }))
}

/// Follows the incumbent's path from owner to owner.
pub(super) fn report<P: Problem>(
    quest: &Quest<P>,
    mut workers: Vec<Hda<P, impl Table<P::State, P::Link>>>,
    record: Record,
) -> Report<P::State> {
    let owners = quest.plan.owners(workers.len());
    let path = path::to_incumbent(quest, |state| {
        let owner = &workers[owners.of(quest.forward.problem, state)];
        owner.frontier.scribe.table.label(state)
    });
    let floors = Vec::from_iter(workers.iter_mut().map(|worker| worker.frontier.floor()));
    let accounts = (workers.iter_mut()).map(|worker| worker.frontier.scribe.take_account());
    Report::new(path, floors, accounts, record)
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
    outboxes: Outboxes<SuccessorOf<P>>,
}

impl<P: Problem> Route<P> {
    /// Moves the successors of others to the outboxes. Their parents' `floor` bounds the cost of
    /// every path through them. As a pass of its own, this seldom writes, and so costs little.
    #[inline(never)]
    fn send_away(&mut self, problem: &P, successors: &mut Vec<SuccessorOf<P>>, floor: Cost) {
        let (owners, mut rest) = (self.owners, successors.len());
        while let Some(place) = owners.last_foreign(
            problem,
            self.rank,
            successors[..rest].iter().map(|it| &it.state),
        ) {
            let successor = successors.swap_remove(place);
            let owner = self.squad.start + owners.of(problem, &successor.state);
            self.outboxes.push(owner, successor, floor);
            rest = place;
        }
    }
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

    /// Takes up to `budget` turns below `bound`, and posts the successors of others.
    pub(super) fn advance(&mut self, budget: usize, bound: &mut Cost, post: &mut Post) -> usize {
        if self.route.squad.len() == 1 {
            return self.frontier.advance_alone(budget, bound);
        }
        let Self { frontier, route } = self;
        let steps = frontier.advance(budget, bound, |frontier, successors, floor| {
            route.send_away(frontier.scribe.guide.problem, successors, floor);
            frontier.relax_all(successors);
        });
        self.route.outboxes.flush(post);
        steps
    }
}

impl<P: Problem, T: Table<P::State, P::Link>> Worker for Hda<'_, P, T> {
    fn receive(&mut self, mut batch: Batch) {
        self.frontier.relax_all(batch.buffer());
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
