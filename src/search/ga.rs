//! GA* (Zhou and Zeng, "Massively Parallel A* Search on a GPU"), on CPU threads.
//!
//! There are K open lists, shared out among the threads. Each round has four parallel phases:
//! *extract* the best state of every list, *expand* them, *deduplicate* the successors in the
//! shared table, and *push* the survivors to the lists in turn. It ends after a round that leaves
//! no list below the incumbent.

use std::io;

use super::path;
use super::quest::{MemoryOf, Quest, Report, Shared};
use super::scribe::{Scribe, Turn};
use crate::cost::{Cost, INFINITY};
use crate::space::problem::Problem;
use crate::store::open::{Entry, Keyed, Open};
use crate::store::table::{Store, Table, Writers};
use crate::sync::Pool;
use crate::team::{self, Post, Slice, Worker};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let (plan, layout) = (quest.plan, quest.forward.problem.layout());
    pool.hire(plan.threads - 1)?;
    let table = memory.stores[0].shared(layout, plan.threads, Writers::Anyone);
    let mut lanes = Vec::from_iter((0..plan.threads).map(|_| Lane {
        scribe: Scribe::forward(quest, table.clone()),
        lists: Vec::new(),
        floor: INFINITY,
        quota: 0,
        extracted: Vec::new(),
        successors: Vec::new(),
        survivors: Vec::new(),
    }));
    for (number, list) in (0..).zip(memory.lists.emptied(plan.queues, plan.buckets())) {
        lanes[number % plan.threads].lists.push(list);
    }
    lanes[0].survivors = lanes[0].scribe.start(|_| true);
    let mut rounds = Rounds {
        quest,
        pool,
        lanes,
        pushed: 0,
    };
    rounds.push();
    let record = team::run_alone(quest.control, &mut rounds)?;

    let path = path::to_incumbent(quest, |state| table.label(state));
    let floor = rounds.floor();
    let accounts = rounds.lanes.iter_mut().map(|it| it.scribe.take_account());
    Ok(Report::new(path, [floor], accounts, record))
}

/// One thread's part.
struct Lane<'a, 's, P: Problem> {
    scribe: Scribe<'a, P, Shared<'s, P>>,
    /// List `k` of all is list `k / threads` of lane `k % threads`.
    lists: Vec<&'a mut Open<P::State>>,
    floor: Cost,
    /// How many it may extract in this round, and afterwards how many it did.
    quota: usize,
    extracted: Vec<Entry<P::State>>,
    successors: Vec<(P::State, Cost, P::Link)>,
    survivors: Vec<Keyed<P::State>>,
}

impl<P: Problem> Lane<'_, '_, P> {
    fn extract(&mut self) {
        let mut bound = self.scribe.quest.bound();
        let mut steps = 0;
        for list in &mut self.lists {
            while steps < self.quota
                && let Some(keyed) = list.pop_below(bound)
            {
                match self.scribe.admit(&keyed, &mut bound) {
                    Turn::Skip => continue,
                    Turn::Goal => {}
                    Turn::Expand => self.extracted.push(keyed.entry),
                }
                steps += 1;
                break;
            }
        }
        self.quota = steps;
    }

    fn expand(&mut self) {
        for Entry { g, state } in self.extracted.drain(..) {
            let mut keep = |state, g, link| self.successors.push((state, g, link));
            self.scribe.guide.problem.expand(&state, g, &mut keep);
        }
    }

    fn deduplicate(&mut self) {
        for (state, g, link) in self.successors.drain(..) {
            self.survivors.extend(self.scribe.relax(state, g, link));
        }
    }
}

struct Rounds<'a, 's, P: Problem> {
    quest: &'a Quest<'a, P>,
    pool: &'a mut Pool,
    lanes: Vec<Lane<'a, 's, P>>,
    /// How many entries have been pushed, which tells whose turn is next.
    pushed: usize,
}

impl<P: Problem> Rounds<'_, '_, P> {
    fn push(&mut self) {
        let (threads, queues) = (self.lanes.len(), self.quest.plan.queues);
        let survivors = (self.lanes.iter_mut()).flat_map(|lane| lane.survivors.drain(..));
        let (survivors, first) = (Vec::from_iter(survivors), self.pushed);
        self.pushed += survivors.len();
        self.pool.run_hired(&mut self.lanes, |me, lane| {
            for (turn, keyed) in (first..).zip(&survivors) {
                if turn % queues % threads == me {
                    lane.lists[turn % queues / threads].push(keyed.clone());
                }
            }
            let floors = lane.lists.iter_mut().map(|list| list.floor());
            lane.floor = floors.fold(INFINITY, Cost::min);
        });
    }

    fn floor(&self) -> Cost {
        let floors = self.lanes.iter().map(|lane| lane.floor);
        floors.fold(INFINITY, Cost::min)
    }
}

impl<P: Problem> Worker for Rounds<'_, '_, P> {
    /// One round.
    fn work(&mut self, budget: usize, _: &mut Post) -> Slice {
        let (bound, mut left) = (self.quest.bound(), budget);
        for lane in &mut self.lanes {
            lane.quota = left.min(lane.lists.len() * usize::from(lane.floor < bound));
            left -= lane.quota;
        }
        for phase in [Lane::extract, Lane::expand, Lane::deduplicate] {
            self.pool.run_hired(&mut self.lanes, |_, lane| phase(lane));
        }
        self.push();
        let steps = self.lanes.iter().map(|lane| lane.quota).sum();
        Slice::below(self.quest.bound(), steps, self.floor(), 0)
    }

    fn shortest_slice(&self) -> usize {
        self.quest.plan.queues
    }

    fn bytes(&self) -> usize {
        let lists = self.lanes.iter().flat_map(|lane| &lane.lists);
        let tables = self.lanes.iter().map(|lane| lane.scribe.table.bytes());
        tables.chain(lists.map(|list| list.bytes())).sum()
    }
}
