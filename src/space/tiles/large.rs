//! The 24-puzzle as a [`Space`]. Its boards do not fit the 64 bits that the smaller puzzles' tuned
//! tables hold.

use super::Board;
use crate::space::Space;

pub(crate) struct LargePuzzle {
    start: Board,
    goal: Board,
    /// Each tile's cell in the goal.
    homes: [u8; 25],
}

impl LargePuzzle {
    pub(crate) fn new(start: Board, goal: Board) -> Self {
        let mut homes = [0; 25];
        (0..goal.cells()).for_each(|cell| homes[usize::from(goal.tile(cell))] = cell);
        Self { start, goal, homes }
    }
}

impl Space for LargePuzzle {
    type State = Board;
    type Cost = u32;

    fn starts(&self) -> Vec<Board> {
        vec![self.start]
    }

    fn successors(&self, board: &Board, visit: &mut dyn FnMut(Board, u32)) {
        board.moves().for_each(|next| visit(next, 1));
    }

    fn is_goal(&self, board: &Board) -> bool {
        *board == self.goal
    }

    /// The Manhattan distance.
    fn heuristic(&self, board: &Board) -> u32 {
        let from_home = |cell| match board.tile(cell) {
            0 => 0,
            tile => u32::from(board.distance(cell, self.homes[usize::from(tile)])),
        };
        (0..board.cells()).map(from_home).sum()
    }

    fn is_consistent(&self) -> bool {
        true
    }
}
