//! A sequential search that can stop and go on, and that keeps all it has found.

mod closures;
mod paths;

use std::fmt;
use std::hash::Hash;

use closures::{Closures, KeptArc, Notes};
pub use closures::{RunError, Successor};
pub use paths::Path;

use super::SearchError;
pub use super::tree::path_cost::PathCost;
use super::tree::{Halt, SearchRules, SearchTree};
use crate::store::arena::NodeIndex;
use crate::store::hash_index::ShortHash;

/// Why a [`ResumableSearch`] has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pause {
    /// It has found a goal, to which [`path`](ResumableSearch::path) leads. Another run goes on to
    /// the next cheapest goal.
    Goal,
    /// It has made all the expansions that this run allowed.
    OutOfSteps,
    /// Any further goal would cost more than the [ceiling](ResumableSearch::set_ceiling).
    Ceiling,
    /// There is nothing more to find.
    Exhausted,
}

/// A* on the caller's thread, over states `S`, with costs `C` and data `A` on the arcs.
///
/// It asks less of its types than [`find_path`](crate::find_path) does. The closures may be `FnMut`
/// and may fail, states may be `Rc` or `&str`, and costs may be any [`PathCost`]. It holds no closure,
/// so it can be kept between the frames of a game. Each run must describe the same space.
///
/// A state is *settled* once the search has expanded it or stopped at it. Its cost is then the
/// least, if the heuristic is zero or [consistent](crate::space::Space::is_consistent); only under
/// another heuristic is it expanded twice. A goal's cost is the least if the heuristic never
/// overestimates.
///
/// ```
/// use std::time::Duration;
/// use starloom::resumable::{Pause, ResumableSearch};
///
/// let legs = [("pier", "fort", 9, "ferry"), ("pier", "mill", 4, "bus"), ("mill", "fort", 3, "tram")];
/// let onwards = |&stop: &&str| {
///     let from_here = legs.into_iter().filter(|leg| leg.0 == stop);
///     Vec::from_iter(from_here.map(|(_, to, minutes, by)| (to, Duration::from_mins(minutes), by)))
/// };
/// let mut search = ResumableSearch::new(["pier"]);
/// let pause = search.run(usize::MAX, onwards, |_| Duration::ZERO, |&stop| stop == "fort")?;
/// let path = search.path().unwrap();
/// assert_eq!((pause, path.cost), (Pause::Goal, Duration::from_mins(7)));
/// assert_eq!(path.arcs, ["bus", "tram"]);
/// # Ok::<(), starloom::SearchError>(())
/// ```
#[doc(alias = "dijkstra_all", alias = "astar_bag", alias = "time slicing")]
pub struct ResumableSearch<S, C, A = ()> {
    tree: SearchTree<S, C, KeptArc<C, A>>,
    /// The starts that have yet to be estimated, in reverse order.
    starts: Vec<S>,
    notes: Notes<C, A>,
    /// The goals of [`all_paths`](Self::all_paths), or else the last one.
    goals: Vec<NodeIndex>,
    /// Whether a search for all paths has said that it has them.
    has_all_paths: bool,
}

impl<S: Eq + Hash, C: PathCost, A> ResumableSearch<S, C, A> {
    /// A search from these states, each at cost zero.
    pub fn new(starts: impl IntoIterator<Item = S>) -> Self {
        let mut starts = Vec::from_iter(starts);
        starts.reverse();
        Self {
            tree: SearchTree::new(),
            starts,
            notes: Notes::default(),
            goals: Vec::new(),
            has_all_paths: false,
        }
    }

    /// As [`new`](Self::new), but it keeps every cheapest way to each state, for
    /// [`all_paths`](Self::all_paths). It pauses at a goal only once, when it has them all.
    pub fn for_all_paths(starts: impl IntoIterator<Item = S>) -> Self {
        let mut search = Self::new(starts);
        search.notes.ties = Some(Default::default());
        search
    }

    /// Settles no state whose cost and estimate add up to more than this. It can be raised later.
    #[doc(alias = "max_cost", alias = "cutoff")]
    pub fn set_ceiling(&mut self, ceiling: C) {
        if self.notes.ties.is_none() || self.goals.is_empty() {
            self.tree.ceiling = Some(ceiling);
        }
    }

    /// Goes on for at most `steps` expansions; `usize::MAX` sets no limit.
    ///
    /// `successors` gives `(state, cost)` or `(state, cost, arc)` for each move. It is an error if a
    /// cost or an estimate is below zero or NaN, or if a sum does not fit in `C`.
    pub fn run<I>(
        &mut self,
        steps: usize,
        mut successors: impl FnMut(&S) -> I,
        mut heuristic: impl FnMut(&S) -> C,
        mut is_goal: impl FnMut(&S) -> bool,
    ) -> Result<Pause, SearchError>
    where
        I: IntoIterator<Item: Successor<State = S, Cost = C, Arc = A>>,
    {
        let result = self.try_run(
            steps,
            |state| Ok(successors(state)),
            |state| Ok(heuristic(state)),
            |state| Ok(is_goal(state)),
        );
        result.map_err(|error| match error {
            RunError::Closure(error) | RunError::Search(error) => error,
        })
    }

    /// As [`run`](Self::run), with closures that may fail. Nothing is lost if one does: the next run
    /// begins with the expansion that failed.
    pub fn try_run<I, E>(
        &mut self,
        steps: usize,
        successors: impl FnMut(&S) -> Result<I, E>,
        heuristic: impl FnMut(&S) -> Result<C, E>,
        is_goal: impl FnMut(&S) -> Result<bool, E>,
    ) -> Result<Pause, RunError<E>>
    where
        I: IntoIterator<Item: Successor<State = S, Cost = C, Arc = A>>,
    {
        let wants_all_paths = self.notes.ties.is_some();
        let rules = &mut Closures::new(successors, heuristic, is_goal, &mut self.notes);
        while let Some(start) = self.starts.last() {
            let h = rules.estimate(start)?;
            let start = self.starts.swap_remove(self.starts.len() - 1);
            self.tree.open_start(start, None, h, rules)?;
        }
        let end = self.tree.expanded.saturating_add(steps as u64);
        loop {
            return Ok(match self.tree.run(end - self.tree.expanded, rules)? {
                Halt::Paused => Pause::OutOfSteps,
                Halt::Goal(goal) if wants_all_paths => {
                    self.tree.ceiling = Some(self.tree.arena.nodes[goal as usize].g);
                    self.goals.push(goal);
                    continue;
                }
                Halt::Goal(goal) => {
                    self.goals = vec![goal];
                    Pause::Goal
                }
                _ if self.has_all_paths => Pause::Exhausted,
                _ if wants_all_paths && !self.goals.is_empty() => {
                    self.has_all_paths = true;
                    Pause::Goal
                }
                Halt::Ceiling => Pause::Ceiling,
                Halt::Exhausted => Pause::Exhausted,
            });
        }
    }

    /// Settles every state that can be reached, or that lies within the
    /// [ceiling](Self::set_ceiling). This is Dijkstra's algorithm.
    ///
    /// ```
    /// let mut search = starloom::ResumableSearch::new([1_u32]);
    /// search.set_ceiling(3);
    /// search.settle_all(|&n| [(n + 1, 1), (n * 3, 2)])?;
    /// assert_eq!((search.cost_to(&6), search.cost_to(&5)), (Some(3), None));
    /// assert_eq!(search.settled().count(), 5);
    /// # Ok::<(), starloom::SearchError>(())
    /// ```
    #[doc(alias = "distances", alias = "flood")]
    pub fn settle_all<I>(&mut self, successors: impl FnMut(&S) -> I) -> Result<Pause, SearchError>
    where
        I: IntoIterator<Item: Successor<State = S, Cost = C, Arc = A>>,
    {
        self.run(usize::MAX, successors, |_| C::default(), |_| false)
    }

    /// The cost of a settled state.
    pub fn cost_to(&self, state: &S) -> Option<C> {
        Some(self.tree.arena.nodes[self.settled_node(state)? as usize].g)
    }

    /// Each settled state with its cost and its parent, in the order in which they were first
    /// reached. A start has no parent.
    pub fn settled(&self) -> impl Iterator<Item = (&S, C, Option<&S>)> {
        let nodes = &self.tree.arena.nodes;
        let settled = (0..)
            .zip(nodes)
            .filter(|&(index, _)| self.tree.is_settled(index));
        settled.map(|(_, node)| {
            let parent = nodes.get(node.parent as usize).map(|parent| &parent.state);
            (&node.state, node.g, parent)
        })
    }

    /// A cost that no path to a goal is below, but for the goals found already.
    pub fn lower_bound(&self) -> C {
        self.tree.lower_bound
    }

    /// The expansions of all runs so far.
    pub fn expanded(&self) -> u64 {
        self.tree.expanded
    }

    fn settled_node(&self, state: &S) -> Option<NodeIndex> {
        let node = self.tree.arena.find(ShortHash::of(state), state).ok();
        node.filter(|&node| self.tree.is_settled(node))
    }
}

impl<S, C: PathCost, A> fmt::Debug for ResumableSearch<S, C, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResumableSearch")
            .field("expanded", &self.tree.expanded)
            .field("lower_bound", &self.tree.lower_bound)
            .finish_non_exhaustive()
    }
}
