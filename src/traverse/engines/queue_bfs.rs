//! Parallel BFS over two locked queues (Ducoffe, "Advanced Programming Techniques: Parallel
//! search", the simple PBFS).
//!
//! ```text
//! CQ ← {r}
//! while CQ ≠ ∅:                                        expand_levels
//!     in parallel, until CQ is empty:
//!         u ← LockedDequeue(CQ)
//!         for each v adjacent to u, under NQ's lock:   the closure in run
//!             if P[v] = ∞: P[v] ← u; Enqueue(NQ, v)
//!     Swap(CQ, NQ)
//! ```
//!
//! r is the source, CQ the queue of the current level and NQ that of the next. The critical section
//! is entered once for every arc.

use std::collections::VecDeque;

use super::prelude::*;
use crate::sync::{CachePadded, Mutex};

pub(super) type LockedQueue = Mutex<VecDeque<u32>>;

pub(super) const SPEC: TraversalSpec = TraversalSpec::new(BreadthFirst, &[Threads]);

pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let topology = input.outgoing();
    let parents = cx.parents;
    expand_levels(topology, cx, |tail, head, next| {
        let mut next = next.lock();
        if !parents.has(head) {
            parents.set(head, tail);
            next.push_back(head);
        }
    })
}

/// Calls `follow(tail, head, next queue)` for each arc of each level.
pub(super) fn expand_levels(
    topology: &impl Topology,
    cx: &mut TraversalContext,
    follow: impl Fn(u32, u32, &LockedQueue) + Sync,
) -> RunResult {
    let mut current = CachePadded::new(LockedQueue::new(VecDeque::from([cx.tree.source])));
    let mut next = CachePadded::new(LockedQueue::default());
    let mut examined = vec![CachePadded::new(0); cx.threads];
    let mut size = 1;
    while cx.enter_level(size) {
        let dequeue = || current.lock().pop_front();
        cx.run_parallel(&mut examined[..size.min(cx.threads)], |_, examined| {
            while let Some(tail) = dequeue() {
                **examined += u64::from(topology.degree(tail));
                topology
                    .heads(tail)
                    .for_each(|head| follow(tail, head, &next));
            }
        })?;
        std::mem::swap(&mut current, &mut next);
        size = current.lock().len();
    }
    cx.tree.work.arcs_examined = examined.iter().map(|count| **count).sum();
    Ok(())
}
