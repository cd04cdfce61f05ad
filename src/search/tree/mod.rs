//! A* on states of a user's own, with each state stored once. It serves
//! [`find_path`](crate::find_path), `auto` and `astar` on a user's space, and
//! [`ResumableSearch`](crate::ResumableSearch).
//!
//! ```text
//! g(s) ← 0; put s in OPEN                                   SearchTree::open_start
//! while OPEN is not empty:
//!     take a tie group, nodes of the lowest f, from OPEN    GroupedOpen::pop_group
//!     ask for their successors                              Expansions::generate
//!     for each node n of the group, in order:               SearchTree::merge
//!         skip n if its g has fallen since it was taken
//!         if n is a goal: stop
//!         for each successor n′ with g(n) + c(n, n′) < g(n′):   SearchTree::relax
//!             g(n′) ← g(n) + c(n, n′); parent(n′) ← n
//!             put n′ in OPEN with f = g(n′) + h(n′)
//! ```
//!
//! Only the caller's thread changes the tree, in an order that the groups fix. So the result
//! does not depend on who asked for the successors, or when. [`speculation`] lets threads do that,
//! and [`schedule`] decides by the clock whether they should.

mod expansions;
mod open;
pub(super) mod path_cost;
mod schedule;
pub(super) mod solve;
mod space_rules;
mod speculation;

use std::hash::Hash;

use super::SearchError;
use crate::store::arena::{Arena, ArenaFull, NO_PARENT, Node, NodeIndex};
use crate::sync::{MODEL, reached};
use expansions::Expansions;
pub(super) use expansions::Successor;
use open::GroupedOpen;
use path_cost::PathCost;

/// The nodes whose successors are asked for together: enough for their cache misses to overlap, and
/// few enough for the successors to stay in the cache.
const CHUNK: usize = if MODEL { 2 } else { 32 };

/// Flags of a node. It is closed if it has been expanded with its present g.
const CLOSED: u8 = 1;
const EVER_EXPANDED: u8 = 2;
/// Its g has fallen since the current group was taken, so a newer entry stands for it.
const IMPROVED: u8 = 4;

/// A space as a [`SearchTree`] sees it.
pub(super) trait SearchRules: Sized {
    type State: Eq + Hash;
    type Cost: PathCost;
    /// What a node keeps of the arc from its parent.
    type Arc;
    type Error: From<SearchError>;

    fn is_goal(&mut self, state: &Self::State) -> Result<bool, Self::Error>;

    /// Calls `visit` with each successor of a state that was reached at cost `g`, and its own g.
    fn successors(
        &mut self,
        state: &Self::State,
        g: Self::Cost,
        visit: impl FnMut(Self::State, Self::Cost, Self::Arc),
    ) -> Result<(), Self::Error>;

    /// [Relaxes](SearchTree::relax) each arc out of a node as it comes, which is faster than
    /// collecting them first. Returns false, having done nothing, if it is not.
    fn relax_arcs(&mut self, tree: &mut TreeOf<Self>, node: NodeIndex)
    -> Result<bool, Self::Error>;

    fn estimate(&mut self, state: &Self::State) -> Result<Self::Cost, Self::Error>;

    fn f(&self, g: Self::Cost, h: Self::Cost) -> Result<Self::Cost, Self::Error>;

    /// A node has been reached for the first time, or more cheaply.
    fn opened(&mut self, _node: NodeIndex, _h: Self::Cost) {}

    /// A node has been reached again at the same cost.
    fn tied(&mut self, _node: NodeIndex, _parent: NodeIndex, _arc: Self::Arc) {}
}

pub(super) type TreeOf<R> =
    SearchTree<<R as SearchRules>::State, <R as SearchRules>::Cost, <R as SearchRules>::Arc>;

/// Why [`SearchTree::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Halt {
    Goal(NodeIndex),
    Exhausted,
    /// The next node's f is above the ceiling.
    Ceiling,
    /// It made all the expansions that it was allowed.
    Paused,
}

pub(super) struct SearchTree<S, G, A> {
    pub(super) arena: Arena<S, G, A>,
    flags: Vec<u8>,
    open: GroupedOpen<G>,
    /// The current group, of which the nodes from `next` on are yet to be merged.
    group: Vec<NodeIndex>,
    next: usize,
    group_f: G,
    improved: Vec<NodeIndex>,
    expansions: Expansions<S, G, A>,
    /// The goal at which the search last stopped. If it goes on, it expands that like any node.
    pub(super) last_goal: Option<NodeIndex>,
    /// No node with a higher f is expanded.
    pub(super) ceiling: Option<G>,
    /// The highest f of any group so far. No path to a goal that is yet to be found costs less.
    pub(super) lower_bound: G,
    pub(super) expanded: u64,
    pub(super) reexpanded: u64,
    pub(super) queued: u64,
}

impl<S: Eq + Hash, G: PathCost, A> SearchTree<S, G, A> {
    /// Expands up to `most` nodes on the caller's thread. After an error it can be called again, and
    /// begins with the node that failed.
    pub(super) fn run<R: SearchRules<State = S, Cost = G, Arc = A>>(
        &mut self,
        most: u64,
        rules: &mut R,
    ) -> Result<Halt, R::Error> {
        let mut expansions = std::mem::take(&mut self.expansions);
        let end = self.expanded.saturating_add(most);
        let halt = loop {
            if let Some(halt) = self.refill_group() {
                break halt;
            } else if self.expanded == end {
                break Halt::Paused;
            }
            if self.arena.is_cached() || self.next + 1 == self.group.len() {
                match self.expand_next(&mut expansions, rules)? {
                    Some(goal) => break Halt::Goal(goal),
                    None => continue,
                }
            }
            let count = (end - self.expanded).min(self.waiting().len().min(CHUNK) as u64);
            let (nodes, later) = self.waiting().split_at(count as usize);
            (later.iter().take(CHUNK)).for_each(|&node| self.arena.prefetch_node(node));
            let generated = expansions.generate(&self.arena, nodes, self.last_goal, rules);
            expansions.prefetch_matches(&self.arena);
            if let Some(goal) = self.merge(&mut expansions, rules)? {
                break Halt::Goal(goal);
            }
            // An error at a node that is skipped would not have come up one node at a time.
            if generated.is_err() && self.is_due(self.group[self.next]) {
                generated?;
            }
        };
        self.expansions = expansions;
        Ok(halt)
    }

    /// Does what `generate` and `merge` do, for a single node and in fewer steps.
    #[inline(always)]
    fn expand_next<R: SearchRules<State = S, Cost = G, Arc = A>>(
        &mut self,
        expansions: &mut Expansions<S, G, A>,
        rules: &mut R,
    ) -> Result<Option<NodeIndex>, R::Error> {
        let node = self.group[self.next];
        if Some(node) != self.last_goal && rules.is_goal(&self.arena.nodes[node as usize].state)? {
            self.last_goal = Some(node);
            return Ok(Some(node));
        }
        if !(self.arena.is_cached() && rules.relax_arcs(self, node)?) {
            expansions.append(&self.arena, node, rules)?;
            for successor in expansions.successors.drain(..) {
                self.relax(node, successor, None, rules)?;
            }
        }
        self.close(node);
        self.next += 1;
        Ok(None)
    }

    #[inline(always)]
    fn close(&mut self, node: NodeIndex) {
        let flags = &mut self.flags[node as usize];
        self.expanded += 1;
        self.reexpanded += u64::from(*flags & EVER_EXPANDED != 0);
        *flags = CLOSED | EVER_EXPANDED;
    }

    /// Applies the expansions of the next nodes of the group. Returns a goal if it comes to one.
    #[inline(never)]
    fn merge<R: SearchRules<State = S, Cost = G, Arc = A>>(
        &mut self,
        expansions: &mut Expansions<S, G, A>,
        rules: &mut R,
    ) -> Result<Option<NodeIndex>, R::Error> {
        let mut successors = expansions.successors.drain(..);
        let mut estimates = expansions.estimates.iter().copied();
        for &count in &expansions.counts {
            let node = self.group[self.next];
            let is_due = self.is_due(node);
            reached!(SkippedInGroup if !is_due);
            for successor in successors.by_ref().take(count) {
                let estimate = estimates.next();
                if is_due {
                    self.relax(node, successor, estimate, rules)?;
                }
            }
            if is_due {
                self.close(node);
            }
            self.next += 1;
        }
        let goal = expansions.ends_at_goal.then(|| self.group[self.next]);
        let goal = goal.filter(|&goal| self.is_due(goal));
        self.last_goal = goal.or(self.last_goal);
        Ok(goal)
    }

    /// Opens a successor if no way to it is known that is as cheap.
    #[inline(always)]
    pub(super) fn relax<R: SearchRules<State = S, Cost = G, Arc = A>>(
        &mut self,
        parent: NodeIndex,
        successor: Successor<S, G, A>,
        estimate: Option<G>,
        rules: &mut R,
    ) -> Result<(), R::Error> {
        let Successor {
            state,
            g,
            hash,
            arc,
        } = successor;
        let found = self.arena.find(hash, &state);
        if let Ok(known) = found {
            let known_g = self.arena.nodes[known as usize].g;
            if known_g <= g {
                if known_g == g {
                    rules.tied(known, parent, arc);
                }
                return Ok(());
            }
        }
        let h = match estimate.or_else(|| self.arena.estimate(*found.as_ref().ok()?)) {
            Some(h) => h,
            None => rules.estimate(&state)?,
        };
        let f = rules.f(g, h)?;
        let index = match found {
            Ok(known) => {
                let node = &mut self.arena.nodes[known as usize];
                (node.g, node.parent, node.arc) = (g, parent, arc);
                let flags = &mut self.flags[known as usize];
                *flags &= EVER_EXPANDED;
                if self.next + 1 < self.group.len() {
                    *flags |= IMPROVED;
                    self.improved.push(known);
                }
                known
            }
            Err(vacancy) => {
                let node = Node {
                    state,
                    g,
                    parent,
                    arc,
                };
                let index = self.arena.insert(vacancy, hash, node, h);
                self.flags.push(0);
                index.map_err(|ArenaFull| SearchError::TooManyStates)?
            }
        };
        self.queued += 1;
        self.open.push(f, g, index);
        rules.opened(index, h);
        Ok(())
    }

    /// Takes groups until one has a node to expand. Says why if there is none.
    #[inline(always)]
    fn refill_group(&mut self) -> Option<Halt> {
        while !self.group.get(self.next).is_some_and(|&it| self.is_due(it)) {
            if self.next < self.group.len() {
                self.next += 1;
                continue;
            }
            while let Some(node) = self.improved.pop() {
                self.flags[node as usize] &= !IMPROVED;
            }
            self.group.clear();
            self.next = 0;
            let g_of = |node| self.arena.nodes[node as usize].g;
            let Some(f) = self.open.pop_group(&mut self.group, g_of) else {
                return Some(Halt::Exhausted);
            };
            self.group_f = f;
            if self.group.len() > 1 {
                let flags = &self.flags;
                self.group.retain(|&it| flags[it as usize] & CLOSED == 0);
            }
        }
        if self.group_f > self.lower_bound {
            self.lower_bound = self.group_f;
        }
        let is_above = self.ceiling.is_some_and(|ceiling| self.group_f > ceiling);
        is_above.then_some(Halt::Ceiling)
    }

    /// The nodes of the group that are yet to be merged.
    #[inline]
    fn waiting(&self) -> &[NodeIndex] {
        &self.group[self.next..]
    }

    /// Whether a node of the group is still to be expanded when its turn comes.
    #[inline(always)]
    fn is_due(&self, node: NodeIndex) -> bool {
        self.flags[node as usize] & (CLOSED | IMPROVED) == 0
    }

    /// Whether the node has been expanded with its present g, or is the goal at hand.
    pub(super) fn is_settled(&self, node: NodeIndex) -> bool {
        self.flags[node as usize] & CLOSED != 0 || self.last_goal == Some(node)
    }

    #[inline]
    pub(super) fn new() -> Self {
        Self {
            arena: Arena::new(),
            flags: Vec::with_capacity(64),
            open: GroupedOpen::new(),
            group: Vec::with_capacity(4),
            next: 0,
            group_f: G::default(),
            improved: Vec::new(),
            expansions: Expansions::default(),
            last_goal: None,
            ceiling: None,
            lower_bound: G::default(),
            expanded: 0,
            reexpanded: 0,
            queued: 0,
        }
    }

    /// Opens a start whose estimate is `h`. It keeps `arc` in place of the arc from a parent.
    pub(super) fn open_start<R: SearchRules<State = S, Cost = G, Arc = A>>(
        &mut self,
        state: S,
        arc: A,
        h: G,
        rules: &mut R,
    ) -> Result<(), R::Error> {
        let start = Successor::new(state, G::default(), arc);
        self.relax(NO_PARENT, start, Some(h), rules)
    }

    fn bytes(&self) -> usize {
        self.arena.bytes() + self.flags.len() + self.open.bytes()
    }
}
