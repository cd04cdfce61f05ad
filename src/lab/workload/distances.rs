//! The cost from one node to every node that it can reach, by Dijkstra's algorithm.

use super::reference::{self, ArcVisitor};
use super::{Domain, Node};
use crate::cost::{Cost, Encoding, INFINITY};
use crate::lab::LabError;
use crate::{Cancel, Distance, SearchError, memory};

/// For each node, its cost and its share of the heap.
const NODE_BYTES: u64 = 24;

/// The least costs from one source.
pub struct Distances<'a> {
    domain: &'a Domain,
    /// By the node's number inside the grid or graph.
    costs: Vec<Cost>,
    encoding: Encoding,
}

impl Domain {
    /// Finds the cost from `source` to every node. It is `None` if `cancel` ends that.
    pub fn distances(
        &self,
        source: Node,
        cancel: &Cancel,
    ) -> Result<Option<Distances<'_>>, LabError> {
        let (nodes, source, encoding) = match (self, source) {
            (Self::Grid(grid), Node::Cell(cell)) => {
                (grid.node_count(), grid.open_node(cell)?, Encoding::Ticks)
            }
            // Ticks cannot hold the true weights of capped arcs.
            (Self::Graph(graph), Node::Id(id)) => {
                let encoding = if graph.has_capped_arcs() {
                    Encoding::Float
                } else {
                    Encoding::Ticks
                };
                (graph.node_count(), graph.node(id)?, encoding)
            }
            _ => {
                return Err(LabError::new(
                    "a puzzle has too many states to list their distances",
                ));
            }
        };
        memory::check(nodes as u64 * NODE_BYTES)
            .map_err(|shortage| LabError::new(format!("finding the distances {shortage}")))?;
        let arcs = |node, visit: ArcVisitor<'_>| match (self, encoding) {
            (Self::Grid(grid), _) => grid.for_each_arc(node, visit),
            (Self::Graph(graph), Encoding::Ticks) => graph.forward().for_each_arc(node, visit),
            (Self::Graph(graph), Encoding::Float) => {
                (graph.forward().arcs_of(node)).for_each(|arc| {
                    visit(
                        graph.forward().heads[arc],
                        encoding.encode(graph.length(arc).as_f64()),
                    )
                })
            }
            (Self::Tiles, _) => {}
        };
        let Ok(costs) = reference::dijkstra(nodes, &arcs, source, None, encoding, cancel) else {
            return Ok(None);
        };
        let distances = Distances {
            domain: self,
            costs,
            encoding,
        };
        let greatest = distances
            .costs
            .iter()
            .filter(|&&cost| cost < INFINITY)
            .max();
        match greatest
            .is_some_and(|&cost| cost > encoding.max_path() || distances.distance(cost).is_none())
        {
            true => Err(SearchError::CostOverflow.into()),
            false => Ok(Some(distances)),
        }
    }
}

impl Distances<'_> {
    /// How many nodes can be reached, the source among them.
    pub fn reached(&self) -> usize {
        self.costs.iter().filter(|&&cost| cost < INFINITY).count()
    }

    /// Whether the rounding of the graph's weights could change some cost by over a millionth.
    pub fn may_be_inexact(&self) -> bool {
        let Domain::Graph(graph) = self.domain else {
            return false;
        };
        let unit = graph.distance(1).as_f64();
        let ticks = |cost: Cost| match self.encoding {
            Encoding::Ticks => cost,
            Encoding::Float => (self.encoding.decode(cost) / unit) as Cost,
        };
        // The source's own cost is exact.
        self.costs
            .iter()
            .filter(|&&cost| graph.is_too_coarse_for(ticks(cost)))
            .count()
            > 1
    }

    /// Each node that can be reached with its cost: in the order of the ids or names, or row by row.
    pub fn iter(&self) -> impl Iterator<Item = (Node, Distance)> {
        let nodes: Box<dyn Iterator<Item = (Node, u32)>> = match self.domain {
            Domain::Grid(grid) => {
                Box::new(grid.cells().map(|cell| (Node::Cell(cell), grid.node(cell))))
            }
            Domain::Graph(graph) => Box::new(graph.nodes().map(Node::Id).zip(0..)),
            Domain::Tiles => Box::new(std::iter::empty()),
        };
        nodes.filter_map(|(node, number)| Some((node, self.distance(self.costs[number as usize])?)))
    }

    fn distance(&self, cost: Cost) -> Option<Distance> {
        match (self.domain, self.encoding) {
            _ if cost == INFINITY => None,
            (_, Encoding::Float) => Distance::from_f64(self.encoding.decode(cost)),
            (Domain::Graph(graph), _) => Some(graph.distance(cost)),
            (Domain::Grid(grid), _) => Some(Distance::new(cost, grid.ticks_per_unit())),
            (Domain::Tiles, _) => None,
        }
    }
}
