//! What the writers of all formats share while they write one graph.

use std::path::Path;

use super::error::Warning;
use super::paths;
use crate::space::graph::{Decimal, Ids};
use crate::space::{Geometry, Graph};

/// Formats with whole coordinates store millionths of a degree.
pub(crate) const PER_DEGREE: f64 = 1e6;

/// The ids that nodes get in the output.
#[derive(Clone, Copy)]
pub(crate) enum OutputIds {
    Unchanged,
    From(u64),
}

pub(crate) struct WriteContext<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) extension: String,
    pub(crate) warnings: Vec<Warning>,
    /// If the graph was made from a grid, the width of that grid.
    grid_width: Option<u32>,
    path: &'a Path,
    output_ids: OutputIds,
}

impl<'a> WriteContext<'a> {
    pub(crate) fn new(path: &'a Path, graph: &'a Graph, grid_width: Option<u32>) -> Self {
        Self {
            graph,
            extension: paths::extension(path),
            warnings: Vec::new(),
            grid_width,
            path,
            output_ids: OutputIds::Unchanged,
        }
    }

    pub(crate) fn warn(&mut self, cause: impl AsRef<str>) {
        self.warnings.push(Warning::new(self.path, cause.as_ref()));
    }

    pub(crate) fn warn_of_fractions(&mut self) {
        if self.graph.places() > 0 {
            self.warn("the weights have fractions, which other readers of this format may refuse");
        }
    }

    /// Chooses the output's ids, and warns if they differ from the input's.
    pub(crate) fn set_ids(&mut self, output_ids: OutputIds) {
        self.output_ids = output_ids;
        let cause = match (self.grid_width, output_ids, self.graph.ids()) {
            (Some(width), ..) => {
                let offset = if self.id(0) == 1 { " + 1" } else { "" };
                format!("cell x,y becomes node {width} * y + x{offset}")
            }
            (None, ..) if self.graph.has_names() => {
                let first = self.id(0);
                format!(
                    "the names are left out: the nodes are numbered from {first}, in the order of their names"
                )
            }
            (None, OutputIds::From(new), &Ids::Consecutive { first, .. }) if new != first => {
                format!("the nodes are numbered from {new}, not from {first}")
            }
            (None, OutputIds::From(new), Ids::Sparse(_)) => {
                format!("the nodes are numbered from {new}, in the order of their ids")
            }
            _ => return,
        };
        self.warn(cause);
    }

    pub(crate) fn id(&self, node: u32) -> u64 {
        match self.output_ids {
            OutputIds::Unchanged => self.graph.id(node).0,
            OutputIds::From(first) => first + u64::from(node),
        }
    }

    /// Each arc's tail, head and weight.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = (u32, u32, Decimal)> + use<'a> {
        let (graph, arcs) = (self.graph, self.graph.forward());
        (0..arcs.node_count() as u32).flat_map(move |tail| {
            let row = move |arc| (tail, arcs.heads[arc], graph.weight(arc));
            arcs.arcs_of(tail).map(row)
        })
    }

    /// Each node's point; the origin if the graph has none.
    pub(crate) fn points(&self) -> impl Iterator<Item = (u32, [f64; 2])> + use<'a> {
        let coordinates = self.graph.coordinates();
        (0..self.graph.node_count() as u32).map(move |node| {
            let point = coordinates.map(|all| all.points[node as usize]);
            (node, point.unwrap_or_default())
        })
    }

    /// Each node's point, with degrees turned into whole millionths.
    pub(crate) fn points_in_millionths(
        &mut self,
    ) -> impl Iterator<Item = (u32, [f64; 2])> + use<'a> {
        let in_degrees = self.graph.geometry() == Some(Geometry::Sphere);
        let millionths = |degrees: f64| (degrees * PER_DEGREE).round();
        let is_rounded = |degrees: f64| millionths(degrees) / PER_DEGREE != degrees;
        if in_degrees && self.points().flat_map(|(_, point)| point).any(is_rounded) {
            self.warn("the coordinates are rounded to millionths of a degree");
        }
        let convert = move |value| if in_degrees { millionths(value) } else { value };
        (self.points()).map(move |(node, point)| (node, point.map(convert)))
    }
}
