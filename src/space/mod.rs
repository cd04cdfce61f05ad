//! What is searched: grids, graphs, puzzles and your own state spaces.

pub(crate) mod custom;
pub mod generate;
pub(crate) mod graph;
pub(crate) mod grid;
pub(crate) mod heuristics;
pub(crate) mod tiles;

pub use custom::{ArcCost, FnSpace, Space, from_fns};
pub use graph::*;
pub use grid::{Cell, Grid, GridError, Moves};
pub use tiles::{Board, BoardError};
