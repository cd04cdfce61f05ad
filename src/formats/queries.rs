//! Queries, DIMACS query files (`.p2p`), and tables of their answers (`.answers.tsv`).

use std::path::{Path, PathBuf};

use super::cells::{Marks, cell};
use super::error::{FileError, Parsed, Warning};
use super::source::{LineCounter, Source};
use super::table::{Row, Table};
use super::text::Line;
use super::{dimacs, names, number, rows};
use crate::Distance;
use crate::space::{Graph, NodeId};

const NO_PATH: [&str; 3] = ["inf", "infinity", "unreachable"];

/// A search between two cells or two nodes that a file asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query<N> {
    /// Its line in the file, from 1.
    pub line: u64,
    /// The start.
    pub from: N,
    /// The goal.
    pub to: N,
    /// The published answer, if there is one.
    pub answer: Option<Answer>,
    /// Whether the start or the goal is a wall. A warning then names the line.
    pub blocked: bool,
}

/// The rows of a query file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Queries<N> {
    /// Every query, in the file's order.
    pub rows: Vec<Query<N>>,
    /// What the user should know about them.
    pub warnings: Vec<Warning>,
}

impl<N> Default for Queries<N> {
    fn default() -> Self {
        Self {
            rows: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

/// The published answer to a query.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The length of a shortest path, or `None` if there is no path.
    pub length: Option<f64>,
    /// How far the true length may lie from it, given the digits that were published.
    pub tolerance: f64,
}

impl Answer {
    /// Allows one `unit` of the last digit, and a billionth for the publisher's arithmetic.
    pub(super) fn near(length: f64, unit: f64) -> Self {
        Self {
            length: Some(length),
            tolerance: unit + 1e-9 * length,
        }
    }

    /// Whether a search's cost, or `None` for "unreachable", agrees with this answer.
    pub fn accepts(&self, cost: Option<Distance>) -> bool {
        match (self.length, cost) {
            (Some(length), Some(cost)) => (length - cost.as_f64()).abs() <= self.tolerance,
            (length, cost) => length.is_none() && cost.is_none(),
        }
    }
}

/// The table `NAME.answers.tsv` beside the queries `NAME.p2p`, if there is one.
pub fn answers_beside(queries: impl AsRef<Path>) -> Option<PathBuf> {
    names::companion(queries.as_ref(), "answers.tsv")
}

/// Reads queries on a graph: a `.p2p` file, or a table of `FROM TO` or `FROM TO DISTANCE`.
///
/// `answers` names a table of the last kind, which must hold the same queries in the same order.
pub fn read_graph_queries(
    path: impl AsRef<Path>,
    graph: &Graph,
    answers: Option<&Path>,
) -> Result<Queries<NodeId>, FileError> {
    let source = Source::open(path.as_ref())?;
    let mut queries = parse(&source, graph).map_err(|fault| source.error(fault))?;
    if let Some(answers) = answers {
        let source = Source::open(answers)?;
        let answers = parse_table(&source, graph).map_err(|fault| source.error(fault))?;
        add_answers(&mut queries.rows, &answers.rows, &source.path)?;
        queries.warnings.extend(answers.warnings);
    }
    Ok(queries)
}

fn parse(source: &Source, graph: &Graph) -> Parsed<Queries<NodeId>> {
    let mut lines = source.lines().with_comments(dimacs::COMMENTS);
    let Some(mut header) = lines.next() else {
        return parse_table(source, graph);
    };
    if header.eat(&["version"]) {
        return Err(header.fault("this is a scenario for a grid, but the input is a graph"));
    } else if !{ header }.eat(&["p"]) && !{ header }.eat(&["q"]) {
        return parse_table(source, graph);
    } else if !header.eat(&["p", "aux", "sp", "p2p"]) {
        return Err(header.unexpected("`p aux sp p2p QUERIES`"));
    }
    let stated = header.whole("the number of queries")?;
    header.end()?;
    let (mut queries, mut counter) = (Queries::default(), LineCounter::new(source));
    for mut line in lines {
        if !line.eat(&["q"]) {
            return Err(line.unexpected("`q` and a query"));
        }
        let ends = [line.whole("the start")?, line.whole("the goal")?];
        line.end()?;
        queries.rows.push(query(line, ends, graph, &mut counter)?);
    }
    lines.check_count(queries.rows.len() as u64, stated, "queries")?;
    Ok(queries)
}

fn parse_table(source: &Source, graph: &Graph) -> Parsed<Queries<NodeId>> {
    let (mut lines, mut notes) = (source.lines(), Vec::new());
    let table = Table::find(&mut lines, &mut notes)?;
    let (mut rows, mut counter) = (Vec::new(), LineCounter::new(source));
    let mut marks = Marks::default();
    while let Some(row) = table.next_row(&mut lines)? {
        let from = cell(row.line, "the start", row.tail, number::whole)?;
        let to = cell(row.line, "the goal", row.head, number::whole)?;
        let answer = table.weight.map(|_| distance(&row, &mut marks));
        rows.push(Query {
            answer: answer.transpose()?,
            ..query(row.line, [from, to], graph, &mut counter)?
        });
    }
    if rows.is_empty() {
        return Err(lines.fault_at_end("the file holds no rows"));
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
        return Err(line.fault(rows::no_such_node(id, ids)));
    }
    Ok(Query {
        line: counter.number_at(line.offset),
        from: NodeId(ends[0]),
        to: NodeId(ends[1]),
        answer: None,
        blocked: false,
    })
}

/// A whole distance is exact.
fn distance(row: &Row<'_>, marks: &mut Marks) -> Parsed<Answer> {
    let text = row.weight;
    let exactly = |length| Answer {
        length,
        tolerance: 0.0,
    };
    if NO_PATH
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
    {
        return Ok(exactly(None));
    }
    let weight = marks.weight(row.line, text)?;
    let length = weight.as_f64();
    Ok(match last_digit(text) {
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

/// What one unit of a number's last digit is worth, if that digit is a decimal place.
pub(super) fn last_digit(number: &[u8]) -> Option<f64> {
    let number = str::from_utf8(number).ok()?;
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let fraction = mantissa.split_once(['.', ',']).unwrap_or_default().1;
    let power = exponent.parse::<f64>().ok()? - fraction.len() as f64;
    (power < 0.0).then(|| 10f64.powf(power))
}
