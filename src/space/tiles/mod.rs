//! The sliding-tile puzzle, 3 or 4 cells a side.

use std::fmt;
use std::str::FromStr;

/// Why a list of tiles is not a board.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BoardError {
    /// The number of tiles is neither 9 nor 16.
    #[error("a board has 9 or 16 tiles, the blank 0 among them, not {0}")]
    Count(usize),
    /// A tile is not a number below the number of cells.
    #[error("`{0}` is no tile of this board")]
    NoTile(String),
    /// A tile occurs twice.
    #[error("tile {0} occurs twice")]
    Repeated(u8),
}

/// A position of the 8- or 15-puzzle. Tiles are listed row by row, 0 is the blank, and the goal
/// is 0, 1, 2 and so on.
///
/// ```
/// let board: starloom::space::Board = "tiles:1,2,0,3,4,5,6,7,8".parse()?;
/// let outcome = starloom::Searcher::default().solve_tiles(board)?;
/// assert_eq!(outcome.path.len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Board {
    /// Four bits for each cell, with the first cell in the lowest bits.
    pub(crate) packed: u64,
    pub(crate) side: u8,
}

impl Board {
    /// A board with these tiles.
    pub fn new(tiles: &[u8]) -> Result<Self, BoardError> {
        let side = match tiles.len() {
            9 => 3,
            16 => 4,
            count => return Err(BoardError::Count(count)),
        };
        let mut packed = 0;
        for (cell, &tile) in tiles.iter().enumerate() {
            if usize::from(tile) >= tiles.len() {
                return Err(BoardError::NoTile(tile.to_string()));
            }
            if tiles[..cell].contains(&tile) {
                return Err(BoardError::Repeated(tile));
            }
            packed |= u64::from(tile) << (4 * cell);
        }
        Ok(Self { packed, side })
    }

    /// The tiles, row by row.
    pub fn tiles(self) -> Vec<u8> {
        (0..self.cells()).map(|cell| self.tile(cell)).collect()
    }

    /// The number of cells along a side: 3 or 4.
    pub fn side(self) -> usize {
        self.side.into()
    }

    /// The goal, at this size.
    #[must_use]
    pub fn solved(self) -> Self {
        let packed = (0..self.cells()).map(|cell| u64::from(cell) << (4 * cell));
        Self {
            packed: packed.sum(),
            ..self
        }
    }

    /// The boards one move away.
    pub fn neighbours(self) -> Vec<Self> {
        let blank = self.blank();
        let targets = (0..4).filter_map(|direction| self.beside(blank, direction));
        let moved = targets.map(|target| slide(self.packed, blank, target).0);
        moved.map(|packed| Self { packed, ..self }).collect()
    }

    /// Whether the goal can be reached; half of all boards can reach it.
    pub fn is_solvable(self) -> bool {
        // Each move changes both the parity of the permutation and that of the blank's distance
        // from its goal cell, so the two must agree.
        let tiles = self.tiles();
        let smaller_after =
            |cell: usize| tiles[cell..].iter().filter(|&&t| t < tiles[cell]).count();
        let inversions: usize = (0..tiles.len()).map(smaller_after).sum();
        inversions % 2 == usize::from(self.distance(self.blank(), 0)) % 2
    }

    pub(crate) fn cells(self) -> u8 {
        self.side * self.side
    }

    pub(crate) fn tile(self, cell: u8) -> u8 {
        (self.packed >> (4 * cell) & 15) as u8
    }

    pub(crate) fn blank(self) -> u8 {
        (0..self.cells())
            .take_while(|&cell| self.tile(cell) != 0)
            .count() as u8
    }

    pub(crate) fn distance(self, one: u8, other: u8) -> u8 {
        let side = self.side;
        (one / side).abs_diff(other / side) + (one % side).abs_diff(other % side)
    }

    /// The cell up, down, left or right; `direction ^ 1` is the way back.
    pub(crate) fn beside(self, cell: u8, direction: u8) -> Option<u8> {
        let (side, last) = (self.side, self.side - 1);
        match direction {
            0 => cell.checked_sub(side),
            1 => (cell / side < last).then(|| cell + side),
            2 => (!cell.is_multiple_of(side)).then(|| cell - 1),
            _ => (cell % side < last).then(|| cell + 1),
        }
    }
}

/// Moves the tile at `target` into the blank, and returns the new board and that tile.
#[inline(always)]
pub(crate) fn slide(packed: u64, blank: u8, target: u8) -> (u64, u8) {
    let tile = packed >> (4 * target) & 15;
    (
        packed ^ tile << (4 * target) ^ tile << (4 * blank),
        tile as u8,
    )
}

impl FromStr for Board {
    type Err = BoardError;

    /// Reads tiles with commas or spaces between them, perhaps after `tiles:`.
    fn from_str(text: &str) -> Result<Self, BoardError> {
        let tiles = match text.split_once(':') {
            Some((kind, tiles)) if kind.trim().eq_ignore_ascii_case("tiles") => tiles,
            _ => text,
        };
        let words = tiles.split(|character: char| character == ',' || character.is_whitespace());
        let tile = |word: &str| word.parse().map_err(|_| BoardError::NoTile(word.into()));
        let tiles = words.filter(|word| !word.is_empty()).map(tile);
        Self::new(&tiles.collect::<Result<Vec<u8>, _>>()?)
    }
}

impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Vec::from_iter(self.tiles().iter().map(u8::to_string)).join(","))
    }
}
