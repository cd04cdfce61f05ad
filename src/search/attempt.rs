//! One run of one engine, from a query to what it found.

use std::any::Any;
use std::io;
use std::time::{Duration, Instant};

use super::guide::{Distortion, Guide};
use super::plan::Plan;
use super::query::Query;
use super::quest::{MemoryOf, Quest, Report};
use super::{Engine, SearchError};
use super::{astar, bidirectional, dpa, dpa_blackboard, ga, hda, kpbfs, multiqueue, nba};
use super::{parallel_heuristic, pnba, seeded, shared_open, spa};
use crate::cost::{Cost, INFINITY};
use crate::incumbent::Best;
use crate::space::problem::{Heading, Problem};
use crate::store::dense::Dense;
use crate::sync::atomic::{AtomicBool, Ordering};
use crate::sync::{Pool, reached};
use crate::team::Control;

/// The threads and memory that a searcher keeps.
#[derive(Default)]
pub(super) struct Workshop {
    pub(super) pool: Pool,
    /// One `Memory` for each kind of problem so far.
    pub(super) memories: Vec<Box<dyn Any + Send>>,
}

pub(super) struct Attempt<S> {
    pub(super) report: Report<S>,
    /// The sum of the path's arcs, or `INFINITY`.
    pub(super) cost: Cost,
    /// Whether a state was left unexpanded because its cost cannot be represented.
    pub(super) has_overflowed: bool,
    pub(super) preparation: Duration,
}

pub(super) type StateOf<Q> = <<Q as Query>::Problem as Problem>::State;

impl Workshop {
    pub(super) fn attempt<Q: Query>(
        &mut self,
        query: &Q,
        plan: &Plan,
        control: &mut Control,
    ) -> Result<Attempt<StateOf<Q>>, SearchError> {
        let start = Instant::now();
        let forward = query.problem(plan, Heading::Forward)?;
        let backward = (plan.needs_both_ways()).then(|| query.problem(plan, Heading::Backward));
        let backward = backward.transpose()?;
        let preparation = start.elapsed();
        // Neither the search's time nor its time limit counts that.
        control.started += preparation;

        // An array may take half of the memory allowed, so that the open lists have room.
        let tables = if plan.engine.is_two_sided() { 2 } else { 1 };
        let bytes = (control.terms.max_bytes).map_or(u64::MAX, |most| most / 2 / tables);
        let mut attempt = None;
        if Dense::suits(forward.layout(), bytes) {
            attempt = self.run(&forward, backward.as_ref(), plan, control)?;
        }
        if attempt.is_none()
            && let Some(forward) = Q::roomy(forward)
        {
            control.restart();
            let backward = backward.and_then(Q::roomy);
            attempt = self.run(&forward, backward.as_ref(), plan, control)?;
        }
        let attempt = attempt.ok_or(SearchError::CostOverflow)?;
        Ok(Attempt {
            preparation,
            ..attempt
        })
    }

    /// `None` if a cost outgrew the array of a problem with numbered states.
    fn run<P: Problem>(
        &mut self,
        forward: &P,
        backward: Option<&P>,
        plan: &Plan,
        control: &Control,
    ) -> Result<Option<Attempt<P::State>>, SearchError> {
        let distortions =
            [Some(forward), backward].map(|way| way.and_then(|_| Distortion::new(plan, control)));
        let guide = |problem, way: usize| Guide {
            problem,
            distortion: distortions[way].as_ref(),
        };
        let quest = Quest {
            plan,
            control,
            forward: guide(forward, 0),
            backward: guide(backward.unwrap_or(forward), 1),
            best: Best::new(plan.incumbent),
            can_restart: forward.layout().nodes > 0,
            overflowed: AtomicBool::new(false),
        };
        // Taken out for the run, so that a panic drops it rather than leaves it half changed.
        let kept = self.memories.iter().position(|it| it.is::<MemoryOf<P>>());
        let kept = kept.and_then(|place| self.memories.swap_remove(place).downcast().ok());
        let mut memory: Box<MemoryOf<P>> = kept.unwrap_or_default();
        let report = run_engine(&quest, &mut memory, &mut self.pool)?;
        self.memories.push(memory);
        report.record.check_delivery(plan.comm)?;
        let has_overflowed = quest.overflowed.load(Ordering::Relaxed);
        if has_overflowed && quest.can_restart {
            reached!(Restart);
            return Ok(None);
        }

        let mut cost = quest.best.bound();
        let may_have_fallen = report.floor < cost || !plan.caveats.is_empty();
        if cost != INFINITY && may_have_fallen && report.path.given_costs.is_empty() {
            // States on the path may have found cheaper parents since the goal was reached.
            let arcs = (report.path.states.windows(2)).map(|it| forward.arc_cost(&it[0], &it[1]));
            cost = arcs.sum::<Option<Cost>>().unwrap_or(cost);
        }
        Ok(Some(Attempt {
            report,
            cost,
            has_overflowed,
            preparation: Duration::ZERO,
        }))
    }
}

fn run_engine<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    match quest.plan.engine {
        Engine::Auto | Engine::Dijkstra | Engine::Astar => astar::run(quest, memory),
        #[cfg(feature = "cli")]
        Engine::Hda if let Some(simulator) = &quest.plan.simulator => {
            Ok(super::hda_simulated::run(quest, memory, simulator))
        }
        #[cfg(feature = "mpi")]
        Engine::Hda if quest.plan.comm.joins_processes() => super::hda_mpi::run(quest, memory),
        Engine::Hda if quest.plan.comm.carries_messages() => hda::run(quest, memory, pool),
        Engine::Hda => shared_open::run(quest, memory, pool),
        Engine::Spa => spa::run(quest, memory, pool),
        Engine::Kpbfs => kpbfs::run(quest, memory, pool),
        Engine::MultiQueue => multiqueue::run(quest, memory, pool),
        Engine::Dpa => dpa::run(quest, memory, pool),
        Engine::DpaBlackboard => dpa_blackboard::run(quest, memory, pool),
        Engine::Nba => nba::run(quest, memory),
        Engine::Pnba => pnba::run(quest, memory, pool),
        Engine::Bidirectional => bidirectional::run(quest, memory, pool),
        Engine::Seeded => seeded::run(quest, memory, pool),
        Engine::ParallelHeuristic => parallel_heuristic::run(quest, memory, pool),
        Engine::Ga => ga::run(quest, memory, pool),
    }
}
