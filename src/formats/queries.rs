//! Reads queries on a graph: DIMACS query files (`.p2p`), and tables of queries or their answers.

use std::path::{Path, PathBuf};

use super::common::{Answer, DecimalMarks, FileError, Line, LineCounter, Parsed, Queries, Query};
use super::common::{SourceFile, TableRow, TableSchema, number, parse_field, paths, rows};
use super::supported::dimacs;
use crate::space::{Graph, NodeId};

const NO_PATH: [&str; 3] = ["inf", "infinity", "unreachable"];

/// The table `NAME.answers.tsv` beside the queries `NAME.p2p`, if there is one.
pub fn answers_beside(queries: impl AsRef<Path>) -> Option<PathBuf> {
    paths::companion(queries.as_ref(), "answers.tsv")
}

/// Reads queries on a graph: a `.p2p` file, or a table of `FROM TO` or `FROM TO DISTANCE`.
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
        add_answers(&mut queries.rows, &answers.rows, &source.path)?;
        queries.warnings.extend(answers.warnings);
    }
    Ok(queries)
}

fn parse(source: &SourceFile, graph: &Graph) -> Parsed<Queries<NodeId>> {
    let mut lines = source.lines().with_comments(dimacs::COMMENTS);
    let mut header = lines.next().unwrap_or_default();
    if header.eat(&["version"]) {
        return Err(header.error("this is a scenario for a grid, but the input is a graph"));
    } else if !{ header }.eat(&["p"]) && !{ header }.eat(&["q"]) {
        return parse_table(source, graph);
    } else if !header.eat(&["p", "aux", "sp", "p2p"]) {
        return Err(header.unexpected("`p aux sp p2p QUERIES`"));
    }
    let stated = header.last_whole("the number of queries")?;
    let (mut queries, mut counter) = (Queries::default(), LineCounter::new(source));
    for mut line in lines {
        if !line.eat(&["q"]) {
            return Err(line.unexpected("`q` and a query"));
        }
        let ends = [line.whole("the start")?, line.last_whole("the goal")?];
        queries.rows.push(query(line, ends, graph, &mut counter)?);
    }
    lines.check_count(queries.rows.len() as u64, stated, "queries")?;
    Ok(queries)
}

fn parse_table(source: &SourceFile, graph: &Graph) -> Parsed<Queries<NodeId>> {
    let (mut lines, mut notes) = (source.lines(), Vec::new());
    let table = TableSchema::find(&mut lines, &mut notes)?;
    let (mut rows, mut counter) = (Vec::new(), LineCounter::new(source));
    let mut marks = DecimalMarks::default();
    while let Some(row) = table.next_row(&mut lines)? {
        let from = parse_field(row.line, "the start", row.tail, number::whole)?;
        let to = parse_field(row.line, "the goal", row.head, number::whole)?;
        let answer = table.weight.map(|_| distance(&row, &mut marks));
        rows.push(Query {
            answer: answer.transpose()?,
            ..query(row.line, [from, to], graph, &mut counter)?
        });
    }
    if rows.is_empty() {
        return Err(lines.error_at_end("the file holds no rows"));
    }
    notes.extend(marks.check(table.separator)?);
    let warnings = notes.into_iter().map(|note| source.warning(note)).collect();
    Ok(Queries { rows, warnings })
}

fn query(
    line: Line<'_>,
    ends: [u64; 2],
    graph: &Graph,
    counter: &mut LineCounter<'_>,
) -> Parsed<Query<NodeId>> {
    let ids = graph.ids();
    if let Some(id) = ends.into_iter().find(|&id| ids.node(id).is_none()) {
        return Err(line.error(rows::no_such_node(id, ids)));
    }
    Ok(Query {
        line: counter.number_at(line.offset),
        from: NodeId(ends[0]),
        to: NodeId(ends[1]),
        answer: None,
        blocked: false,
    })
}

/// Parses a published distance. A whole number must be met exactly.
fn distance(row: &TableRow<'_>, marks: &mut DecimalMarks) -> Parsed<Answer> {
    let text = row.weight;
    let tolerance = 0.0;
    let exactly = |length| Answer { length, tolerance };
    let is_text = |word: &&str| text.eq_ignore_ascii_case(word.as_bytes());
    if NO_PATH.iter().any(is_text) {
        return Ok(exactly(None));
    }
    let weight = marks.weight(row.line, text)?;
    let length = weight.as_f64();
    Ok(match number::last_digit(text) {
        Some(unit) if weight.places > 0 => Answer::near(length, unit),
        _ => exactly(Some(length)),
    })
}

fn add_answers(
    queries: &mut [Query<NodeId>],
    answers: &[Query<NodeId>],
    path: &Path,
) -> Result<(), FileError> {
    for (query, row) in queries.iter_mut().zip(answers) {
        let cause = if (row.from, row.to) != (query.from, query.to) {
            format!(
                "this answer is for {} to {}, but its query is {} to {}",
                row.from, row.to, query.from, query.to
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
