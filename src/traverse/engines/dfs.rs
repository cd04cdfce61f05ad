//! Sequential depth-first search (Tarjan, "Depth-first search and linear graph algorithms").
//!
//! ```text
//! push the source                               DfsState::from
//! while the stack is not empty:                 DfsState::resume
//!     v ← the top of the stack
//!     if v has a further arc (v, w):            Topology::advance
//!         if w is unvisited: P[w] ← v; push w   the closure in run
//!     else: pop v
//! ```
//!
//! The stack is on the heap, so a deep graph cannot overflow the thread's stack.

use super::prelude::*;
use crate::traverse::kernel::STEPS_PER_CHECK;

pub(super) const SPEC: TraversalSpec = TraversalSpec::new(DepthFirst, &[]);

pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let topology = input.outgoing();
    let (visited, parents) = (cx.visited_source(), cx.parents);
    let mut dfs = DfsState::from(cx.tree.source, topology);
    let mut preorder = vec![cx.tree.source];
    while !dfs.stack.is_empty() && cx.within_limits() {
        dfs.resume(topology, STEPS_PER_CHECK, |tail, head| {
            let is_new = !visited.contains(head) && visited.claim_exclusive(head);
            if is_new {
                parents.set(head, tail);
                preorder.push(head);
            }
            is_new
        });
    }
    cx.tree.work.arcs_examined = dfs.examined;
    cx.tree.reached = preorder.len();
    cx.tree.preorder = preorder;
    Ok(())
}

/// A depth-first search that can be paused.
#[derive(Default)]
pub(super) struct DfsState {
    /// The nodes entered and not yet left, each with a cursor into its arcs.
    pub(super) stack: Vec<(u32, u32)>,
    pub(super) entered: usize,
    pub(super) examined: u64,
}

impl DfsState {
    pub(super) fn from(source: u32, topology: &impl Topology) -> Self {
        Self {
            stack: vec![(source, topology.cursor(source))],
            entered: 1,
            examined: 0,
        }
    }

    /// Enters or leaves up to `steps` nodes. A head is entered if `claim(tail, head)` returns true.
    #[inline]
    pub(super) fn resume(
        &mut self,
        topology: &impl Topology,
        steps: usize,
        mut claim: impl FnMut(u32, u32) -> bool,
    ) {
        for _ in 0..steps {
            let Some((tail, cursor)) = self.stack.last_mut() else {
                return;
            };
            let heads = std::iter::from_fn(|| topology.advance(*tail, cursor));
            match heads
                .inspect(|_| self.examined += 1)
                .find(|&head| claim(*tail, head))
            {
                Some(head) => {
                    self.entered += 1;
                    self.stack.push((head, topology.cursor(head)));
                }
                None => drop(self.stack.pop()),
            }
        }
    }
}
