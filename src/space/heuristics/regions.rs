//! Compact regions of a graph: the abstraction in abstract Zobrist hashing (Jinnai and Fukunaga).
//!
//! With coordinates they are the leaves of a k-d tree; without, they are grown breadth first.

use std::collections::VecDeque;

use crate::space::graph::{Coordinates, Csr};

const UNASSIGNED: u32 = u32::MAX;

/// A region for each node. All but the last have `nodes_per_region` nodes, and consecutive ones
/// are mostly neighbours.
pub(crate) fn regions(
    csr: &Csr,
    coordinates: Option<&Coordinates>,
    nodes_per_region: usize,
) -> Vec<u32> {
    let size = nodes_per_region.max(1);
    match coordinates {
        Some(coordinates) => kd_regions(&coordinates.points, size),
        None => bfs_regions(csr, size),
    }
}

fn kd_regions(points: &[[f64; 2]], size: usize) -> Vec<u32> {
    let origin = points.first().copied().unwrap_or_default();
    let near = |point: &[f64; 2]| [0, 1].map(|axis| (point[axis] - origin[axis]) as f32);
    let mut nodes = Vec::from_iter(points.iter().map(near).zip(0..));
    halve(&mut nodes, size);
    let mut regions = vec![0; points.len()];
    for (region, members) in (0..).zip(nodes.chunks(size)) {
        for &(_, node) in members {
            regions[node as usize] = region;
        }
    }
    regions
}

/// Orders the nodes so that each run of `size` is a box, by halving the longer side.
fn halve(nodes: &mut [([f32; 2], u32)], size: usize) {
    if nodes.len() <= size {
        return;
    }
    let side = |axis: usize| {
        let parts = nodes
            .iter()
            .step_by(nodes.len() / 64 + 1)
            .map(|node| node.0[axis]);
        parts.clone().fold(f32::MIN, f32::max) - parts.fold(f32::MAX, f32::min)
    };
    let axis = usize::from(side(1) > side(0));
    // A power of two, so that aligned runs of 2, 4, 8 and more regions are boxes too.
    let middle = nodes.len().div_ceil(size).next_power_of_two() / 2 * size;
    nodes.select_nth_unstable_by(middle, |one, other| one.0[axis].total_cmp(&other.0[axis]));
    let (low, high) = nodes.split_at_mut(middle);
    halve(low, size);
    halve(high, size);
}

fn bfs_regions(csr: &Csr, size: usize) -> Vec<u32> {
    let mut regions = vec![UNASSIGNED; csr.node_count()];
    // A region starts on the frontier of the previous one or, if that is empty, at the first
    // unassigned node.
    let mut seeds = Vec::from_iter((0..csr.node_count() as u32).rev());
    let mut frontier = VecDeque::new();
    let mut placed = 0;
    while let Some(node) = frontier.pop_front().or_else(|| seeds.pop()) {
        if regions[node as usize] != UNASSIGNED {
            continue;
        }
        regions[node as usize] = (placed / size) as u32;
        placed += 1;
        let heads = csr.heads_of(node).iter().copied();
        frontier.extend(heads.filter(|&head| regions[head as usize] == UNASSIGNED));
        if placed % size == 0 {
            seeds.extend(frontier.drain(..).rev());
        }
    }
    regions
}

#[cfg(test)]
mod tests {
    use super::super::test_graphs::lattice;
    use super::*;

    #[test]
    fn regions_are_full_and_few_arcs_leave_them() {
        let (graph, coordinates) = lattice(70, 70, |_, _| 1);
        let csr = graph.forward();
        for coordinates in [Some(&coordinates), None] {
            let regions = regions(csr, coordinates, 100);
            for region in 0..49 {
                assert_eq!(regions.iter().filter(|&&own| own == region).count(), 100);
            }
            let mut crossing = 0;
            for (tail, &region) in (0..).zip(&regions) {
                let leaves = |head: &&u32| regions[**head as usize] != region;
                crossing += csr.heads_of(tail).iter().filter(leaves).count();
            }
            assert!(crossing < csr.heads.len() / 5, "{crossing}");
        }
    }
}
