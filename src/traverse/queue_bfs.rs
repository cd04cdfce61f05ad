//! Parallel BFS over two locked queues (Ducoffe, "Advanced Programming Techniques: Parallel
//! search", the simple PBFS).
//!
//! Threads take nodes from the current queue one at a time. Testing a head, setting its parent and
//! putting it in the next queue is one critical section, entered for every arc. After each level
//! the queues are swapped.

use std::collections::VecDeque;
use std::io;

use super::topology::Topology;
use super::walk::Walk;
use crate::sync::{CachePadded, Mutex};

pub(super) type Queue = Mutex<VecDeque<u32>>;

pub(super) fn run(topology: &impl Topology, walk: &mut Walk<'_>) -> io::Result<()> {
    let parents = walk.parents;
    drain_levels(topology, walk, |tail, head, next| {
        let mut next = next.lock();
        if !parents.has(head) {
            parents.set(head, tail);
            next.push_back(head);
        }
    })
}

/// Calls `follow(tail, head, next queue)` for each arc of each level.
pub(super) fn drain_levels(
    topology: &impl Topology,
    walk: &mut Walk<'_>,
    follow: impl Fn(u32, u32, &Queue) + Sync,
) -> io::Result<()> {
    let mut current = CachePadded::new(Queue::new(VecDeque::from([walk.source])));
    let mut next = CachePadded::new(Queue::default());
    let mut examined = vec![CachePadded::new(0); walk.threads];
    let mut size = 1;
    while walk.enter_level(size) {
        let dequeue = || current.lock().pop_front();
        walk.share(&mut examined[..size.min(walk.threads)], |_, examined| {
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
    walk.work.arcs_examined = examined.iter().map(|count| **count).sum();
    Ok(())
}
