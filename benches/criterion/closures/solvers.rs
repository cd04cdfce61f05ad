//! The searches that take a job's closures.

use std::cmp::Ordering;
use std::hash::Hash;
use std::iter::Sum;
use std::ops::Add;

use pathfinding::num_traits::Zero;
use starloom::ResumableSearch;
use starloom::resumable::PathCost;
use starloom::space::ArcCost;

#[derive(Clone, Copy, Debug)]
pub enum Solver {
    Pathfinding,
    /// `find_path`, as on a machine with so many cores.
    FindPath(usize),
    Resumable,
}

/// What some searches found and did. A search that finds no path adds no cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    pub cost: f64,
    pub expanded: u64,
}

impl Sum for Totals {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, one| Self {
            cost: sum.cost + one.cost,
            expanded: sum.expanded + one.expanded,
        })
    }
}

/// A cost as `pathfinding` takes it, and the plain number that we take.
pub trait JobCost: Copy + Ord + Zero {
    type Plain: ArcCost + PathCost + Into<f64>;
    fn plain(self) -> Self::Plain;
    fn total(total: <Self::Plain as ArcCost>::Total) -> f64;
}

impl Solver {
    pub fn solve<S, C: JobCost, I: IntoIterator<Item = (S, C)>>(
        self,
        start: S,
        successors: impl Fn(&S) -> I + Sync,
        heuristic: impl Fn(&S) -> C + Sync,
        is_goal: impl Fn(&S) -> bool + Sync,
    ) -> Totals
    where
        S: Clone + Eq + Hash + Send + Sync + 'static,
    {
        let plain = |state: &S| {
            successors(state)
                .into_iter()
                .map(|(it, cost)| (it, cost.plain()))
        };
        let estimate = |state: &S| heuristic(state).plain();
        let (cost, expanded) = match self {
            Self::Pathfinding => {
                let mut expanded = 0;
                let counted = |state: &S| {
                    expanded += 1;
                    successors(state)
                };
                let found = pathfinding::prelude::astar(&start, counted, &heuristic, is_goal);
                (found.map(|(_, cost)| cost.plain().into()), expanded)
            }
            Self::FindPath(cores) => {
                starloom::sync::assume_cores(cores);
                let found = starloom::find_path(start, plain, estimate, is_goal).unwrap();
                (found.cost.map(C::total), found.expanded())
            }
            Self::Resumable => {
                let mut search = ResumableSearch::new([start]);
                search.run(usize::MAX, plain, estimate, is_goal).unwrap();
                (
                    search.path().map(|path| path.cost.into()),
                    search.expanded(),
                )
            }
        };
        let cost = cost.unwrap_or(0.0);
        Totals { cost, expanded }
    }
}

impl JobCost for u32 {
    type Plain = u32;

    fn plain(self) -> u32 {
        self
    }

    fn total(total: u64) -> f64 {
        total as f64
    }
}

/// A float with the total order that `pathfinding` needs.
#[derive(Clone, Copy, PartialEq)]
pub struct Float(pub f64);

impl JobCost for Float {
    type Plain = f64;

    fn plain(self) -> f64 {
        self.0
    }

    fn total(total: f64) -> f64 {
        total
    }
}

impl Eq for Float {}

impl Ord for Float {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.partial_cmp(&other.0).unwrap()
    }
}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for Float {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Zero for Float {
    fn zero() -> Self {
        Self(0.0)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0.0
    }
}
