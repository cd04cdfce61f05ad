//! Grids whose cells hold what it costs to enter them: a digit for each cell, or numbers with
//! separators between them. `#` or `inf` is a wall.

use crate::formats::common::{Diagnostic, FormatSpec, Input, Line, Lines, Parsed, ReadContext};
use crate::formats::common::{build_grid, names, number, quoted};
use crate::space::{Cell, Grid, Moves};

pub(super) const SPEC: FormatSpec = FormatSpec::new("cost-grid", &[], read);

const WALL: u16 = 0;

fn is_digits(line: Line<'_>) -> bool {
    line.text
        .iter()
        .all(|&byte| byte.is_ascii_digit() || byte == b'#')
}

/// Whether the first lines are equally long runs of digits. Separated numbers could be arcs.
pub(crate) fn has_shape(lines: Lines<'_>) -> bool {
    let rows = || rows(lines).take(8);
    let width = rows().next().map_or(0, |row| row.text.len());
    rows().count() > 1 && width > 1 && rows().all(|row| is_digits(row) && row.text.len() == width)
}

/// A row may start with the wall `#`, so a line is a comment only if it has as many words as cells.
fn rows(lines: Lines<'_>) -> impl Iterator<Item = Line<'_>> {
    let is_word = |field: &&[u8]| {
        let field = field.strip_prefix(b"#").unwrap_or(field);
        field.first().is_some_and(u8::is_ascii_alphabetic) && !number::is_infinity(field)
    };
    let is_comment = move |line: &Line<'_>| {
        let words = || line.filter(is_word).count();
        let cells = || line.skip(1).filter(|field| cost(field).is_some()).count();
        lines.is_comment(line) && words() >= cells().max(1)
    };
    // A spreadsheet saves an empty row as its separators.
    let is_empty = |line: &Line<'_>| line.text.iter().all(|byte| b",;".contains(byte));
    (lines.with_comments(b"")).filter(move |line| !is_comment(line) && !is_empty(line))
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let lines = cx.source.lines();
    let has_digit_cells = rows(lines).all(is_digits);
    let (mut costs, mut width) = (Vec::new(), None);
    for row in rows(lines) {
        let before = costs.len();
        let separator = [b';', b',']
            .into_iter()
            .find(|separator| row.text.contains(separator));
        let (mut digits, mut words, mut fields);
        let cells: &mut dyn Iterator<Item = &[u8]> = match separator {
            _ if has_digit_cells => {
                digits = row.text.chunks(1);
                &mut digits
            }
            None => {
                words = row;
                &mut words
            }
            Some(separator) => {
                let text = row.text.strip_suffix(&[separator]).unwrap_or(row.text);
                fields = text.split(move |&byte| byte == separator);
                &mut fields
            }
        };
        for (x, cell) in cells.enumerate() {
            let cost = cost(cell).ok_or_else(|| {
                row.error(format!(
                    "column {x} holds {}, but a cell costs a whole number from 1 to {}, and a wall \
                     is `#` or `inf`",
                    quoted(cell),
                    Grid::MAX_WEIGHT
                ))
            })?;
            names::push_checked(&mut costs, cost)?;
        }
        let cells = costs.len() - before;
        let first = *width.get_or_insert(cells);
        if cells != first {
            return Err(row.error(format!(
                "this row has {cells} cells, but the first has {first}"
            )));
        }
    }
    let width = width.ok_or_else(|| Diagnostic::of_file("the file holds no rows"))?;
    let (columns, height) = (width as u64, (costs.len() / width) as u64);
    let cost = |cell: Cell| costs[cell.y as usize * width + cell.x as usize];
    crate::memory::check(Grid::bytes_for(columns, height, Grid::MAX_WEIGHT))?;
    let grid = build_grid(columns, height, Moves::Four, |cell| cost(cell) != WALL)?;
    let (grid, endpoints) = (grid.with_weights(&cost), None);
    Ok(Input::Grid { grid, endpoints })
}

fn cost(cell: &[u8]) -> Option<u16> {
    let cell = match cell.trim_ascii() {
        [b'"', inside @ .., b'"'] => inside,
        bare => bare,
    };
    if cell == b"#" || number::is_infinity(cell) {
        return Some(WALL);
    }
    u16::try_from(number::whole(cell).ok()?)
        .ok()
        .filter(|&cost| cost > 0)
}
