//! What the readers return: grids, graphs and queries.

use std::path::PathBuf;

use super::error::Warning;
use crate::Distance;
use crate::space::generate::Generated;
use crate::space::{Board, Cell, Graph, Grid};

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
    /// A scenario whose rows name several maps: each map with its rows, in the order in which the
    /// maps first occur.
    Scenarios(Vec<Scenario>),
    /// Positions of a sliding-tile puzzle, each as a query for the way to [`Board::solved`].
    Boards(Vec<Query<Board>>),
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

impl<N> Query<N> {
    pub(crate) fn new(line: u64, [from, to]: [N; 2], answer: Option<Answer>) -> Self {
        Self {
            line,
            from,
            to,
            answer,
            blocked: false,
        }
    }
}

/// The rows of a query file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Queries<N> {
    /// Every query, in the file's order.
    pub rows: Vec<Query<N>>,
    /// Whether the file lists only sources, as a DIMACS `.ss` file does. Each row's `to` then
    /// equals its `from`.
    pub sources_only: bool,
    /// What the user should know about them.
    pub warnings: Vec<Warning>,
}

impl<N> Default for Queries<N> {
    fn default() -> Self {
        Self {
            rows: Vec::new(),
            sources_only: false,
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
    /// An answer that must be met exactly. `None` says that there is no path.
    pub(crate) fn exactly(length: Option<f64>) -> Self {
        let tolerance = 0.0;
        Self { length, tolerance }
    }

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
