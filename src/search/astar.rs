//! Sequential A* with reopening (Hart, Nilsson and Raphael), and so Dijkstra's algorithm too.

use std::io;

use super::frontier::Frontier;
use super::path;
use super::quest::{MemoryOf, Quest, Report};
use super::scribe::Scribe;
use crate::cost::INFINITY;
use crate::space::problem::Problem;
use crate::store::table::{Store, Table};
use crate::team::{self, Post, Slice, Worker};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
) -> io::Result<Report<P::State>> {
    let layout = quest.forward.problem.layout();
    let table = memory.stores[0].private(layout, 1).remove(0);
    let open = &mut memory.lists.emptied(1, quest.plan.buckets())[0];
    let mut astar = Astar {
        frontier: Frontier::new(Scribe::forward(quest, table), open).start(|_| true),
        steps_left: quest.plan.trial.unwrap_or(usize::MAX),
    };
    let record = team::run_alone(quest.control, &mut astar)?;

    let mut frontier = astar.frontier;
    let path = path::to_incumbent(quest, |state| frontier.scribe.table.label(state));
    let account = frontier.scribe.take_account();
    Ok(Report::new(path, [frontier.floor()], [account], record))
}

struct Astar<'a, P: Problem, T> {
    frontier: Frontier<'a, P, T>,
    /// It gives up after these.
    steps_left: usize,
}

impl<P: Problem, T: Table<P::State, P::Link>> Worker for Astar<'_, P, T> {
    fn work(&mut self, budget: usize, _: &mut Post) -> Slice {
        let mut bound = self.frontier.scribe.quest.bound();
        let steps = (self.frontier).advance_alone(budget.min(self.steps_left), &mut bound);
        self.steps_left -= steps;
        let mut slice = self.frontier.slice(steps, bound);
        if self.steps_left == 0 {
            slice.floor = INFINITY;
        }
        slice
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}
