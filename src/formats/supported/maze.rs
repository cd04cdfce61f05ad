//! Mazes drawn in text: `#` is a wall, and `.` or a blank is open.

use crate::formats::common::{Diagnostic, FormatSpec, Input, Line, Lines, Parsed, ReadContext};
use crate::formats::common::{build_grid, find_letter, quoted};
use crate::space::{Cell, Moves};

pub(super) const SPEC: FormatSpec = FormatSpec::new("maze", &["maze"], read);

const WALL: u8 = b'#';
/// In upper case.
const OPEN: &[u8] = b". SEGAB";
/// The letters that may mark the start and the end, in the order in which they are looked for.
const ENDPOINTS: [[u8; 2]; 3] = [*b"SE", *b"SG", *b"AB"];

fn is_cell(letter: u8) -> bool {
    letter == WALL || OPEN.contains(&letter.to_ascii_uppercase())
}

fn has_text(line: &Line<'_>) -> bool {
    let is_word = |three: &[u8]| three.iter().all(u8::is_ascii_alphabetic);
    line.text.windows(3).any(is_word) || line.text.iter().any(u8::is_ascii_digit)
}

/// Consumes up to two lines of title or size, if a maze with walls follows them.
fn headings<'a>(lines: &mut Lines<'a>) -> Vec<Line<'a>> {
    let mut below = lines.with_comments(b"");
    let headings = Vec::from_iter(below.take(2).take_while(has_text));
    below.by_ref().take(headings.len()).for_each(drop);
    let has_walls = below.take(8).any(|line| line.text.contains(&WALL));
    if !has_walls || below.take(3).count() < 3 {
        return Vec::new();
    }
    *lines = below;
    headings
}

/// Whether the text is mostly walls and dots. To the other formats, its rows look like comments.
pub(crate) fn has_shape(mut lines: Lines<'_>) -> bool {
    headings(&mut lines);
    let (mut drawn, mut others) = (0, 0);
    for line in lines.with_comments(b"").take(1 << 10) {
        if has_text(&line) {
            return false;
        }
        for &letter in line.text {
            drawn += usize::from(b"#.".contains(&letter));
            others += usize::from(!is_cell(letter) && !b",;\t".contains(&letter));
        }
    }
    drawn > 1 && others * 5 < drawn
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let mut lines = cx.source.lines();
    let headings = headings(&mut lines);
    let mut rows = rows(lines);
    // Cells may stand in every other column, with a separator between them.
    let is_spaced = |row: &Line<'_>| {
        row.text
            .iter()
            .skip(1)
            .step_by(2)
            .all(|byte| b" ,;\t".contains(byte))
    };
    let stride = if rows.iter().all(is_spaced) { 2 } else { 1 };
    let cells = |row: &Line<'_>| row.text.len().div_ceil(stride);
    let width = rows.iter().map(cells).max().unwrap_or(0);
    // Editors strip blanks from the ends of lines, so a maze with open blanks may be ragged.
    let has_blanks = (rows.iter()).any(|row| row.text.iter().step_by(stride).any(|&it| it == b' '));
    if !has_blanks {
        rows.retain(|row| !row.text.is_empty());
    }
    // With `#` and blanks alone, the text would also be a maze that is twice as wide.
    let is_gap = |row: &Line<'_>| row.text.get(1) == Some(&b' ');
    if stride == 2 && has_blanks && rows.iter().any(is_gap) {
        cx.warn(Diagnostic::of_file(
            "every second column is blank, and is taken as a gap between cells",
        ));
    }
    check_headings(cx, &headings, [width as u64, rows.len() as u64])?;
    for row in &rows {
        if let Some(x) = (row.text.iter().step_by(stride)).position(|&letter| !is_cell(letter)) {
            return Err(row.error(format!(
                "column {x} holds {}, which is neither a wall (`#`) nor open (`.`, a blank, or \
                 one of `SEGAB`)",
                quoted(&row.text[x * stride..][..1])
            )));
        } else if cells(row) < width && !has_blanks {
            let cause = format!(
                "this row has {} cells, but the longest has {width}",
                cells(row)
            );
            return Err(row.error(cause));
        }
    }
    let starts_blank = |row: &Line<'_>| row.text.first().is_none_or(|&first| first == b' ');
    if let Some(row) = rows.iter().find(|row| row.text.is_empty()) {
        return Err(row.error("a blank line inside the maze: write an open row as dots"));
    } else if let Some(row) = rows.iter().find(|row| cells(row) < width) {
        cx.warn(row.error("rows that are shorter than the longest are filled up with open cells"));
    } else if rows.iter().all(starts_blank) {
        cx.warn(Diagnostic::of_file(
            "every row starts with a blank, which is an open cell",
        ));
    }
    let grid = build_grid(width as u64, rows.len() as u64, Moves::Four, |cell| {
        rows[cell.y as usize].text.get(cell.x as usize * stride) != Some(&WALL)
    })?;
    let find = |letter| {
        let cell = find_letter(&mut rows.iter().copied(), letter)?;
        Parsed::Ok(cell.map(|cell| Cell::new(cell.x / stride as u32, cell.y)))
    };
    let mut endpoints = None;
    for [start, end] in ENDPOINTS {
        if endpoints.is_none() {
            endpoints = find(start)?.zip(find(end)?);
        }
    }
    Ok(Input::Grid { grid, endpoints })
}

/// A heading that is two numbers must be the size, in either order. Any other gets a warning.
fn check_headings(cx: &mut ReadContext<'_>, headings: &[Line<'_>], size: [u64; 2]) -> Parsed<()> {
    for &heading in headings {
        let (mut rest, [width, height]) = (heading, size);
        match (rest.whole(""), rest.last_whole("")) {
            (Ok(one), Ok(other)) if [[one, other], [other, one]].contains(&size) => {}
            (Ok(one), Ok(other)) => {
                return Err(heading.error(format!(
                    "the header says {one} by {other} cells, but there are {width} by {height}"
                )));
            }
            _ => cx.warn(heading.error(format!("taken as a heading: {}", quoted(heading.text)))),
        }
    }
    Ok(())
}

/// The lines from the first that is not blank to the last. They keep their leading blanks, and a
/// line of blanks that is as long as the first row is a row of open cells.
fn rows(mut lines: Lines<'_>) -> Vec<Line<'_>> {
    let mut rows = Vec::<Line<'_>>::new();
    while let Some(line) = lines.next_raw() {
        if !line.text.is_empty() {
            let text = lines.with_indent(line);
            rows.push(Line { text, ..line });
        } else if let Some(first) = rows.first() {
            let start = lines.at(line.offset).rest().get(..first.text.len());
            let open = start.filter(|text| text.iter().all(|&byte| byte == b' '));
            let text = open.unwrap_or_default();
            rows.push(Line { text, ..line });
        }
    }
    while (rows.pop_if(|row| row.text.trim_ascii().is_empty())).is_some() {}
    rows
}
