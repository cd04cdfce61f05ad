//! Grids written as rows of characters, one for each cell.

use super::error::{Diagnostic, Parsed, quoted};
use super::text::{Line, Lines};
use crate::space::{Cell, Grid, Moves};

/// The letters of a format, in upper case.
pub(crate) struct GridAlphabet {
    pub(crate) open: &'static str,
    pub(crate) blocked: &'static str,
    pub(crate) moves: Moves,
}

impl GridAlphabet {
    /// Reads the rest of a file as a grid, whose size `header` gave.
    pub(crate) fn read(
        &self,
        header: &Line<'_>,
        lines: Lines<'_>,
        [width, height]: [u64; 2],
    ) -> Parsed<Grid> {
        check_grid_size(width, height).map_err(|error| header.error(error.cause))?;
        let mut is_open = [None; 256];
        for (letters, open) in [(self.open, true), (self.blocked, false)] {
            for letter in letters.bytes() {
                is_open[usize::from(letter)] = Some(open);
                is_open[usize::from(letter.to_ascii_lowercase())] = Some(open);
            }
        }
        let is_open = |letter: u8| is_open[usize::from(letter)];

        let mut rows = Vec::new();
        for line in lines.with_comments(b"") {
            if let Some(x) = line.text.iter().position(|&cell| is_open(cell).is_none()) {
                return Err(line.error(format!(
                    "column {x} holds {}, which is neither open (`{}`) nor blocked (`{}`)",
                    quoted(&line.text[x..=x]),
                    self.open,
                    self.blocked
                )));
            }
            let cells = line.text.len();
            if cells as u64 != width {
                let cause = format!("this row has {cells} cells, but the header says {width}");
                return Err(line.error(cause));
            }
            rows.push(line.text);
        }
        lines.check_count(rows.len() as u64, height, "rows")?;
        build_grid(width, height, self.moves, |cell| {
            is_open(rows[cell.y as usize][cell.x as usize]) == Some(true)
        })
    }
}

/// Checks a grid's size before anything is allocated for it.
pub(crate) fn check_grid_size(width: u64, height: u64) -> Parsed<()> {
    let most = Grid::MAX_CELLS;
    if !(1..=most).contains(&width.saturating_mul(height)) {
        let cause =
            format!("a grid must have 1 to {most} cells, but this one is {width} by {height}");
        return Err(Diagnostic::of_file(cause));
    }
    Ok(())
}

pub(crate) fn build_grid(
    width: u64,
    height: u64,
    moves: Moves,
    is_open: impl FnMut(Cell) -> bool,
) -> Parsed<Grid> {
    check_grid_size(width, height)?;
    crate::memory::check(Grid::bytes_for(width, height, 1))?;
    let grid = Grid::from_fn(width as u32, height as u32, moves, is_open);
    grid.map_err(|error| Diagnostic::of_file(error.to_string()))
}

/// Finds the cell that holds this letter, in either case. A second such cell is an error.
pub(crate) fn find_letter(
    rows: &mut dyn Iterator<Item = Line<'_>>,
    letter: u8,
) -> Parsed<Option<Cell>> {
    let mut found = None;
    for (y, row) in (0..).zip(rows) {
        for x in memchr::memchr2_iter(letter, letter.to_ascii_lowercase(), row.text) {
            if let Some(first) = found.replace(Cell::new(x as u32, y)) {
                let letter = char::from(letter);
                return Err(row.error(format!("a second `{letter}`; the first is at {first}")));
            }
        }
    }
    Ok(found)
}
