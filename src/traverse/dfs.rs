//! Sequential depth-first search (Tarjan, "Depth-first search and linear graph algorithms"), on a
//! stack of its own, so that no depth overflows the thread's.

use super::topology::Topology;
use super::walk::{STEPS_PER_CHECK, Walk};

pub(super) fn run(topology: &impl Topology, walk: &mut Walk<'_>) {
    let (visited, parents) = (walk.visited_source(), walk.parents);
    let mut descent = Descent::from(walk.source, topology);
    let mut preorder = vec![walk.source];
    while !descent.stack.is_empty() && walk.may_go_on() {
        descent.resume(topology, STEPS_PER_CHECK, |tail, head| {
            let is_new = !visited.contains(head) && visited.claim_alone(head);
            if is_new {
                parents.set(head, tail);
                preorder.push(head);
            }
            is_new
        });
    }
    walk.work.arcs_examined = descent.examined;
    walk.reached = preorder.len();
    walk.preorder = preorder;
}

/// A depth-first search that can be paused.
#[derive(Default)]
pub(super) struct Descent {
    /// The nodes entered and not yet left, each with a cursor into its arcs.
    pub(super) stack: Vec<(u32, u32)>,
    pub(super) entered: usize,
    pub(super) examined: u64,
}

impl Descent {
    pub(super) fn from(source: u32, topology: &impl Topology) -> Self {
        Self {
            stack: vec![(source, topology.cursor(source))],
            entered: 1,
            examined: 0,
        }
    }

    /// Enters or leaves up to `steps` nodes. It enters a head if `claim(tail, head)` says so.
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
