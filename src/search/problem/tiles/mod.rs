//! A puzzle as a query. A move updates the estimate and the keys from two table entries.

mod table;
#[cfg(feature = "mpi")]
mod wire;

use std::hash::{Hash, Hasher};

use table::TileStore;

use crate::cost::{Cost, Encoding};
use crate::mix;
use crate::partition::PartitionKeys;
use crate::search::problem::{CostScale, Problem, SearchDirection, Visitor};
use crate::space::tiles::{Board, slide};
use crate::store::bucket_queue::Buckets;
use crate::store::table::LabelTable;
use crate::sync::charge;

/// The `last_move` of a start. No direction undoes it.
const NO_MOVE: u8 = 4;

/// A board, with its keys, its estimate and the move that led to it. Positions are equal if their
/// boards are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub(crate) packed: u64,
    /// The Zobrist key in the high half, and the abstract one in the low.
    keys: u32,
    blank: u8,
    manhattan: u8,
    last_move: u8,
}

impl PartialEq for Position {
    fn eq(&self, other: &Self) -> bool {
        self.packed == other.packed
    }
}

impl Eq for Position {}

impl Hash for Position {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.packed.hash(hasher);
    }
}

#[derive(Clone, Copy, Default)]
struct Move {
    direction: u8,
    target: u8,
}

pub(crate) struct TileProblem {
    start: Board,
    goal: Board,
    /// By the blank's cell and the last move: the moves that do not undo it, and their number.
    moves: [[([Move; 4], u8); 8]; 16],
    /// By tile and cell.
    distances: [[u8; 16]; 16],
    keys: [[u32; 16]; 16],
}

impl TileProblem {
    /// The board must be able to reach the goal. Without `is_informed`, every estimate is zero.
    pub(crate) fn new(
        [board, goal]: [Board; 2],
        direction: SearchDirection,
        is_informed: bool,
    ) -> Self {
        let (start, goal) = direction.own_and_other(board, goal);
        let mut problem = Self {
            start,
            goal,
            moves: Default::default(),
            distances: Default::default(),
            keys: Default::default(),
        };
        for cell in 0..board.cells() {
            for last_move in 0..=NO_MOVE {
                let (moves, count) = &mut problem.moves[usize::from(cell)][usize::from(last_move)];
                for direction in (0..4).filter(|direction| direction ^ 1 != last_move) {
                    if let Some(target) = board.beside(cell, direction) {
                        moves[usize::from(*count)] = Move { direction, target };
                        *count += 1;
                    }
                }
            }
            for home in (0..board.cells()).filter(|&home| goal.tile(home) != 0) {
                let tile = goal.tile(home);
                let (row, column) = (usize::from(tile), usize::from(cell));
                problem.distances[row][column] = board.distance(cell, home) * u8::from(is_informed);
                problem.keys[row][column] = Self::keys_of(board.side, tile, cell);
            }
        }
        problem
    }

    pub(crate) fn scale() -> CostScale {
        CostScale {
            encoding: Encoding::Ticks,
            typical_arc: 1,
            buckets: Buckets::new(1, 2),
        }
    }

    /// The abstract key knows only in which half of the board a tile lies: upper or lower for odd
    /// tiles, left or right for even ones (Jinnai and Fukunaga, "Abstract Zobrist Hashing").
    fn keys_of(side: u8, tile: u8, cell: u8) -> u32 {
        let half = if tile % 2 == 1 {
            cell / side
        } else {
            cell % side
        } / 2;
        let word = |stream, place| mix::keyed(stream, u64::from(tile) << 8 | u64::from(place));
        (word(1, cell) as u32) << 16 | word(2, half) as u32 & 0xffff
    }

    #[inline(always)]
    fn moved(&self, from: &Position, Move { direction, target }: Move) -> Position {
        let (packed, tile) = slide(from.packed, from.blank, target);
        let [tile, old, new] = [tile, target, from.blank].map(|it| usize::from(it & 15));
        Position {
            packed,
            keys: from.keys ^ self.keys[tile][old] ^ self.keys[tile][new],
            blank: target,
            manhattan: from.manhattan - self.distances[tile][old] + self.distances[tile][new],
            last_move: direction,
        }
    }
}

impl Problem for TileProblem {
    type State = Position;
    /// The direction of the last move.
    type Parent = u8;
    type Store = TileStore;

    fn starts(&self) -> Vec<(Position, u8)> {
        let tiles = self.start.tiles().into_iter().map(usize::from).zip(0..);
        let (manhattan, keys) = tiles.fold((0, 0), |(sum, keys), (tile, cell): (_, usize)| {
            (
                sum + self.distances[tile][cell],
                keys ^ self.keys[tile][cell],
            )
        });
        let start = Position {
            packed: self.start.packed,
            keys,
            blank: self.start.blank(),
            manhattan,
            last_move: NO_MOVE,
        };
        vec![(start, 0)]
    }

    #[inline(always)]
    fn is_goal(&self, position: &Position) -> bool {
        position.packed == self.goal.packed
    }

    #[inline(always)]
    fn estimate(&self, position: &Position) -> Cost {
        position.manhattan.into()
    }

    /// A position carries the estimate of the search that made it, so this one is counted afresh.
    fn estimate_foreign(&self, position: &Position) -> Cost {
        let board = Board {
            packed: position.packed,
            ..self.goal
        };
        let distance = |cell| self.distances[usize::from(board.tile(cell))][usize::from(cell)];
        (0..board.cells()).map(distance).sum::<u8>().into()
    }

    #[inline(always)]
    fn expand(&self, position: &Position, g: Cost, visitor: &mut impl Visitor<Position, u8>) {
        charge!(PuzzleExpansion);
        let by_last_move = &self.moves[usize::from(position.blank & 15)];
        let (moves, count) = &by_last_move[usize::from(position.last_move & 7)];
        for &step in moves.iter().take(usize::from(*count)) {
            visitor.visit(self.moved(position, step), g + 1, step.direction);
        }
    }

    fn parent_state(&self, position: &Position, last_move: u8) -> Position {
        let direction = last_move ^ 1;
        let target = self.goal.beside(position.blank, direction);
        let target = target.expect("the move was made, so it can be undone");
        // The position may come from the other side's search, whose estimate has another goal.
        let manhattan = self.estimate_foreign(position) as u8;
        self.moved(
            &Position {
                manhattan,
                ..*position
            },
            Move { direction, target },
        )
    }

    #[inline(always)]
    fn prefetch(&self, position: &Position, table: &impl LabelTable<Position, u8>) {
        table.prefetch(position);
    }

    fn arc_cost(&self, _: &Position, _: &Position) -> Option<Cost> {
        Some(1)
    }
}

impl PartitionKeys<Position> for TileProblem {
    fn number(&self, position: &Position) -> u64 {
        // `range` uses the high bits, so the 8-puzzle's 36 bits are repeated there.
        match self.goal.side {
            3 => position.packed | position.packed >> 8 << 36,
            _ => position.packed,
        }
    }

    fn numbers(&self) -> Option<u64> {
        None
    }

    fn zobrist(&self, position: &Position) -> u32 {
        position.keys & !0xffff
    }

    #[inline(always)]
    fn abstract_zobrist(&self, position: &Position) -> u32 {
        position.keys << 16
    }
}
