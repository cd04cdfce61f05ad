//! Weighted graphs in compressed sparse row form.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use crate::cost::{Cost, Distance};
use crate::named::named_enum;

/// A node as the input names it: from 1 in DIMACS files, and unchanged where ids are sparse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u64);

impl fmt::Display for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

named_enum! {
    /// Whether a listed pair of nodes is joined one way or both ways.
    pub enum Direction: "direction" {
        /// From the first to the second.
        Directed = "directed",
        /// Both ways, at the same cost.
        Undirected = "undirected",
    }
}

named_enum! {
    /// What the coordinates of a graph mean.
    pub enum Geometry: "geometry" {
        /// x and y in a plane, in any unit.
        Plane = "plane",
        /// Longitude and latitude in degrees.
        Sphere = "sphere",
    }
}

/// Why a graph cannot be built, or a node cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// No node has this id.
    #[error("node {0} is not in the graph")]
    NoSuchNode(NodeId),
}

/// The arcs of a graph, grouped by tail. Nodes are numbered from 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Csr {
    pub(crate) offsets: Vec<u32>,
    pub(crate) heads: Vec<u32>,
    pub(crate) weights: Weights,
}

/// The cost of each arc in ticks, no wider than the greatest needs.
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

    /// Builds from `(tail, head, ticks)`, keeping each tail's arcs in their order.
    pub(crate) fn from_arcs(nodes: usize, mut arcs: Vec<(u32, u32, Cost)>) -> Self {
        arcs.sort_by_key(|arc| arc.0);
        let first_arc = |node| arcs.partition_point(|arc| (arc.0 as usize) < node) as u32;
        let narrow: Result<_, _> = arcs.iter().map(|arc| u32::try_from(arc.2)).collect();
        let wide = |_| Weights::Wide(arcs.iter().map(|arc| arc.2).collect());
        Self {
            offsets: (0..=nodes).map(first_arc).collect(),
            heads: arcs.iter().map(|arc| arc.1).collect(),
            weights: narrow.map_or_else(wide, Weights::Narrow),
        }
    }

    fn reversed(&self) -> Self {
        let mut arcs = Vec::with_capacity(self.heads.len());
        for tail in 0..self.node_count() as u32 {
            self.for_each_arc(tail, |head, cost| arcs.push((head, tail, cost)));
        }
        Self::from_arcs(self.node_count(), arcs)
    }
}

/// Where each node lies.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Coordinates {
    pub(crate) geometry: Geometry,
    /// x and y, or longitude and latitude; all finite.
    pub(crate) points: Vec<[f64; 2]>,
}

/// A directed or undirected graph with non-negative weights, and perhaps coordinates.
pub struct Graph {
    forward: Csr,
    backward: OnceLock<Csr>,
    direction: Direction,
    first_id: u64,
    ticks_per_unit: u64,
    coordinates: Option<Coordinates>,
    pub(crate) guides: super::heuristics::GraphGuides,
}

impl Graph {
    /// Builds a graph of the nodes `0..nodes` from `(tail, head, weight)`.
    pub fn from_arcs(
        nodes: usize,
        direction: Direction,
        arcs: impl IntoIterator<Item = (u32, u32, u64)>,
    ) -> Result<Self, GraphError> {
        let mut list = Vec::new();
        for (tail, head, weight) in arcs {
            if tail.max(head) as usize >= nodes {
                return Err(GraphError::NoSuchNode(NodeId(tail.max(head).into())));
            }
            list.push((tail, head, weight));
            if direction == Direction::Undirected && tail != head {
                list.push((head, tail, weight));
            }
        }
        Ok(Self {
            forward: Csr::from_arcs(nodes, list),
            backward: OnceLock::new(),
            direction,
            first_id: 0,
            ticks_per_unit: 1,
            coordinates: None,
            guides: Default::default(),
        })
    }

    /// Places the nodes, in ascending order of id, so that searches can use a heuristic.
    pub fn with_coordinates(
        mut self,
        geometry: Geometry,
        points: Vec<[f64; 2]>,
    ) -> Result<Self, GraphError> {
        self.coordinates = Some(Coordinates { geometry, points });
        self.guides = Default::default();
        Ok(self)
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.forward.node_count()
    }

    /// The number of arcs; an undirected edge is two.
    pub fn arc_count(&self) -> usize {
        self.forward.heads.len()
    }

    /// Every node, in ascending order.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> {
        (0..self.node_count() as u32).map(|node| self.id(node))
    }

    /// The arcs that leave a node, with their weights. An unknown node has none.
    pub fn neighbours(&self, id: NodeId) -> Vec<(NodeId, Distance)> {
        let mut neighbours = Vec::new();
        if let Ok(node) = self.node(id) {
            self.forward.for_each_arc(node, |head, cost| {
                neighbours.push((self.id(head), Distance::new(cost, self.ticks_per_unit)));
            });
        }
        neighbours
    }

    /// The number of the node that a user named.
    pub(crate) fn node(&self, id: NodeId) -> Result<u32, GraphError> {
        let node = id.0.checked_sub(self.first_id);
        let node = node.filter(|&node| node < self.node_count() as u64);
        node.map(|node| node as u32)
            .ok_or(GraphError::NoSuchNode(id))
    }

    pub(crate) fn id(&self, node: u32) -> NodeId {
        NodeId(self.first_id + u64::from(node))
    }

    pub(crate) fn forward(&self) -> &Csr {
        &self.forward
    }

    /// The arcs turned round, built on first use.
    pub(crate) fn backward(&self) -> &Csr {
        match self.direction {
            Direction::Undirected => &self.forward,
            Direction::Directed => self.backward.get_or_init(|| self.forward.reversed()),
        }
    }

    pub(crate) fn ticks_per_unit(&self) -> u64 {
        self.ticks_per_unit
    }

    pub(crate) fn coordinates(&self) -> Option<&Coordinates> {
        self.coordinates.as_ref()
    }
}
