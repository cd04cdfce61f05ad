//! A grid written out as a graph.

use super::{ArcList, Decimal, Direction, Geometry, Graph, GraphError, Ids, JobPool};
use crate::space::{Cell, Grid, Moves};

const SQRT_2: Decimal = Decimal {
    digits: 1_414_213_562,
    places: 9,
};

impl Graph {
    /// Stores a grid's moves as arcs. Cell `x,y` becomes node `y * width + x`, at those
    /// coordinates; a wall becomes a node without arcs. A diagonal is 1.414213562 long.
    pub fn from_grid(grid: &Grid) -> Result<Self, GraphError> {
        let number = |cell: Cell| cell.y * grid.width() + cell.x;
        let exits = |cell| grid.exits(grid.node(cell));
        let arcs = arc_count(grid);
        let count = grid.width() as usize * grid.height() as usize;
        Self::check_size(count as u64, arcs as u64)?;
        let mut list = ArcList::new(arcs, Direction::Directed);
        for cell in grid.cells() {
            for direction in (0..8).filter(|direction| exits(cell) >> direction & 1 == 1) {
                let next = grid.step(grid.node(cell), direction);
                let length = if direction < 4 { Decimal::ONE } else { SQRT_2 };
                let weight = Decimal::new(length.digits * grid.weight(next), length.places);
                list.push(number(cell), number(grid.cell(next)), weight);
            }
        }
        // A move costs what the cell that it enters weighs, so weights break the symmetry.
        let direction = match grid.max_weight() {
            1 => Direction::Undirected,
            _ => Direction::Directed,
        };
        let ids = Ids::Consecutive { first: 0, count };
        let graph = Self::assemble(ids, direction, vec![list], &mut JobPool::new(1))?;
        let points = grid.cells().map(|cell| [cell.x.into(), cell.y.into()]);
        graph.with_coordinates(Geometry::Plane, points.collect())
    }

    /// The most memory that [`from_grid`](Self::from_grid) holds at once.
    pub(crate) fn bytes_from_grid(grid: &Grid) -> u64 {
        // An arc is listed and then stored; half of them may be diagonals, with long weights.
        let arc = match grid.moves() {
            Moves::Four if grid.max_weight() == 1 => 16,
            Moves::Four => 20,
            Moves::Eight => 36,
        };
        4 * u64::from(grid.width()) * u64::from(grid.height()) + arc * arc_count(grid) as u64
    }
}

fn arc_count(grid: &Grid) -> usize {
    let exits = |cell| grid.exits(grid.node(cell)).count_ones() as usize;
    grid.cells().map(exits).sum()
}
