//! `hda` with virtual workers, in virtual time.

use super::hda;
use super::hda_apart::Apart;
use super::quest::{MemoryOf, Quest, Report};
use crate::space::problem::Problem;
use crate::team::Hermit;
use crate::team::simulator::Simulator;

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    simulator: &Simulator,
) -> Report<P::State> {
    let plan = quest.plan;
    let mut workers = Vec::from_iter(hda::team(quest, memory).into_iter().map(Apart::new));
    let hermits = workers.iter_mut().map(|worker| worker as &mut dyn Hermit);
    let record = simulator.run(&plan.team(), plan.seed, quest.control, hermits.collect());
    simulator.readings.lock().adopted = workers.iter().map(|worker| worker.adopted).sum();
    let workers = workers.into_iter().map(|worker| worker.hda);
    hda::report(quest, workers.collect(), record)
}
