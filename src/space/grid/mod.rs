//! Grids with 4 or 8 moves. No arcs are stored: one byte a cell says which moves are legal.

mod costs;

use std::fmt;

use crate::cost::{Cost, Distance};
use crate::named::named_enum;
use crate::{mix, sync};

/// One in 32.32 fixed point, and the square root of two, rounded up so that no straight line is
/// longer than a path.
const FIXED_ONE: Cost = 1 << 32;
const FIXED_SQRT_2: Cost = 6_074_001_000;

/// Column and row steps. Straight moves come first, and `direction ^ 1` is the way back.
const DIRECTIONS: [(i32, i32); 8] = [
    (1, 0),
    (-1, 0),
    (0, 1),
    (0, -1),
    (1, 1),
    (-1, -1),
    (1, -1),
    (-1, 1),
];

/// The columns in one strip. The comment on [`Grid`] explains the layout.
const STRIP: u32 = 8;

named_enum! {
    /// How one moves on a grid.
    pub enum Moves: "number of moves" {
        /// Along rows and columns, at cost 1.
        Four = "4",
        /// Also diagonally, at cost √2, where both cells beside the diagonal are open.
        Eight = "8",
    }
}

/// A place on a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cell {
    /// The column, from 0.
    pub x: u32,
    /// The row, from 0.
    pub y: u32,
}

impl Cell {
    /// The cell in column `x` and row `y`.
    pub const fn new(x: u32, y: u32) -> Self {
        Self { x, y }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.x, self.y)
    }
}

/// Why a grid cannot be built, or a cell cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GridError {
    /// The grid has no cells, or more than [`Grid::MAX_CELLS`] or [`Grid::MAX_SIDE`] allow.
    #[error(
        "a grid must have 1 to {max} cells and sides up to {side}, but this one is {0} by {1}",
        max = Grid::MAX_CELLS,
        side = Grid::MAX_SIDE
    )]
    Size(u32, u32),
    /// The greatest weight is 0 or above [`Grid::MAX_WEIGHT`].
    #[error("the greatest weight must be 1 to {max}, not {0}", max = Grid::MAX_WEIGHT)]
    Weight(u32),
    /// The cell lies outside a grid of this width and height.
    #[error("cell {0} is outside the grid, which is {1} wide and {2} high")]
    Outside(Cell, u32, u32),
    /// The cell is a wall.
    #[error("cell {0} is a wall")]
    Wall(Cell),
    /// The cell was given a weight of 0, or one above [`Grid::MAX_WEIGHT`].
    #[error("the weight of cell {0} must be 1 to {max}, not {1}", max = Grid::MAX_WEIGHT)]
    CellWeight(Cell, u32),
}

/// A rectangle of open cells and walls.
// Internally a cell is a *node*: its index in an array with a margin all round, so that a
// neighbour's index is always in range. Walls and margin are nodes without arcs. The array holds
// *strips* of 8 columns, one after another, each row by row. So a search's frontier lies on few
// pages whichever way it runs, and 64 consecutive nodes form a square.
#[derive(Clone)]
pub struct Grid {
    width: u32,
    height: u32,
    moves: Moves,
    /// The nodes in one strip, and `2^64` divided by that and rounded up, which turns a division
    /// into a multiplication.
    strip_nodes: u32,
    strip_reciprocal: u64,
    /// By the column within a strip: what each direction adds to a node, wrapping.
    steps: [[u32; 8]; STRIP as usize],
    /// One bit a node.
    open: Vec<u64>,
    /// For each node, a bit for each legal direction.
    exits: Box<[u8]>,
    /// What it costs to enter each node; empty if that is 1 everywhere.
    weights: Box<[u16]>,
    /// No cell has a greater weight.
    max_weight: u32,
}

impl Grid {
    /// The most cells that a grid can have.
    pub const MAX_CELLS: u64 = 1 << 29;
    /// The greatest width or height.
    pub const MAX_SIDE: u32 = 1 << 26;
    /// The greatest weight that a cell can have.
    pub const MAX_WEIGHT: u32 = u16::MAX as u32;

    /// Builds a grid by asking `is_open` about each cell, row by row.
    ///
    /// ```
    /// use starloom::space::{Cell, Grid, Moves};
    ///
    /// let grid = Grid::from_fn(3, 3, Moves::Eight, |cell| cell != Cell::new(1, 1))?;
    /// assert_eq!(grid.neighbours(Cell::new(0, 0)).len(), 2);
    /// # Ok::<(), starloom::space::GridError>(())
    /// ```
    pub fn from_fn(
        width: u32,
        height: u32,
        moves: Moves,
        mut is_open: impl FnMut(Cell) -> bool,
    ) -> Result<Self, GridError> {
        let cells = u64::from(width) * u64::from(height);
        if !(1..=Self::MAX_CELLS).contains(&cells) || width.max(height) > Self::MAX_SIDE {
            return Err(GridError::Size(width, height));
        }
        let strip_nodes = Self::strip_nodes(height);
        let nodes = (width + 2).div_ceil(STRIP) as usize * strip_nodes as usize;
        let step = |column: i32, (x, y): (i32, i32)| {
            let (strip, to) = (STRIP as i32, column + x);
            let within = to.rem_euclid(strip) - column + y * strip;
            (to.div_euclid(strip) * strip_nodes as i32 + within) as u32
        };
        let mut grid = Self {
            width,
            height,
            moves,
            strip_nodes,
            strip_reciprocal: u64::MAX / u64::from(strip_nodes) + 1,
            steps: std::array::from_fn(|column| DIRECTIONS.map(|way| step(column as i32, way))),
            open: vec![0; nodes.div_ceil(64)],
            exits: sync::zeroed_words(nodes),
            weights: Box::default(),
            max_weight: 1,
        };
        for cell in grid.cells() {
            let node = grid.node(cell) as usize;
            grid.open[node / 64] |= u64::from(is_open(cell)) << (node % 64);
        }
        grid.find_exits();
        Ok(grid)
    }

    fn strip_nodes(height: u32) -> u32 {
        // A memory page of a search's labels covers 64 rows of a strip. In a tall grid each strip
        // is a whole number of pages, so that workers share few pages. That number is odd, so that
        // the cells of one row do not all map to one cache set.
        let unit = if height < 512 { STRIP } else { 64 };
        ((height + 2).div_ceil(unit) | 1) * unit * STRIP
    }

    /// The memory that a grid of this size takes.
    pub(crate) fn bytes_for(width: u64, height: u64, max_weight: u32) -> u64 {
        let strip_nodes = Self::strip_nodes(height.min(Self::MAX_SIDE.into()) as u32);
        let nodes = (width + 2).div_ceil(STRIP.into()) * u64::from(strip_nodes);
        nodes / 8 + nodes * if max_weight > 1 { 3 } else { 1 }
    }

    /// The same cells under other rules of movement.
    #[must_use]
    pub fn with_moves(mut self, moves: Moves) -> Self {
        self.moves = moves;
        self.find_exits();
        self
    }

    /// Gives each cell a seeded random weight from 1 to `max`. A move then costs its length
    /// times the weight of the cell that it enters.
    pub fn with_random_weights(mut self, max: u32, seed: u64) -> Result<Self, GridError> {
        if !(1..=Self::MAX_WEIGHT).contains(&max) {
            return Err(GridError::Weight(max));
        }
        self.max_weight = max;
        self.weights = sync::zeroed_words(if max > 1 { self.node_count() } else { 0 });
        if max > 1 {
            for (key, cell) in (0..).zip(self.cells()) {
                let node = self.node(cell) as usize;
                self.weights[node] = 1 + mix::below(mix::keyed(!seed, key), max.into()) as u16;
            }
        }
        Ok(self)
    }

    /// Gives each open cell a weight from 1 on.
    #[cfg(not(starloom_loom))]
    pub(crate) fn with_weights(mut self, weight: &dyn Fn(Cell) -> u16) -> Self {
        self.max_weight = self.cells().map(weight).max().unwrap_or(1).max(1).into();
        if self.max_weight > 1 {
            self.weights = sync::zeroed_words(self.node_count());
            for cell in self.cells() {
                let node = self.node(cell) as usize;
                self.weights[node] = weight(cell).max(1);
            }
        }
        self
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The rules of movement.
    pub fn moves(&self) -> Moves {
        self.moves
    }

    /// Whether the cell lies inside the grid and is no wall.
    pub fn is_open(&self, cell: Cell) -> bool {
        self.open_node(cell).is_ok()
    }

    /// The cells one move away, with the cost of each move. A wall has none.
    pub fn neighbours(&self, cell: Cell) -> Vec<(Cell, Distance)> {
        let mut neighbours = Vec::new();
        if let Ok(node) = self.open_node(cell) {
            self.for_each_arc(node, |next, cost| {
                neighbours.push((self.cell(next), Distance::new(cost, self.ticks_per_unit())));
            });
        }
        neighbours
    }

    /// Every cell, row by row.
    pub(crate) fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let width = self.width;
        (0..self.height).flat_map(move |y| (0..width).map(move |x| Cell::new(x, y)))
    }

    /// One more than the greatest node.
    pub(crate) fn node_count(&self) -> usize {
        self.exits.len()
    }

    #[inline]
    pub(crate) fn node(&self, cell: Cell) -> u32 {
        let (x, y) = (cell.x + 1, cell.y + 1);
        x / STRIP * self.strip_nodes + y * STRIP + x % STRIP
    }

    /// The node of a cell that a user named.
    pub(crate) fn open_node(&self, cell: Cell) -> Result<u32, GridError> {
        if cell.x >= self.width || cell.y >= self.height {
            return Err(GridError::Outside(cell, self.width, self.height));
        }
        let node = self.node(cell);
        self.is_open_node(node)
            .then_some(node)
            .ok_or(GridError::Wall(cell))
    }

    /// The cell of a node that is not in the margin.
    #[inline]
    pub(crate) fn cell(&self, node: u32) -> Cell {
        let [x, y] = self.view().place(node);
        Cell::new(x - 1, y - 1)
    }

    #[inline]
    pub(crate) fn view(&self) -> View<'_> {
        View {
            strip_nodes: self.strip_nodes,
            strip_reciprocal: self.strip_reciprocal,
            steps: &self.steps,
            exits: &self.exits,
            weights: &self.weights,
        }
    }

    /// Returns a bit for each node of this square of 64 that is in a set or adjacent to a member,
    /// diagonals included. `squares(i)` must give the set's bits in square i, or 0 if i is out of
    /// range.
    #[inline]
    pub(crate) fn dilate(&self, square: usize, squares: impl Fn(usize) -> u64) -> u64 {
        const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;
        const LAST_COLUMN: u64 = FIRST_COLUMN << 7;
        let dilate_vertically = |square: usize| {
            let [above, own, below] = [-1, 0, 1].map(|by| squares(square.wrapping_add_signed(by)));
            own | own << 8 | own >> 8 | above >> 56 | below << 56
        };
        let across = self.strip_nodes as isize / 64;
        let [left, own, right] =
            [-across, 0, across].map(|by| dilate_vertically(square.wrapping_add_signed(by)));
        let from_left = (own & !LAST_COLUMN) << 1 | (left & LAST_COLUMN) >> 7;
        let from_right = (own & !FIRST_COLUMN) >> 1 | (right & FIRST_COLUMN) << 7;
        own | from_left | from_right
    }

    #[inline]
    pub(crate) fn is_open_node(&self, node: u32) -> bool {
        self.open[node as usize / 64] >> (node % 64) & 1 == 1
    }

    /// A bit for each direction in which one can leave the node. Every move can be undone.
    #[inline]
    pub(crate) fn exits(&self, node: u32) -> u8 {
        self.exits[node as usize]
    }

    #[inline]
    pub(crate) fn step(&self, node: u32, direction: usize) -> u32 {
        self.view().step(node, direction)
    }

    /// Calls `visit(head, cost)` for each arc that leaves the node.
    #[inline]
    pub(crate) fn for_each_arc(&self, node: u32, mut visit: impl FnMut(u32, Cost)) {
        let mut exits = self.exits(node);
        while exits != 0 {
            let direction = exits.trailing_zeros() as usize;
            exits &= exits - 1;
            let next = self.step(node, direction);
            visit(next, self.length(direction) * self.weight(next));
        }
    }

    /// The cost of a move into a cell of weight 1.
    #[inline]
    pub(crate) fn length(&self, direction: usize) -> Cost {
        if direction < 4 {
            self.ticks_per_unit()
        } else {
            FIXED_SQRT_2
        }
    }

    #[inline]
    pub(crate) fn weight(&self, node: u32) -> Cost {
        self.weights
            .get(node as usize)
            .map_or(1, |&weight| weight.into())
    }

    pub(crate) fn max_weight(&self) -> u32 {
        self.max_weight
    }

    #[inline]
    pub(crate) fn ticks_per_unit(&self) -> u64 {
        match self.moves {
            Moves::Four => 1,
            Moves::Eight => FIXED_ONE,
        }
    }

    fn find_exits(&mut self) {
        for node in 0..self.node_count() as u32 {
            if self.is_open_node(node) {
                self.update_exits(node);
            }
        }
    }

    #[inline]
    fn update_exits(&mut self, node: u32) {
        let mut exits = 0;
        if self.is_open_node(node) {
            let open = |direction| u8::from(self.is_open_node(self.step(node, direction)));
            let (east, west, south, north) = (open(0), open(1), open(2), open(3));
            exits = east | west << 1 | south << 2 | north << 3;
            if self.moves == Moves::Eight {
                exits |= (open(4) & east & south) << 4 | (open(5) & west & north) << 5;
                exits |= (open(6) & east & north) << 6 | (open(7) & west & south) << 7;
            }
        }
        self.exits[node as usize] = exits;
    }
}

/// The fields of a grid that a search reads, copied so that the compiler can keep them in
/// registers.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    strip_nodes: u32,
    strip_reciprocal: u64,
    steps: &'a [[u32; 8]; STRIP as usize],
    pub(crate) exits: &'a [u8],
    /// Empty if all are 1.
    pub(crate) weights: &'a [u16],
}

impl View<'_> {
    /// What a move down adds to a node.
    pub(crate) const DOWN: u32 = STRIP;

    #[inline(always)]
    pub(crate) fn step(&self, node: u32, direction: usize) -> u32 {
        node.wrapping_add(self.steps[(node % STRIP) as usize][direction % 8])
    }

    /// If the node is at the edge of its strip, returns a node in the same row of the adjacent
    /// strip. Otherwise returns the node itself.
    #[inline(always)]
    pub(crate) fn across_edge(&self, node: u32) -> u32 {
        const STRIPS: [i32; STRIP as usize] = [-1, 0, 0, 0, 0, 0, 0, 1];
        let strips = STRIPS[(node % STRIP) as usize] as u32;
        node.wrapping_add(strips.wrapping_mul(self.strip_nodes))
    }

    pub(crate) fn strip_nodes(&self) -> usize {
        self.strip_nodes as usize
    }

    /// The column and row of a node, counting the margin.
    #[inline(always)]
    pub(crate) fn place(&self, node: u32) -> [u32; 2] {
        let strip = mix::below(self.strip_reciprocal, node.into()) as u32;
        [
            strip * STRIP + node % STRIP,
            (node - strip * self.strip_nodes) / STRIP,
        ]
    }
}

impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grid")
            .field("width", &self.width)
            .field("height", &self.height)
            .field("moves", &self.moves)
            .field("max_weight", &self.max_weight)
            .finish_non_exhaustive()
    }
}
