//! The grids of Fazio and others, "Survey of Parallel A* in Rust": the length of a side, then that
//! many rows.

use crate::formats::common::{FormatSpec, GridAlphabet, Input, Lines, Parsed};
use crate::space::{Cell, Moves};

pub(super) const SPEC: FormatSpec = FormatSpec::new("fazio", &[], |cx| read(cx.source.lines()));

const ALPHABET: GridAlphabet = GridAlphabet {
    open: ".SE",
    blocked: "W",
    moves: Moves::Four,
};

fn read(mut lines: Lines<'_>) -> Parsed<Input> {
    const SIDE: &str = "the side of the grid";
    let mut header = lines.expect(SIDE)?;
    let side = header.last_whole(SIDE)?;
    let grid = ALPHABET.read(&header, lines, [side, side])?;
    let endpoints = match (find(lines, b'S')?, find(lines, b'E')?) {
        (Some(start), Some(end)) => Some((start, end)),
        (None, None) => None,
        (Some(_), None) => return Err(lines.error_at_end("there is a start `S`, but no end `E`")),
        (None, Some(_)) => return Err(lines.error_at_end("there is an end `E`, but no start `S`")),
    };
    Ok(Input::Grid { grid, endpoints })
}

/// Finds the cell that holds this letter. A second such cell is an error.
fn find(rows: Lines<'_>, letter: u8) -> Parsed<Option<Cell>> {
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
