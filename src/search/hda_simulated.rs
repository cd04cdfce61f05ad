//! `hda` with virtual workers, in virtual time.

use super::hda::Hda;
use super::hda_apart::Apart;
use super::path;
use super::quest::{MemoryOf, Quest, Report};
use super::scribe::Scribe;
use crate::space::problem::Problem;
use crate::store::table::{Store, Table};
use crate::team::Hermit;
use crate::team::simulator::Simulator;

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    simulator: &Simulator,
) -> Report<P::State> {
    let (plan, problem) = (quest.plan, quest.forward.problem);
    let tables = memory.stores[0].private(problem.layout(), plan.threads);
    let lists = memory.lists.emptied(plan.threads, plan.buckets());
    let mut workers = Vec::from_iter((0..).zip(tables).zip(lists).map(|((me, table), open)| {
        Apart::new(Hda::new(
            Scribe::forward(quest, table),
            open,
            me,
            0..plan.threads,
        ))
    }));
    let hermits = workers.iter_mut().map(|worker| worker as &mut dyn Hermit);
    let record = simulator.run(&plan.team(), plan.seed, quest.control, hermits.collect());
    simulator.readings.lock().adopted = workers.iter().map(|worker| worker.adopted).sum();

    let owners = plan.owners(plan.threads);
    let mut frontiers = Vec::from_iter(workers.iter_mut().map(|worker| &mut worker.hda.frontier));
    let path = path::to_incumbent(quest, |state| {
        frontiers[owners.of(problem, state)]
            .scribe
            .table
            .label(state)
    });
    let floors = Vec::from_iter(frontiers.iter_mut().map(|frontier| frontier.floor()));
    let accounts = frontiers
        .iter_mut()
        .map(|frontier| frontier.scribe.take_account());
    Report::new(path, floors, accounts, record)
}
