//! Reads queries on a graph or a grid that is already loaded: DIMACS query files, scenarios, and
//! tables of queries or of their answers.

use std::path::{Path, PathBuf};

use super::common::column_names::{self, ColumnName};
use super::common::{
    Answer, DecimalMarks, DelimitedTable, Diagnostic, FileError, Line, LineCounter,
};
use super::common::{
    HeaderEvidence, Parsed, Queries, Query, SourceFile, TableRow, arc_columns, columns,
};
use super::common::{names, number, parse_field, paths, quoted, rows};
use super::supported::{dimacs, scenario};
use crate::space::{Cell, Graph, Grid, NodeId};

const NO_PATH: [&str; 3] = ["inf", "infinity", "unreachable"];
/// The names of a column that holds the published answer. An earlier name wins.
const ANSWERS: &str = "answer expected optimal distance dist length cost optimallength optimalcost \
    pathlength pathcost shortestpath shortestdistance aggcost optimaldistance expectedcost \
    expectedlength expecteddistance";
/// The words for a query's start and goal in the names of coordinates, as in `start_x` or `x1`.
const START_WORDS: [&str; 8] = ["1", "0", "s", "start", "from", "source", "src", "origin"];
const GOAL_WORDS: [&str; 11] = [
    "2",
    "g",
    "t",
    "e",
    "goal",
    "end",
    "to",
    "target",
    "dst",
    "dest",
    "destination",
];

/// The table `NAME.answers.tsv` beside the queries `NAME.p2p`, if there is one.
pub fn answers_beside(queries: impl AsRef<Path>) -> Option<PathBuf> {
    paths::companion(queries.as_ref(), "answers.tsv")
}

/// Reads queries on a graph: a `.p2p` or `.ss` file, or a table of `FROM TO` or
/// `FROM TO DISTANCE`.
///
/// `answers` names a table of the last kind, which must hold the same queries in the same order.
pub fn read_graph_queries(
    path: impl AsRef<Path>,
    graph: &Graph,
    answers: Option<&Path>,
) -> Result<Queries<NodeId>, FileError> {
    read(path.as_ref(), graph, answers)
}

fn read(path: &Path, graph: &Graph, answers: Option<&Path>) -> Result<Queries<NodeId>, FileError> {
    let source = SourceFile::open(path)?;
    let mut queries = parse(&source, graph).map_err(|error| source.error(error))?;
    if let Some(answers) = answers {
        let source = SourceFile::open(answers)?;
        let answers = parse_table(&source, graph).map_err(|error| source.error(error))?;
        add_answers(&mut queries.rows, &answers.rows, &source.path, graph)?;
        queries.warnings.extend(answers.warnings);
    }
    Ok(queries)
}

fn parse(source: &SourceFile, graph: &Graph) -> Parsed<Queries<NodeId>> {
    let mut lines = source.lines().with_comments(dimacs::COMMENTS);
    let mut header = lines.next().unwrap_or_default();
    let is_tagged = ["p", "q", "s"]
        .into_iter()
        .any(|tag| { header }.eat(&[tag]));
    let sources_only = header.eat(&["p", "aux", "sp", "ss"]);
    if scenario::is_scenario(source) {
        return Err(header.error("this is a scenario for a grid, but the input is a graph"));
    } else if !sources_only && !header.eat(&["p", "aux", "sp", "p2p"]) {
        let is_row = { header }
            .next()
            .is_some_and(|first| graph.lookup(&names::decode(first)).is_some());
        return match is_tagged
            && !is_row
            && header
                .skip(1)
                .any(|field| field == b"aux" || names::is_integer(field))
        {
            true => Err(header.unexpected("`p aux sp p2p QUERIES` or `p aux sp ss SOURCES`")),
            false => parse_table(source, graph),
        };
    }
    let stated = header.last_whole("the number of queries")?;
    let (tag, what) = if sources_only {
        ("s", "a source")
    } else {
        ("q", "a query")
    };
    let (mut queries, mut counter) = (Queries::default(), LineCounter::new(source));
    queries.sources_only = sources_only;
    for mut line in lines {
        if !line.eat(&[tag]) {
            return Err(line.unexpected(&format!("`{tag}` and {what}")));
        }
        let from = line.next().unwrap_or_default();
        let to = if sources_only {
            from
        } else {
            line.next().unwrap_or_default()
        };
        let ends = [
            node(line, "the start", from, graph)?,
            node(line, "the goal", to, graph)?,
        ];
        line.end()?;
        queries
            .rows
            .push(Query::new(counter.number_at(line.offset), ends, None));
    }
    lines.check_count(queries.rows.len() as u64, stated, "queries")?;
    Ok(queries)
}

fn node(line: Line<'_>, what: &str, field: &[u8], graph: &Graph) -> Parsed<NodeId> {
    let name = names::of_field(field);
    if let Some(node) = graph.lookup(&name) {
        return Ok(graph.id(node));
    } else if graph.has_names() && !field.is_empty() {
        return graph
            .find(&name)
            .map_err(|error| line.error(error.to_string()));
    }
    let id = parse_field(line, what, field, number::whole)?;
    let node = graph.ids().node(id).map(|_| NodeId(id));
    node.ok_or_else(|| line.error(rows::no_such_node(id, graph.ids())))
}

fn parse_table(source: &SourceFile, graph: &Graph) -> Parsed<Queries<NodeId>> {
    let mut notes = Vec::new();
    // Two names that are nodes of the graph are a query, whatever they spell.
    let is_node = |name: &ColumnName| graph.lookup(&name.text).is_some();
    let is_header = |names: &[ColumnName]| {
        let is_query = |ends: [usize; 2]| ends.iter().all(|&end| is_node(&names[end]));
        match column_names::ends(names) {
            Some(ends) if !is_query(ends) => HeaderEvidence::of_ends(names),
            _ => HeaderEvidence::Absent,
        }
    };
    let table = DelimitedTable::find(source.lines(), &is_header, &mut notes)?;
    let Some(ends) = arc_columns::choose_ends(&table) else {
        return Err(table
            .top
            .unexpected("the columns `from,to` or `from,to,distance`"));
    };
    let answers = answer_column(&table, &ends, &mut notes);
    let (mut queries, mut counter) = (Queries::default(), LineCounter::new(source));
    let (mut lines, mut row, mut marks) =
        (table.rows, TableRow::default(), DecimalMarks::default());
    while table.next(&mut lines, &mut row)? {
        let from = node(row.line, "the start", row.get(ends[0]), graph)?;
        let to = node(row.line, "the goal", row.get(ends[1]), graph)?;
        let answer = answers
            .map(|column| distance(&row, column, &mut marks))
            .transpose()?;
        queries.rows.push(Query::new(
            counter.number_at(row.line.offset),
            [from, to],
            answer,
        ));
    }
    notes.extend(marks.check(table.separator)?);
    queries.warnings = notes.into_iter().map(|note| source.warning(note)).collect();
    Ok(queries)
}

/// The column of published answers: one that is named so, or the only other one if it has no name.
fn answer_column(
    table: &DelimitedTable<'_>,
    ends: &[usize],
    notes: &mut Vec<Diagnostic>,
) -> Option<usize> {
    let mut others = table.used_columns();
    others.retain(|column| !ends.contains(column));
    if table.names.is_empty() {
        return others.first().copied();
    }
    let is_unnamed = |&column: &usize| {
        table.names[column].text.is_empty() && ends.iter().all(|&end| end < column)
    };
    let answers = column_names::position(&table.names, ANSWERS)
        .filter(|column| others.contains(column))
        .or_else(|| {
            others
                .first()
                .copied()
                .filter(|it| others.len() == 1 && is_unnamed(it))
        });
    others.retain(|&column| Some(column) != answers && !table.names[column].is_index());
    if !others.is_empty() {
        let ignored = columns::listed(&mut others.iter().map(|&column| &table.names[column]));
        let none = answers.map_or("; published answers are named `distance`", |_| "");
        notes.push(table.top.error(format!("columns ignored: {ignored}{none}")));
    }
    answers
}

/// Parses a published distance. A whole number must be met exactly.
fn distance(row: &TableRow<'_>, column: usize, marks: &mut DecimalMarks) -> Parsed<Answer> {
    let text = row.get(column);
    if number::is_infinity(text)
        || NO_PATH
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
    {
        return Ok(Answer::exactly(None));
    }
    let weight = marks.parse(row.line, "the distance", text)?;
    let length = weight.as_f64();
    Ok(match number::last_digit(text) {
        Some(unit) if weight.places > 0 => Answer::near(length, unit),
        _ => Answer::exactly(Some(length)),
    })
}

fn add_answers(
    queries: &mut [Query<NodeId>],
    answers: &[Query<NodeId>],
    path: &Path,
    graph: &Graph,
) -> Result<(), FileError> {
    let name = |id| graph.label(id).to_string().escape_debug().to_string();
    for (query, row) in queries.iter_mut().zip(answers) {
        let cause = if (row.from, row.to) != (query.from, query.to) {
            format!(
                "this answer is for {} to {}, but its query is {} to {}",
                name(row.from),
                name(row.to),
                name(query.from),
                name(query.to)
            )
        } else if row.answer.is_none() {
            "the distance is missing".to_owned()
        } else {
            query.answer = row.answer;
            continue;
        };
        return Err(FileError::new(path, cause).on_line(row.line));
    }
    let (found, wanted) = (answers.len(), queries.len());
    if found != wanted {
        let cause = format!("there are {found} answers for {wanted} queries");
        return Err(FileError::new(path, cause));
    }
    Ok(())
}

/// Reads queries on a grid: a `.scen` file, or a table of `X1 Y1 X2 Y2` and perhaps `DISTANCE`.
/// `map` is the file that the grid came from, if any.
///
/// It fails if a scenario is of another map: one of another size, or one of another name that has
/// walls where the rows start or end. Of a scenario with several maps, only this map's rows are read.
pub fn read_grid_queries(
    path: impl AsRef<Path>,
    grid: &Grid,
    map: Option<&Path>,
) -> Result<Queries<Cell>, FileError> {
    let source = SourceFile::open(path.as_ref())?;
    let queries = match scenario::is_scenario(&source) {
        true => scenario::queries_on(&source, grid, map),
        false => parse_cell_table(&source, grid),
    };
    queries.map_err(|error| source.error(error))
}

/// The columns of the start's x and y and the goal's x and y.
fn cell_columns(names: &[ColumnName]) -> Option<[usize; 4]> {
    let column = |word: &str, axes: &[&str]| {
        let keys = |axis| column_names::position(names, &format!("{word}{axis} {axis}{word}"));
        axes.iter().find_map(keys)
    };
    let cell = |word: &&str| {
        Some([
            column(word, &["x", "col", "column", "c"])?,
            column(word, &["y", "row", "r"])?,
        ])
    };
    // In `x0,y0,x1,y1` the goal has the number 1.
    let ([x1, y1], [x2, y2]) = match (cell(&"0"), cell(&"1")) {
        (Some(start), Some(goal)) => (start, goal),
        _ => (
            START_WORDS.iter().find_map(cell)?,
            GOAL_WORDS.iter().find_map(cell)?,
        ),
    };
    Some([x1, y1, x2, y2])
}

fn parse_cell_table(source: &SourceFile, grid: &Grid) -> Parsed<Queries<Cell>> {
    let mut notes = Vec::new();
    let mut first = source
        .lines()
        .with_comments(dimacs::COMMENTS)
        .peek()
        .unwrap_or_default();
    if first.eat(&["p", "aux"]) {
        return Err(first.error("these are queries for a graph, but the input is a grid"));
    }
    let is_header = |names: &_| match cell_columns(names) {
        Some(_) => HeaderEvidence::Certain,
        None => HeaderEvidence::of_ends(names),
    };
    let table = DelimitedTable::find(source.lines(), &is_header, &mut notes)?;
    // A field may hold a whole cell, as in `"3,4"` or `(3, 4)`.
    let holds_cells = |ends: &[usize; 2]| table.values(ends[0]).all(|value| value.contains(&b','));
    let pairs = arc_columns::choose_ends(&table).filter(holds_cells);
    let columns = match (cell_columns(&table.names), pairs, &table.used_columns()[..]) {
        (Some(columns), ..) => columns,
        (None, Some([from, to]), _) => [from, from, to, to],
        (None, None, &[x1, y1, x2, y2] | &[x1, y1, x2, y2, _]) if table.names.is_empty() => {
            [x1, y1, x2, y2]
        }
        _ => {
            return Err(table
                .top
                .unexpected("a scenario's `version 1`, or the columns `x1,y1,x2,y2`"));
        }
    };
    let answers = answer_column(&table, &columns, &mut notes);
    let (mut queries, mut counter) = (Queries::default(), LineCounter::new(source));
    let (mut lines, mut row, mut marks) =
        (table.rows, TableRow::default(), DecimalMarks::default());
    while table.next(&mut lines, &mut row)? {
        let ends = [
            cell(&row, columns[0], columns[1])?,
            cell(&row, columns[2], columns[3])?,
        ];
        let answer = answers
            .map(|column| distance(&row, column, &mut marks))
            .transpose()?;
        let query = Query::new(counter.number_at(row.line.offset), ends, answer);
        scenario::push_on_grid(&mut queries, query, grid, source, row.line)?;
    }
    notes.extend(marks.check(table.separator)?);
    queries
        .warnings
        .extend(notes.into_iter().map(|note| source.warning(note)));
    Ok(queries)
}

/// The cell in two columns, or in one if they are the same.
fn cell(row: &TableRow<'_>, x: usize, y: usize) -> Parsed<Cell> {
    let mut fields = [row.get(x), row.get(y)];
    if x == y {
        let parts = fields[0]
            .split(|byte| b"()[], ".contains(byte))
            .filter(|part| !part.is_empty());
        let cause = || format!("a cell is `x,y`, but this is {}", quoted(row.get(x)));
        fields = Vec::from_iter(parts)
            .try_into()
            .map_err(|_| row.line.error(cause()))?;
    }
    let x = parse_field(row.line, "x", fields[0], number::whole)?;
    let y = parse_field(row.line, "y", fields[1], number::whole)?;
    scenario::narrow_cell(row.line, x, y)
}
