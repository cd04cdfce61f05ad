//! A query on a graph.

use super::{Heading, Problem, Scale, Visitor};
use crate::cost::Cost;
use crate::partition::{Keys, zobrist_word};
use crate::space::Graph;
use crate::space::graph::{Csr, Weights};
use crate::space::heuristics::embedding::Embedding;
use crate::space::heuristics::landmarks::Landmarks;
use crate::store::dense::DenseStore;
use crate::store::open::Buckets;
use crate::store::table::{Layout, Table};
use crate::sync;

/// Where a graph's estimates come from.
#[derive(Clone, Copy)]
pub(crate) enum Oracle<'a> {
    None,
    Embedding(&'a Embedding),
    Landmarks(&'a Landmarks),
}

pub(crate) struct GraphProblem<'a> {
    arcs: &'a Csr,
    heading: Heading,
    start: u32,
    goal: u32,
    oracle: Oracle<'a>,
    /// Empty unless states are owned by region.
    region_keys: &'a [u16],
    max_arc: Cost,
}

impl<'a> GraphProblem<'a> {
    pub(crate) fn new(
        graph: &'a Graph,
        [from, to]: [u32; 2],
        heading: Heading,
        oracle: Oracle<'a>,
        region_keys: &'a [u16],
    ) -> Self {
        let (start, goal) = heading.ends(from, to);
        Self {
            arcs: match heading {
                Heading::Forward => graph.forward(),
                Heading::Backward => graph.backward(),
            },
            heading,
            start,
            goal,
            oracle,
            region_keys,
            max_arc: graph.max_arc(),
        }
    }

    pub(crate) fn scale(graph: &Graph) -> Scale {
        let typical_arc = graph.typical_arc();
        let rise = graph.max_arc().min(typical_arc.saturating_mul(16)) * 2;
        Scale {
            typical_arc,
            buckets: Buckets::new(typical_arc / 8, rise),
        }
    }
}

impl Problem for GraphProblem<'_> {
    type State = u32;
    /// The parent.
    type Link = u32;
    type Store = DenseStore;

    fn starts(&self) -> Vec<(u32, u32)> {
        vec![(self.start, self.start)]
    }

    #[inline(always)]
    fn is_goal(&self, node: &u32) -> bool {
        *node == self.goal
    }

    #[inline(always)]
    fn estimate(&self, &node: &u32) -> Cost {
        match self.oracle {
            Oracle::None => 0,
            Oracle::Embedding(embedding) => embedding.estimate(node, self.goal),
            Oracle::Landmarks(landmarks) => {
                let (from, to) = self.heading.ends(node, self.goal);
                landmarks.estimate(from, to)
            }
        }
    }

    #[inline(always)]
    fn expand(&self, &node: &u32, g: Cost, visitor: &mut impl Visitor<u32, u32>) {
        let mut arcs = self.arcs.arcs_of(node);
        // Asking about many arcs first, without branching, saves a misprediction for each.
        while !arcs.is_empty() {
            let first = arcs.start;
            arcs.start = arcs.end.min(first + 64);
            let mut wanted = 0;
            for (bit, head) in self.arcs.heads[first..arcs.start].iter().enumerate() {
                wanted |= u64::from(visitor.wants(head, g + self.arcs.cost(first + bit))) << bit;
            }
            while wanted != 0 {
                let arc = first + wanted.trailing_zeros() as usize;
                wanted &= wanted - 1;
                let head = self.arcs.heads[arc];
                sync::prefetch(&self.arcs.offsets, head as usize);
                visitor.visit(head, g + self.arcs.cost(arc), node);
            }
        }
    }

    fn parent(&self, _: &u32, parent: u32) -> u32 {
        parent
    }

    #[inline(always)]
    fn prefetch(&self, &node: &u32, table: &impl Table<u32, u32>) {
        table.prefetch(&node);
        let first = self.arcs.offsets[node as usize] as usize;
        sync::prefetch(&self.arcs.heads, first);
        if let Weights::Narrow(weights) = &self.arcs.weights {
            sync::prefetch(weights, first);
        }
        match self.oracle {
            Oracle::None => {}
            Oracle::Embedding(embedding) => embedding.prefetch(node),
            Oracle::Landmarks(landmarks) => landmarks.prefetch(node),
        }
    }

    fn layout(&self) -> Layout {
        Layout {
            nodes: self.arcs.node_count(),
            links: self.arcs.node_count() as u64,
            max_arc: self.max_arc,
        }
    }
}

impl Keys<u32> for GraphProblem<'_> {
    fn number(&self, node: &u32) -> u64 {
        u64::from(*node)
    }

    fn numbers(&self) -> Option<u64> {
        Some(self.arcs.node_count() as u64)
    }

    fn zobrist(&self, node: &u32) -> u32 {
        zobrist_word(0, *node) ^ zobrist_word(1, node >> 10) ^ zobrist_word(2, node >> 20)
    }

    #[inline(always)]
    fn abstract_zobrist(&self, node: &u32) -> u32 {
        u32::from(self.region_keys[*node as usize]) << 16
    }
}
