//! Partial depth-first searches (Ducoffe, "Advanced Programming Techniques: Parallel search").
//!
//! ```text
//! push the source on worker 0's stack                  DfsState::from
//! while some stack is not empty:                       run
//!     for each busy worker, in parallel:
//!         take `grain` steps of DFS,                   DfsState::resume
//!         skipping nodes that any worker has claimed   Bitmap::claim
//!     for each idle worker:                            rebalance
//!         take the older half of the deepest stack
//! ```
//!
//! The result spans every reachable node, but it is **not a DFS tree**: a worker may leave a node
//! while another worker is still exploring its neighbour.

use std::cmp::Reverse;

use super::dfs::DfsState;
use super::prelude::*;
use crate::sync::CachePadded;

pub(super) const SPEC: TraversalSpec =
    TraversalSpec::new(Spanning, &[Threads, Grain]).default_grain(8192);

pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let topology = input.outgoing();
    let (visited, parents, grain) = (cx.visited_source(), cx.parents, cx.grain);
    let mut workers = vec![CachePadded::new(DfsState::from(cx.tree.source, topology))];
    workers.resize_with(cx.threads, CachePadded::default);
    let mut busy = 1;
    while busy > 0 && cx.within_limits() {
        cx.tree.work.rounds += 1;
        cx.run_parallel(&mut workers[..busy], |_, dfs| {
            dfs.resume(topology, grain, |tail, head| {
                let won = visited.claim(head);
                if won {
                    parents.set(head, tail);
                }
                won
            });
        })?;
        busy = rebalance(&mut workers);
    }
    cx.tree.work.arcs_examined = workers.iter().map(|dfs| dfs.examined).sum();
    cx.tree.reached = workers.iter().map(|dfs| dfs.entered).sum();
    Ok(())
}

/// Gives work to idle workers, puts the busy ones first, and counts them.
fn rebalance(workers: &mut [CachePadded<DfsState>]) -> usize {
    workers.sort_by_key(|dfs| Reverse(dfs.stack.len()));
    let mut busy = workers.partition_point(|dfs| !dfs.stack.is_empty());
    while busy < workers.len() {
        let stacks = workers[..busy].iter_mut().map(|dfs| &mut dfs.stack);
        let Some(deepest) = stacks
            .filter(|stack| stack.len() > 1)
            .max_by_key(|stack| stack.len())
        else {
            break;
        };
        workers[busy].stack = deepest.drain(..deepest.len() / 2).collect();
        busy += 1;
    }
    busy
}
