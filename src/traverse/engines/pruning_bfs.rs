//! BFS by edge pruning (Ducoffe, "Advanced Programming Techniques: Parallel search").
//!
//! ```text
//! A ← a copy of the adjacency lists; isolate(s)   PrunableLists::copy
//! Q ← {s}
//! while Q is not empty:                           run
//!     v ← Q.dequeue()
//!     for every u left in A[v]:                   PrunableLists::visit_next
//!         P[u] ← v; isolate(u)                    PrunableLists::isolate
//!         Q.enqueue(u)
//! ```
//!
//! To isolate a node is to remove it from all adjacency lists. Only that step is parallel.

use super::prelude::*;
use crate::traverse::kernel::PrunableLists;

pub(super) const SPEC: TraversalSpec =
    TraversalSpec::new(BreadthFirst, &[Threads, Grain]).default_grain(512);

pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let topology = input.outgoing();
    let Some(lists) = PrunableLists::copy(topology, cx)? else {
        cx.enter_level(1);
        return Ok(());
    };
    let (mut level, mut next) = (vec![cx.tree.source], Vec::new());
    while cx.enter_level(level.len()) {
        for tail in level.drain(..) {
            while let Some(head) = lists.visit_next(tail, cx)? {
                next.push(head);
            }
        }
        std::mem::swap(&mut level, &mut next);
    }
    Ok(())
}
