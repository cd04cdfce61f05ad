//! Parallel BFS with a bitmap of visited nodes (Ducoffe, "Advanced Programming Techniques:
//! Parallel search", the bitmap PBFS).
//!
//! The queues are those of [`queue_bfs`], but a head is [claimed](super::bitmap) first, by a dirty
//! read and then a test-and-set. Only its winner takes the lock: once a node, not once an arc.

use std::io;

use super::queue_bfs;
use super::topology::Topology;
use super::walk::Walk;

pub(super) fn run(topology: &impl Topology, walk: &mut Walk<'_>) -> io::Result<()> {
    let (visited, parents) = (walk.visited_source(), walk.parents);
    queue_bfs::drain_levels(topology, walk, |tail, head, next| {
        if visited.claim(head) {
            parents.set(head, tail);
            next.lock().push_back(head);
        }
    })
}
