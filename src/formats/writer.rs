//! What the writers of all formats share while they write one graph.

use std::fmt::Display;
use std::path::Path;

use super::error::Warning;
use super::{dimacs, names};
use crate::space::graph::{Decimal, Ids, Weights};
use crate::space::{Geometry, Graph};

/// The ids that a format allows.
#[derive(Clone, Copy)]
pub(super) enum Naming {
    Unchanged,
    From(u64),
}

pub(super) struct Writer<'a> {
    pub(super) graph: &'a Graph,
    pub(super) extension: String,
    pub(super) warnings: Vec<Warning>,
    /// The width of the grid that the graph was made from, if it was.
    grid_width: Option<u32>,
    path: &'a Path,
    naming: Naming,
}

impl<'a> Writer<'a> {
    pub(super) fn new(path: &'a Path, graph: &'a Graph, grid_width: Option<u32>) -> Self {
        Self {
            graph,
            extension: names::extension(path),
            warnings: Vec::new(),
            grid_width,
            path,
            naming: Naming::Unchanged,
        }
    }

    pub(super) fn warn(&mut self, cause: impl Display) {
        self.warnings.push(Warning::new(self.path, cause));
    }

    pub(super) fn warn_of_fractions(&mut self) {
        if self.graph.ticks_per_unit() > 1 {
            self.warn("the weights have fractions, which other readers of this format may refuse");
        }
    }

    /// Chooses the ids, and says how they differ from the input's.
    pub(super) fn name_nodes(&mut self, naming: Naming) {
        self.naming = naming;
        match (self.grid_width, naming, self.graph.ids()) {
            (Some(width), ..) => {
                let offset = if self.id(0) == 1 { " + 1" } else { "" };
                self.warn(format!("cell x,y becomes node {width} * y + x{offset}"));
            }
            (None, Naming::From(new), &Ids::Consecutive { first, .. }) if new != first => {
                self.warn(format!(
                    "the nodes are numbered from {new}, not from {first}"
                ));
            }
            (None, Naming::From(new), Ids::Sparse(_)) => {
                self.warn(format!(
                    "the nodes are numbered from {new}, in the order of their ids"
                ));
            }
            _ => {}
        }
    }

    pub(super) fn id(&self, node: u32) -> u64 {
        match self.naming {
            Naming::Unchanged => self.graph.id(node).0,
            Naming::From(first) => first + u64::from(node),
        }
    }

    pub(super) fn is_weighted(&self) -> bool {
        self.graph.forward().weights != Weights::Unit || self.graph.ticks_per_unit() > 1
    }

    /// Each arc's tail, head and weight.
    pub(super) fn arcs(&self) -> impl Iterator<Item = (u32, u32, Decimal)> + use<'a> {
        let (arcs, places) = (self.graph.forward(), self.graph.ticks_per_unit().ilog10());
        (0..arcs.node_count() as u32).flat_map(move |tail| {
            let row = move |arc| (tail, arcs.heads[arc], Decimal::new(arcs.cost(arc), places));
            arcs.arcs_of(tail).map(row)
        })
    }

    /// Each node's point; the origin if the graph has none.
    pub(super) fn points(&self) -> impl Iterator<Item = (u32, [f64; 2])> + use<'a> {
        let coordinates = self.graph.coordinates();
        (0..self.graph.node_count() as u32).map(move |node| {
            let point = coordinates.map(|all| all.points[node as usize]);
            (node, point.unwrap_or_default())
        })
    }

    /// The same, but with degrees turned into whole millionths.
    pub(super) fn points_in_millionths(
        &mut self,
    ) -> impl Iterator<Item = (u32, [f64; 2])> + use<'a> {
        let in_degrees = self.graph.geometry() == Some(Geometry::Sphere);
        let millionths = |degrees: f64| (degrees * dimacs::PER_DEGREE).round();
        let is_rounded = |degrees: f64| millionths(degrees) / dimacs::PER_DEGREE != degrees;
        if in_degrees && self.points().flat_map(|(_, point)| point).any(is_rounded) {
            self.warn("the coordinates are rounded to millionths of a degree");
        }
        self.points().map(move |(node, point)| {
            (
                node,
                if in_degrees {
                    point.map(millionths)
                } else {
                    point
                },
            )
        })
    }
}
