//! BFS by [edge pruning](super::pruning) (Ducoffe, "Advanced Programming Techniques: Parallel
//! search"). The queue is sequential; only the isolation of each node is shared among threads.

use super::TraversalError;
use super::pruning::Lists;
use super::topology::Topology;
use super::walk::Walk;

pub(super) fn run(topology: &impl Topology, walk: &mut Walk<'_>) -> Result<(), TraversalError> {
    let Some(lists) = Lists::copy(topology, walk)? else {
        walk.enter_level(1);
        return Ok(());
    };
    let (mut level, mut next) = (vec![walk.source], Vec::new());
    while walk.enter_level(level.len()) {
        for tail in level.drain(..) {
            while let Some(head) = lists.visit_next(tail, walk)? {
                next.push(head);
            }
        }
        std::mem::swap(&mut level, &mut next);
    }
    Ok(())
}
