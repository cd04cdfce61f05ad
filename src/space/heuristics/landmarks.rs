//! Estimates from landmarks and the triangle inequality (Goldberg and Harrelson, "Computing the
//! shortest path: A* search meets graph theory").
//!
//! For a landmark L, both `d(v, L)` and `-d(L, v)` are *potentials*: they fall by no more than an
//! arc's cost along it. So does the greatest drop of several potentials, which is the estimate.
//! Capping a potential keeps that property, which takes care of unreachable nodes.
//!
//! Each landmark is the node farthest from those chosen before it. Components do not affect one
//! another, so one column of the table holds a landmark for each component, and small components
//! take no landmarks from the largest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::components;
use crate::cost::{Cost, INFINITY, MAX_COST};
use crate::space::graph::Csr;
use crate::{mix, sync};

/// Potentials that are compared at once.
const LANES: usize = 8;
const MAX_POTENTIAL: Cost = i32::MAX as Cost;
/// No potential shifted by this exceeds [`MAX_COST`].
const MAX_SHIFT: u32 = 30;

/// An estimate that is consistent in both of its arguments, and needs no coordinates.
pub(crate) struct Landmarks {
    /// For each node, `row` arrays of potentials. Unused lanes are zero.
    potentials: Box<[[i32; LANES]]>,
    row: usize,
    /// Potentials count in units of `2^shift` ticks, over arcs rounded down to that unit.
    shift: u32,
}

impl Landmarks {
    /// Chooses `count` landmarks in each component. `backward` is `forward` reversed.
    pub(crate) fn new(forward: &Csr, backward: &Csr, count: usize, seed: u64) -> Self {
        let roots = components::roots(forward, |_| true);
        let symmetric = std::ptr::eq(forward, backward);
        let sweep = |sources: &[u32], shift| {
            let from = distances(forward, sources, shift);
            let to = if symmetric {
                from.clone()
            } else {
                distances(backward, sources, shift)
            };
            (from, to)
        };
        let starts = greatest_of_each(&roots, |node| mix::keyed(seed, node as u64));
        let (from, to) = sweep(&starts, 0);
        // Two nodes are usually no farther apart than by way of the start.
        let diameter = greatest_finite(&from) + greatest_finite(&to);
        let shift = (Cost::BITS - (diameter / MAX_POTENTIAL).leading_zeros()).min(MAX_SHIFT);
        let mut chosen = greatest_of_each(&roots, |node| from[node].min(to[node]));

        let row = (2 * count).div_ceil(LANES);
        let mut potentials = sync::zeroed_words::<[i32; LANES]>(row * roots.len());
        let mut nearest = vec![INFINITY; roots.len()];
        for column in 0..count {
            let (from, to) = sweep(&chosen, shift);
            let cap = greatest_finite(&from).max(greatest_finite(&to));
            let capped = |distance: Cost| distance.min(cap).min(MAX_POTENTIAL) as i32;
            for (node, groups) in potentials.chunks_exact_mut(row).enumerate() {
                let lanes = groups.as_flattened_mut();
                lanes[2 * column] = capped(to[node]);
                lanes[2 * column + 1] = -capped(from[node]);
                nearest[node] = nearest[node].min(from[node]).min(to[node]);
            }
            chosen = greatest_of_each(&roots, |node| nearest[node]);
        }
        Self {
            potentials,
            row,
            shift,
        }
    }

    /// A lower bound on the cost from one node to the other.
    #[inline]
    pub(crate) fn estimate(&self, from: u32, to: u32) -> Cost {
        let row = |node: u32| &self.potentials[node as usize * self.row..][..self.row];
        let mut drops = [0; LANES];
        for (from, to) in row(from).iter().zip(row(to)) {
            drops = std::array::from_fn(|lane| drops[lane].max(from[lane] - to[lane]));
        }
        (drops.into_iter().fold(0, i32::max) as Cost) << self.shift
    }

    #[inline]
    pub(crate) fn prefetch(&self, node: u32) {
        for group in (0..self.row).step_by(2) {
            sync::prefetch(&self.potentials, node as usize * self.row + group);
        }
    }
}

/// The node with the greatest score in each component.
fn greatest_of_each(roots: &[u32], score: impl Fn(usize) -> u64) -> Vec<u32> {
    let mut best = roots.to_vec();
    for (node, &root) in roots.iter().enumerate() {
        if score(node) > score(best[root as usize] as usize) {
            best[root as usize] = node as u32;
        }
    }
    let component_roots = (0..roots.len()).filter(|&node| roots[node] as usize == node);
    component_roots.map(|root| best[root]).collect()
}

fn greatest_finite(distances: &[Cost]) -> Cost {
    let finite = distances.iter().filter(|&&distance| distance != INFINITY);
    finite.copied().max().unwrap_or(0)
}

/// Dijkstra's distances from the nearest source, in units of `2^shift` ticks.
fn distances(csr: &Csr, sources: &[u32], shift: u32) -> Vec<Cost> {
    let mut distances = vec![INFINITY; csr.node_count()];
    let mut open = BinaryHeap::new();
    for &source in sources {
        distances[source as usize] = 0;
        open.push(Reverse((0, source)));
        while let Some(Reverse((distance, tail))) = open.pop() {
            if distance > distances[tail as usize] {
                continue;
            }
            csr.for_each_arc(tail, |head, cost| {
                let through = (distance + (cost >> shift)).min(MAX_COST);
                if through < distances[head as usize] {
                    distances[head as usize] = through;
                    open.push(Reverse((through, head)));
                }
            });
        }
    }
    distances
}

#[cfg(test)]
mod tests {
    use super::super::test_graphs::{TestRng, assert_consistent, lattice, random_graph};
    use super::*;
    use crate::space::{Direction, Graph};

    #[test]
    fn is_consistent_on_directed_graphs_in_pieces() {
        for seed in 0..400 {
            let graph = random_graph(&mut TestRng::new(seed));
            let count = seed as usize % 7;
            let landmarks = Landmarks::new(graph.forward(), graph.backward(), count, seed);
            assert_consistent(graph.forward(), |from, to| landmarks.estimate(from, to));
        }
    }

    #[test]
    fn is_exact_across_a_lattice_of_small_or_huge_costs() {
        for cost in [3, 3 << 40] {
            let (graph, _) = lattice(20, 20, |_, _| cost);
            let landmarks = Landmarks::new(graph.forward(), graph.backward(), 4, 1);
            assert_eq!(landmarks.estimate(0, 399), 38 * cost);
        }
    }

    #[test]
    fn every_component_has_landmarks() {
        let arcs = (0..300)
            .filter(|node| node % 3 != 2)
            .map(|node| (node, node + 1, 5));
        let graph = Graph::from_arcs(400, Direction::Undirected, arcs).unwrap();
        let landmarks = Landmarks::new(graph.forward(), graph.backward(), 1, 9);
        for first in (0..300).step_by(3) {
            assert_eq!(landmarks.estimate(first, first + 2), 10);
        }
    }
}
