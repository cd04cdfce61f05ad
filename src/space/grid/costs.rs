//! Grids from a user's own costs, and cells that change between queries.

use super::{Cell, Grid, GridError, Moves};
use crate::sync;

impl Grid {
    /// Builds a grid by asking `cost` about each cell, row by row. A wall is `None`, and an open cell
    /// has a weight from 1 to [`MAX_WEIGHT`](Self::MAX_WEIGHT). A move costs its length times the
    /// weight of the cell that it enters.
    ///
    /// ```
    /// use starloom::space::{Cell, Grid, Moves};
    ///
    /// let rows = [b"191", b"1#1", b"111"];
    /// let digit = |cell: Cell| char::from(rows[cell.y as usize][cell.x as usize]).to_digit(10);
    /// let grid = Grid::from_costs(3, 3, Moves::Four, digit)?;
    /// let found = starloom::Searcher::default().solve_grid(&grid, Cell::new(0, 0), Cell::new(2, 0))?;
    /// assert_eq!(found.cost.unwrap().as_integer(), Some(6));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[doc(alias = "from_weights")]
    pub fn from_costs(
        width: u32,
        height: u32,
        moves: Moves,
        mut cost: impl FnMut(Cell) -> Option<u32>,
    ) -> Result<Self, GridError> {
        let mut grid = Self::from_fn(width, height, moves, |_| false)?;
        for cell in grid.cells() {
            grid.store(cell, cost(cell))?;
        }
        grid.find_exits();
        Ok(grid)
    }

    /// The weight of an open cell; `None` for a wall, or outside the grid.
    pub fn cost(&self, cell: Cell) -> Option<u32> {
        Some(self.weight(self.open_node(cell).ok()?) as u32)
    }

    /// Makes a cell a wall, or opens it with this weight. It takes constant time, but for the first
    /// weight above 1 in a grid, which makes room for all weights.
    #[doc(alias = "set_open", alias = "set_weight")]
    pub fn set_cost(&mut self, cell: Cell, cost: Option<u32>) -> Result<(), GridError> {
        if cell.x >= self.width || cell.y >= self.height {
            return Err(GridError::Outside(cell, self.width, self.height));
        }
        let node = self.store(cell, cost)?;
        // A diagonal move depends on the cells beside it, and both its ends touch those.
        for direction in 0..8 {
            self.update_exits(self.step(node, direction));
        }
        self.update_exits(node);
        Ok(())
    }

    /// Sets a cell without updating any exits, and returns its node.
    fn store(&mut self, cell: Cell, cost: Option<u32>) -> Result<u32, GridError> {
        let node = self.node(cell) as usize;
        if let Some(weight) = cost {
            if !(1..=Self::MAX_WEIGHT).contains(&weight) {
                return Err(GridError::CellWeight(cell, weight));
            } else if weight > 1 && self.weights.is_empty() {
                self.weights = sync::zeroed_words(self.node_count());
                self.weights.fill(1);
            }
            if let Some(stored) = self.weights.get_mut(node) {
                *stored = weight as u16;
            }
            self.max_weight = self.max_weight.max(weight);
        }
        let word = &mut self.open[node / 64];
        *word = *word & !(1 << (node % 64)) | u64::from(cost.is_some()) << (node % 64);
        Ok(node as u32)
    }
}
