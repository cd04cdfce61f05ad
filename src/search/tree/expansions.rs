//! The first half of expanding nodes: asking for their successors. It only reads the tree, so
//! several threads can do it at once, and ahead of time.

use std::hash::Hash;

use super::SearchRules;
use crate::store::arena::{Arena, NodeIndex};
use crate::store::hash_index::ShortHash;

pub(super) type ArenaOf<R> =
    Arena<<R as SearchRules>::State, <R as SearchRules>::Cost, <R as SearchRules>::Arc>;

/// A state one arc beyond an expanded node.
pub(in crate::search) struct Successor<S, G, A> {
    pub(super) state: S,
    pub(super) g: G,
    pub(super) hash: ShortHash,
    pub(super) arc: A,
}

impl<S: Hash, G, A> Successor<S, G, A> {
    #[inline(always)]
    pub(in crate::search) fn new(state: S, g: G, arc: A) -> Self {
        Self {
            hash: ShortHash::of(&state),
            state,
            g,
            arc,
        }
    }
}

/// The successors of a run of nodes.
pub(super) struct Expansions<S, G, A> {
    /// How many successors each node has. It is shorter than the run if a goal or an error came up.
    pub(super) counts: Vec<usize>,
    pub(super) successors: Vec<Successor<S, G, A>>,
    /// The h of each successor, or nothing if they are yet to be estimated.
    pub(super) estimates: Vec<G>,
    /// Whether the node after the last one in `counts` is a goal.
    pub(super) ends_at_goal: bool,
}

impl<S, G, A> Default for Expansions<S, G, A> {
    fn default() -> Self {
        Self {
            counts: Vec::new(),
            successors: Vec::new(),
            estimates: Vec::new(),
            ends_at_goal: false,
        }
    }
}

impl<S: Eq + Hash, G: Copy + PartialOrd, A> Expansions<S, G, A> {
    /// Replaces its contents by the successors of `nodes`, up to the first that fails or is a goal
    /// other than `passed_goal`. Their slots are prefetched, so that the cache misses overlap.
    #[inline(never)]
    pub(super) fn generate<R: SearchRules<State = S, Cost = G, Arc = A>>(
        &mut self,
        arena: &ArenaOf<R>,
        nodes: &[NodeIndex],
        passed_goal: Option<NodeIndex>,
        rules: &mut R,
    ) -> Result<(), R::Error> {
        self.clear();
        nodes.iter().for_each(|&node| arena.prefetch_node(node));
        for &index in nodes {
            if Some(index) != passed_goal && rules.is_goal(&arena.nodes[index as usize].state)? {
                self.ends_at_goal = true;
                break;
            }
            let before = self.successors.len();
            self.append(arena, index, rules)?;
            self.counts.push(self.successors.len() - before);
        }
        Ok(())
    }

    /// Appends the successors of one node.
    #[inline(always)]
    pub(super) fn append<R: SearchRules<State = S, Cost = G, Arc = A>>(
        &mut self,
        arena: &ArenaOf<R>,
        node: NodeIndex,
        rules: &mut R,
    ) -> Result<(), R::Error> {
        let node = &arena.nodes[node as usize];
        rules.successors(
            &node.state,
            node.g,
            #[inline(always)]
            |state, g, arc| {
                let successor = Successor::new(state, g, arc);
                arena.prefetch_slot(successor.hash);
                self.successors.push(successor);
            },
        )
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.counts.clear();
        self.successors.clear();
        self.estimates.clear();
        self.ends_at_goal = false;
    }

    /// Starts loading the nodes that the successors will be compared with.
    #[inline(never)]
    pub(super) fn prefetch_matches(&self, arena: &Arena<S, G, A>) {
        arena.prefetch_matches(self.successors.iter().map(|it| it.hash));
    }

    /// Moves to `kept` the successors that would improve on the tree as it is, with their estimates.
    /// A g never rises, so the others could not improve on it later either. It stops at a node one
    /// of whose estimates fails.
    pub(super) fn filter_into<R: SearchRules<State = S, Cost = G, Arc = A>>(
        &mut self,
        kept: &mut Self,
        arena: &ArenaOf<R>,
        rules: &mut R,
    ) -> Result<(), R::Error> {
        self.prefetch_matches(arena);
        let mut successors = self.successors.drain(..);
        for &count in &self.counts {
            let before = kept.successors.len();
            for successor in successors.by_ref().take(count) {
                let known = arena.find(successor.hash, &successor.state).ok();
                if known.is_none_or(|node| successor.g < arena.nodes[node as usize].g) {
                    kept.estimates
                        .push(match known.and_then(|node| arena.estimate(node)) {
                            Some(h) => h,
                            None => rules.estimate(&successor.state)?,
                        });
                    kept.successors.push(successor);
                }
            }
            kept.counts.push(kept.successors.len() - before);
        }
        kept.ends_at_goal = self.ends_at_goal;
        Ok(())
    }
}
