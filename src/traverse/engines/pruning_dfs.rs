//! DFS by edge pruning (Ducoffe, "Advanced Programming Techniques: Parallel search").
//!
//! ```text
//! A ← a copy of the adjacency lists   PrunableLists::copy
//! dfs(v):                             run, with an explicit stack
//!     isolate(v)                      PrunableLists::isolate
//!     while A[v] is not empty:
//!         dfs(A[v].head)              PrunableLists::visit_next
//! ```
//!
//! To isolate a node is to remove it from all adjacency lists. Only that step is parallel. The
//! first node left in a list is always unvisited, so the search never scans a list, and it visits
//! nodes in the same order as [`dfs`](super::dfs).

use super::prelude::*;
use crate::traverse::kernel::{PrunableLists, STEPS_PER_CHECK};

pub(super) const SPEC: TraversalSpec =
    TraversalSpec::new(DepthFirst, &[Threads, Grain]).default_grain(512);

pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let topology = input.outgoing();
    let mut preorder = vec![cx.tree.source];
    if let Some(lists) = PrunableLists::copy(topology, cx)? {
        let mut stack = vec![cx.tree.source];
        while let Some(&tail) = stack.last() {
            let Some(head) = lists.visit_next(tail, cx)? else {
                stack.pop();
                continue;
            };
            stack.push(head);
            preorder.push(head);
            if preorder.len().is_multiple_of(STEPS_PER_CHECK) && !cx.within_limits() {
                break;
            }
        }
    }
    cx.tree.reached = preorder.len();
    cx.tree.preorder = preorder;
    Ok(())
}
