//! Turns a user's [`Space`] into a [`Problem`].

pub(crate) mod costs;
pub(crate) mod successors;

use successors::Successors;

use crate::cost::{Cost, Encoding};
use crate::mix;
use crate::partition::PartitionKeys;
use crate::search::problem::{Problem, Visitor};
use crate::space::Space;
use crate::store::private_map::HashStore;
use crate::sync::charge;

/// The parent, and the cost of the arc from it as the space gave it. So a path's cost is known
/// without asking the space again.
pub(crate) type Parent<S> = (S, Cost);

pub(crate) struct Adapter<'a, W: Space> {
    pub(crate) successors: &'a Successors<'a, W>,
    pub(crate) is_informed: bool,
}

impl<W: Space> Problem for Adapter<'_, W> {
    type State = W::State;
    type Parent = Parent<W::State>;
    type Store = HashStore<W::State, Self::Parent>;

    fn starts(&self) -> Vec<(W::State, Self::Parent)> {
        let starts = self.successors.space.starts().into_iter();
        starts.map(|start| (start.clone(), (start, 0))).collect()
    }

    fn is_goal(&self, state: &W::State) -> bool {
        self.successors.space.is_goal(state)
    }

    fn estimate(&self, state: &W::State) -> Cost {
        if !self.is_informed {
            return 0;
        }
        let Successors { space, costs, .. } = self.successors;
        costs.estimate(space.heuristic(state))
    }

    fn expand(
        &self,
        state: &W::State,
        g: Cost,
        visitor: &mut impl Visitor<W::State, Self::Parent>,
    ) {
        charge!(PuzzleExpansion);
        let costs = self.successors.costs;
        self.successors.of(state, |next, given| {
            visitor.visit(next, costs.add_arc(g, given), (state.clone(), given));
        });
    }

    fn parent_state(&self, _: &W::State, (parent, _): Self::Parent) -> W::State {
        parent
    }

    fn encoding(&self) -> Encoding {
        self.successors.costs.encoding()
    }

    fn given_cost(&self, &(_, given): &Self::Parent) -> Option<Cost> {
        Some(given)
    }

    fn has_failed(&self) -> bool {
        self.successors.costs.has_failed()
    }
}

impl<W: Space> PartitionKeys<W::State> for Adapter<'_, W> {
    fn number(&self, state: &W::State) -> u64 {
        mix::mix(mix::hash_of(state))
    }

    fn numbers(&self) -> Option<u64> {
        None
    }

    fn zobrist(&self, state: &W::State) -> u32 {
        self.number(state) as u32
    }

    fn abstract_zobrist(&self, state: &W::State) -> u32 {
        let region = self.successors.space.region(state);
        region.map_or_else(|| self.zobrist(state), |region| mix::mix(region) as u32)
    }
}
