//! A query on a grid.

use std::hint::select_unpredictable;

use super::blocks::Blocks;
use super::{CostScale, Problem, SearchDirection, Visitor};
use crate::cost::{Cost, Encoding};
use crate::partition::{Granularity, PartitionKeys, zobrist_word};
use crate::space::grid::View;
use crate::space::{Grid, Moves};
use crate::store::bucket_queue::Buckets;
use crate::store::dense::DenseStore;
use crate::store::table::{LabelTable, TableLayout};
use crate::sync::{self, charge, reached};

const DIAGONAL: usize = 4;

/// A distance between cells.
#[derive(Clone, Copy, Debug)]
pub(crate) enum GridHeuristic {
    /// `long` for each step along the longer axis, plus `short` for each along the shorter.
    Steps { long: Cost, short: Cost },
    /// The straight-line distance, times this factor.
    Line(f64),
    /// The octile distance where a step is one tick, rounded down.
    RoundedOctile,
}

impl GridHeuristic {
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
            // Slightly less than a unit, so that rounding cannot make the heuristic inconsistent.
            Moves::Eight => grid.ticks_per_unit() as f64 * (1.0 - 1e-6),
        })
    }
}

pub(crate) struct GridProblem<'a> {
    grid: &'a Grid,
    view: View<'a>,
    moves: Moves,
    /// The lengths of a straight move and a diagonal one.
    lengths: [Cost; 2],
    direction: SearchDirection,
    start: u32,
    goal: u32,
    goal_place: [u32; 2],
    heuristic: GridHeuristic,
    blocks: Blocks,
}

impl<'a> GridProblem<'a> {
    pub(crate) fn new(
        grid: &'a Grid,
        [from, to]: [u32; 2],
        direction: SearchDirection,
        heuristic: GridHeuristic,
        granularity: Granularity,
    ) -> Self {
        let (start, goal) = direction.own_and_other(from, to);
        Self {
            grid,
            view: grid.view(),
            moves: grid.moves(),
            lengths: [grid.length(0), grid.length(DIAGONAL)],
            direction,
            start,
            goal,
            goal_place: grid.view().place(goal),
            heuristic,
            blocks: Blocks::new(grid, granularity),
        }
    }

    pub(crate) fn scale(grid: &Grid) -> CostScale {
        let unit = grid.ticks_per_unit();
        let weight = Cost::from(grid.max_weight());
        let typical_arc = unit * weight.div_ceil(2);
        // Where it is cheap, each integer key gets its own bucket, since NBA* needs exact order.
        let parts = if unit == 1 { 32 } else { 8 };
        CostScale {
            encoding: Encoding::Ticks,
            typical_arc,
            buckets: Buckets::new(typical_arc / parts, Self::max_arc(grid) + 2 * unit),
        }
    }

    fn max_arc(grid: &Grid) -> Cost {
        let longest = match grid.moves() {
            Moves::Four => grid.length(0),
            Moves::Eight => grid.length(DIAGONAL),
        };
        longest * Cost::from(grid.max_weight())
    }

    #[inline(always)]
    fn expand_by<const MOVES: usize>(
        &self,
        node: u32,
        g_after: impl Fn(usize, u32) -> Cost,
        visitor: &mut impl Visitor<u32, u32>,
    ) {
        let exits = self.view.exits[node as usize];
        // With 8 moves no cell is a border. The constant removes the test from that loop.
        if MOVES == 4 && self.blocks.is_border(node) {
            std::hint::cold_path();
            for way in (0..MOVES).filter(|way| exits >> way & 1 == 1) {
                let next = self.view.step(node, way);
                let is_foreign = self.abstract_zobrist(&next) != self.abstract_zobrist(&node);
                reached!(BorderShortcut if is_foreign);
                if is_foreign || visitor.wants(&next, g_after(way, next)) {
                    visitor.visit_wanted(next, g_after(way, next), way as u32);
                }
            }
            return;
        }
        if MOVES == 4 {
            for way in 0..MOVES {
                let (next, is_legal) = (self.view.step(node, way), exits >> way & 1 == 1);
                visitor.visit_if(is_legal, next, g_after(way, next), way as u32);
            }
            return;
        }
        // Few of eight moves improve a label, so asking first is cheaper than offering them all.
        let mut wanted = 0;
        for way in (0..MOVES).rev() {
            let next = self.view.step(node, way);
            wanted = 2 * wanted + u32::from(visitor.wants(&next, g_after(way, next)));
        }
        wanted &= u32::from(exits);
        while wanted != 0 {
            let way = wanted.trailing_zeros() as usize;
            wanted &= wanted - 1;
            let next = self.view.step(node, way);
            visitor.visit_wanted(next, g_after(way, next), way as u32);
        }
    }
}

impl Problem for GridProblem<'_> {
    type State = u32;
    /// The direction of the last move.
    type Parent = u32;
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
        let place = self.view.place(*node);
        let gap = |axis: usize| Cost::from(place[axis].abs_diff(self.goal_place[axis]));
        let (x, y) = (gap(0), gap(1));
        match self.heuristic {
            GridHeuristic::Steps { long, short } => long * x.max(y) + short * x.min(y),
            GridHeuristic::Line(unit) => {
                (unit * ((x * x + y * y) as i64 as f64).sqrt()) as i64 as Cost
            }
            GridHeuristic::RoundedOctile => x.max(y) + x.min(y) * 41_421 / 100_000,
        }
    }

    #[inline(always)]
    fn expand(&self, &node: &u32, g: Cost, visitor: &mut impl Visitor<u32, u32>) {
        charge!(GridExpansion);
        let weights = self.view.weights;
        let weight = |node: u32| Cost::from(weights[node as usize]);
        // Going backward, each move pays for the cell that it leaves.
        let same_weight = match (weights.is_empty(), self.direction) {
            (true, _) => Some(1),
            (false, SearchDirection::Backward) => Some(weight(node)),
            (false, SearchDirection::Forward) => None,
        };
        match (self.moves, same_weight) {
            (Moves::Four, Some(weight)) => self.expand_by::<4>(node, |_, _| g + weight, visitor),
            (Moves::Four, None) => self.expand_by::<4>(node, |_, to| g + weight(to), visitor),
            (Moves::Eight, Some(weight)) => {
                let [straight, diagonal] = self.lengths.map(|length| g + length * weight);
                let g_after = |way, _| select_unpredictable(way < DIAGONAL, straight, diagonal);
                self.expand_by::<8>(node, g_after, visitor);
            }
            (Moves::Eight, None) => {
                let g_after = |way, to| g + self.lengths[way / DIAGONAL % 2] * weight(to);
                self.expand_by::<8>(node, g_after, visitor);
            }
        }
    }

    fn parent_state(&self, node: &u32, direction: u32) -> u32 {
        self.grid.step(*node, direction as usize ^ 1)
    }

    #[inline(always)]
    fn prefetch(&self, &node: &u32, _: &impl LabelTable<u32, u32>) {
        sync::prefetch(self.view.exits, node as usize);
        if !self.view.weights.is_empty() {
            sync::prefetch(self.view.weights, node as usize);
        }
    }

    #[inline(always)]
    fn prefetch_successor(&self, &node: &u32, table: &impl LabelTable<u32, u32>) {
        table.prefetch(&node.wrapping_sub(View::DOWN));
        table.prefetch(&node.wrapping_add(View::DOWN));
        let beside = self.view.across_edge(node);
        if !self.blocks.is_border(node) {
            table.prefetch(&beside);
        }
        if !self.view.weights.is_empty() {
            sync::prefetch(self.view.weights, beside as usize);
        }
    }

    #[cfg(feature = "mpi")]
    fn exists(&self, node: &u32) -> bool {
        self.grid.is_open_node(*node)
    }

    #[inline(always)]
    fn index(&self, node: &u32) -> usize {
        *node as usize
    }

    fn layout(&self) -> TableLayout {
        TableLayout {
            nodes: self.grid.node_count(),
            parents: 8,
            max_arc: Self::max_arc(self.grid),
        }
    }
}

impl PartitionKeys<u32> for GridProblem<'_> {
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
        self.blocks.key(&self.view, *node)
    }
}
