//! Kronecker graphs with Graph500's parameters (Chakrabarti, Zhan and Faloutsos, "R-MAT: A
//! Recursive Model for Graph Mining").
//!
//! Each edge descends through the adjacency matrix, choosing a quadrant `scale` times with the
//! probabilities 0.57, 0.19, 0.19 and 0.05. The ids are then permuted, so that they say nothing
//! of the degrees, and loops and repeated edges are dropped.

use std::fmt;

use super::{GeneratorError, Parameters};
use crate::mix;
use crate::space::graph::{ArcList, Decimal, Ids, JobPool};
use crate::space::{Direction, Graph, GraphError};

const EDGE_FACTOR: u64 = 16;
/// Where the first three quadrants end, among the values of 16 random bits.
const QUADRANT_ENDS: [u16; 3] = [share(0.57), share(0.76), share(0.95)];

const fn share(probability: f64) -> u16 {
    (probability * 65536.0) as u16
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Kronecker {
    scale: u32,
    edge_factor: u64,
}

impl Kronecker {
    pub(super) const KEYS: &[&str] = &["scale", "edgefactor", "seed"];

    pub(super) fn new(params: &Parameters<'_>) -> Result<Self, GeneratorError> {
        let kronecker = Self {
            scale: params.require("scale", 1..=Graph::MAX_NODES.ilog2())?,
            edge_factor: params
                .get("edgefactor", 1..=Graph::MAX_ARCS)?
                .unwrap_or(EDGE_FACTOR),
        };
        Graph::check_size(0, 2 * kronecker.edges()).map_err(|error| params.error(error))?;
        Ok(kronecker)
    }

    fn edges(&self) -> u64 {
        self.edge_factor << self.scale
    }

    pub(super) fn peak_bytes(&self) -> u64 {
        32 * self.edges() + (8 << self.scale)
    }

    pub(super) fn generate(&self, seed: u64, pool: &mut JobPool) -> Result<Graph, GraphError> {
        let count = 1 << self.scale;
        let mut names: Vec<u32> = (0..count as u32).collect();
        for last in 1..count {
            let other = mix::below(mix::keyed(!seed, last as u64), last as u64 + 1);
            names.swap(last, other as usize);
        }
        let lists = pool.map(pool.ranges(self.edges() as usize), |edges| {
            let mut list = ArcList::new(edges.len(), Direction::Undirected);
            for edge in edges {
                let (row, column) = self.descend(seed, edge as u64);
                list.push(names[row], names[column], Decimal::ONE);
            }
            list
        });
        let ids = Ids::Consecutive { first: 0, count };
        let graph = Graph::assemble(ids, Direction::Undirected, lists, pool)?;
        Ok(graph.simplified(pool))
    }

    fn descend(&self, seed: u64, edge: u64) -> (usize, usize) {
        let (mut row, mut column) = (0, 0);
        // Each random word decides four levels. Levels beyond `scale` are dropped at the end.
        let words = self.scale.div_ceil(4);
        for word in 0..words {
            let bits = mix::keyed(seed, edge << 3 | u64::from(word));
            for draw in [0, 16, 32, 48].map(|shift| (bits >> shift) as u16) {
                let [a, b, c] = QUADRANT_ENDS.map(|end| usize::from(draw >= end));
                row = row << 1 | b;
                column = column << 1 | (a ^ b ^ c);
            }
        }
        let surplus = 4 * words - self.scale;
        (row >> surplus, column >> surplus)
    }
}

impl fmt::Display for Kronecker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "scale={}", self.scale)?;
        if self.edge_factor != EDGE_FACTOR {
            write!(f, ",edgefactor={}", self.edge_factor)?;
        }
        Ok(())
    }
}
