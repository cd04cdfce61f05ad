//! Compressed sparse rows.

use std::ops::Range;

use super::{ArcList, Decimal, Direction, JobPool, build};
use crate::cost::Cost;

/// The arcs of a graph, grouped by tail. Nodes are numbered from 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Csr {
    pub(crate) offsets: Vec<u32>,
    pub(crate) heads: Vec<u32>,
    pub(crate) weights: Weights,
}

/// The cost of each arc in ticks, in the narrowest type that holds the greatest.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Weights {
    Unit,
    Narrow(Vec<u32>),
    Wide(Vec<u64>),
}

impl Csr {
    pub(crate) fn node_count(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    pub(crate) fn arcs_of(&self, node: u32) -> Range<usize> {
        self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize
    }

    #[inline]
    pub(crate) fn heads_of(&self, node: u32) -> &[u32] {
        &self.heads[self.arcs_of(node)]
    }

    #[inline]
    pub(crate) fn cost(&self, arc: usize) -> Cost {
        match &self.weights {
            Weights::Unit => 1,
            Weights::Narrow(weights) => weights[arc].into(),
            Weights::Wide(weights) => weights[arc],
        }
    }

    /// Calls `visit(head, cost)` for each arc that leaves the node.
    #[inline]
    pub(crate) fn for_each_arc(&self, node: u32, mut visit: impl FnMut(u32, Cost)) {
        for arc in self.arcs_of(node) {
            visit(self.heads[arc], self.cost(arc));
        }
    }

    /// The reversed arcs. Each node's arcs are in ascending order of their new heads.
    pub(super) fn reversed(&self, pool: &mut JobPool) -> Self {
        let lists = pool.map(pool.ranges(self.node_count()), |tails| {
            let arcs = self.offsets[tails.end] - self.offsets[tails.start];
            let mut list = ArcList::new(arcs as usize, Direction::Directed);
            for tail in tails.start as u32..tails.end as u32 {
                self.for_each_arc(tail, |head, cost| {
                    list.push(head, tail, Decimal::whole(cost))
                });
            }
            list
        });
        build::csr(self.node_count(), lists, (0, Cost::MAX), pool)
    }

    /// The same unweighted graph without loops and parallel arcs, each node's heads ascending.
    pub(crate) fn simplified(mut self, pool: &mut JobPool) -> Self {
        debug_assert_eq!(self.weights, Weights::Unit);
        let offsets = &self.offsets;
        let mut heads = &mut self.heads[..];
        let parts = pool.ranges(offsets.len() - 1).into_iter().map(|tails| {
            let arcs = (offsets[tails.end] - offsets[tails.start]) as usize;
            (tails, build::split_front(&mut heads, arcs))
        });
        let parts = pool.map(parts.collect(), |(tails, heads)| {
            let first = offsets[tails.start] as usize;
            let mut kept = 0;
            let ends = tails.map(|tail| {
                let arcs = offsets[tail] as usize - first..offsets[tail + 1] as usize - first;
                heads[arcs.clone()].sort_unstable();
                let mut previous = None;
                for arc in arcs {
                    let head = heads[arc];
                    if previous.replace(head) != Some(head) && head as usize != tail {
                        heads[kept] = head;
                        kept += 1;
                    }
                }
                kept as u32
            });
            let ends: Vec<u32> = ends.collect();
            (first..first + kept, ends)
        });
        self.offsets.truncate(1);
        let mut total = 0;
        for (arcs, ends) in parts {
            self.offsets
                .extend(ends.iter().map(|end| total as u32 + end));
            self.heads.copy_within(arcs.clone(), total);
            total += arcs.len();
        }
        self.heads.truncate(total);
        self
    }
}
