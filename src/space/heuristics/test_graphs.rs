//! Seeded graphs for the heuristics' tests.

use crate::cost::{Cost, MAX_COST};
use crate::mix;
use crate::space::graph::{Coordinates, Csr, Direction, Geometry, Graph};

pub(super) struct TestRng(u64);

impl TestRng {
    pub(super) fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub(super) fn below(&mut self, bound: u64) -> u64 {
        self.0 = mix::mix(self.0);
        mix::below(self.0, bound)
    }
}

/// A small directed graph, often in pieces, with loops, parallel arcs, and free or huge costs.
pub(super) fn random_graph(rng: &mut TestRng) -> Graph {
    let nodes = 1 + rng.below(20);
    let costs = [3, 1000, 1 << 33, 1 << 52][rng.below(4) as usize];
    let arcs = (0..rng.below(3 * nodes)).map(|_| {
        let (tail, head) = (rng.below(nodes), rng.below(nodes));
        (tail as u32, head as u32, rng.below(costs))
    });
    Graph::from_arcs(nodes as usize, Direction::Directed, arcs).unwrap()
}

/// Nodes one unit apart in rows and columns, each joined to the four beside it.
pub(super) fn lattice(
    width: u32,
    height: u32,
    cost: impl Fn(u32, u32) -> Cost,
) -> (Graph, Coordinates) {
    let nodes = width * height;
    let across = (1..nodes)
        .filter(|node| node % width > 0)
        .map(|node| (node - 1, node));
    let down = (width..nodes).map(|node| (node - width, node));
    let edges = across
        .chain(down)
        .map(|(tail, head)| (tail, head, cost(tail, head)));
    let graph = Graph::from_arcs(nodes as usize, Direction::Undirected, edges).unwrap();
    let points = (0..nodes).map(|node| [node % width, node / width].map(f64::from));
    let coordinates = Coordinates {
        geometry: Geometry::Plane,
        points: points.collect(),
    };
    (graph, coordinates)
}

/// Checks every arc against every goal, for a search in either direction.
pub(super) fn assert_consistent(csr: &Csr, estimate: impl Fn(u32, u32) -> Cost) {
    let nodes = 0..csr.node_count() as u32;
    for end in nodes.clone() {
        assert_eq!(estimate(end, end), 0);
        for tail in nodes.clone() {
            assert!(estimate(tail, end) <= MAX_COST);
            csr.for_each_arc(tail, |head, cost| {
                assert!(estimate(tail, end) <= cost + estimate(head, end));
                assert!(estimate(end, head) <= cost + estimate(end, tail));
            });
        }
    }
}
