//! Partial depth-first searches (Ducoffe, "Advanced Programming Techniques: Parallel search").
//!
//! Each worker runs a DFS and skips the nodes that others have claimed. The result spans all that
//! can be reached, but it is **not a DFS tree**: a worker leaves a node while another is still
//! exploring its neighbour.
//!
//! Workers meet after a grain of steps. Each idle one then takes the older half of the deepest
//! stack, and the search ends when no stack is left.

use std::cmp::Reverse;
use std::io;

use super::dfs::Descent;
use super::topology::Topology;
use super::walk::Walk;
use crate::sync::CachePadded;

pub(super) fn run(topology: &impl Topology, walk: &mut Walk<'_>) -> io::Result<()> {
    let (visited, parents, grain) = (walk.visited_source(), walk.parents, walk.grain);
    let mut workers = vec![CachePadded::new(Descent::from(walk.source, topology))];
    workers.resize_with(walk.threads, CachePadded::default);
    let mut busy = 1;
    while busy > 0 && walk.may_go_on() {
        walk.work.rounds += 1;
        walk.share(&mut workers[..busy], |_, descent| {
            descent.resume(topology, grain, |tail, head| {
                let won = visited.claim(head);
                if won {
                    parents.set(head, tail);
                }
                won
            });
        })?;
        busy = rebalance(&mut workers);
    }
    walk.work.arcs_examined = workers.iter().map(|descent| descent.examined).sum();
    walk.reached = workers.iter().map(|descent| descent.entered).sum();
    Ok(())
}

/// Gives work to idle workers, puts the busy ones first, and counts them.
fn rebalance(workers: &mut [CachePadded<Descent>]) -> usize {
    workers.sort_by_key(|descent| Reverse(descent.stack.len()));
    let mut busy = workers.partition_point(|descent| !descent.stack.is_empty());
    while busy < workers.len() {
        let stacks = workers[..busy].iter_mut().map(|descent| &mut descent.stack);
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
