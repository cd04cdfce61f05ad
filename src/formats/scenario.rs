//! Scenarios of the Moving AI benchmarks: queries on one map, with their lengths.
//!
//! A row holds a bucket, the map's name, width and height, both cells' x and y, and the length.

use std::path::{Path, PathBuf};

use super::error::{FileError, Parsed, Remark, Warning, quoted};
use super::queries::{Answer, Queries, Query, last_digit};
use super::reader::Reader;
use super::source::{LineCounter, Source};
use super::text::{Line, Lines};
use super::{moving_ai, names};
use crate::space::{Cell, Grid, GridError};

/// The fields after the map's name, which may itself hold blanks.
const NUMBERS: usize = 7;

/// A map with queries and their published lengths.
#[derive(Debug)]
#[non_exhaustive]
pub struct Scenario {
    /// Where the map was found.
    pub map: PathBuf,
    /// The map.
    pub grid: Grid,
    /// Every row, in the file's order, the [`blocked`](Query::blocked) ones too.
    pub rows: Vec<Query<Cell>>,
}

/// Reads a `.scen` file as queries on a grid that is already loaded, from the file `map` if any.
///
/// It fails if the scenario is of another map: one of another size, or one of another name that
/// has walls where the rows start or end.
pub fn read_grid_queries(
    path: impl AsRef<Path>,
    grid: &Grid,
    map: Option<&Path>,
) -> Result<Queries<Cell>, FileError> {
    let source = Source::open(path.as_ref())?;
    let parse = || {
        let (lines, named) = first_row(source.lines())?;
        let mut queries = parse_rows(&source, lines, named.text, grid)?;
        let given = map.filter(|map| !names::is_standard_stream(map));
        let given = given.map(names::without_gzip).unwrap_or_default();
        let wanted = base_name(named.text);
        if let Some(given) = given.file_name().map(|name| name.as_encoded_bytes())
            && !given.eq_ignore_ascii_case(wanted)
        {
            let (wanted, given) = (quoted(wanted), quoted(given));
            let other = named.fault(format!(
                "this scenario is of another map: {wanted}, not {given}"
            ));
            if queries.rows.iter().any(|row| row.blocked) {
                return Err(other);
            }
            queries.warnings.push(source.warning(other));
        }
        Ok(queries)
    };
    parse().map_err(|fault| source.error(fault))
}

pub(super) fn read(reader: &mut Reader<'_>) -> Result<Scenario, FileError> {
    let source = reader.source;
    let located = |fault| source.error(fault);
    let (lines, named) = first_row(source.lines()).map_err(located)?;
    let map = find_map(&source.path, named.text).ok_or_else(|| {
        located(named.fault(format!(
            "the map {} is not beside the scenario: put it there, or name it as the input and \
             the scenario by `--queries`",
            quoted(base_name(named.text))
        )))
    })?;
    let cells = Source::open(&map)?;
    let grid = moving_ai::read(cells.lines()).map_err(|fault| cells.error(fault))?;
    let Queries { rows, warnings } =
        parse_rows(source, lines, named.text, &grid).map_err(located)?;
    reader.warnings.extend(warnings);
    Ok(Scenario { map, grid, rows })
}

/// Passes the header. Returns the rows, and the map's name in the first.
fn first_row(mut lines: Lines<'_>) -> Parsed<(Lines<'_>, Line<'_>)> {
    let mut header = lines.expect("`version 1`")?;
    let whole = header;
    if !header.eat(&["version"]) || header.real("the version")? != 1.0 {
        return Err(whole.unexpected("a scenario's `version 1`"));
    }
    header.end()?;
    let (name, _) = split({ lines }.expect("its first query")?)?;
    Ok((lines, name))
}

/// The map's name, and the numbers after it.
fn split(mut line: Line<'_>) -> Parsed<(Line<'_>, Line<'_>)> {
    let fields = line.count();
    if fields < NUMBERS + 2 {
        return Err(line.fault(format!(
            "expected 9 fields (bucket, map, width, height, x, y, x, y, length), found {fields}"
        )));
    }
    line.whole("the bucket")?;
    let mut numbers = line;
    numbers.nth(fields - NUMBERS - 2);
    line.text = line.text[..line.text.len() - numbers.text.len()].trim_ascii_end();
    Ok((line, numbers))
}

fn base_name(map: &[u8]) -> &[u8] {
    let mut parts = map.rsplit(|byte| b"/\\".contains(byte));
    parts.next().unwrap_or(map)
}

fn find_map(scenario: &Path, named: &[u8]) -> Option<PathBuf> {
    let path = |bytes| PathBuf::from(String::from_utf8_lossy(bytes).replace('\\', "/"));
    let namesake = names::without_gzip(scenario).with_extension("");
    let places = [
        Some(scenario.with_file_name(path(named))),
        Some(scenario.with_file_name(path(base_name(named)))),
        Some(path(named)),
        (names::extension(&namesake) == "map").then_some(namesake),
    ];
    places.iter().flatten().find_map(|place| names::find(place))
}

fn parse_rows(source: &Source, lines: Lines<'_>, map: &[u8], grid: &Grid) -> Parsed<Queries<Cell>> {
    let (mut queries, mut counter) = (Queries::default(), LineCounter::new(source));
    for row in lines {
        let line = counter.number_at(row.offset);
        let (name, mut row) = split(row)?;
        if !base_name(name.text).eq_ignore_ascii_case(base_name(map)) {
            let (this, first) = (quoted(name.text), quoted(map));
            return Err(row.fault(format!(
                "this row is of another map than the first: {this}, not {first}"
            )));
        }
        let (width, height) = (row.whole("the width")?, row.whole("the height")?);
        if (width, height) != (grid.width().into(), grid.height().into()) {
            return Err(row.fault(format!(
                "this scenario is of another map: one of {width} by {height} cells, not {} by {}",
                grid.width(),
                grid.height()
            )));
        }
        let (from, to) = (cell(&mut row)?, cell(&mut row)?);
        let mut blocked = false;
        for error in [from, to].map(|cell| grid.open_node(cell).err()) {
            match error {
                Some(wall @ GridError::Wall(_)) if !blocked => {
                    blocked = true;
                    queries.warnings.push(Warning(Remark {
                        path: source.path.clone(),
                        line: Some(line),
                        cause: format!("{wall}, so this row has no path"),
                    }));
                }
                None | Some(GridError::Wall(_)) => {}
                Some(outside) => return Err(row.fault(outside)),
            }
        }
        queries.rows.push(Query {
            line,
            from,
            to,
            answer: Some(length(row)?),
            blocked,
        });
    }
    Ok(queries)
}

fn cell(row: &mut Line<'_>) -> Parsed<Cell> {
    let (x, y) = (row.whole("x")?, row.whole("y")?);
    let narrow = u32::try_from(x).ok().zip(u32::try_from(y).ok());
    let (x, y) = narrow.ok_or_else(|| row.fault(format!("cell {x},{y} is outside the grid")))?;
    Ok(Cell::new(x, y))
}

fn length(mut row: Line<'_>) -> Parsed<Answer> {
    let written = row.text;
    let length = row.real("the length")?;
    if length < 0.0 {
        return Err(row.fault(format!("the length must not be negative, but is {length}")));
    }
    // A whole number has lost its zeroes: lengths have two decimals or six digits at least.
    let unit = last_digit(written).unwrap_or((length * 1e-5).max(0.01));
    Ok(Answer::near(length, unit))
}
