//! A query on a graph.

use super::{CostScale, Problem, SearchDirection, Visitor};
use crate::cost::{Cost, Encoding};
use crate::partition::{PartitionKeys, even_word, zobrist_word};
use crate::space::Graph;
use crate::space::graph::{Csr, Weights};
use crate::space::heuristics::embedding::Embedding;
use crate::space::heuristics::landmarks::Landmarks;
use crate::store::bucket_queue::Buckets;
use crate::store::dense::DenseStore;
use crate::store::table::{LabelTable, TableLayout};
use crate::sync::{self, charge};

/// Few nodes of a road network have more arcs than this.
const USUAL_DEGREE: usize = 4;

/// Where a graph's estimates come from.
#[derive(Clone, Copy)]
pub(crate) enum GraphHeuristic<'a> {
    None,
    Embedding(&'a Embedding),
    Landmarks(&'a Landmarks),
}

/// Each node's number in the input graph; empty if the nodes were not renumbered.
#[derive(Clone, Copy)]
pub(crate) struct Originals<'a>(pub(crate) &'a [u32]);

impl Originals<'_> {
    pub(crate) fn of(self, node: u32) -> u32 {
        *self.0.get(node as usize).unwrap_or(&node)
    }
}

pub(crate) struct GraphProblem<'a> {
    arcs: &'a Csr,
    direction: SearchDirection,
    start: u32,
    goal: u32,
    heuristic: GraphHeuristic<'a>,
    originals: Originals<'a>,
    /// A region is `2^region_shift` consecutive nodes.
    region_shift: u32,
    max_arc: Cost,
}

impl<'a> GraphProblem<'a> {
    pub(crate) fn new(
        graph: &'a Graph,
        [from, to]: [u32; 2],
        direction: SearchDirection,
        heuristic: GraphHeuristic<'a>,
        originals: Originals<'a>,
        regions: usize,
    ) -> Self {
        let (start, goal) = direction.own_and_other(from, to);
        Self {
            arcs: match direction {
                SearchDirection::Forward => graph.forward(),
                SearchDirection::Backward => graph.backward(),
            },
            direction,
            start,
            goal,
            heuristic,
            originals,
            region_shift: (graph.node_count() / regions).next_power_of_two().ilog2(),
            max_arc: graph.max_arc(),
        }
    }

    pub(crate) fn scale(graph: &Graph) -> CostScale {
        let typical_arc = graph.typical_arc();
        let rise = graph.max_arc().min(typical_arc.saturating_mul(16)) * 2;
        CostScale {
            encoding: Encoding::Ticks,
            typical_arc,
            buckets: Buckets::new(typical_arc / 4, rise),
        }
    }
}

impl Problem for GraphProblem<'_> {
    type State = u32;
    /// The parent.
    type Parent = u32;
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
        match self.heuristic {
            GraphHeuristic::None => 0,
            GraphHeuristic::Embedding(embedding) => embedding.estimate(node, self.goal),
            GraphHeuristic::Landmarks(landmarks) => {
                let (from, to) = self.direction.own_and_other(node, self.goal);
                landmarks.estimate(from, to)
            }
        }
    }

    #[inline(always)]
    fn expand(&self, &node: &u32, g: Cost, visitor: &mut impl Visitor<u32, u32>) {
        charge!(GraphExpansion);
        let (csr, arcs) = (self.arcs, self.arcs.arcs_of(node));
        let mut rest = arcs.clone();
        // Offering a fixed number of arcs, real or not, saves a branch misprediction at every node
        // of a road network.
        if let Weights::Narrow(weights) = &csr.weights
            && let Some(heads) = csr.heads[arcs.start..].first_chunk::<USUAL_DEGREE>()
            && let Some(weights) = weights[arcs.start..].first_chunk::<USUAL_DEGREE>()
        {
            for (place, (&head, &weight)) in heads.iter().zip(weights).enumerate() {
                let is_real = place < arcs.len();
                let head = std::hint::select_unpredictable(is_real, head, node);
                visitor.visit_if(is_real, head, g + Cost::from(weight), node);
            }
            rest.start += USUAL_DEGREE;
        }
        for arc in rest {
            visitor.visit(csr.heads[arc], g + csr.cost(arc), node);
        }
    }

    fn parent_state(&self, _: &u32, parent: u32) -> u32 {
        parent
    }

    #[inline(always)]
    fn prefetch(&self, &node: &u32, table: &impl LabelTable<u32, u32>) {
        table.prefetch(&node);
        let first = self.arcs.offsets[node as usize] as usize;
        sync::prefetch(&self.arcs.heads, first);
        if let Weights::Narrow(weights) = &self.arcs.weights {
            sync::prefetch(weights, first);
        }
    }

    #[inline(always)]
    fn prefetch_successor(&self, &node: &u32, _: &impl LabelTable<u32, u32>) {
        sync::prefetch(&self.arcs.offsets, node as usize);
        match self.heuristic {
            GraphHeuristic::None => {}
            GraphHeuristic::Embedding(embedding) => embedding.prefetch(node),
            GraphHeuristic::Landmarks(landmarks) => landmarks.prefetch(node),
        }
    }

    #[inline(always)]
    fn index(&self, node: &u32) -> usize {
        *node as usize
    }

    fn layout(&self) -> TableLayout {
        TableLayout {
            nodes: self.arcs.node_count(),
            parents: self.arcs.node_count() as u64,
            max_arc: self.max_arc,
        }
    }
}

impl PartitionKeys<u32> for GraphProblem<'_> {
    fn number(&self, node: &u32) -> u64 {
        u64::from(self.originals.of(*node))
    }

    fn numbers(&self) -> Option<u64> {
        Some(self.arcs.node_count() as u64)
    }

    fn zobrist(&self, node: &u32) -> u32 {
        zobrist_word(0, *node) ^ zobrist_word(1, node >> 10) ^ zobrist_word(2, node >> 20)
    }

    #[inline(always)]
    fn abstract_zobrist(&self, node: &u32) -> u32 {
        let region = node >> self.region_shift;
        even_word(0, region) ^ even_word(1, region >> 10)
    }
}
