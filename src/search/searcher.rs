//! The entry points: a searcher, and one function for a single search.

use std::fmt;
use std::hash::Hash;
use std::time::Duration;

use super::conclusion::{allow_for_rounding, conclude_run};
use super::engines::auto;
use super::input::{GraphInput, GridInput, InputInfo, SearchInput, SpaceInput, TileInput};
use super::kernel::EngineResult;
use super::options::ResolvedOptions;
use super::problem::SearchDirection;
use super::problem::custom::costs::CostConverter;
use super::problem::custom::successors::Successors;
use super::run::{EngineRun, Resources, StateOf};
use super::tree;
use super::{Engine, Options, Outcome, Phase, SearchError, WorkerStats};
use crate::cost::{Cost, Distance, INFINITY};
use crate::runtime::control::Limit;
use crate::runtime::{Executor, RunControl};
use crate::space::tiles::LargePuzzle;
use crate::space::{self, ArcCost, Board, Cell, Graph, Grid, NodeId, Space};
use crate::sync::{self, Instant};

/// What a search of the space `W` gives.
pub(super) type Found<W> = Outcome<<W as Space>::State, <<W as Space>::Cost as ArcCost>::Total>;

/// An outcome in the search's own states and costs, and the [given costs](super::kernel::path::Path) of
/// its path.
type Answer<S> = (Outcome<S, Cost>, Vec<Cost>);

/// Runs searches under one set of [`Options`]. Keep it between queries: it reuses its memory and
/// its threads, which sleep in between and end when it is dropped.
///
/// A panic in a space's code stops all workers, and is then resumed in the caller.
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
    executor: Executor,
    resources: Resources,
}

impl Searcher {
    /// Fails if an option is out of range, or is not one that the engine takes.
    pub fn new(options: Options) -> Result<Self, SearchError> {
        match options.comm {
            Some(comm) if comm.joins_processes() => Self::with_executor(options, Executor::Mpi),
            _ => Self::with_executor(options, Executor::Threads),
        }
    }

    pub(crate) fn with_executor(options: Options, executor: Executor) -> Result<Self, SearchError> {
        options.check()?;
        Ok(Self {
            options,
            executor,
            resources: Resources::default(),
        })
    }

    /// Lets the lab run configurations on the same threads and in the same memory.
    #[cfg(feature = "cli")]
    pub(crate) fn swap_resources(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.resources, &mut other.resources);
    }

    #[cfg(feature = "cli")]
    pub(crate) fn pool(&mut self) -> &mut sync::ThreadPool {
        &mut self.resources.pool
    }

    /// The options that it was given.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// How many threads it has started so far, besides the caller's.
    pub fn threads_started(&self) -> usize {
        self.resources.pool.threads_started()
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
        let (outcome, _) = self.answer(&GridInput(grid, ends))?;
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
        let distance = |ticks| graph.distance(ticks);
        let start = Instant::now();
        let input = GraphInput::new(graph, ends);
        let renumbering = start.elapsed();
        let (mut outcome, _) = self.answer(&input)?;
        outcome.preparation_time += renumbering;
        let mut outcome = outcome.map(|node| graph.id(input.originals.of(node)), distance);
        allow_for_rounding(graph, &mut outcome)?;
        Ok(outcome)
    }

    /// Finds the moves that solve a puzzle. An unsolvable one is answered without a search.
    pub fn solve_tiles(&mut self, board: Board) -> Result<Outcome<Board, Distance>, SearchError> {
        self.solve_tiles_to(board, board.solved())
    }

    /// Finds the moves from one board to another of the same size.
    pub fn solve_tiles_to(
        &mut self,
        board: Board,
        goal: Board,
    ) -> Result<Outcome<Board, Distance>, SearchError> {
        if board.side() != goal.side() {
            return Err(SearchError::BadOption(
                "the goal must have as many tiles as the board".to_owned(),
            ));
        } else if board.side() > 4 && board.can_reach(goal) {
            let outcome = self.solve_both_ways(
                &LargePuzzle::new(board, goal),
                &LargePuzzle::new(goal, board),
            )?;
            return Ok(outcome.map(|board| board, |moves| Distance::new(moves, 1)));
        }
        let input = TileInput([board, goal]);
        let (outcome, _) = if board.can_reach(goal) {
            self.answer(&input)?
        } else {
            let (options, _) = self.resolve(&input.info());
            if board.side() <= 4 {
                input.problem(&options, SearchDirection::Forward)?;
            }
            self.unreachable(options)?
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
        if matches!(self.executor, Executor::Threads) && tree::solve::serves(&self.options) {
            let (starts, pool) = (forward.starts(), &mut self.resources.pool);
            return tree::solve::solve(forward, starts, self.options.clone(), pool);
        }
        let costs = &CostConverter::new::<F::Cost>(self.options.resolution);
        let backward = backward.map(|space| Successors::new(space, costs));
        let answer = self.answer(&SpaceInput {
            forward: &Successors::new(forward, costs),
            backward: backward.as_ref(),
            costs,
        });
        if let Some(bad_cost) = costs.invalid() {
            return Err(bad_cost);
        }
        let (outcome, given_costs) = answer.map_err(|error| costs.explain(error))?;
        let arcs = given_costs.into_iter();
        let totals = costs.as_given::<F::Cost>(outcome.cost, outcome.lower_bound, arcs);
        let mut outcome = outcome.map(|state| state, |cost| costs.total::<F::Cost>(cost));
        (outcome.cost, outcome.lower_bound) = totals;
        Ok(outcome)
    }

    /// The options to run, and the engine and threads that follow if `auto` abandons them.
    fn resolve(&self, info: &InputInfo) -> (ResolvedOptions, Option<(Engine, usize)>) {
        let resolve = |engine| ResolvedOptions::new(engine, &self.options, &self.executor, info);
        if self.options.engine != Engine::Auto {
            return (resolve(self.options.engine), None);
        }
        let mut trial = resolve(Engine::Astar);
        let threads = self.options.threads.unwrap_or_else(sync::free_cores);
        let next = auto::choose(&mut trial, threads, info);
        (trial, next)
    }

    fn answer<I: SearchInput>(&mut self, input: &I) -> Result<Answer<StateOf<I>>, SearchError> {
        let info = input.info();
        let (mut options, next) = self.resolve(&info);
        let mut control = RunControl::new(self.options.limits());
        let mut run = self.resources.run(input, &options, &mut control)?;
        if let Some((engine, threads)) = next
            && run.result.min_f < run.cost
            && !control.is_stopped()
        {
            let (mut trial, tried) = (run, control.started.elapsed());
            let asked = self.options.clone().threads(threads);
            options = ResolvedOptions::new(engine, &asked, &self.executor, &info);
            control.restart();
            run = self.resources.run(input, &options, &mut control)?;
            let rest = control.started.elapsed() - tried;
            run.preparation += trial.preparation;
            run.result.min_f = run.result.min_f.max(trial.result.min_f);
            run.result.logs[0].add(trial.result.logs.remove(0));
            run.result.phases = vec![(Phase::Sequential, tried), (Phase::Parallel, rest)];
        }
        if control.limit() == Some(Limit::Memory) {
            // Otherwise the next query would begin over the limit.
            self.resources.memories.clear();
        }
        self.outcome(options, run, &control)
    }

    fn outcome<S>(
        &self,
        options: ResolvedOptions,
        run: EngineRun<S>,
        control: &RunControl,
    ) -> Result<Answer<S>, SearchError> {
        let limit = control.limit();
        let conclusion = conclude_run(&options, &run, limit)?;
        let (result, mut workers, mut expansions) = (run.result, Vec::new(), Vec::new());
        for (worker, mut log) in result.logs.into_iter().enumerate() {
            let traffic = result.record.traffic.get(worker);
            let traffic = traffic.copied().unwrap_or_default();
            workers.push(WorkerStats {
                messages_sent: log.stats.messages_sent + traffic.messages_sent,
                messages_received: traffic.messages_received,
                batches_sent: traffic.batches_sent,
                full_sends: traffic.refusals,
                ..log.stats
            });
            (log.expansions.iter_mut()).for_each(|noted| noted.worker = worker);
            expansions.append(&mut log.expansions);
        }
        expansions.sort_by_key(|noted| noted.at);
        let path = match conclusion.cost {
            Some(_) => result.path,
            None => Vec::new().into(),
        };
        let outcome = Outcome {
            status: conclusion.status,
            limit,
            path: path.states,
            cost: conclusion.cost,
            optimal: conclusion.optimal,
            lower_bound: conclusion.lower_bound,
            options: options.to_options(&self.options),
            caveats: options.caveats,
            workers,
            preparation_time: run.preparation,
            phases: result.phases,
            profile: result.record.profile,
            expansions,
            search_time: control.started.elapsed(),
        };
        Ok((outcome, path.given_costs))
    }

    /// The outcome of a query that is known, without a search, to have no path.
    fn unreachable<S>(&self, options: ResolvedOptions) -> Result<Answer<S>, SearchError> {
        let run = EngineRun {
            result: EngineResult::of_nothing(options.threads),
            cost: INFINITY,
            has_overflowed: false,
            preparation: Duration::ZERO,
        };
        self.outcome(options, run, &RunControl::new(self.options.limits()))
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
/// out to be long. `heuristic` must never overestimate. Equal calls give the same path, whatever the
/// number of threads.
///
/// For limits, several starts or a choice of engine, give [`space::from_fns`] to a [`Searcher`]. For
/// `FnMut` closures, borrowed states, other costs or other questions, use a
/// [`ResumableSearch`](crate::ResumableSearch).
///
/// ```
/// // Measure 4 litres with jugs of 3 and 5, drawing as little water as possible.
/// let moves = |&(small, big): &(u32, u32)| {
///     let (to_big, to_small) = (small.min(5 - big), big.min(3 - small));
///     [
///         ((3, big), 3 - small),
///         ((small, 5), 5 - big),
///         ((0, big), 0),
///         ((small, 0), 0),
///         ((small - to_big, big + to_big), 0),
///         ((small + to_small, big - to_small), 0),
///     ]
/// };
/// let still_needed = |&(small, big): &(u32, u32)| 4_u32.saturating_sub(small + big);
/// let found = starloom::find_path((0, 0), moves, still_needed, |&(_, big)| big == 4)?;
/// assert_eq!(found.cost, Some(9));
/// # Ok::<(), starloom::SearchError>(())
/// ```
#[doc(alias = "astar", alias = "dijkstra", alias = "shortest_path")]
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
    // A searcher would compile every engine for these types.
    let space = space::from_fns([], successors, heuristic, is_goal);
    tree::solve::solve(&space, [start], Options::default(), &mut Default::default())
}
