//! What the readers return: grids, graphs and queries.

use std::path::PathBuf;

use super::error::Warning;
use crate::Distance;
use crate::space::generate::Generated;
use crate::space::{Cell, Graph, Grid};

/// What a file holds.
#[derive(Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "made once and unpacked at once")]
pub enum Input {
    /// A map.
    Grid {
        /// Its cells and rules of movement.
        grid: Grid,
        /// The start and the end, where the file marks them.
        endpoints: Option<(Cell, Cell)>,
    },
    /// A graph.
    Graph(Graph),
    /// A map with queries and their answers.
    Scenario(Scenario),
}

impl From<Generated> for Input {
    fn from(generated: Generated) -> Self {
        let endpoints = None;
        match generated {
            Generated::Grid(grid) => Self::Grid { grid, endpoints },
            Generated::Graph(graph) => Self::Graph(graph),
        }
    }
}

/// A map with queries and their published lengths.
#[derive(Debug)]
#[non_exhaustive]
pub struct Scenario {
    /// Where the map was found.
    pub map: PathBuf,
    /// The map.
    pub grid: Grid,
    /// Every row in the file's order, including the [`blocked`](Query::blocked) ones.
    pub rows: Vec<Query<Cell>>,
}

/// A search between two cells or two nodes that a file asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query<N> {
    /// Its line in the file, from 1.
    pub line: u64,
    /// The start.
    pub from: N,
    /// The goal.
    pub to: N,
    /// The published answer, if there is one.
    pub answer: Option<Answer>,
    /// Whether the start or the goal is a wall. A warning then names the line.
    pub blocked: bool,
}

/// The rows of a query file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Queries<N> {
    /// Every query, in the file's order.
    pub rows: Vec<Query<N>>,
    /// What the user should know about them.
    pub warnings: Vec<Warning>,
}

impl<N> Default for Queries<N> {
    fn default() -> Self {
        Self {
            rows: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

/// The published answer to a query.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "ExpectedCost")]
pub struct Answer {
    /// The length of a shortest path, or `None` if there is no path.
    pub length: Option<f64>,
    /// How far the true length may lie from it, given the digits that were published.
    pub tolerance: f64,
}

impl Answer {
    /// An answer that is met within `unit`, the worth of its last digit, plus a billionth of itself
    /// for the publisher's floating-point error.
    pub(crate) fn near(length: f64, unit: f64) -> Self {
        Self {
            length: Some(length),
            tolerance: unit + 1e-9 * length,
        }
    }

    /// Whether a search's cost, or `None` for "unreachable", agrees with this answer.
    pub fn accepts(&self, cost: Option<Distance>) -> bool {
        match (self.length, cost) {
            (Some(length), Some(cost)) => (length - cost.as_f64()).abs() <= self.tolerance,
            (length, cost) => length.is_none() && cost.is_none(),
        }
    }
}
