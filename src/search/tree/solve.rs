//! Runs a [`SearchTree`] on a user's space under a searcher's options, from the limits to the
//! outcome.

use std::time::Duration;

use super::schedule::Schedule;
use super::space_rules::SpaceRules;
use super::speculation::Speculation;
use super::{Halt, SearchRules, SearchTree};
use crate::cost::{Cost, INFINITY};
use crate::runtime::control::Limit;
use crate::runtime::{self, Outgoing, RunControl, Slice, Worker};
use crate::search::conclusion::{Conclusion, Evidence, conclude};
use crate::search::problem::custom::costs::CostConverter;
use crate::search::searcher::Found;
use crate::space::custom::Widen;
use crate::space::{ArcCost, Space};
use crate::store::arena::NO_PARENT;
use crate::sync::{Instant, MODEL, ThreadPool};
use crate::{
    Caveat, Engine, Heuristic, OpenList, Options, Outcome, Phase, SearchError, WorkerStats,
};

/// Without limits, a search makes so many expansions before it looks at the clock, which costs as
/// much as one of them.
const UNTIMED_EXPANSIONS: u64 = if MODEL { 1 } else { 16 };

/// Whether these options are served here. The others need the kernel that all engines share.
pub(in crate::search) fn serves(options: &Options) -> bool {
    matches!(
        options.engine,
        Engine::Auto | Engine::Astar | Engine::Dijkstra
    ) && matches!(options.heuristic, None | Some(Heuristic::Zero))
        && options.open.is_none()
        && !options.profile
        && !options.record_expansions
}

/// Finds a path from `starts`, under options that it [`serves`].
#[inline(always)]
pub(in crate::search) fn solve<W: Space>(
    space: &W,
    starts: impl IntoIterator<Item = W::State>,
    mut options: Options,
    pool: &mut ThreadPool,
) -> Result<Found<W>, SearchError> {
    let started = Instant::now();
    let costs = &CostConverter::new::<W::Cost>(options.resolution);
    let is_informed = options.engine != Engine::Dijkstra && options.heuristic.is_none();
    let weight = if is_informed {
        options.weight.unwrap_or(1.0)
    } else {
        0.0
    };
    let (tree, rules) = (
        &mut SearchTree::new(),
        &mut SpaceRules::new(space, costs, weight),
    );
    let explain = |error: Box<_>| costs.explain(*error);
    for start in starts {
        let h = rules.estimate(&start).map_err(explain)?;
        (tree.open_start(start, W::Cost::default(), h, rules)).map_err(explain)?;
    }
    let untimed = if options.has_limits() {
        0
    } else {
        UNTIMED_EXPANSIONS
    };
    let mut end = End::new(tree.run(untimed, rules).map_err(explain)?);
    if end.halt == Halt::Paused {
        end = run_in_slices(tree, rules, &options, started, pool).map_err(explain)?;
    }

    let goal = match end.halt {
        Halt::Goal(goal) => goal,
        _ => NO_PARENT,
    };
    let backwards = || tree.arena.ancestry(goal);
    let evidence = Evidence {
        cost: backwards().next().map_or(INFINITY, |goal| goal.g),
        min_f: if end.halt == Halt::Exhausted {
            INFINITY
        } else {
            tree.lower_bound
        },
        has_overflowed: false,
        encoding: costs.encoding(),
    };
    let caveats = match options.weight {
        Some(weight) if weight > 1.0 => vec![Caveat::Weighted(weight)],
        _ => Vec::new(),
    };
    let conclusion = end.conclude(&evidence, &caveats, options.engine);
    let conclusion = conclusion.map_err(|error| costs.explain(error))?;
    let mut path = Vec::with_capacity(backwards().count());
    path.extend(backwards().map(|node| node.state.clone()));
    path.reverse();
    let arcs = backwards().filter_map(|node| node.arc.widen());
    let (cost, lower_bound) = total::<W::Cost>(&conclusion, costs, arcs);
    let workers = end.workers(WorkerStats {
        expanded: tree.expanded + u64::from(!path.is_empty()),
        reexpanded: tree.reexpanded,
        queued: tree.queued,
        ..WorkerStats::default()
    });
    fill_in_defaults(&mut options, workers.len());
    let search_time = started.elapsed();
    Ok(Outcome {
        status: conclusion.status,
        limit: end.limit,
        path,
        cost,
        optimal: conclusion.optimal,
        caveats,
        lower_bound,
        options,
        workers,
        search_time,
        preparation_time: Duration::ZERO,
        phases: end.alone.map_or(Vec::new(), |alone| {
            vec![
                (Phase::Sequential, alone),
                (Phase::Parallel, search_time - alone),
            ]
        }),
        profile: None,
        expansions: Vec::new(),
    })
}

/// The cost and the lower bound in the space's own numbers, given the arcs from the goal backwards.
#[inline(always)]
fn total<C: ArcCost>(
    found: &Conclusion,
    costs: &CostConverter,
    arcs: impl Iterator<Item = Cost>,
) -> (Option<C::Total>, Option<C::Total>) {
    if C::IS_FLOAT {
        // A sum of floats depends on their order, and users add them from the start.
        let forwards = Vec::from_iter(arcs).into_iter().rev();
        return costs.as_given::<C>(found.cost, found.lower_bound, forwards);
    }
    costs.as_given::<C>(found.cost, found.lower_bound, arcs)
}

/// The part of a search that has limits, and perhaps threads.
#[inline(never)]
fn run_in_slices<'a, W: Space>(
    tree: &mut SearchTree<W::State, Cost, W::Cost>,
    rules: &mut SpaceRules<'a, W>,
    options: &Options,
    started: Instant,
    pool: &mut ThreadPool,
) -> Result<End, Box<SearchError>> {
    let mut control = RunControl::new(options.limits());
    control.started = started;
    let threads = if options.engine == Engine::Auto {
        options.threads
    } else {
        Some(1)
    };
    let mut worker = TreeWorker {
        tree,
        rules,
        pool,
        speculation: Speculation::new(),
        schedule: Schedule::new(threads, started),
        halt: Ok(Halt::Paused),
    };
    runtime::run_alone(&control, &mut worker).map_err(SearchError::from)?;
    Ok(End {
        limit: control.limit(),
        shares: worker.speculation.shares,
        alone: (worker.schedule.threads_since).map(|since| since - started),
        ..End::new(worker.halt?)
    })
}

struct TreeWorker<'a, 'b, W: Space> {
    tree: &'b mut SearchTree<W::State, Cost, W::Cost>,
    rules: &'b mut SpaceRules<'a, W>,
    pool: &'b mut ThreadPool,
    speculation: Speculation<SpaceRules<'a, W>>,
    schedule: Schedule,
    halt: Result<Halt, Box<SearchError>>,
}

impl<W: Space> Worker for TreeWorker<'_, '_, W> {
    fn work(&mut self, budget: usize, _: &mut Outgoing) -> Slice {
        let (before, tree, most) = (self.tree.expanded, &mut *self.tree, budget as u64);
        self.halt = match self.schedule.rounds {
            Some(size) => (self.speculation).run(tree, most, size, self.pool, self.rules),
            None => tree.run(most, self.rules),
        };
        let goes_on = matches!(self.halt, Ok(Halt::Paused));
        if goes_on && self.rules.can_speculate() {
            self.schedule.update(tree.expanded, self.pool);
        }
        let is_at_goal = matches!(self.halt, Ok(Halt::Goal(_)));
        Slice {
            steps: (tree.expanded - before) as usize + usize::from(is_at_goal),
            min_f: if goes_on { tree.lower_bound } else { INFINITY },
            width: 0,
        }
    }

    fn shortest_slice(&self) -> usize {
        self.schedule.rounds.map_or(1, |size| size.ample)
    }

    fn bytes(&self) -> usize {
        self.tree.bytes()
    }
}

/// How a search ended.
struct End {
    halt: Halt,
    limit: Option<Limit>,
    /// The time before it first had threads, if it had any.
    alone: Option<Duration>,
    /// For each thread of its rounds, the expansions whose successors that thread asked for.
    shares: Vec<u64>,
}

impl End {
    #[inline]
    fn new(halt: Halt) -> Self {
        Self {
            halt,
            limit: None,
            alone: None,
            shares: Vec::new(),
        }
    }

    #[inline]
    fn conclude(
        &self,
        evidence: &Evidence,
        caveats: &[Caveat],
        engine: Engine,
    ) -> Result<Conclusion, SearchError> {
        let check_end = |has_open_work| match has_open_work {
            true => Err(SearchError::Unproven(engine)),
            false => Ok(()),
        };
        conclude(evidence, caveats, self.limit, &check_end)
    }

    /// The counts of each thread, given those of the whole search.
    #[inline]
    fn workers(&self, total: WorkerStats) -> Vec<WorkerStats> {
        let mut workers = vec![total];
        for &expanded in self.shares.iter().skip(1) {
            workers[0].expanded -= expanded;
            workers.push(WorkerStats {
                expanded,
                ..WorkerStats::default()
            });
        }
        workers
    }
}

/// Makes the options say what ran. On one thread, `auto` is `astar`.
#[inline]
fn fill_in_defaults(options: &mut Options, threads: usize) {
    if threads == 1 {
        options.open = Some(OpenList::Bucket);
        if options.engine == Engine::Auto {
            options.engine = Engine::Astar;
        }
    }
    (options.threads, options.seed) = (Some(threads), options.seed.or(Some(1)));
}
