//! The sliding-tile puzzle, 3, 4 or 5 cells a side.

mod large;

use std::fmt;
use std::str::FromStr;

pub(crate) use large::LargePuzzle;

/// Why a list of tiles is not a board.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BoardError {
    /// The number of tiles is not 9, 16 or 25.
    #[error("a board has 9, 16 or 25 tiles, the blank 0 among them, not {0}")]
    Count(usize),
    /// A tile is not a number below the number of cells.
    #[error("`{0}` is no tile of this board")]
    NoTile(String),
    /// A tile occurs twice.
    #[error("tile {0} occurs twice")]
    Repeated(u8),
}

/// A position of the 8-, 15- or 24-puzzle. Tiles are listed row by row, 0 is the blank, and the default
/// goal is 0, 1, 2 and so on.
///
/// ```
/// let board: starloom::space::Board = "tiles:1,2,0,3,4,5,6,7,8".parse()?;
/// let outcome = starloom::Searcher::default().solve_tiles(board)?;
/// assert_eq!(outcome.path.len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Board {
    /// Four bits for each cell, with the first cell in the lowest bits. The 24-puzzle needs five,
    /// and continues in `high`.
    pub(crate) packed: u64,
    pub(crate) high: u64,
    pub(crate) side: u8,
}

impl Board {
    /// A board with these tiles.
    pub fn new(tiles: &[u8]) -> Result<Self, BoardError> {
        let side = match tiles.len() {
            9 => 3,
            16 => 4,
            25 => 5,
            count => return Err(BoardError::Count(count)),
        };
        for (cell, &tile) in tiles.iter().enumerate() {
            if usize::from(tile) >= tiles.len() {
                return Err(BoardError::NoTile(tile.to_string()));
            }
            if tiles[..cell].contains(&tile) {
                return Err(BoardError::Repeated(tile));
            }
        }
        Ok(Self::pack(side, |cell| tiles[usize::from(cell)]))
    }

    fn pack(side: u8, tile: impl Fn(u8) -> u8) -> Self {
        let cells = (0..side * side).map(|cell| u128::from(tile(cell)) << (side.max(4) * cell));
        Self::from_bits(side, cells.sum())
    }

    fn from_bits(side: u8, bits: u128) -> Self {
        let (packed, high) = (bits as u64, (bits >> 64) as u64);
        Self { packed, high, side }
    }

    fn bits(self) -> u128 {
        u128::from(self.high) << 64 | u128::from(self.packed)
    }

    /// The tiles, row by row.
    pub fn tiles(self) -> Vec<u8> {
        (0..self.cells()).map(|cell| self.tile(cell)).collect()
    }

    /// The number of cells along a side: 3, 4 or 5.
    pub fn side(self) -> usize {
        self.side.into()
    }

    /// The goal, at this size.
    #[must_use]
    pub fn solved(self) -> Self {
        Self::pack(self.side, |cell| cell)
    }

    /// The goal of the toy, at this size: 1, 2, 3 and so on, with the blank last.
    #[must_use]
    pub fn solved_blank_last(self) -> Self {
        Self::pack(self.side, |cell| (cell + 1) % self.cells())
    }

    /// The boards one move away.
    pub fn neighbours(self) -> Vec<Self> {
        self.moves().collect()
    }

    pub(crate) fn moves(self) -> impl Iterator<Item = Self> {
        let (blank, width) = (self.blank(), self.side.max(4));
        let targets = (0..4).filter_map(move |direction| self.beside(blank, direction));
        targets.map(move |target| {
            let tile = u128::from(self.tile(target));
            let swap = tile << (width * target) | tile << (width * blank);
            Self::from_bits(self.side, self.bits() ^ swap)
        })
    }

    /// Whether some sequence of moves leads to `goal`.
    pub fn can_reach(self, goal: Self) -> bool {
        self.side == goal.side && self.is_solvable() == goal.is_solvable()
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
        match self.side {
            5 => (self.bits() >> (5 * cell) & 31) as u8,
            _ => (self.packed >> (4 * cell) & 15) as u8,
        }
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
