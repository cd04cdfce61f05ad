//! Parallel BFS with a bitmap of visited nodes (Ducoffe, "Advanced Programming Techniques: Parallel
//! search", the bitmap PBFS).
//!
//! ```text
//! CQ ← {r}
//! while CQ ≠ ∅:                                                       queue_bfs::expand_levels
//!     in parallel, until CQ is empty:
//!         u ← LockedDequeue(CQ)
//!         for each v adjacent to u:
//!             if Bitmap[v] = 0 and LockedReadSet(Bitmap[v], 1) = 0:   Bitmap::claim
//!                 P[v] ← u; LockedEnqueue(NQ, v)                      the closure in run
//!     Swap(CQ, NQ)
//! ```
//!
//! The queues are those of [`queue_bfs`]. Only the thread that claims a node locks NQ, so the lock
//! is taken once for each node and not for each arc.

use super::{prelude::*, queue_bfs};

pub(super) const SPEC: TraversalSpec = TraversalSpec::new(BreadthFirst, &[Threads]);

pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let topology = input.outgoing();
    let (visited, parents) = (cx.visited_source(), cx.parents);
    queue_bfs::expand_levels(topology, cx, |tail, head, next| {
        if visited.claim(head) {
            parents.set(head, tail);
            next.lock().push_back(head);
        }
    })
}
