//! A query on a grid.

use super::{Heading, Problem, Scale, Visitor};
use crate::cost::Cost;
use crate::partition::{Keys, zobrist_word};
use crate::space::{Cell, Grid, Moves};
use crate::store::dense::DenseStore;
use crate::store::open::Buckets;
use crate::store::table::{Layout, Table};

const SOUTH: usize = 2;
const NORTH: usize = 3;
const DIAGONAL: usize = 4;

/// A distance between cells.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Gauge {
    /// So much for each step along the longer axis, and so much more for each along the shorter.
    Steps { long: Cost, short: Cost },
    /// So much for each unit of the straight line.
    Line(f64),
    /// The octile distance where a step is one tick, rounded down.
    RoundedOctile,
}

impl Gauge {
    pub(crate) const ZERO: Self = Self::Steps { long: 0, short: 0 };

    pub(crate) fn manhattan(grid: &Grid) -> Self {
        let unit = grid.ticks_per_unit();
        Self::Steps {
            long: unit,
            short: unit,
        }
    }

    pub(crate) fn octile(grid: &Grid) -> Self {
        let unit = grid.ticks_per_unit();
        match grid.moves() {
            Moves::Four => Self::RoundedOctile,
            Moves::Eight => Self::Steps {
                long: unit,
                short: grid.length(DIAGONAL) - unit,
            },
        }
    }

    pub(crate) fn euclidean(grid: &Grid) -> Self {
        Self::Line(match grid.moves() {
            Moves::Four => 1.0,
            // A shade less, so that rounding cannot make one step fall by more than it costs.
            Moves::Eight => grid.ticks_per_unit() as f64 * (1.0 - 1e-6),
        })
    }
}

pub(crate) struct GridProblem<'a> {
    grid: &'a Grid,
    heading: Heading,
    start: u32,
    goal: u32,
    goal_cell: Cell,
    gauge: Gauge,
    /// A block is `2^block_shift` cells a side.
    block_shift: u32,
}

impl<'a> GridProblem<'a> {
    pub(crate) fn new(
        grid: &'a Grid,
        [from, to]: [u32; 2],
        heading: Heading,
        gauge: Gauge,
        workers: usize,
    ) -> Self {
        let (start, goal) = heading.ends(from, to);
        // Large blocks keep successors local, but each worker needs many on the frontier.
        let side = (grid.node_count() / workers).isqrt() / 32;
        Self {
            grid,
            heading,
            start,
            goal,
            goal_cell: grid.cell(goal),
            gauge,
            block_shift: side.clamp(1, 64).ilog2(),
        }
    }

    pub(crate) fn scale(grid: &Grid) -> Scale {
        let unit = grid.ticks_per_unit();
        let weight = Cost::from(grid.max_weight());
        let typical_arc = unit * weight.div_ceil(2);
        Scale {
            typical_arc,
            buckets: Buckets::new(typical_arc / 32, Self::max_arc(grid) + 2 * unit),
        }
    }

    fn max_arc(grid: &Grid) -> Cost {
        let longest = match grid.moves() {
            Moves::Four => grid.length(0),
            Moves::Eight => grid.length(DIAGONAL),
        };
        longest * Cost::from(grid.max_weight())
    }

    /// Asks about all moves first, without branching, since few are wanted and it is hard to
    /// predict which.
    #[inline(always)]
    fn expand_by<const MOVES: usize>(
        &self,
        node: u32,
        g_after: impl Fn(usize, u32) -> Cost,
        visitor: &mut impl Visitor<u32, u32>,
    ) {
        let mut wanted = 0;
        for direction in 0..MOVES {
            let next = self.grid.step(node, direction);
            wanted |= u32::from(visitor.wants(&next, g_after(direction, next))) << direction;
        }
        wanted &= u32::from(self.grid.exits(node));
        while wanted != 0 {
            let direction = wanted.trailing_zeros() as usize;
            wanted &= wanted - 1;
            let next = self.grid.step(node, direction);
            visitor.visit(next, g_after(direction, next), direction as u32);
        }
    }
}

impl Problem for GridProblem<'_> {
    type State = u32;
    /// The direction of the last move.
    type Link = u32;
    type Store = DenseStore;

    fn starts(&self) -> Vec<(u32, u32)> {
        vec![(self.start, 0)]
    }

    #[inline(always)]
    fn is_goal(&self, node: &u32) -> bool {
        *node == self.goal
    }

    #[inline(always)]
    fn estimate(&self, node: &u32) -> Cost {
        let cell = self.grid.cell(*node);
        let x = Cost::from(cell.x.abs_diff(self.goal_cell.x));
        let y = Cost::from(cell.y.abs_diff(self.goal_cell.y));
        match self.gauge {
            Gauge::Steps { long, short } => long * x.max(y) + short * x.min(y),
            Gauge::Line(unit) => (unit * ((x * x + y * y) as i64 as f64).sqrt()) as i64 as Cost,
            Gauge::RoundedOctile => x.max(y) + x.min(y) * 41_421 / 100_000,
        }
    }

    #[inline(always)]
    fn expand(&self, &node: &u32, g: Cost, visitor: &mut impl Visitor<u32, u32>) {
        let grid = self.grid;
        // Going backward, each move pays for the cell that it leaves.
        let is_flat = grid.max_weight() == 1 || self.heading == Heading::Backward;
        match (grid.moves(), is_flat) {
            (Moves::Four, true) => {
                let g = g + grid.weight(node);
                self.expand_by::<4>(node, |_, _| g, visitor);
            }
            (Moves::Four, false) => self.expand_by::<4>(node, |_, to| g + grid.weight(to), visitor),
            (Moves::Eight, true) => {
                let weight = grid.weight(node);
                self.expand_by::<8>(node, |way, _| g + grid.length(way) * weight, visitor);
            }
            (Moves::Eight, false) => {
                let g_after = |way, to| g + grid.length(way) * grid.weight(to);
                self.expand_by::<8>(node, g_after, visitor);
            }
        }
    }

    fn parent(&self, node: &u32, direction: u32) -> u32 {
        self.grid.step(*node, direction as usize ^ 1)
    }

    #[inline(always)]
    fn prefetch(&self, &node: &u32, table: &impl Table<u32, u32>) {
        for row in [
            node,
            self.grid.step(node, NORTH),
            self.grid.step(node, SOUTH),
        ] {
            table.prefetch(&row);
            self.grid.prefetch_weight(row);
        }
        self.grid.prefetch_exits(node);
    }

    #[cfg(feature = "mpi")]
    fn exists(&self, node: &u32) -> bool {
        self.grid.is_open_node(*node)
    }

    fn layout(&self) -> Layout {
        Layout {
            nodes: self.grid.node_count(),
            links: 8,
            max_arc: Self::max_arc(self.grid),
        }
    }
}

impl Keys<u32> for GridProblem<'_> {
    fn number(&self, node: &u32) -> u64 {
        let cell = self.grid.cell(*node);
        u64::from(cell.y) * u64::from(self.grid.width()) + u64::from(cell.x)
    }

    fn numbers(&self) -> Option<u64> {
        Some(u64::from(self.grid.width()) * u64::from(self.grid.height()))
    }

    fn zobrist(&self, node: &u32) -> u32 {
        let cell = self.grid.cell(*node);
        zobrist_word(0, cell.x) ^ zobrist_word(1, cell.y)
    }

    #[inline(always)]
    fn abstract_zobrist(&self, node: &u32) -> u32 {
        // A row starts one node into a cache line.
        let Cell { x, y } = self.grid.cell(*node);
        zobrist_word(0, (x + 1) >> self.block_shift) ^ zobrist_word(1, y >> self.block_shift)
    }
}
