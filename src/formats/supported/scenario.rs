//! Scenarios of the Moving AI benchmarks: queries on one map, with their lengths.
//!
//! A row holds a bucket, the map's name, width and height, both cells' x and y, and the length.

use std::path::{Path, PathBuf};

use super::moving_ai;
use crate::formats::common::{Answer, FileError, FormatSpec, Input, Line, LineCounter, Lines};
use crate::formats::common::{Parsed, Queries, Query, ReadContext, Scenario, SourceFile, Warning};
use crate::formats::common::{number, paths, quoted};
use crate::space::{Cell, Grid, GridError};

pub(super) const SPEC: FormatSpec = FormatSpec::new("scen", &["scen"], read)
    .with_signature(|lines| lines.starts_with_setting("version"));

/// How many fields follow the map's name. They are counted from the end, since the name may hold
/// blanks.
const NUMBERS: usize = 7;

/// Reads a `.scen` file as queries on a grid that is already loaded. `map` is the file that the
/// grid came from, if any.
///
/// It fails if the scenario is of another map: one of another size, or one of another name that
/// has walls where the rows start or end.
pub fn read_grid_queries(
    path: impl AsRef<Path>,
    grid: &Grid,
    map: Option<&Path>,
) -> Result<Queries<Cell>, FileError> {
    let source = SourceFile::open(path.as_ref())?;
    let parse = || {
        let (lines, named) = first_row(source.lines())?;
        let mut queries = parse_rows(&source, lines, named.text, grid)?;
        let given = map.filter(|map| !paths::is_standard_stream(map));
        let given = given.map(paths::without_gzip).unwrap_or_default();
        let wanted = base_name(named.text);
        if let Some(given) = given.file_name().map(|name| name.as_encoded_bytes())
            && !given.eq_ignore_ascii_case(wanted)
        {
            let (wanted, given) = (quoted(wanted), quoted(given));
            let cause = format!("this scenario is of another map: {wanted}, not {given}");
            let other = named.error(cause);
            if queries.rows.iter().any(|row| row.blocked) {
                return Err(other);
            }
            queries.warnings.push(source.warning(other));
        }
        Ok(queries)
    };
    parse().map_err(|error| source.error(error))
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let (lines, named) = first_row(cx.source.lines())?;
    let map = find_map(&cx.source.path, named.text).ok_or_else(|| {
        named.error(format!(
            "the map {} is not beside the scenario: put it there, or name it as the input and \
             the scenario by `--queries`",
            quoted(base_name(named.text))
        ))
    })?;
    let map_file = SourceFile::open(&map)?;
    let grid = moving_ai::parse(map_file.lines()).map_err(|error| map_file.error(error))?;
    let Queries { rows, warnings } = parse_rows(cx.source, lines, named.text, &grid)?;
    cx.warnings.extend(warnings);
    Ok(Input::Scenario(Scenario { map, grid, rows }))
}

/// Skips the header. Returns the rows, and the map's name as the first row gives it.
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

/// Splits a row into the map's name and the numbers after it.
fn split(mut line: Line<'_>) -> Parsed<(Line<'_>, Line<'_>)> {
    let fields = line.count();
    if fields < NUMBERS + 2 {
        return Err(line.error(format!(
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
    let namesake = paths::without_gzip(scenario).with_extension("");
    let places = [
        Some(scenario.with_file_name(path(named))),
        Some(scenario.with_file_name(path(base_name(named)))),
        Some(path(named)),
        (paths::extension(&namesake) == "map").then_some(namesake),
    ];
    places.iter().flatten().find_map(|place| paths::find(place))
}

fn parse_rows(
    source: &SourceFile,
    lines: Lines<'_>,
    map: &[u8],
    grid: &Grid,
) -> Parsed<Queries<Cell>> {
    let (mut queries, mut counter) = (Queries::default(), LineCounter::new(source));
    for row in lines {
        let line = counter.number_at(row.offset);
        let (name, mut row) = split(row)?;
        if !base_name(name.text).eq_ignore_ascii_case(base_name(map)) {
            let (this, first) = (quoted(name.text), quoted(map));
            let cause = format!("this row is of another map than the first: {this}, not {first}");
            return Err(row.error(cause));
        }
        let (width, height) = (row.whole("the width")?, row.whole("the height")?);
        if (width, height) != (grid.width().into(), grid.height().into()) {
            return Err(row.error(format!(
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
                    let cause = format!("{wall}, so this row has no path");
                    let warning = Warning::new(&source.path, cause).on_line(line);
                    queries.warnings.push(warning);
                }
                None | Some(GridError::Wall(_)) => {}
                Some(outside) => return Err(row.error(outside.to_string())),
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
    let (x, y) = narrow.ok_or_else(|| row.error(format!("cell {x},{y} is outside the grid")))?;
    Ok(Cell::new(x, y))
}

fn length(mut row: Line<'_>) -> Parsed<Answer> {
    let written = row.text;
    let length = row.real("the length")?;
    if length < 0.0 {
        return Err(row.error(format!("the length must not be negative, but is {length}")));
    }
    // Published lengths have at least two decimals or six digits, so a whole number is one whose
    // trailing zeroes were dropped.
    let unit = number::last_digit(written).unwrap_or((length * 1e-5).max(0.01));
    Ok(Answer::near(length, unit))
}
