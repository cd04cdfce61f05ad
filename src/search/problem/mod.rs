//! One query in one direction, as the engines see it.

mod blocks;
pub(crate) mod custom;
pub(crate) mod erased;
pub(crate) mod graph;
pub(crate) mod grid;
pub(crate) mod tiles;

use crate::cost::{Cost, Encoding};
use crate::partition::PartitionKeys;
use crate::store::bucket_queue::Buckets;
use crate::store::private_map::Storable;
use crate::store::table::{LabelTable, Store, TableLayout};

/// Which way a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SearchDirection {
    Forward,
    /// From the goal, over reversed arcs.
    Backward,
}

impl SearchDirection {
    /// Of two things that belong to the two directions: this direction's, and then the other's.
    /// For a query's two ends, that is where this direction starts and where it ends.
    pub(crate) fn own_and_other<S>(self, forward: S, backward: S) -> (S, S) {
        match self {
            Self::Forward => (forward, backward),
            Self::Backward => (backward, forward),
        }
    }
}

/// The magnitude of a space's costs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CostScale {
    pub(crate) encoding: Encoding,
    pub(crate) typical_arc: Cost,
    /// Buckets that are narrow enough to cause few re-expansions, and wide enough to be seldom
    /// empty.
    pub(crate) buckets: Buckets,
}

/// Receives a state's successors, each with the cost of the whole path to it.
pub(crate) trait Visitor<S, L> {
    fn visit(&mut self, state: S, g: Cost, parent: L);

    /// Whether the successor may be of use, so that a problem can skip it cheaply. The problem may
    /// visit unwanted successors all the same.
    fn wants(&self, _state: &S, _g: Cost) -> bool {
        true
    }

    /// Visits a successor without the check of `wants`, which has passed or is to be skipped.
    #[inline(always)]
    fn visit_wanted(&mut self, state: S, g: Cost, parent: L) {
        self.visit(state, g, parent);
    }

    /// Visits the successor if `is_legal`, so that a problem need not branch on whether a move
    /// exists. The state must be in range either way.
    #[inline(always)]
    fn visit_if(&mut self, is_legal: bool, state: S, g: Cost, parent: L) {
        if is_legal {
            self.visit(state, g, parent);
        }
    }
}

impl<S, L, F: FnMut(S, Cost, L)> Visitor<S, L> for F {
    #[inline(always)]
    fn visit(&mut self, state: S, g: Cost, parent: L) {
        self(state, g, parent);
    }
}

/// One query in one direction: starts, a goal test, successors and estimates.
///
/// An estimate must be at most the encoding's `max_g`. A successor's g must be at most one above
/// the encoding's `max_path`; that value stands for any greater cost.
pub(crate) trait Problem: PartitionKeys<Self::State> + Sync {
    type State: Storable;
    /// What it takes to get from a state back to its parent.
    type Parent: Storable;
    type Store: Store<Self::State, Self::Parent>;

    /// The start states, each with an arbitrary parent.
    fn starts(&self) -> Vec<(Self::State, Self::Parent)>;

    fn is_goal(&self, state: &Self::State) -> bool;

    fn estimate(&self, state: &Self::State) -> Cost;

    /// The estimate for a state that the search in the other direction has generated.
    #[inline(always)]
    fn estimate_foreign(&self, state: &Self::State) -> Cost {
        self.estimate(state)
    }

    /// Visits the successors of a state that was reached at cost `g`.
    fn expand(
        &self,
        state: &Self::State,
        g: Cost,
        visitor: &mut impl Visitor<Self::State, Self::Parent>,
    );

    fn parent_state(&self, state: &Self::State, parent: Self::Parent) -> Self::State;

    fn encoding(&self) -> Encoding {
        Encoding::Ticks
    }

    /// The cost of the arc from the parent as the space gave it, if `Parent` keeps that.
    fn given_cost(&self, _parent: &Self::Parent) -> Option<Cost> {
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
    fn prefetch(&self, _state: &Self::State, _table: &impl LabelTable<Self::State, Self::Parent>) {}

    /// Starts to load what the labelling of this state will touch.
    fn prefetch_successor(
        &self,
        _state: &Self::State,
        _table: &impl LabelTable<Self::State, Self::Parent>,
    ) {
    }

    /// The state's number in the [`TableLayout`]; 0 if states are not numbered.
    fn index(&self, _state: &Self::State) -> usize {
        0
    }

    fn layout(&self) -> TableLayout {
        TableLayout::default()
    }

    /// Whether a number of the layout stands for a state.
    #[cfg(feature = "mpi")]
    fn exists(&self, _state: &Self::State) -> bool {
        true
    }

    /// Whether the problem has met a cost that it cannot use, so that the search must end.
    fn has_failed(&self) -> bool {
        false
    }
}
