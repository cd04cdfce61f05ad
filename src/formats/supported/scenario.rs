//! Scenarios of the Moving AI benchmarks: queries on maps, with their lengths.
//!
//! A row holds a bucket, the map's name, its width and height, both cells' x and y, and the length.
//! Version 0 has no width and height, and needs no header.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::moving_ai;
use crate::formats::common::{Answer, FormatSpec, Input, Line, LineCounter, Lines, Parsed};
use crate::formats::common::{Queries, Query, ReadContext, Scenario, SourceFile, Warning};
use crate::formats::common::{number, paths, quoted};
use crate::space::{Cell, Grid, GridError, Moves};

pub(super) const SPEC: FormatSpec =
    FormatSpec::new("scen", &["scen"], read).with_signature(has_signature);

pub(crate) const LENGTHS_DO_NOT_APPLY: &str =
    "the published lengths are for 8 moves, so they are not checked";

/// The rows that name one map.
struct MapRows<'a> {
    /// The map's name, as the first of these rows gives it.
    map: Line<'a>,
    rows: Vec<ScenarioRow<'a>>,
}

struct ScenarioRow<'a> {
    line: u64,
    size: Option<[u64; 2]>,
    /// The cells and the length.
    numbers: Line<'a>,
}

fn has_signature(lines: Lines<'_>) -> bool {
    let mut first = lines.peek().unwrap_or_default();
    if first.eat(&["version"]) {
        return first.real("").is_ok() && first.text.is_empty();
    } else if !first.text.first().is_some_and(u8::is_ascii_digit) {
        return false;
    }
    let names_map = |(map, _): (Line<'_>, _)| map.text.to_ascii_lowercase().ends_with(b".map");
    [true, false]
        .into_iter()
        .any(|has_size| split(first, has_size).is_ok_and(names_map))
}

pub(crate) fn is_scenario(source: &SourceFile) -> bool {
    has_signature(source.lines()) || paths::extension(&source.path) == "scen"
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let mut scenarios = Vec::new();
    let groups = group_rows(cx.source)?;
    for group in &groups {
        let found = find_map(&cx.source.path, group.map.text, groups.len() == 1);
        let map = found.ok_or_else(|| {
            group.map.error(format!(
                "the map {} is not beside the scenario: put it there, or name it as the input and \
                 the scenario by `--queries`",
                quoted(base_name(group.map.text))
            ))
        })?;
        let map_file = SourceFile::open(&map)?;
        let grid = moving_ai::parse(map_file.lines()).map_err(|error| map_file.error(error))?;
        let Queries { rows, warnings, .. } = parse_rows(cx.source, group, &grid)?;
        cx.log.warnings.extend(warnings);
        scenarios.push(Scenario { map, grid, rows });
    }
    Ok(match scenarios.len() {
        1 => Input::Scenario(scenarios.remove(0)),
        _ => Input::Scenarios(scenarios),
    })
}

/// Reads a scenario as queries on a grid that came from the file `map`, if from any.
pub(crate) fn queries_on(
    source: &SourceFile,
    grid: &Grid,
    map: Option<&Path>,
) -> Parsed<Queries<Cell>> {
    let groups = group_rows(source)?;
    // The name of a pipe, such as `/dev/fd/63`, says nothing about the map.
    let given = map
        .filter(|map| !paths::is_stream(map))
        .map(paths::without_gzip);
    let given = given
        .as_deref()
        .and_then(Path::file_name)
        .map(|name| name.as_encoded_bytes());
    let is_given = |group: &&MapRows<'_>| {
        given.is_some_and(|given| given.eq_ignore_ascii_case(base_name(group.map.text)))
    };
    let group = match (groups.iter().find(is_given), &groups[..]) {
        (Some(group), _) | (None, [group]) => group,
        (None, _) => {
            return Err(groups[1].map.error(format!(
                "this scenario is of {} maps, and none has the input's name: name the scenario \
                 as the input",
                groups.len()
            )));
        }
    };
    let mut queries = parse_rows(source, group, grid)?;
    let mut warn = |warning| queries.warnings.push(source.warning(warning));
    if groups.len() > 1 {
        let all: usize = groups.iter().map(|group| group.rows.len()).sum();
        let others = all - group.rows.len();
        warn(group.map.error(format!(
            "rows of other maps than this one are left out: {others}"
        )));
    } else if let Some(given) = given.filter(|_| !is_given(&group)) {
        let (wanted, given) = (quoted(base_name(group.map.text)), quoted(given));
        let cause = format!("this scenario is of another map: {wanted}, not {given}");
        if queries.rows.iter().any(|row| row.blocked) {
            return Err(group.map.error(cause));
        }
        warn(group.map.error(cause));
    }
    if grid.moves() != Moves::Eight {
        queries.rows.iter_mut().for_each(|row| row.answer = None);
        queries
            .warnings
            .push(Warning::new(&source.path, LENGTHS_DO_NOT_APPLY));
    }
    Ok(queries)
}

/// Splits the rows and groups them by map. There is at least one group.
fn group_rows(source: &SourceFile) -> Parsed<Vec<MapRows<'_>>> {
    let mut lines = source.lines();
    let header = { lines }.expect("`version 1`")?;
    let mut rest = header;
    let version = if rest.eat(&["version"]) {
        lines.next();
        let version = rest.real("the version")?;
        rest.end()?;
        version
    } else if has_signature(lines) || split(header, false).is_ok() {
        0.0
    } else {
        f64::NAN
    };
    if version != 0.0 && version != 1.0 {
        return Err(header.unexpected("a scenario's `version 1` or `version 0`"));
    }
    // Files without a header come with and without the size.
    let first = { lines }.expect("its first query")?;
    let is_number = |field| number::real(field).is_ok();
    let trailing = first.fold(0, |run, field| if is_number(field) { run + 1 } else { 0 });
    let has_size = version == 1.0 || trailing >= 7;

    let (mut groups, mut indices) = (Vec::<MapRows<'_>>::new(), HashMap::new());
    let mut counter = LineCounter::new(source);
    for line in lines {
        let (map, mut numbers) = split(line, has_size)?;
        let size = match has_size {
            true => Some([numbers.whole("the width")?, numbers.whole("the height")?]),
            false => None,
        };
        let key = base_name(map.text).to_ascii_lowercase();
        let index = *indices.entry(key).or_insert(groups.len());
        if index == groups.len() {
            let rows = Vec::new();
            groups.push(MapRows { map, rows });
        }
        let line = counter.number_at(line.offset);
        groups[index].rows.push(ScenarioRow {
            line,
            size,
            numbers,
        });
    }
    Ok(groups)
}

/// Splits a row into the map's name and the numbers after it. Those are counted from the end, since
/// the name may hold blanks.
fn split(mut line: Line<'_>, has_size: bool) -> Parsed<(Line<'_>, Line<'_>)> {
    let (wanted, size) = if has_size {
        (9, "width, height, ")
    } else {
        (7, "")
    };
    let fields = line.count();
    if fields < wanted {
        return Err(line.error(format!(
            "expected {wanted} fields (bucket, map, {size}x, y, x, y, length), found {fields}"
        )));
    }
    line.whole("the bucket")?;
    let mut numbers = line;
    numbers.nth(fields - wanted);
    line.text = line.text[..line.text.len() - numbers.text.len()].trim_ascii_end();
    Ok((line, numbers))
}

fn base_name(map: &[u8]) -> &[u8] {
    let mut parts = map.rsplit(|byte| b"/\\".contains(byte));
    parts.next().unwrap_or(map)
}

/// The scenario's own name is a clue to the map only if there is just one.
fn find_map(scenario: &Path, named: &[u8], is_only_map: bool) -> Option<PathBuf> {
    let path = |bytes| PathBuf::from(String::from_utf8_lossy(bytes).replace('\\', "/"));
    let namesake = paths::without_gzip(scenario).with_extension("");
    let beside = scenario.with_file_name(path(base_name(named)));
    let places = [
        Some(scenario.with_file_name(path(named))),
        Some(beside.clone()),
        Some(path(named)),
        (is_only_map && paths::extension(&namesake) == "map").then_some(namesake),
    ];
    let file = places.iter().flatten().find_map(|place| paths::find(place));
    file.or_else(|| paths::is_pipe(&beside).then_some(beside))
}

fn parse_rows(source: &SourceFile, group: &MapRows<'_>, grid: &Grid) -> Parsed<Queries<Cell>> {
    let (mut queries, mut has_placeholder) = (Queries::default(), false);
    for &ScenarioRow {
        line,
        size,
        mut numbers,
    } in &group.rows
    {
        let (wanted_width, wanted_height) = (u64::from(grid.width()), u64::from(grid.height()));
        if let Some([width, height]) = size.filter(|&size| size != [wanted_width, wanted_height]) {
            return Err(numbers.error(format!(
                "this scenario is of another map: one of {width} by {height} cells, not \
                 {wanted_width} by {wanted_height}"
            )));
        }
        let ends = [cell(&mut numbers)?, cell(&mut numbers)?];
        let mut answer = Some(length(numbers)?);
        if ends[0] != ends[1] && answer.is_some_and(|answer| answer.length == Some(0.0)) {
            answer = None;
            if !std::mem::replace(&mut has_placeholder, true) {
                let cause =
                    "a length of 0 between different cells is a placeholder, so it is not checked";
                queries
                    .warnings
                    .push(Warning::new(&source.path, cause).on_line(line));
            }
        }
        let query = Query::new(line, ends, answer);
        push_on_grid(&mut queries, query, grid, source, numbers)?;
    }
    Ok(queries)
}

/// Adds a query. If it starts or ends on a wall, it is marked as blocked and gets a warning.
pub(crate) fn push_on_grid(
    queries: &mut Queries<Cell>,
    mut query: Query<Cell>,
    grid: &Grid,
    source: &SourceFile,
    row: Line<'_>,
) -> Parsed<()> {
    for error in [query.from, query.to].map(|cell| grid.open_node(cell).err()) {
        match error {
            Some(wall @ GridError::Wall(_)) if !query.blocked => {
                query.blocked = true;
                let cause = format!("{wall}, so this row has no path");
                let warning = Warning::new(&source.path, cause).on_line(query.line);
                queries.warnings.push(warning);
            }
            None | Some(GridError::Wall(_)) => {}
            Some(outside) => return Err(row.error(outside.to_string())),
        }
    }
    queries.rows.push(query);
    Ok(())
}

pub(crate) fn narrow_cell(row: Line<'_>, x: u64, y: u64) -> Parsed<Cell> {
    let narrow = u32::try_from(x).ok().zip(u32::try_from(y).ok());
    let (x, y) = narrow.ok_or_else(|| row.error(format!("cell {x},{y} is outside the grid")))?;
    Ok(Cell::new(x, y))
}

fn cell(row: &mut Line<'_>) -> Parsed<Cell> {
    let (x, y) = (row.whole("x")?, row.whole("y")?);
    narrow_cell(*row, x, y)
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
