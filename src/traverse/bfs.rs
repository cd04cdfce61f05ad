//! Sequential breadth-first search, a level at a time (Moore, "The shortest path through a maze").

use super::frontier::{Frontier, TopDown};
use super::topology::Topology;
use super::walk::Walk;

pub(super) fn run(topology: &impl Topology, walk: &mut Walk<'_>) {
    let visited = walk.visited_source();
    let mut frontier = Frontier::of(walk.source, topology);
    let mut next = Frontier::default();
    while walk.enter_level(frontier.nodes.len()) {
        let step = TopDown {
            topology,
            visited: &visited,
            parents: walk.parents,
        };
        step.expand_alone(&frontier.nodes, &mut next);
        walk.work.arcs_examined += frontier.arcs;
        std::mem::swap(&mut frontier, &mut next);
        next.clear();
    }
}
