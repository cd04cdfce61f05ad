//! The grids of Fazio and others, "Survey of Parallel A* in Rust": a side, then that many rows.

use super::Input;
use super::error::Parsed;
use super::raster::Legend;
use super::text::Lines;
use crate::space::{Cell, Moves};

const LEGEND: Legend = Legend {
    open: ".SE",
    blocked: "W",
    moves: Moves::Four,
};

pub(super) fn read(mut lines: Lines<'_>) -> Parsed<Input> {
    const SIDE: &str = "the side of the grid";
    let mut header = lines.expect(SIDE)?;
    let side = header.whole(SIDE)?;
    header.end()?;
    let grid = LEGEND.read(&header, lines, [side, side])?;
    let endpoints = match (find(lines, b'S')?, find(lines, b'E')?) {
        (Some(start), Some(end)) => Some((start, end)),
        (None, None) => None,
        (Some(_), None) => return Err(lines.fault_at_end("there is a start `S`, but no end `E`")),
        (None, Some(_)) => return Err(lines.fault_at_end("there is an end `E`, but no start `S`")),
    };
    Ok(Input::Grid { grid, endpoints })
}

/// The one cell with this letter.
fn find(rows: Lines<'_>, letter: u8) -> Parsed<Option<Cell>> {
    let mut found = None;
    for (y, row) in (0..).zip(rows) {
        for x in memchr::memchr2_iter(letter, letter.to_ascii_lowercase(), row.text) {
            if let Some(first) = found.replace(Cell::new(x as u32, y)) {
                let letter = char::from(letter);
                return Err(row.fault(format!("a second `{letter}`; the first is at {first}")));
            }
        }
    }
    Ok(found)
}
