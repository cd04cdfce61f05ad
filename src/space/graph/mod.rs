//! Weighted graphs in compressed sparse row form.

#![cfg_attr(
    starloom_loom,
    expect(dead_code, reason = "the loom build has no file readers")
)]

mod arcs;
pub(crate) mod build;
mod csr;
mod decimal;
mod footprint;
mod from_arcs;
mod from_grid;
mod ids;
mod job_pool;
mod local;
mod names;
mod resolution;

use std::fmt;
use std::sync::OnceLock;

pub(crate) use arcs::ArcList;
pub(crate) use csr::{Csr, Weights};
pub(crate) use decimal::Decimal;
#[cfg(feature = "cli")]
pub(crate) use footprint::Footprint;
pub(crate) use ids::Ids;
pub(crate) use job_pool::JobPool;
pub(crate) use local::LocalCopy;
pub(crate) use names::NameIndex;
use resolution::Resolution;

use crate::cost::{Cost, Distance, MAX_COST};
use crate::named::named_enum;

/// A node as the input numbers it: from 1 in DIMACS files, and unchanged where ids are sparse. Where
/// the input has names instead, [`Graph::find`] and [`Graph::name`] translate.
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

impl Geometry {
    /// Whether a node can lie at this point.
    pub(crate) fn holds(self, [x, y]: [f64; 2]) -> bool {
        match self {
            // The square of a distance must stay finite.
            Self::Plane => x.abs() <= 1e150 && y.abs() <= 1e150,
            Self::Sphere => x.abs() <= 180.0 && y.abs() <= 90.0,
        }
    }
}

/// Why a graph cannot be built, or a node cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// No node has this id.
    #[error("node {0} is not in the graph")]
    NoSuchNode(NodeId),
    /// No node has this name.
    #[error("{}", names::describe_unknown(name, nearest.as_deref()))]
    NoSuchName {
        /// The name that was asked for.
        name: String,
        /// The most similar name, if the nodes have names.
        nearest: Option<String>,
    },
    /// There are more nodes than [`Graph::MAX_NODES`].
    #[error("a graph can have at most {max} nodes, not {0}", max = Graph::MAX_NODES)]
    TooManyNodes(u64),
    /// There are more arcs than [`Graph::MAX_ARCS`].
    #[error("a graph can have at most {max} arcs, not {0}", max = Graph::MAX_ARCS)]
    TooManyArcs(u64),
    /// A weight is above [`Graph::MAX_WEIGHT`].
    #[error("a weight can be at most {max}, not {0}", max = Graph::MAX_WEIGHT)]
    TooHeavy(u64),
    /// A float weight is negative, not a number, or finite and above [`Graph::MAX_WEIGHT`].
    #[error("a weight must be 0 to {max}, or infinite, not {0}", max = Graph::MAX_WEIGHT)]
    BadWeight(f64),
    /// The number of points, given first, is not the number of nodes.
    #[error("there are coordinates for {0} nodes, but the graph has {1}")]
    PointCount(usize, usize),
    /// A node's coordinates are not finite, or are no longitude and latitude.
    #[error("node {0} is at {x:?}, {y:?}, which is not on the {2}", x = .1[0], y = .1[1])]
    BadPoint(NodeId, [f64; 2], Geometry),
}

/// Where each node lies.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Coordinates {
    pub(crate) geometry: Geometry,
    /// x and y, or longitude and latitude; all finite.
    pub(crate) points: Vec<[f64; 2]>,
}

/// A directed or undirected graph with non-negative weights, and perhaps coordinates.
///
/// Two graphs are equal if they have the same direction, ids, names and coordinates, and each node has
/// the same arcs in the same order.
pub struct Graph {
    forward: Csr,
    backward: OnceLock<Csr>,
    max_arc: OnceLock<Cost>,
    direction: Direction,
    ids: Ids,
    names: NameIndex,
    resolution: Resolution,
    coordinates: Option<Coordinates>,
    pub(crate) cache: super::heuristics::PreprocessingCache,
}

impl Graph {
    /// The most nodes that a graph can have.
    pub const MAX_NODES: u64 = 1 << 30;
    /// The most arcs that a graph can have; an undirected edge is two.
    pub const MAX_ARCS: u64 = 1 << 31;
    /// The greatest weight that an arc can have.
    pub const MAX_WEIGHT: u64 = MAX_COST;

    /// Builds a graph from lists whose nodes and weights are in range. If the graph is undirected,
    /// the lists must hold each arc's reverse.
    pub(crate) fn assemble(
        ids: Ids,
        direction: Direction,
        lists: Vec<ArcList>,
        pool: &mut JobPool,
    ) -> Result<Self, GraphError> {
        let arcs = lists.iter().map(|list| list.arcs.len() as u64).sum();
        Self::check_size(ids.len() as u64, arcs)?;
        let resolution = Resolution::of(&lists, ids.len());
        let forward = build::csr(ids.len(), lists, (resolution.places, resolution.cap), pool);
        Ok(Self {
            resolution: resolution.locate(&forward),
            forward,
            backward: OnceLock::new(),
            max_arc: OnceLock::new(),
            direction,
            ids,
            names: NameIndex::default(),
            coordinates: None,
            cache: Default::default(),
        })
    }

    pub(crate) fn check_size(nodes: u64, arcs: u64) -> Result<(), GraphError> {
        if nodes > Self::MAX_NODES {
            Err(GraphError::TooManyNodes(nodes))
        } else if arcs > Self::MAX_ARCS {
            Err(GraphError::TooManyArcs(arcs))
        } else {
            Ok(())
        }
    }

    /// Drops the loops and parallel arcs of an unweighted graph that has just been assembled.
    pub(crate) fn simplified(mut self, pool: &mut JobPool) -> Self {
        self.forward = self.forward.simplified(pool);
        self
    }

    /// Places the nodes, in ascending order of id, so that searches can use a heuristic.
    pub fn with_coordinates(
        mut self,
        geometry: Geometry,
        points: Vec<[f64; 2]>,
    ) -> Result<Self, GraphError> {
        if points.len() != self.node_count() {
            return Err(GraphError::PointCount(points.len(), self.node_count()));
        }
        if let Some(node) = points.iter().position(|&point| !geometry.holds(point)) {
            return Err(GraphError::BadPoint(
                self.id(node as u32),
                points[node],
                geometry,
            ));
        }
        self.coordinates = Some(Coordinates { geometry, points });
        self.cache = Default::default();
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

    /// Whether the graph was built with each arc's reverse.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// What the coordinates mean, if there are any.
    pub fn geometry(&self) -> Option<Geometry> {
        self.coordinates().map(|coordinates| coordinates.geometry)
    }

    /// Where a node lies, if it exists and the graph has coordinates.
    pub fn position(&self, id: NodeId) -> Option<[f64; 2]> {
        Some(self.coordinates()?.points[self.node(id).ok()? as usize])
    }

    /// Every node, in ascending order.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> {
        (0..self.node_count() as u32).map(|node| self.id(node))
    }

    /// The arcs that leave a node, with their weights. An unknown node has none.
    pub fn neighbours(&self, id: NodeId) -> Vec<(NodeId, Distance)> {
        let arcs = self
            .node(id)
            .map_or(0..0, |node| self.forward.arcs_of(node));
        arcs.map(|arc| (self.id(self.forward.heads[arc]), self.length(arc)))
            .collect()
    }

    /// The number of the node that a user named.
    pub(crate) fn node(&self, id: NodeId) -> Result<u32, GraphError> {
        self.ids.node(id.0).ok_or(GraphError::NoSuchNode(id))
    }

    #[inline]
    pub(crate) fn id(&self, node: u32) -> NodeId {
        NodeId(self.ids.id(node))
    }

    /// Frees the arcs, and keeps the nodes' names.
    #[cfg(feature = "mpi")]
    pub(crate) fn drop_arcs(&mut self) {
        self.forward.offsets.fill(0);
        (self.forward.heads, self.forward.weights) = (Vec::new(), Weights::Unit);
        self.backward.take();
    }

    pub(crate) fn ids(&self) -> &Ids {
        &self.ids
    }

    pub(crate) fn forward(&self) -> &Csr {
        &self.forward
    }

    /// The reversed arcs, built by the caller's thread on first use.
    pub(crate) fn backward(&self) -> &Csr {
        self.backward_by(&mut JobPool::new(1))
    }

    /// The reversed arcs, built by these threads on first use.
    pub(crate) fn backward_by(&self, pool: &mut JobPool) -> &Csr {
        match self.direction {
            Direction::Undirected => &self.forward,
            Direction::Directed => self.backward.get_or_init(|| self.forward.reversed(pool)),
        }
    }

    /// The greatest cost of an arc; 0 if there is none.
    pub(crate) fn max_arc(&self) -> Cost {
        let costs = (0..self.arc_count()).map(|arc| self.forward.cost(arc));
        *self.max_arc.get_or_init(|| costs.max().unwrap_or(0))
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.forward.weights != Weights::Unit || self.places() > 0
    }

    pub(crate) fn coordinates(&self) -> Option<&Coordinates> {
        self.coordinates.as_ref()
    }
}

impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.direction == other.direction
            && self.places() == other.places()
            && self.names == other.names
            && self.ids == other.ids
            && self.forward == other.forward
            && self.coordinates == other.coordinates
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph")
            .field("nodes", &self.node_count())
            .field("arcs", &self.arc_count())
            .field("direction", &self.direction)
            .field("geometry", &self.geometry())
            .finish_non_exhaustive()
    }
}
