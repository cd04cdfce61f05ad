//! Weakly connected components, by union-find.

use crate::cost::Cost;
use crate::space::graph::Csr;

/// For each node, the least node joined to it, in either direction, by arcs whose cost `joins`.
pub(super) fn leaders(csr: &Csr, joins: impl Fn(Cost) -> bool) -> Vec<u32> {
    let mut leaders = Vec::from_iter(0..csr.node_count() as u32);
    for tail in 0..csr.node_count() as u32 {
        csr.for_each_arc(tail, |head, cost| {
            if joins(cost) {
                let (one, other) = (find(&mut leaders, tail), find(&mut leaders, head));
                leaders[one.max(other) as usize] = one.min(other);
            }
        });
    }
    // Every link points to a lesser node, which this pass has already resolved.
    for node in 0..leaders.len() {
        leaders[node] = leaders[leaders[node] as usize];
    }
    leaders
}

fn find(links: &mut [u32], mut node: u32) -> u32 {
    while links[node as usize] != node {
        let grandparent = links[links[node as usize] as usize];
        links[node as usize] = grandparent;
        node = grandparent;
    }
    node
}
