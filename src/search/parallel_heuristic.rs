//! Jaffer's first attempt ("Parallel A* search on a multi-core CPU"): sequential A*, whose threads
//! share only the estimates of each state's successors.
//!
//! It forks and joins at every expansion, so it pays only for a slow heuristic, and never by more
//! than the number of successors.

use std::io;

use super::frontier::Frontier;
use super::path;
use super::quest::{MemoryOf, Private, Quest, Report};
use super::scribe::{Scribe, SuccessorOf};
use crate::cost::Cost;
use crate::space::problem::Problem;
use crate::store::table::{Store, Table};
use crate::sync::Pool;
use crate::team::{self, Post, Slice, Worker};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    pool.hire(quest.plan.threads - 1)?;
    let layout = quest.forward.problem.layout();
    let table = memory.stores[0].private(layout, 1).remove(0);
    let open = &mut memory.lists.emptied(1, quest.plan.buckets())[0];
    let mut leader = Leader {
        frontier: Frontier::new(Scribe::forward(quest, table), open).start(|_| true),
        pool,
        successors: Vec::new(),
    };
    let record = team::run_alone(quest.control, &mut leader)?;

    let mut frontier = leader.frontier;
    let path = path::to_incumbent(quest, |state| frontier.scribe.table.label(state));
    let account = frontier.scribe.take_account();
    Ok(Report::new(path, [frontier.floor()], [account], record))
}

struct Leader<'a, 's, P: Problem> {
    frontier: Frontier<'a, P, Private<'s, P>>,
    pool: &'a mut Pool,
    /// Each with its estimate.
    successors: Vec<(SuccessorOf<P>, Cost)>,
}

impl<P: Problem> Worker for Leader<'_, '_, P> {
    fn work(&mut self, budget: usize, _: &mut Post) -> Slice {
        let quest = self.frontier.scribe.quest;
        let mut bound = quest.bound();
        let estimated = &mut self.successors;
        let steps = self
            .frontier
            .advance(budget, &mut bound, |frontier, successors, _| {
                let table = &frontier.scribe.table;
                let is_better =
                    |it: &SuccessorOf<P>| table.label(&it.state).is_none_or(|old| it.g < old.g);
                estimated.extend(successors.drain(..).filter(is_better).map(|it| (it, 0)));

                let share = estimated.len().div_ceil(quest.plan.threads).max(1);
                let mut shares = Vec::from_iter(estimated.chunks_mut(share));
                self.pool.run_hired(&mut shares, |_, share| {
                    for (successor, estimate) in &mut **share {
                        *estimate = quest.forward.estimate(&successor.state);
                    }
                });
                for (successor, estimate) in estimated.drain(..) {
                    if let Some(keyed) = frontier.scribe.relax_with(successor, estimate) {
                        frontier.open.push(keyed);
                    }
                }
            });
        self.frontier.slice(steps, bound)
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}
