//! The paths that a [`ResumableSearch`] has found.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::closures::KeptArc;
use super::{PathCost, ResumableSearch};
use crate::store::arena::{NO_PARENT, NodeIndex};

/// A path from a start.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Path<S, C, A = ()> {
    /// Its states, both ends included.
    pub states: Vec<S>,
    /// The data of the arcs between them, as the successors gave it.
    pub arcs: Vec<A>,
    /// The costs of those arcs.
    pub arc_costs: Vec<C>,
    /// Their sum.
    pub cost: C,
}

impl<S: Clone, C: PathCost, A: Clone> Path<S, C, A> {
    fn new<'a>(steps: impl Iterator<Item = (&'a S, &'a KeptArc<C, A>)>) -> Self
    where
        S: 'a,
        A: 'a,
    {
        let mut path = Self {
            states: Vec::new(),
            arcs: Vec::new(),
            arc_costs: Vec::new(),
            cost: C::default(),
        };
        for (state, arc) in steps {
            path.states.push(state.clone());
            if let Some((cost, arc)) = arc {
                // The sum is at most the g of the last state, so it fits.
                path.cost = path.cost + *cost;
                path.arc_costs.push(*cost);
                path.arcs.push(arc.clone());
            }
        }
        path
    }
}

impl<S: Clone + Eq + Hash, C: PathCost, A: Clone> ResumableSearch<S, C, A> {
    /// The path to the goal that it found last.
    pub fn path(&self) -> Option<Path<S, C, A>> {
        Some(self.path_to_node(*self.goals.last()?))
    }

    /// The path to a settled state.
    pub fn path_to(&self, state: &S) -> Option<Path<S, C, A>> {
        Some(self.path_to_node(self.settled_node(state)?))
    }

    /// The path to the state that came closest to a goal: the first with the least estimate of all
    /// that it has reached. It is `None` before the first run.
    #[doc(alias = "partial path")]
    pub fn path_to_closest(&self) -> Option<Path<S, C, A>> {
        Some(self.path_to_node(self.notes.closest?.0))
    }

    /// Every cheapest path to a goal, once a search [`for_all_paths`](Self::for_all_paths) has
    /// paused at one. Each sequence of states comes once, and holds no state twice. Float costs tie
    /// only if their sums are exactly equal. Any other search gives just its [`path`](Self::path).
    pub fn all_paths(&self) -> impl Iterator<Item = Path<S, C, A>> {
        let mut goals = self.goals.iter();
        // A depth-first walk back from each goal. Each node has the number of the parents tried.
        let (mut walk, mut on_walk) = (Vec::<(NodeIndex, usize)>::new(), FxHashSet::default());
        std::iter::from_fn(move || {
            loop {
                let Some((node, tried)) = walk.last_mut() else {
                    let goal = *goals.next()?;
                    walk.push((goal, 0));
                    on_walk.insert(goal);
                    continue;
                };
                let (node, choice) = (*node, std::mem::replace(tried, *tried + 1));
                let first = self.tree.arena.nodes[node as usize].parent;
                match self.parent(node, choice) {
                    None => {
                        on_walk.remove(&node);
                        walk.pop();
                    }
                    Some((NO_PARENT, _)) => return Some(self.path_along(&walk)),
                    Some((parent, _)) if choice > 0 && parent == first => {}
                    Some((parent, _)) if on_walk.insert(parent) => walk.push((parent, 0)),
                    Some(_) => {}
                }
            }
        })
    }

    /// A node's first parent, or one of those that tie with it.
    fn parent(&self, index: NodeIndex, choice: usize) -> Option<(NodeIndex, &KeptArc<C, A>)> {
        let Some(tie) = choice.checked_sub(1) else {
            let node = &self.tree.arena.nodes[index as usize];
            return Some((node.parent, &node.arc));
        };
        let (parent, arc) = self.notes.ties.as_ref()?.get(&index)?.get(tie)?;
        Some((*parent, arc))
    }

    fn path_along(&self, walk: &[(NodeIndex, usize)]) -> Path<S, C, A> {
        Path::new(walk.iter().rev().filter_map(|&(node, tried)| {
            let state = &self.tree.arena.nodes[node as usize].state;
            Some((state, self.parent(node, tried - 1)?.1))
        }))
    }

    fn path_to_node(&self, last: NodeIndex) -> Path<S, C, A> {
        let nodes = Vec::from_iter(self.tree.arena.ancestry(last));
        Path::new(nodes.into_iter().rev().map(|node| (&node.state, &node.arc)))
    }
}
