//! Grids written as rows of characters, one for each cell.

use super::error::{Parsed, quoted};
use super::text::{Line, Lines};
use crate::space::{Grid, Moves};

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
        let most = Grid::MAX_CELLS;
        if !(1..=most).contains(&width.saturating_mul(height)) {
            return Err(header.error(format!(
                "a grid must have 1 to {most} cells, but this one is {width} by {height}"
            )));
        }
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
        crate::memory::check(Grid::bytes_for(width, height, 1))?;
        Grid::from_fn(width as u32, height as u32, self.moves, |cell| {
            is_open(rows[cell.y as usize][cell.x as usize]) == Some(true)
        })
        .map_err(|error| header.error(error.to_string()))
    }
}
