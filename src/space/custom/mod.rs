//! State spaces of your own.

mod arc_cost;

use std::hash::Hash;

pub use arc_cost::ArcCost;
pub(crate) use arc_cost::Widen;

/// A state space and a query in it. For a short one, see [`from_fns`].
///
/// ```
/// use starloom::space::Space;
///
/// /// From 1 to a number, by adding one or doubling.
/// struct Reach(u32);
///
/// impl Space for Reach {
///     type State = u32;
///     type Cost = u8;
///
///     fn starts(&self) -> Vec<u32> {
///         vec![1]
///     }
///     fn successors(&self, &n: &u32, visit: &mut dyn FnMut(u32, u8)) {
///         visit(n + 1, 1);
///         visit(n * 2, 1);
///     }
///     fn is_goal(&self, &n: &u32) -> bool {
///         n == self.0
///     }
/// }
///
/// let outcome = starloom::Searcher::default().solve(&Reach(100))?;
/// assert_eq!(outcome.cost, Some(8));
/// # Ok::<(), starloom::SearchError>(())
/// ```
#[doc(alias = "problem", alias = "domain", alias = "implicit graph")]
pub trait Space: Sync {
    /// Equal states must have the same successors and estimate.
    type State: Clone + Eq + Hash + Send + Sync + 'static;
    /// An integer or a float, never negative.
    type Cost: ArcCost;

    /// Where a path may begin.
    fn starts(&self) -> Vec<Self::State>;

    /// Calls `visit` with each state one move away, and the cost of the move.
    ///
    /// A search may ask about a state more than once. It asks twice at its first expansion, to see
    /// whether the answers agree. If they differ, it asks about each state only once, and keeps the
    /// answers.
    fn successors(&self, state: &Self::State, visit: &mut dyn FnMut(Self::State, Self::Cost));

    /// Whether a path may end here.
    fn is_goal(&self, state: &Self::State) -> bool;

    /// An estimate of the cost to the nearest goal. The path is the cheapest if it never
    /// overestimates, which the search cannot check.
    fn heuristic(&self, _state: &Self::State) -> Self::Cost {
        Self::Cost::default()
    }

    /// Whether the estimate never falls by more than the cost of a move. An estimate that is always
    /// zero is consistent. Two-sided engines refuse a space that returns false.
    fn is_consistent(&self) -> bool {
        false
    }

    /// A number that many neighbouring states share, such as a block of a map. Under
    /// [`Partition::AbstractZobrist`](crate::Partition) they get one owner, and need not be sent.
    fn region(&self, _state: &Self::State) -> Option<u64> {
        None
    }
}

/// A [`Space`] made by [`from_fns`].
#[derive(Clone, Debug)]
pub struct FnSpace<S, N, H, G> {
    starts: Vec<S>,
    successors: N,
    heuristic: H,
    is_goal: G,
    is_consistent: bool,
}

/// A space from its starts and three closures, which mean what [`Space`]'s methods do.
///
/// ```
/// let line = starloom::space::from_fns(
///     [0_i32, 20],
///     |&x| [(x - 1, 0.5), (x + 1, 0.5)],
///     |&x| f64::from(x.abs_diff(14)) / 2.0,
///     |&x| x == 14,
/// );
/// let outcome = starloom::Searcher::default().solve(&line)?;
/// assert_eq!((outcome.path[0], outcome.cost), (20, Some(3.0)));
/// # Ok::<(), starloom::SearchError>(())
/// ```
pub fn from_fns<S, C, I, N, H, G>(
    starts: impl IntoIterator<Item = S>,
    successors: N,
    heuristic: H,
    is_goal: G,
) -> FnSpace<S, N, H, G>
where
    I: IntoIterator<Item = (S, C)>,
    N: Fn(&S) -> I,
    H: Fn(&S) -> C,
    G: Fn(&S) -> bool,
{
    FnSpace {
        starts: starts.into_iter().collect(),
        successors,
        heuristic,
        is_goal,
        is_consistent: false,
    }
}

impl<S, N, H, G> FnSpace<S, N, H, G> {
    /// Promises that the heuristic [is consistent](Space::is_consistent).
    #[must_use]
    pub fn consistent(mut self) -> Self {
        self.is_consistent = true;
        self
    }
}

impl<S, C, I, N, H, G> Space for FnSpace<S, N, H, G>
where
    S: Clone + Eq + Hash + Send + Sync + 'static,
    C: ArcCost,
    I: IntoIterator<Item = (S, C)>,
    N: Fn(&S) -> I + Sync,
    H: Fn(&S) -> C + Sync,
    G: Fn(&S) -> bool + Sync,
{
    type State = S;
    type Cost = C;

    fn starts(&self) -> Vec<S> {
        self.starts.clone()
    }

    #[inline(always)]
    fn successors(&self, state: &S, visit: &mut dyn FnMut(S, C)) {
        for (next, cost) in (self.successors)(state) {
            visit(next, cost);
        }
    }

    fn is_goal(&self, state: &S) -> bool {
        (self.is_goal)(state)
    }

    fn heuristic(&self, state: &S) -> C {
        (self.heuristic)(state)
    }

    fn is_consistent(&self) -> bool {
        self.is_consistent
    }
}
