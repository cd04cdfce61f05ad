//! A user's [`Space`] as a [`SearchTree`](super::SearchTree) sees it.

use rustc_hash::FxHashMap;

use super::{SearchRules, Successor, TreeOf};
use crate::SearchError;
use crate::cost::{Cost, Encoding, MAX_COST};
use crate::search::problem::custom::costs::CostConverter;
use crate::search::problem::custom::successors::digest_of;
use crate::space::Space;
use crate::space::custom::Widen;
use crate::store::arena::NodeIndex;
use crate::sync::charge;

/// It is boxed so that the result of each step stays small.
type Failure = Box<SearchError>;
type Arcs<W> = Vec<(<W as Space>::State, <W as Space>::Cost)>;

/// Whether a space gives the same successors each time. [`Space::successors`] says how that is found.
enum Answers<W: Space> {
    Unknown,
    Repeated,
    /// It does not, so these are kept.
    Once(FxHashMap<W::State, Arcs<W>>),
}

pub(super) struct SpaceRules<'a, W: Space> {
    space: &'a W,
    costs: &'a CostConverter,
    /// The heuristic's factor: 0 if it is not used.
    weight: f64,
    answers: Answers<W>,
}

impl<'a, W: Space> SpaceRules<'a, W> {
    pub(super) fn new(space: &'a W, costs: &'a CostConverter, weight: f64) -> Self {
        Self {
            space,
            costs,
            weight,
            answers: Answers::Unknown,
        }
    }

    /// Whether the space may be asked about a state ahead of its turn, and so perhaps twice.
    pub(super) fn can_speculate(&self) -> bool {
        matches!(self.answers, Answers::Repeated)
    }

    /// For integers the compiler knows the answer.
    #[inline(always)]
    fn encoding(&self) -> Encoding {
        match W::Cost::IS_FLOAT {
            true => self.costs.encoding(),
            false => Encoding::Ticks,
        }
    }

    /// The successors of a state, while the space is not known to repeat its answers.
    #[inline(never)]
    fn ask_with_care(&mut self, state: &W::State) -> Arcs<W> {
        let space = self.space;
        let ask = || {
            let mut arcs = Vec::with_capacity(8);
            space.successors(state, &mut |next, cost| arcs.push((next, cost)));
            arcs
        };
        if let Answers::Once(kept) = &mut self.answers {
            return kept.entry(state.clone()).or_insert_with(ask).clone();
        }
        // The first state with successors is a start. No path to it is cheaper than the empty one,
        // so it is never expanded again, and its answer need not be kept.
        let (arcs, mut difference) = (ask(), 0_u64);
        if !arcs.is_empty() {
            space.successors(state, &mut |next, cost| {
                difference = difference.wrapping_add(digest_of(&next, cost.widen()));
            });
            for (next, cost) in &arcs {
                difference = difference.wrapping_sub(digest_of(next, cost.widen()));
            }
            self.answers = match difference {
                0 => Answers::Repeated,
                _ => Answers::Once(FxHashMap::default()),
            };
        }
        arcs
    }
}

/// A clone may be asked for successors only if the space [can speculate](SpaceRules::can_speculate).
impl<W: Space> Clone for SpaceRules<'_, W> {
    fn clone(&self) -> Self {
        let answers = Answers::Repeated;
        Self { answers, ..*self }
    }
}

impl<W: Space> SearchRules for SpaceRules<'_, W> {
    type State = W::State;
    type Cost = Cost;
    /// The arc's cost as the space gave it.
    type Arc = W::Cost;
    type Error = Failure;

    #[inline(always)]
    fn is_goal(&mut self, state: &W::State) -> Result<bool, Failure> {
        Ok(self.space.is_goal(state))
    }

    #[inline(always)]
    fn successors(
        &mut self,
        state: &W::State,
        g: Cost,
        mut visit: impl FnMut(W::State, Cost, W::Cost),
    ) -> Result<(), Failure> {
        // All that is open is as dear as this, so the answer depends on what cannot be represented.
        if g > self.encoding().max_g() {
            return Err(SearchError::CostOverflow.into());
        }
        charge!(PuzzleExpansion);
        let (costs, mut invalid) = (self.costs, None);
        // `identity` only gives the attribute a place where it is allowed.
        let mut add = std::convert::identity(
            #[inline(always)]
            |next, cost: W::Cost| {
                let g = match cost.widen() {
                    Some(given) if !W::Cost::IS_FLOAT && given <= MAX_COST => g + given,
                    Some(given) => costs.add_arc(g, given),
                    None => return invalid = invalid.or(Some(cost)),
                };
                visit(next, g, cost);
            },
        );
        if self.can_speculate() {
            self.space.successors(state, &mut add);
        } else {
            for (next, cost) in self.ask_with_care(state) {
                add(next, cost);
            }
        }
        invalid.map_or(Ok(()), |cost| Err(costs.bad_cost("cost", &cost).into()))
    }

    #[inline(always)]
    fn relax_arcs(&mut self, tree: &mut TreeOf<Self>, parent: NodeIndex) -> Result<bool, Failure> {
        // The arena may move while the space still reads the state, so this needs a clone. That is
        // cheap only for a state that owns nothing.
        if std::mem::needs_drop::<W::State>() {
            return Ok(false);
        }
        let node = &tree.arena.nodes[parent as usize];
        let (state, g, mut rules, mut failure) = (node.state.clone(), node.g, self.clone(), None);
        self.successors(
            &state,
            g,
            #[inline(always)]
            |next, g, arc| {
                if let Err(error) =
                    tree.relax(parent, Successor::new(next, g, arc), None, &mut rules)
                {
                    failure.get_or_insert(error);
                }
            },
        )?;
        failure.map_or(Ok(true), Err)
    }

    #[inline(always)]
    fn estimate(&mut self, state: &W::State) -> Result<Cost, Failure> {
        if self.weight == 0.0 {
            return Ok(0);
        }
        let estimate = self.space.heuristic(state);
        let h = match estimate.widen() {
            None => return Err(self.costs.bad_cost("estimate", &estimate).into()),
            Some(given) if !W::Cost::IS_FLOAT => given.min(MAX_COST),
            Some(given) => self.costs.round_estimate(given),
        };
        Ok(match self.weight > 1.0 {
            true => self.encoding().weighted(h, self.weight),
            false => h,
        })
    }

    #[inline(always)]
    fn f(&self, g: Cost, h: Cost) -> Result<Cost, Failure> {
        Ok(self.encoding().f(g, h))
    }
}
