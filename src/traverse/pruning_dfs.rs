//! DFS by [edge pruning](super::pruning) (Ducoffe, "Advanced Programming Techniques: Parallel
//! search"). The first head left in a list is always unvisited, so the descent never scans, and it
//! yields the very order of [`dfs`](super::dfs). Only the isolation of each node is shared.

use super::TraversalError;
use super::pruning::Lists;
use super::topology::Topology;
use super::walk::{STEPS_PER_CHECK, Walk};

pub(super) fn run(topology: &impl Topology, walk: &mut Walk<'_>) -> Result<(), TraversalError> {
    let mut preorder = vec![walk.source];
    if let Some(lists) = Lists::copy(topology, walk)? {
        let mut stack = vec![walk.source];
        while let Some(&tail) = stack.last() {
            let Some(head) = lists.visit_next(tail, walk)? else {
                stack.pop();
                continue;
            };
            stack.push(head);
            preorder.push(head);
            if preorder.len().is_multiple_of(STEPS_PER_CHECK) && !walk.may_go_on() {
                break;
            }
        }
    }
    walk.reached = preorder.len();
    walk.preorder = preorder;
    Ok(())
}
