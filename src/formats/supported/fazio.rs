//! The grids of Fazio and others, "Survey of Parallel A* in Rust": the length of a side, then that
//! many rows.

use crate::formats::common::{FormatSpec, GridAlphabet, Input, Lines, Parsed, find_letter};
use crate::space::Moves;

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
    let find = |letter| find_letter(&mut { lines }, letter);
    let endpoints = match (find(b'S')?, find(b'E')?) {
        (Some(start), Some(end)) => Some((start, end)),
        (None, None) => None,
        (Some(_), None) => return Err(lines.error_at_end("there is a start `S`, but no end `E`")),
        (None, Some(_)) => return Err(lines.error_at_end("there is an end `E`, but no start `S`")),
    };
    Ok(Input::Grid { grid, endpoints })
}
