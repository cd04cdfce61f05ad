//! What is searched: grids, graphs, puzzles and your own state spaces.

pub mod generate;
pub(crate) mod graph;
pub(crate) mod grid;
pub(crate) mod heuristics;
pub(crate) mod tiles;

pub use graph::*;
pub use grid::{Cell, Grid, GridError, Moves};
