//! The way in: a searcher, and one function for a single search.

use std::fmt;
use std::hash::Hash;
use std::time::{Duration, Instant};

use super::attempt::{Attempt, StateOf, Workshop};
use super::conclusion::{Conclusion, conclude};
use super::plan::Plan;
use super::query::{GraphQuery, GridQuery, Query, SpaceQuery, TileQuery};
use super::{Engine, Options, Outcome, Phase, SearchError, WorkerStats, auto};
use crate::cost::{Cost, Distance, INFINITY};
use crate::space::custom::costs::{CostConverter, Unusable};
use crate::space::custom::successors::Successors;
use crate::space::problem::Heading;
use crate::space::{self, ArcCost, Board, Cell, Graph, Grid, NodeId, Space};
use crate::team::Control;
use crate::team::control::Limit;

/// What a search of the space `W` gives.
type Found<W> = Outcome<<W as Space>::State, <<W as Space>::Cost as ArcCost>::Total>;

/// An outcome in the search's own states and costs, and the [given costs](super::path::Path) of
/// its path.
type Answer<S> = (Outcome<S, Cost>, Vec<Cost>);

/// Runs searches under one set of [`Options`]. Keep it between queries: it reuses its memory and
/// its threads, which sleep in between and end when it is dropped.
///
/// A panic in a space's code stops all workers, and then goes on in the caller.
///
/// ```
/// use starloom::space::{Cell, Grid, Moves};
/// use starloom::{Engine, Options, Searcher};
///
/// let grid = Grid::from_fn(50, 50, Moves::Four, |cell| cell.x != 25 || cell.y == 49)?;
/// let mut searcher = Searcher::new(Options::new(Engine::Hda).threads(2))?;
/// let outcome = searcher.solve_grid(&grid, Cell::new(0, 0), Cell::new(49, 0))?;
/// assert_eq!(outcome.cost.unwrap().as_integer(), Some(147));
/// assert!(outcome.optimal);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct Searcher {
    options: Options,
    workshop: Workshop,
}

impl Searcher {
    /// Fails if an option is out of range, or is not one that the engine takes.
    pub fn new(options: Options) -> Result<Self, SearchError> {
        options.check()?;
        let workshop = Workshop::default();
        Ok(Self { options, workshop })
    }

    /// The options that it was given.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// How many threads it has started so far, besides the caller's.
    pub fn threads_started(&self) -> usize {
        self.workshop.pool.threads_started()
    }

    /// Finds a path between two open cells.
    pub fn solve_grid(
        &mut self,
        grid: &Grid,
        from: Cell,
        to: Cell,
    ) -> Result<Outcome<Cell, Distance>, SearchError> {
        let ends = [grid.open_node(from)?, grid.open_node(to)?];
        let distance = |ticks| Distance::new(ticks, grid.ticks_per_unit());
        let (outcome, _) = self.answer(&GridQuery(grid, ends))?;
        Ok(outcome.map(|node| grid.cell(node), distance))
    }

    /// Finds a path between two nodes.
    pub fn solve_graph(
        &mut self,
        graph: &Graph,
        from: NodeId,
        to: NodeId,
    ) -> Result<Outcome<NodeId, Distance>, SearchError> {
        let ends = [graph.node(from)?, graph.node(to)?];
        let distance = |ticks| Distance::new(ticks, graph.ticks_per_unit());
        let start = Instant::now();
        let query = GraphQuery::new(graph, ends);
        let renumbering = start.elapsed();
        let (mut outcome, _) = self.answer(&query)?;
        outcome.preparation_time += renumbering;
        Ok(outcome.map(|node| graph.id(query.original(node)), distance))
    }

    /// Finds the moves that solve a puzzle. An unsolvable one is answered without a search.
    pub fn solve_tiles(&mut self, board: Board) -> Result<Outcome<Board, Distance>, SearchError> {
        let query = TileQuery(board);
        let (outcome, _) = if board.is_solvable() {
            self.answer(&query)?
        } else {
            let (plan, _) = self.plans(&query);
            query.problem(&plan, Heading::Forward)?;
            self.unreachable(plan)?
        };
        let with = |packed| Board { packed, ..board };
        Ok(outcome.map(|it| with(it.packed), |moves| Distance::new(moves, 1)))
    }

    /// Finds a path in a space of your own.
    pub fn solve<W: Space>(&mut self, space: &W) -> Result<Found<W>, SearchError> {
        self.solve_space(space, None::<&W>)
    }

    /// As [`solve`](Self::solve), for engines that also search from the goals. `backward` starts
    /// at the goals, has every arc of `forward` turned round, and estimates the cost from a start.
    pub fn solve_both_ways<F, B>(
        &mut self,
        forward: &F,
        backward: &B,
    ) -> Result<Found<F>, SearchError>
    where
        F: Space,
        B: Space<State = F::State, Cost = F::Cost>,
    {
        self.solve_space(forward, Some(backward))
    }

    fn solve_space<F, B>(
        &mut self,
        forward: &F,
        backward: Option<&B>,
    ) -> Result<Found<F>, SearchError>
    where
        F: Space,
        B: Space<State = F::State, Cost = F::Cost>,
    {
        let costs = &CostConverter::new::<F::Cost>(self.options.resolution);
        let backward = backward.map(|space| Successors::new(space, costs));
        let answer = self.answer(&SpaceQuery {
            forward: &Successors::new(forward, costs),
            backward: backward.as_ref(),
            costs,
        });
        let has_overflowed = matches!(answer, Err(SearchError::CostOverflow));
        let cause = (costs.invalid()).or(costs.too_great().filter(|_| has_overflowed));
        if let Some(Unusable { what, value, most }) = cause {
            return Err(SearchError::BadCost { what, value, most });
        }
        let (outcome, given_costs) = answer?;
        let is_tight = outcome.lower_bound == outcome.cost;
        let mut outcome = outcome.map(|state| state, |cost| costs.total::<F::Cost>(cost));
        if outcome.cost.is_some() {
            // The search has added rounded arcs, so its bound may lie a little off the true sum.
            let cost = CostConverter::sum::<F::Cost>(&given_costs);
            let is_below = |bound: &_| !is_tight && *bound < cost;
            outcome.lower_bound = outcome.lower_bound.filter(is_below).or(Some(cost));
            outcome.cost = Some(cost);
        }
        Ok(outcome)
    }

    /// The plan to run, and the engine to follow if that gives up.
    fn plans(&self, query: &impl Query) -> (Plan, Option<Engine>) {
        match self.options.engine {
            Engine::Auto => auto::plans(&self.options, &query.terrain()),
            engine => (Plan::new(engine, &self.options, &query.terrain()), None),
        }
    }

    fn answer<Q: Query>(&mut self, query: &Q) -> Result<Answer<StateOf<Q>>, SearchError> {
        let (mut plan, next) = self.plans(query);
        let mut control = Control::new(self.options.terms());
        let mut attempt = self.workshop.attempt(query, &plan, &mut control)?;
        if let Some(engine) = next
            && attempt.report.floor < attempt.cost
            && !control.is_stopped()
        {
            let (mut trial, tried) = (attempt, control.started.elapsed());
            plan = Plan::new(engine, &self.options, &query.terrain());
            control.restart();
            attempt = self.workshop.attempt(query, &plan, &mut control)?;
            let rest = control.started.elapsed() - tried;
            attempt.preparation += trial.preparation;
            let report = &mut attempt.report;
            report.floor = report.floor.max(trial.report.floor);
            report.accounts[0].add(trial.report.accounts.remove(0));
            report.phases = vec![(Phase::Sequential, tried), (Phase::Parallel, rest)];
        }
        if control.limit() == Some(Limit::Memory) {
            // Or the next query would begin over the limit.
            self.workshop.memories.clear();
        }
        self.outcome(plan, attempt, &control)
    }

    fn outcome<S>(
        &self,
        plan: Plan,
        attempt: Attempt<S>,
        control: &Control,
    ) -> Result<Answer<S>, SearchError> {
        let limit = control.limit();
        let Conclusion {
            status,
            cost,
            optimal,
            lower_bound,
        } = conclude(&plan, &attempt, limit)?;

        let report = attempt.report;
        let mut workers = Vec::new();
        let mut expansions = Vec::new();
        for (worker, mut account) in report.accounts.into_iter().enumerate() {
            let traffic = report
                .record
                .traffic
                .get(worker)
                .copied()
                .unwrap_or_default();
            workers.push(WorkerStats {
                messages_sent: account.stats.messages_sent + traffic.messages_sent,
                messages_received: traffic.messages_received,
                batches_sent: traffic.batches_sent,
                full_sends: traffic.refusals,
                ..account.stats
            });
            (account.expansions.iter_mut()).for_each(|noted| noted.worker = worker);
            expansions.append(&mut account.expansions);
        }
        expansions.sort_by_key(|noted| noted.at);
        let path = match cost {
            Some(_) => report.path,
            None => Vec::new().into(),
        };
        let outcome = Outcome {
            status,
            limit,
            path: path.states,
            cost,
            optimal,
            lower_bound,
            options: plan.options(&self.options),
            caveats: plan.caveats,
            workers,
            preparation_time: attempt.preparation,
            phases: report.phases,
            profile: report.record.profile,
            expansions,
            search_time: control.started.elapsed(),
        };
        Ok((outcome, path.given_costs))
    }

    /// For a query that needs no search.
    fn unreachable<S>(&self, plan: Plan) -> Result<Answer<S>, SearchError> {
        let attempt = Attempt {
            report: super::quest::Report::of_nothing(plan.threads),
            cost: INFINITY,
            has_overflowed: false,
            preparation: Duration::ZERO,
        };
        self.outcome(plan, attempt, &Control::new(self.options.terms()))
    }
}

impl fmt::Debug for Searcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Searcher")
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

/// Finds a cheapest path from `start` to a state that `is_goal`, with threads if the search turns
/// out to be large. `heuristic` must never overestimate. For limits, several starts or a choice of
/// engine, give [`space::from_fns`] to a [`Searcher`].
///
/// ```
/// let knight = |&(x, y): &(i32, i32)| {
///     [(1, 2), (2, 1), (-1, 2), (-2, 1), (1, -2), (2, -1), (-1, -2), (-2, -1)]
///         .map(|(dx, dy)| ((x + dx, y + dy), 1))
/// };
/// let moves_left = |&(x, y): &(i32, i32)| (x.abs_diff(4) + y.abs_diff(6)) / 3;
/// let found = starloom::find_path((1, 1), knight, moves_left, |&at| at == (4, 6))?;
/// assert_eq!(found.cost, Some(4));
/// # Ok::<(), starloom::SearchError>(())
/// ```
pub fn find_path<S, C, I>(
    start: S,
    successors: impl Fn(&S) -> I + Sync,
    heuristic: impl Fn(&S) -> C + Sync,
    is_goal: impl Fn(&S) -> bool + Sync,
) -> Result<Outcome<S, C::Total>, SearchError>
where
    S: Clone + Eq + Hash + Send + Sync + 'static,
    C: ArcCost,
    I: IntoIterator<Item = (S, C)>,
{
    Searcher::default().solve(&space::from_fns([start], successors, heuristic, is_goal))
}
