//! One query in one direction, as the engines see it.

mod blocks;
pub(crate) mod erased;
pub(crate) mod graph;
pub(crate) mod grid;

use crate::cost::{Cost, Encoding};
use crate::partition::Keys;
use crate::store::hashed::Key;
use crate::store::open::Buckets;
use crate::store::table::{Layout, Store, Table};

/// Which way a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heading {
    Forward,
    /// From the goal, over reversed arcs.
    Backward,
}

impl Heading {
    /// Where a search with this heading starts and ends.
    pub(crate) fn ends<S>(self, from: S, to: S) -> (S, S) {
        match self {
            Self::Forward => (from, to),
            Self::Backward => (to, from),
        }
    }
}

/// The size of a space's costs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    pub(crate) encoding: Encoding,
    pub(crate) typical_arc: Cost,
    /// Fine enough to cause few re-expansions, and coarse enough to be seldom empty.
    pub(crate) buckets: Buckets,
}

/// Receives a state's successors, each with the cost of the whole path to it.
pub(crate) trait Visitor<S, L> {
    fn visit(&mut self, state: S, g: Cost, link: L);

    /// Lets a space leave out successors cheaply. It may visit unwanted ones all the same.
    #[inline(always)]
    fn wants(&self, _state: &S, _g: Cost) -> bool {
        true
    }

    /// For a successor that `wants` has accepted, or is not to be asked about.
    #[inline(always)]
    fn visit_wanted(&mut self, state: S, g: Cost, link: L) {
        self.visit(state, g, link);
    }

    /// For a space that offers moves without first branching on whether they exist. The state must
    /// be in range either way.
    #[inline(always)]
    fn visit_if(&mut self, is_legal: bool, state: S, g: Cost, link: L) {
        if is_legal {
            self.visit(state, g, link);
        }
    }
}

impl<S, L, F: FnMut(S, Cost, L)> Visitor<S, L> for F {
    #[inline(always)]
    fn visit(&mut self, state: S, g: Cost, link: L) {
        self(state, g, link);
    }
}

/// An estimate is at most the encoding's `max_g`. A successor's g is at most one above its
/// `max_path`, which stands for any greater cost.
pub(crate) trait Problem: Keys<Self::State> + Sync {
    type State: Key;
    /// What it takes to get from a state back to its parent.
    type Link: Key;
    type Store: Store<Self::State, Self::Link>;

    /// Each with any link.
    fn starts(&self) -> Vec<(Self::State, Self::Link)>;

    fn is_goal(&self, state: &Self::State) -> bool;

    fn estimate(&self, state: &Self::State) -> Cost;

    /// The estimate for a state that the search in the other direction has made.
    #[inline(always)]
    fn estimate_foreign(&self, state: &Self::State) -> Cost {
        self.estimate(state)
    }

    /// Visits the successors of a state that was reached at cost `g`.
    fn expand(
        &self,
        state: &Self::State,
        g: Cost,
        visitor: &mut impl Visitor<Self::State, Self::Link>,
    );

    fn parent(&self, state: &Self::State, link: Self::Link) -> Self::State;

    #[inline(always)]
    fn encoding(&self) -> Encoding {
        Encoding::Ticks
    }

    /// The cost of a link's arc as the space gave it, if links keep that.
    fn given_cost(&self, _link: &Self::Link) -> Option<Cost> {
        None
    }

    /// The cost of the cheapest arc between two states of a path.
    fn arc_cost(&self, from: &Self::State, to: &Self::State) -> Option<Cost> {
        let mut least = None::<Cost>;
        self.expand(from, 0, &mut |next, cost: Cost, _| {
            if next == *to {
                least = Some(least.map_or(cost, |least| least.min(cost)));
            }
        });
        least
    }

    /// Starts to load what the expansion of this state will touch.
    #[inline(always)]
    fn prefetch(&self, _state: &Self::State, _table: &impl Table<Self::State, Self::Link>) {}

    /// Starts to load what the labelling of this state will touch.
    #[inline(always)]
    fn prefetch_successor(
        &self,
        _state: &Self::State,
        _table: &impl Table<Self::State, Self::Link>,
    ) {
    }

    /// The state's place in the layout; 0 where there is none.
    #[inline(always)]
    fn index(&self, _state: &Self::State) -> usize {
        0
    }

    fn layout(&self) -> Layout {
        Layout::default()
    }

    /// Whether a number of the layout stands for a state.
    #[cfg(feature = "mpi")]
    fn exists(&self, _state: &Self::State) -> bool {
        true
    }

    /// Whether it has met a cost that it cannot use, so that the search must end.
    fn has_failed(&self) -> bool {
        false
    }
}
