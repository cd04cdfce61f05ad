//! Jaffer's search ("Parallel A* search on a multi-core CPU"), in three phases over one shared table.
//!
//! ```text
//! run A* until OPEN holds `seed_size` states              SeededWorker::work, on worker 0
//! sort OPEN by f, and deal it to the workers              deal
//! on every worker p at once:                              runtime::run_apart
//!     run A* on OPEN(p), until it holds no f < L          astar::search
//!     keep every successor whose g improves
//! with `stop = first-goal`: all stop when L < ∞
//! with `priority = squared`: f(n) = h(s, n)² + h(n)²,
//!     and no state is reopened                            SeededWorker::search_by_squares
//! ```
//!
//! Nothing passes between workers, so there is no termination scheme, and a worker whose list is
//! empty stays idle.

use super::astar;
use super::prelude::*;
use crate::cost::{Encoding, MAX_COST};
use crate::search::{Caveat, Dealing, Phase, Priority, Stop};
use crate::sync::Instant;

/// The most expansions between two looks at the incumbent.
const LONGEST_SLICE: usize = if MODEL { 2 } else { 256 };

struct SeededWorker<'a, 's, P: Problem> {
    frontier: Frontier<'a, P, Shared<'s, P>>,
    /// In the first phase, the length of the open list at which that phase ends.
    full_at: Option<usize>,
}

impl<P: Problem> Worker for SeededWorker<'_, '_, P> {
    fn work(&mut self, most: usize, _: &mut Outgoing) -> Slice {
        let context = self.frontier.expander.context;
        // Squares say nothing about cost, so with them there is nothing to prove after a goal.
        let by_squares = context.options.priority == Priority::Squared;
        let takes_first_goal = by_squares || context.options.stop == Stop::FirstGoal;
        let bound = || match context.bound() {
            found if takes_first_goal && found != INFINITY => 0,
            bound => bound,
        };
        let most = self.full_at.map_or(most, |_| most.min(1));
        let mut budget = Budget::new(most, bound());
        match by_squares {
            true => self.search_by_squares(&mut budget),
            false => astar::search(&mut self.frontier, &mut budget),
        }
        let is_full = (self.full_at).is_some_and(|size| self.frontier.open.len() >= size);
        budget.bound = if is_full { 0 } else { bound() };
        self.frontier.report(&budget)
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}

impl<P: Problem> SeededWorker<'_, '_, P> {
    /// Jaffer's order: a state is opened once, by the squares of its two estimates.
    fn search_by_squares(&mut self, budget: &mut Budget) {
        let frontier = &mut self.frontier;
        let context = frontier.expander.context;
        let unit = u128::from(context.options.scale.typical_arc);
        let priority = |behind: Cost, ahead: Cost| match context.options.scale.encoding {
            Encoding::Ticks => {
                let square = |estimate: Cost| u128::from(estimate).pow(2) / unit;
                (square(behind) + square(ahead)).min(MAX_COST.into()) as Cost
            }
            // The root keeps the order, and cannot leave the range of a float as a square can.
            floats => floats.encode(floats.decode(behind).hypot(floats.decode(ahead))),
        };
        while let Some(min_f) = frontier.pop(budget) {
            frontier.close(min_f, budget);
            frontier.expand();
            for successor in frontier.successors.drain(..) {
                let state = &successor.state;
                if frontier.expander.table.label(state).is_none() {
                    let behind = context.backward.estimate_foreign(state);
                    let key = priority(behind, context.forward.estimate(state));
                    if let Some(keyed) = frontier.expander.relax_with(successor, 0) {
                        frontier.open.push(Keyed { key, ..keyed });
                    }
                }
            }
        }
    }
}

/// `seeds` are in ascending order of f.
fn deal<P: Problem>(
    seeds: Vec<Keyed<P::State>>,
    dealing: Dealing,
    workers: &mut [SeededWorker<P>],
) {
    let count = seeds.len();
    for (place, seed) in seeds.into_iter().enumerate() {
        let stats = |worker: usize| &workers[worker].frontier.expander.log.stats;
        // The bits of floats that are not negative are in the floats' order.
        let load = |&worker: &usize| (stats(worker).dealt_priority.to_bits(), stats(worker).dealt);
        let worker = match dealing {
            Dealing::RoundRobin => place % workers.len(),
            Dealing::Interval => place * workers.len() / count,
            Dealing::Greedy => (0..workers.len()).min_by_key(load).unwrap_or(0),
        };
        let Frontier { expander, open, .. } = &mut workers[worker].frontier;
        expander.log.stats.dealt += 1;
        expander.log.stats.dealt_priority +=
            expander.context.options.scale.encoding.decode(seed.key);
        open.push(seed);
    }
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Incumbent, Heuristic, Weight, Dealing, SeedSize, Stop, Priority },
    derive: |options| {
        if options.stop == Stop::FirstGoal {
            options.caveats.push(Caveat::FirstGoal);
        }
        if options.priority == Priority::Squared {
            options.caveats.push(Caveat::SquaredDistances);
            options.needs_both_ways = true;
        }
    },
    ..EngineSpec::PARALLEL
};

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    let (options, mut clock) = (context.options, Instant::now());
    let mut lap = || std::mem::replace(&mut clock, Instant::now()).elapsed();
    let table = memory.stores[0].shared(context.layout(), options.threads, Writers::Anyone);
    let mut workers = Vec::new();
    for open in memory.lists.emptied(options.threads, options.buckets) {
        let (expander, is_first) = (
            Expander::forward(context, table.clone()),
            workers.is_empty(),
        );
        workers.push(SeededWorker {
            frontier: Frontier::new(expander, open, &|_| is_first),
            full_at: is_first.then_some(options.seed_size),
        });
    }
    runtime::run_alone(context.control, &mut workers[0])?;
    let mut phases = vec![(Phase::Sequential, lap())];

    let (first, mut seeds) = (&mut workers[0], Vec::new());
    first.full_at = None;
    (first.frontier.open).pop_many(INFINITY, usize::MAX, &mut seeds);
    first.frontier.open.reset(options.buckets);
    deal(seeds, options.dealing, &mut workers);
    phases.push((Phase::Dealing, lap()));

    let erased = runtime::erase(&mut workers);
    let record = runtime::run_apart(pool, context.control, LONGEST_SLICE, erased)?;
    phases.push((Phase::Parallel, lap()));

    let path = path::to_incumbent(context, &mut |state| table.label(state));
    let mut result = EngineResult::new(path, record);
    result.phases = phases;
    for worker in &mut workers {
        worker.frontier.add_to(&mut result);
    }
    Ok(result)
}
