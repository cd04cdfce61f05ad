//! The closures of one run, as a [`SearchTree`](crate::search::tree::SearchTree) sees them.

use std::fmt::Debug;
use std::hash::Hash;
use std::marker::PhantomData;

use rustc_hash::FxHashMap;

use super::PathCost;
use crate::SearchError;
use crate::search::tree::path_cost::checked_add;
use crate::search::tree::{self, SearchRules, TreeOf};
use crate::store::arena::{NO_PARENT, NodeIndex};

/// One move: `(state, cost)`, or `(state, cost, arc)` with data that a [`Path`](super::Path) gives
/// back, such as the name of the move.
pub trait Successor {
    /// Where it leads.
    type State;
    /// What it costs.
    type Cost;
    /// Its data.
    type Arc;

    /// The three parts.
    fn into_parts(self) -> (Self::State, Self::Cost, Self::Arc);
}

impl<S, C> Successor for (S, C) {
    type State = S;
    type Cost = C;
    type Arc = ();

    fn into_parts(self) -> (S, C, ()) {
        (self.0, self.1, ())
    }
}

impl<S, C, A> Successor for (S, C, A) {
    type State = S;
    type Cost = C;
    type Arc = A;

    fn into_parts(self) -> Self {
        self
    }
}

/// Why [`try_run`](super::ResumableSearch::try_run) failed.
#[derive(Debug, thiserror::Error)]
pub enum RunError<E> {
    /// A closure returned this.
    #[error(transparent)]
    Closure(E),
    /// The search could not use what the closures gave.
    #[error(transparent)]
    Search(#[from] SearchError),
}

/// The cost and the data of the arc from a node's parent. A start has none.
pub(super) type KeptArc<C, A> = Option<(C, A)>;
/// For a node, its parents after the first that reach it at the same cost.
pub(super) type Ties<C, A> = FxHashMap<NodeIndex, Vec<(NodeIndex, KeptArc<C, A>)>>;

/// What a search notes besides its tree.
pub(super) struct Notes<C, A> {
    /// The first node with the least estimate.
    pub(super) closest: Option<(NodeIndex, C)>,
    /// `None` unless all paths are wanted.
    pub(super) ties: Option<Ties<C, A>>,
}

impl<C, A> Default for Notes<C, A> {
    fn default() -> Self {
        Self {
            closest: None,
            ties: None,
        }
    }
}

pub(super) struct Closures<'a, S, C, A, N, H, G> {
    successors: N,
    heuristic: H,
    is_goal: G,
    notes: &'a mut Notes<C, A>,
    states: PhantomData<fn(&S)>,
}

impl<'a, S, C, A, N, H, G> Closures<'a, S, C, A, N, H, G> {
    pub(super) fn new(successors: N, heuristic: H, is_goal: G, notes: &'a mut Notes<C, A>) -> Self {
        Self {
            successors,
            heuristic,
            is_goal,
            notes,
            states: PhantomData,
        }
    }
}

impl<S, C, A, I, E, N, H, G> SearchRules for Closures<'_, S, C, A, N, H, G>
where
    S: Eq + Hash,
    C: PathCost,
    I: IntoIterator<Item: Successor<State = S, Cost = C, Arc = A>>,
    N: FnMut(&S) -> Result<I, E>,
    H: FnMut(&S) -> Result<C, E>,
    G: FnMut(&S) -> Result<bool, E>,
{
    type State = S;
    type Cost = C;
    type Arc = KeptArc<C, A>;
    type Error = RunError<E>;

    #[inline]
    fn is_goal(&mut self, state: &S) -> Result<bool, RunError<E>> {
        (self.is_goal)(state).map_err(RunError::Closure)
    }

    #[inline]
    fn successors(
        &mut self,
        state: &S,
        g: C,
        mut visit: impl FnMut(S, C, Self::Arc),
    ) -> Result<(), RunError<E>> {
        for successor in (self.successors)(state).map_err(RunError::Closure)? {
            let (next, g, arc) = reached(g, successor)?;
            visit(next, g, arc);
        }
        Ok(())
    }

    #[inline(always)]
    fn relax_arcs(
        &mut self,
        tree: &mut TreeOf<Self>,
        parent: NodeIndex,
    ) -> Result<bool, RunError<E>> {
        let node = &tree.arena.nodes[parent as usize];
        let (g, successors) = (node.g, (self.successors)(&node.state));
        for successor in successors.map_err(RunError::Closure)? {
            let (next, g, arc) = reached(g, successor)?;
            tree.relax(parent, tree::Successor::new(next, g, arc), None, self)?;
        }
        Ok(true)
    }

    #[inline]
    fn estimate(&mut self, state: &S) -> Result<C, RunError<E>> {
        let estimate = (self.heuristic)(state).map_err(RunError::Closure)?;
        Ok(checked("estimate", estimate)?)
    }

    #[inline]
    fn f(&self, g: C, h: C) -> Result<C, RunError<E>> {
        Ok(sum(g, h)?)
    }

    #[inline]
    fn opened(&mut self, node: NodeIndex, h: C) {
        if self.notes.closest.is_none_or(|(_, least)| h < least) {
            self.notes.closest = Some((node, h));
        }
        if let Some(ties) = &mut self.notes.ties {
            ties.remove(&node);
        }
    }

    #[inline]
    fn tied(&mut self, node: NodeIndex, parent: NodeIndex, arc: Self::Arc) {
        if let Some(ties) = self.notes.ties.as_mut().filter(|_| parent != NO_PARENT) {
            // A parent's arcs come one after another, also when its expansion is made again after an
            // error. Only the first is kept.
            let parents = ties.entry(node).or_default();
            if parents.last().is_none_or(|&(last, _)| last != parent) {
                parents.push((parent, arc));
            }
        }
    }
}

/// Where a move leads from a state of cost `g`, and at what cost.
#[inline(always)]
fn reached<S, C: PathCost, A>(
    g: C,
    successor: impl Successor<State = S, Cost = C, Arc = A>,
) -> Result<(S, C, KeptArc<C, A>), SearchError> {
    let (next, cost, arc) = successor.into_parts();
    Ok((next, sum(g, checked("cost", cost)?)?, Some((cost, arc))))
}

#[inline(always)]
fn checked<C: PathCost>(what: &'static str, cost: C) -> Result<C, SearchError> {
    #[cold]
    fn refuse(what: &'static str, value: &dyn Debug) -> SearchError {
        let value = format!("{value:?}");
        SearchError::NegativeCost { what, value }
    }
    match cost >= C::default() {
        true => Ok(cost),
        false => Err(refuse(what, &cost)),
    }
}

#[inline(always)]
pub(super) fn sum<C: PathCost>(one: C, other: C) -> Result<C, SearchError> {
    #[cold]
    fn refuse(one: &dyn Debug, other: &dyn Debug) -> SearchError {
        SearchError::SumOverflow(format!("{one:?} + {other:?}"))
    }
    checked_add(one, other).ok_or_else(|| refuse(&one, &other))
}
