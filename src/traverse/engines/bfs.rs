//! Sequential breadth-first search, a level at a time (Moore, "The shortest path through a maze").
//!
//! ```text
//! CQ ← {r}                                      BfsFrontier::of
//! while CQ ≠ ∅:                                 TraversalContext::enter_level
//!     for each u in CQ, and each head v of u:   TopDown::expand_exclusive
//!         if v is unvisited:                    Bitmap::claim_exclusive
//!             P[v] ← u; add v to NQ             TopDown::push_heads
//!     CQ ← NQ; NQ ← ∅
//! ```
//!
//! r is the source, CQ the current level and NQ the next.

use super::prelude::*;
use crate::traverse::kernel::{BfsFrontier, TopDown};

pub(super) const SPEC: TraversalSpec = TraversalSpec::new(BreadthFirst, &[]);

pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let topology = input.outgoing();
    let visited = cx.visited_source();
    let mut frontier = BfsFrontier::of(cx.tree.source, topology);
    let mut next = BfsFrontier::default();
    while cx.enter_level(frontier.nodes.len()) {
        let step = TopDown::new(topology, &visited, cx.parents);
        step.expand_exclusive(&frontier.nodes, &mut next);
        cx.tree.work.arcs_examined += frontier.arcs;
        std::mem::swap(&mut frontier, &mut next);
        next.clear();
    }
    Ok(())
}
