//! One run of one engine: from an input to a problem, and on to what the engine found.

use std::any::Any;
use std::time::Duration;

use super::input::SearchInput;
use super::kernel::{EngineResult, Estimator, HeuristicModifier, MemoryOf, SearchContext};
use super::options::ResolvedOptions;
use super::problem::{Problem, SearchDirection};
use super::{SearchError, engines};
use crate::cost::{Cost, INFINITY};
use crate::incumbent::Best;
use crate::runtime::RunControl;
use crate::store::dense::DenseTable;
use crate::sync::atomic::{AtomicBool, Ordering};
use crate::sync::{Instant, ThreadPool, reached};

/// The threads and memory that a searcher keeps.
#[derive(Default)]
pub(super) struct Resources {
    pub(super) pool: ThreadPool,
    /// One `ReusedMemory` for each kind of problem so far.
    pub(super) memories: Vec<Box<dyn Any + Send>>,
}

/// An engine's result, and what the run around it adds.
pub(super) struct EngineRun<S> {
    pub(super) result: EngineResult<S>,
    /// The sum of the path's arcs, or `INFINITY`.
    pub(super) cost: Cost,
    /// Whether a state was left unexpanded because its cost cannot be represented.
    pub(super) has_overflowed: bool,
    pub(super) preparation: Duration,
}

pub(super) type StateOf<I> = <<I as SearchInput>::Problem as Problem>::State;

impl Resources {
    /// Prepares the input and runs the engine. Numbered states are labelled in an array, unless
    /// that is too large or a cost outgrows it; the engine then runs on hash tables.
    pub(super) fn run<I: SearchInput>(
        &mut self,
        input: &I,
        options: &ResolvedOptions,
        control: &mut RunControl,
    ) -> Result<EngineRun<StateOf<I>>, SearchError> {
        let start = Instant::now();
        let forward = input.problem(options, SearchDirection::Forward)?;
        let backward = match options.needs_both_ways {
            true => Some(input.problem(options, SearchDirection::Backward)?),
            false => None,
        };
        let preparation = start.elapsed();
        // Neither the search's time nor its time limit counts the preparation.
        control.started += preparation;

        // An array may take half of the memory allowed, so that the open lists have room.
        let tables = if options.engine.is_two_sided() { 2 } else { 1 };
        let bytes = (control.limits.max_bytes).map_or(u64::MAX, |most| most / 2 / tables);
        let mut run = None;
        if DenseTable::suits(forward.layout(), bytes) {
            run = self.run_engine(&forward, backward.as_ref(), options, control)?;
        }
        if run.is_none()
            && let Some(forward) = I::on_hash_tables(forward)
        {
            control.restart();
            let backward = backward.and_then(I::on_hash_tables);
            run = self.run_engine(&forward, backward.as_ref(), options, control)?;
        }
        let run = run.ok_or(SearchError::CostOverflow)?;
        Ok(EngineRun { preparation, ..run })
    }

    /// Runs the engine once. Returns `None` if a cost outgrew the array of numbered states.
    fn run_engine<P: Problem>(
        &mut self,
        forward: &P,
        backward: Option<&P>,
        options: &ResolvedOptions,
        control: &RunControl,
    ) -> Result<Option<EngineRun<P::State>>, SearchError> {
        let forward_modifier = HeuristicModifier::new(options, control);
        let backward_modifier = backward.and_then(|_| HeuristicModifier::new(options, control));
        let context = SearchContext {
            options,
            control,
            forward: Estimator {
                problem: forward,
                modifier: forward_modifier.as_ref(),
            },
            backward: Estimator {
                problem: backward.unwrap_or(forward),
                modifier: backward_modifier.as_ref(),
            },
            incumbent: Best::new(options.incumbent),
            can_restart: forward.layout().nodes > 0,
            overflowed: AtomicBool::new(false),
        };
        // The memory is taken out for the run, so that a panic drops it and no later query finds it
        // half changed.
        let kept = self.memories.iter().position(|it| it.is::<MemoryOf<P>>());
        let kept = kept.and_then(|place| self.memories.swap_remove(place).downcast().ok());
        let mut memory: Box<MemoryOf<P>> = kept.unwrap_or_default();
        let result = engines::run((&context, &mut memory, &mut self.pool))?;
        self.memories.push(memory);
        result.record.check_delivery(options.comm)?;
        let has_overflowed = context.overflowed.load(Ordering::Relaxed);
        if has_overflowed && context.can_restart {
            reached!(Restart);
            return Ok(None);
        }

        // If the search is unfinished or inexact, states on the path may have found cheaper parents
        // since the goal was reached.
        let mut cost = context.incumbent.bound();
        let may_have_fallen = result.min_f < cost || !options.caveats.is_empty();
        if cost != INFINITY && may_have_fallen && result.path.given_costs.is_empty() {
            let arcs = (result.path.states.windows(2)).map(|it| forward.arc_cost(&it[0], &it[1]));
            cost = arcs.sum::<Option<Cost>>().unwrap_or(cost);
        }
        Ok(Some(EngineRun {
            result,
            cost,
            has_overflowed,
            preparation: Duration::ZERO,
        }))
    }
}
