//! A query on a grid.

use std::hint::select_unpredictable;

use super::blocks::Blocks;
use super::{Heading, Problem, Scale, Visitor};
use crate::cost::{Cost, Encoding};
use crate::partition::{Cut, Keys, zobrist_word};
use crate::space::grid::View;
use crate::space::{Grid, Moves};
use crate::store::dense::DenseStore;
use crate::store::open::Buckets;
use crate::store::table::{Layout, Table};
use crate::sync::{self, reached};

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
    view: View<'a>,
    moves: Moves,
    /// Of a straight move and a diagonal one.
    lengths: [Cost; 2],
    heading: Heading,
    start: u32,
    goal: u32,
    goal_place: [u32; 2],
    gauge: Gauge,
    blocks: Blocks,
}

impl<'a> GridProblem<'a> {
    pub(crate) fn new(
        grid: &'a Grid,
        [from, to]: [u32; 2],
        heading: Heading,
        gauge: Gauge,
        cut: Cut,
    ) -> Self {
        let (start, goal) = heading.ends(from, to);
        Self {
            grid,
            view: grid.view(),
            moves: grid.moves(),
            lengths: [grid.length(0), grid.length(DIAGONAL)],
            heading,
            start,
            goal,
            goal_place: grid.view().place(goal),
            gauge,
            blocks: Blocks::new(grid, cut),
        }
    }

    pub(crate) fn scale(grid: &Grid) -> Scale {
        let unit = grid.ticks_per_unit();
        let weight = Cost::from(grid.max_weight());
        let typical_arc = unit * weight.div_ceil(2);
        // Whole keys are kept apart where that is cheap, since NBA* needs them so.
        let parts = if unit == 1 { 32 } else { 8 };
        Scale {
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
        // Of eight moves so few are wanted that asking first is cheaper than offering all.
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
        let place = self.view.place(*node);
        let gap = |axis: usize| Cost::from(place[axis].abs_diff(self.goal_place[axis]));
        let (x, y) = (gap(0), gap(1));
        match self.gauge {
            Gauge::Steps { long, short } => long * x.max(y) + short * x.min(y),
            Gauge::Line(unit) => (unit * ((x * x + y * y) as i64 as f64).sqrt()) as i64 as Cost,
            Gauge::RoundedOctile => x.max(y) + x.min(y) * 41_421 / 100_000,
        }
    }

    #[inline(always)]
    fn expand(&self, &node: &u32, g: Cost, visitor: &mut impl Visitor<u32, u32>) {
        let weights = self.view.weights;
        let weight = |node: u32| Cost::from(weights[node as usize]);
        // Going backward, each move pays for the cell that it leaves.
        let same_weight = match (weights.is_empty(), self.heading) {
            (true, _) => Some(1),
            (false, Heading::Backward) => Some(weight(node)),
            (false, Heading::Forward) => None,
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

    fn parent(&self, node: &u32, direction: u32) -> u32 {
        self.grid.step(*node, direction as usize ^ 1)
    }

    #[inline(always)]
    fn prefetch(&self, &node: &u32, _: &impl Table<u32, u32>) {
        sync::prefetch(self.view.exits, node as usize);
        if !self.view.weights.is_empty() {
            sync::prefetch(self.view.weights, node as usize);
        }
    }

    #[inline(always)]
    fn prefetch_successor(&self, &node: &u32, table: &impl Table<u32, u32>) {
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
        self.blocks.key(&self.view, *node)
    }
}
