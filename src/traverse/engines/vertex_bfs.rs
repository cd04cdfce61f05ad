//! Vertex-centric BFS (Ducoffe, "Advanced Programming Techniques: Parallel search").
//!
//! ```text
//! visited ← {source}
//! while the last round found a node:                   TraversalContext::enter_level
//!     for each thread's range of nodes, in parallel:   block_range
//!         for each unvisited v in the range:           BottomUp::sweep
//!             if a tail u of v is in visited:          BottomUp::find_parents
//!                 P[v] ← u
//!     add the nodes found to visited
//! ```
//!
//! There is no queue, but a graph of depth D costs D passes over its unvisited nodes.

use super::prelude::*;
use crate::traverse::kernel::{Bitmap, BottomUp, StepCounts, block_range};

pub(super) const SPEC: TraversalSpec =
    TraversalSpec::new(BreadthFirst, &[Threads]).reads_backward();

pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let incoming = cx.incoming(input);
    let (mut before, mut after) = (cx.visited_source(), Bitmap::new(incoming.nodes()));
    let (words, owners) = (before.words(), cx.threads.min(before.words()));
    let mut parts = vec![StepCounts::default(); owners];
    let mut size = 1;
    while cx.enter_level(size) {
        let round = BottomUp {
            outgoing: input.outgoing(),
            incoming,
            before: &before,
            after: &after,
            parents: cx.parents,
        };
        cx.run_parallel(&mut parts, |owner, counts| {
            *counts = round.sweep(block_range(words, owner, owners));
        })?;
        let counts = parts.iter().fold(StepCounts::default(), StepCounts::plus);
        cx.tree.work.arcs_examined += counts.examined;
        cx.tree.work.bottom_up_rounds += 1;
        size = counts.found;
        std::mem::swap(&mut before, &mut after);
    }
    Ok(())
}
