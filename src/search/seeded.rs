//! Jaffer's search ("Parallel A* search on a multi-core CPU"), in three phases.
//!
//! A sequential search runs until its open list has a set size. That list is sorted and dealt to
//! the workers. Each then searches from its own list over one shared table, keeps every state
//! that it improves, and stops when its list cannot beat the incumbent. Nothing passes between
//! workers, so there is no termination scheme, and a worker that runs dry stays idle.

use std::io;
use std::time::Instant;

use super::frontier::Frontier;
use super::quest::{MemoryOf, Quest, Report, Shared};
use super::scribe::Scribe;
use super::{Dealing, Phase, Priority, Stop, path};
use crate::cost::{Cost, Encoding, INFINITY, MAX_COST};
use crate::space::problem::Problem;
use crate::store::open::Keyed;
use crate::store::table::{Store, Table, Writers};
use crate::sync::{MODEL, Pool};
use crate::team::{self, Post, Slice, Worker};

/// The most expansions between two looks at the incumbent.
const LONGEST_SLICE: usize = if MODEL { 2 } else { 256 };

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let (plan, layout) = (quest.plan, quest.forward.problem.layout());
    let mut clock = Instant::now();
    let mut lap = |phase| {
        (
            phase,
            std::mem::replace(&mut clock, Instant::now()).elapsed(),
        )
    };
    let table = memory.stores[0].shared(layout, plan.threads, Writers::Anyone);
    let lists = memory.lists.emptied(plan.threads, plan.buckets());
    let mut workers = Vec::from_iter((0..).zip(lists).map(|(me, open)| Grower {
        frontier: Frontier::new(Scribe::forward(quest, table.clone()), open).start(|_| me == 0),
        full_at: (me == 0).then_some(plan.seed_size),
    }));
    team::run_alone(quest.control, &mut workers[0])?;
    let mut phases = vec![lap(Phase::Sequential)];

    let first = &mut workers[0];
    first.full_at = None;
    let seeds = Vec::from_iter(std::iter::from_fn(|| {
        first.frontier.open.pop_below(INFINITY)
    }));
    first.frontier.open.reset(plan.buckets());
    deal(seeds, plan.dealing, &mut workers);
    phases.push(lap(Phase::Dealing));

    let record = team::run_apart(
        pool,
        quest.control,
        LONGEST_SLICE,
        team::enrol(&mut workers),
    )?;
    phases.push(lap(Phase::Parallel));

    let path = path::to_incumbent(quest, |state| table.label(state));
    let floors = Vec::from_iter(workers.iter_mut().map(|worker| worker.frontier.floor()));
    let accounts = (workers.iter_mut()).map(|it| it.frontier.scribe.take_account());
    Ok(Report {
        phases,
        ..Report::new(path, floors, accounts, record)
    })
}

/// `seeds` are in ascending order of key.
fn deal<P: Problem>(seeds: Vec<Keyed<P::State>>, dealing: Dealing, workers: &mut [Grower<P>]) {
    let (count, hands) = (seeds.len(), workers.len());
    for (place, seed) in seeds.into_iter().enumerate() {
        let stats = |hand: usize| &workers[hand].frontier.scribe.account.stats;
        let load = |&hand: &usize| (stats(hand).dealt_priority.to_bits(), stats(hand).dealt);
        let hand = match dealing {
            Dealing::RoundRobin => place % hands,
            Dealing::Interval => place * hands / count,
            Dealing::Greedy => (0..hands).min_by_key(load).unwrap_or(0),
        };
        let frontier = &mut workers[hand].frontier;
        frontier.scribe.account.stats.dealt += 1;
        let encoding = frontier.scribe.quest.plan.scale.encoding;
        frontier.scribe.account.stats.dealt_priority += encoding.decode(seed.key);
        frontier.open.push(seed);
    }
}

struct Grower<'a, 's, P: Problem> {
    frontier: Frontier<'a, P, Shared<'s, P>>,
    /// In the first phase, the size of the list at which that ends.
    full_at: Option<usize>,
}

impl<P: Problem> Grower<'_, '_, P> {
    /// Jaffer's order: a state is opened once, by the squares of its two estimates.
    fn advance_by_squares(&mut self, budget: usize) -> usize {
        let quest = self.frontier.scribe.quest;
        let unit = u128::from(quest.plan.scale.typical_arc);
        let priority = |behind: Cost, ahead: Cost| match quest.plan.scale.encoding {
            Encoding::Ticks => {
                let square = |estimate: Cost| u128::from(estimate).pow(2) / unit;
                (square(behind) + square(ahead)).min(MAX_COST.into()) as Cost
            }
            // The root keeps the order, and cannot leave the range of a float as a square can.
            floats => floats.encode(floats.decode(behind).hypot(floats.decode(ahead))),
        };
        (self.frontier).advance(budget, &mut { INFINITY }, |frontier, successors, _| {
            for successor in successors.drain(..) {
                let state = &successor.state;
                if frontier.scribe.table.label(state).is_none() {
                    let behind = quest.backward.estimate_foreign(state);
                    let key = priority(behind, quest.forward.estimate(state));
                    if let Some(keyed) = frontier.scribe.relax_with(successor, 0) {
                        frontier.open.push(Keyed { key, ..keyed });
                    }
                }
            }
        })
    }
}

impl<P: Problem> Worker for Grower<'_, '_, P> {
    fn work(&mut self, budget: usize, _: &mut Post) -> Slice {
        let quest = self.frontier.scribe.quest;
        // Squares say nothing about cost, so with them there is nothing to prove after a goal.
        let by_squares = quest.plan.priority == Priority::Squared;
        let is_content = by_squares || quest.plan.stop == Stop::FirstGoal;
        let bound = || match quest.bound() {
            found if is_content && found != INFINITY => 0,
            bound => bound,
        };
        let budget = match (bound(), self.full_at) {
            (0, _) => 0,
            (_, Some(_)) => budget.min(1),
            _ => budget,
        };
        let steps = match quest.plan.priority {
            Priority::Cost => self.frontier.advance_alone(budget, &mut bound()),
            Priority::Squared => self.advance_by_squares(budget),
        };
        let is_full = (self.full_at).is_some_and(|size| self.frontier.open.len() >= size);
        self.frontier
            .slice(steps, if is_full { 0 } else { bound() })
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}
