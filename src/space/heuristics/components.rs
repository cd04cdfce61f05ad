//! Weakly connected components, by union-find.

use crate::cost::Cost;
use crate::space::graph::Csr;

/// For each node, the root of its component, which is the component's least node. Only arcs whose
/// cost satisfies `joins` count, in either direction.
pub(crate) fn roots(csr: &Csr, joins: impl Fn(Cost) -> bool) -> Vec<u32> {
    let mut roots = Vec::from_iter(0..csr.node_count() as u32);
    for tail in 0..csr.node_count() as u32 {
        csr.for_each_arc(tail, |head, cost| {
            if joins(cost) {
                let (one, other) = (find(&mut roots, tail), find(&mut roots, head));
                roots[one.max(other) as usize] = one.min(other);
            }
        });
    }
    // Every parent is a lesser node, which this pass has already resolved.
    for node in 0..roots.len() {
        roots[node] = roots[roots[node] as usize];
    }
    roots
}

fn find(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        let grandparent = parents[parents[node as usize] as usize];
        parents[node as usize] = grandparent;
        node = grandparent;
    }
    node
}
