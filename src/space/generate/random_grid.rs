//! Grids in which each cell is a wall with the same probability.

use std::fmt;

use super::{GeneratorError, Parameters};
use crate::mix;
use crate::space::{Grid, GridError, Moves};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct RandomGrid {
    width: u32,
    height: u32,
    walls: f64,
    weights: u32,
    moves: Moves,
}

impl RandomGrid {
    pub(super) const KEYS: &[&str] = &[
        "size", "width", "height", "walls", "weights", "moves", "seed",
    ];

    pub(super) fn new(params: &Parameters<'_>) -> Result<Self, GeneratorError> {
        let side = |key| params.get(key, 1..=Grid::MAX_CELLS as u32);
        let (width, height) = match (side("size")?, side("width")?, side("height")?) {
            (Some(size), None, None) => (size, size),
            (None, Some(width), Some(height)) => (width, height),
            _ => return Err(params.error("give either `size`, or `width` and `height`")),
        };
        if u64::from(width) * u64::from(height) > Grid::MAX_CELLS {
            return Err(params.error(GridError::Size(width, height)));
        }
        let moves = params.text("moves").map_or(Ok(Moves::Four), str::parse);
        Ok(Self {
            width,
            height,
            walls: params.get("walls", 0.0..=1.0)?.unwrap_or(0.0),
            weights: params.get("weights", 1..=Grid::MAX_WEIGHT)?.unwrap_or(1),
            moves: moves.map_err(|error| params.error(error))?,
        })
    }

    pub(super) fn peak_bytes(&self) -> u64 {
        Grid::bytes_for(self.width.into(), self.height.into(), self.weights)
    }

    pub(super) fn generate(&self, seed: u64) -> Result<Grid, GridError> {
        const RANDOM_RANGE: u64 = 1 << 53;
        let walls = (self.walls * RANDOM_RANGE as f64) as u64;
        let grid = Grid::from_fn(self.width, self.height, self.moves, |cell| {
            let key = u64::from(cell.y) * u64::from(self.width) + u64::from(cell.x);
            mix::below(mix::keyed(seed, key), RANDOM_RANGE) >= walls
        })?;
        grid.with_random_weights(self.weights, seed)
    }
}

impl fmt::Display for RandomGrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.width == self.height {
            write!(f, "size={}", self.width)?;
        } else {
            write!(f, "width={},height={}", self.width, self.height)?;
        }
        if self.walls > 0.0 {
            write!(f, ",walls={}", self.walls)?;
        }
        if self.weights > 1 {
            write!(f, ",weights={}", self.weights)?;
        }
        if self.moves != Moves::Four {
            write!(f, ",moves={}", self.moves)?;
        }
        Ok(())
    }
}
