//! The way in: a searcher, and one function for a single search.

use std::fmt;
use std::hash::Hash;
use std::time::{Duration, Instant};

use super::attempt::{Attempt, StateOf, Workshop};
use super::plan::Plan;
use super::query::{GraphQuery, GridQuery, Query, SpaceQuery, TileQuery};
use super::{Caveat, Engine, Options, Outcome, Phase, SearchError, Status, WorkerStats, auto};
use crate::cost::{Cost, Distance, INFINITY};
use crate::space::custom::adapter::{self, Exchange, Unusable};
use crate::space::problem::Heading;
use crate::space::{self, ArcCost, Board, Cell, Graph, Grid, NodeId, Space};
use crate::team::Control;
use crate::team::control::Limit;

/// What a search of the space `W` gives.
type Found<W> = Outcome<<W as Space>::State, <<W as Space>::Cost as ArcCost>::Total>;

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
        let outcome = self.answer(&GridQuery(grid, ends))?;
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
        let mut outcome = self.answer(&query)?;
        outcome.preparation_time += renumbering;
        Ok(outcome.map(|node| graph.id(query.original(node)), distance))
    }

    /// Finds the moves that solve a puzzle. An unsolvable one is answered without a search.
    pub fn solve_tiles(&mut self, board: Board) -> Result<Outcome<Board, Distance>, SearchError> {
        let query = TileQuery(board);
        let outcome = if board.is_solvable() {
            self.answer(&query)?
        } else {
            let (plan, _) = self.plans(&query);
            query.problem(&plan, Heading::Forward)?;
            self.unreachable(plan)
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
        let exchange = &Exchange::new::<F::Cost>(self.options.resolution);
        let outcome = self.answer(&SpaceQuery {
            forward,
            backward,
            exchange,
        });
        if let Some(Unusable { what, value, most }) = exchange.unusable() {
            return Err(SearchError::BadCost { what, value, most });
        }
        let mut outcome = outcome?.map(|state| state, |ticks| exchange.total::<F::Cost>(ticks));
        if outcome.cost.is_some() {
            let cost = adapter::true_cost(forward, &outcome.path);
            outcome.cost = Some(cost);
            // Ticks are rounded up, so a bound in ticks may lie a little above the true cost.
            outcome.lower_bound = outcome
                .lower_bound
                .filter(|bound| *bound < cost)
                .or(Some(cost));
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

    fn answer<Q: Query>(&mut self, query: &Q) -> Result<Outcome<StateOf<Q>, Cost>, SearchError> {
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
        Ok(self.conclude(plan, attempt, &control))
    }

    fn conclude<S>(&self, plan: Plan, attempt: Attempt<S>, control: &Control) -> Outcome<S, Cost> {
        let (report, limit) = (attempt.report, control.limit());
        let cost = (attempt.cost != INFINITY).then_some(attempt.cost);
        let status = match (limit, cost) {
            (Some(_), _) => Status::Limit,
            (None, Some(_)) => Status::Solved,
            (None, None) => Status::Unreachable,
        };
        let lower_bound = (status != Status::Unreachable).then(|| {
            let proven = report.floor.min(attempt.cost);
            plan.caveats
                .iter()
                .fold(proven, |bound, caveat| match caveat {
                    Caveat::FirstGoal => bound,
                    Caveat::Weighted(weight) => {
                        (bound as f64 / weight * (1.0 - 1e-15)).ceil() as Cost
                    }
                    _ => 0,
                })
        });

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
        Outcome {
            status,
            limit,
            path: report.path,
            cost,
            optimal: limit.is_none() && plan.caveats.is_empty(),
            lower_bound,
            options: plan.options(&self.options),
            caveats: plan.caveats,
            workers,
            preparation_time: attempt.preparation,
            phases: report.phases,
            profile: report.record.profile,
            expansions,
            search_time: control.started.elapsed(),
        }
    }

    /// For a query that needs no search.
    fn unreachable<S>(&self, plan: Plan) -> Outcome<S, Cost> {
        let attempt = Attempt {
            report: super::quest::Report::of_nothing(plan.threads),
            cost: INFINITY,
            preparation: Duration::ZERO,
        };
        self.conclude(plan, attempt, &Control::new(self.options.terms()))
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
