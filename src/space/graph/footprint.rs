//! Estimates of the memory that building and preparing a graph take, for checks beforehand.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, reason = "the lab plans searches")
)]

use super::arcs::PackedArc;
use super::{ArcList, Direction, Graph, Weights};

/// Memory that some work takes, in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Footprint {
    /// The bytes that stay allocated after the work.
    pub(crate) kept: u64,
    /// The further bytes that the work needs until it ends.
    pub(crate) scratch: u64,
}

impl Footprint {
    pub(crate) fn peak(self) -> u64 {
        self.kept + self.scratch
    }

    /// The footprint of this work followed by `next`.
    pub(crate) fn then(self, next: Self) -> Self {
        Self {
            kept: self.kept + next.kept,
            scratch: self.scratch.saturating_sub(next.kept).max(next.scratch),
        }
    }
}

impl ArcList {
    /// What [`new`](Self::new) takes for each pair.
    pub(crate) fn pair_bytes(direction: Direction) -> u64 {
        (size_of::<PackedArc>() as u64) << u32::from(direction == Direction::Undirected)
    }
}

impl Graph {
    /// What [`assemble`](Self::assemble) takes besides its lists.
    pub(crate) fn assembly_bytes(nodes: usize, lists: &[ArcList]) -> u64 {
        let arcs: usize = lists.iter().map(|list| list.arcs.len()).sum();
        let mut extremes = lists.iter().flat_map(ArcList::extremes);
        let is_weighted = extremes.any(|weight| (weight.digits, weight.places) != (1, 0));
        4 * nodes as u64 + arcs as u64 * if is_weighted { 8 } else { 4 }
    }

    /// The size of the arcs in one direction.
    pub(crate) fn arc_bytes(&self) -> u64 {
        let weight = match self.forward.weights {
            Weights::Unit => 0,
            Weights::Narrow(_) => 4,
            Weights::Wide(_) => 8,
        };
        4 * self.node_count() as u64 + (4 + weight) * self.arc_count() as u64
    }

    /// What [`backward`](Self::backward) would take now.
    pub(crate) fn reversal(&self) -> Footprint {
        match self.backward.get() {
            Some(_) => Footprint::default(),
            None => self.first_reversal(),
        }
    }

    /// What reversing the arcs takes in a fresh copy of this graph.
    pub(crate) fn first_reversal(&self) -> Footprint {
        match self.direction {
            Direction::Undirected => Footprint::default(),
            Direction::Directed => Footprint {
                kept: self.arc_bytes(),
                scratch: ArcList::pair_bytes(Direction::Directed) * self.arc_count() as u64,
            },
        }
    }
}
