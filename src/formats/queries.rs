//! Queries, DIMACS query files (`.p2p`), and tables of their answers (`.answers.tsv`).

use std::path::{Path, PathBuf};

use super::error::{FileError, Parsed, Warning};
use super::source::Source;
use super::text::{Line, Lines};
use super::{dimacs, names, number, rows};
use crate::Distance;
use crate::space::{Graph, NodeId};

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
    let mut rows = parse(&source, graph).map_err(|fault| source.error(fault))?;
    if let Some(answers) = answers {
        let source = Source::open(answers)?;
        add_answers(&mut rows, &source, graph).map_err(|fault| source.error(fault))?;
    }
    Ok(Queries {
        rows,
        warnings: Vec::new(),
    })
}

fn parse(source: &Source, graph: &Graph) -> Parsed<Vec<Query<NodeId>>> {
    let mut lines = source.lines().with_comments(dimacs::COMMENTS);
    let mut header = lines.expect("its first query")?;
    if header.eat(&["version"]) {
        return Err(header.fault("this is a scenario for a grid, but the input is a graph"));
    }
    let query = |(number, mut line): (u64, Line<'_>)| {
        line.eat(&["q"]);
        parse_row(number, line, graph)
    };
    if !{ header }.eat(&["p"]) {
        return numbered(source, table(source)).map(query).collect();
    }
    if !header.eat(&["p", "aux", "sp", "p2p"]) {
        return Err(header.unexpected("`p aux sp p2p QUERIES`"));
    }
    let stated = header.whole("the number of queries")?;
    header.end()?;
    let rows: Vec<_> = numbered(source, lines).map(query).collect::<Parsed<_>>()?;
    lines.check_count(rows.len() as u64, stated, "queries")?;
    Ok(rows)
}

/// The rows of a table, below its column names if it has any.
fn table(source: &Source) -> Lines<'_> {
    let mut lines = source.lines().with_comments(dimacs::COMMENTS);
    let is_names = |mut line: Line<'_>| line.all(|field| number::real(field).is_err());
    while lines.peek().is_some_and(is_names) {
        lines.next();
    }
    lines
}

fn parse_row(line: u64, mut row: Line<'_>, graph: &Graph) -> Parsed<Query<NodeId>> {
    let (from, to) = (row.whole("the start")?, row.whole("the goal")?);
    let ids = graph.ids();
    if let Some(id) = [from, to].into_iter().find(|&id| ids.node(id).is_none()) {
        return Err(row.fault(rows::no_such_node(id, ids)));
    }
    let exactly = |length| Answer {
        length,
        tolerance: 0.0,
    };
    let answer = if row.end().is_ok() {
        None
    } else if (["inf", "infinity", "unreachable"].iter()).any(|word| row.eat(&[word])) {
        Some(exactly(None))
    } else {
        let unit = { row }.next().and_then(last_digit);
        let length = row.real("the distance")?;
        Some(match unit {
            Some(unit) if length.fract() != 0.0 => Answer::near(length, unit),
            _ => exactly(Some(length)),
        })
    };
    row.end()?;
    Ok(Query {
        line,
        from: NodeId(from),
        to: NodeId(to),
        answer,
        blocked: false,
    })
}

fn add_answers(queries: &mut [Query<NodeId>], source: &Source, graph: &Graph) -> Parsed<()> {
    let lines = table(source);
    let (found, wanted) = (lines.count(), queries.len());
    if found != wanted {
        let cause = format!("there are {found} answers for {wanted} queries");
        return Err(lines.fault_at(wanted, cause));
    }
    for (query, line) in queries.iter_mut().zip(lines) {
        let row = parse_row(query.line, line, graph)?;
        if (row.from, row.to) != (query.from, query.to) {
            return Err(line.fault(format!(
                "this answer is for {} to {}, but its query is {} to {}",
                row.from, row.to, query.from, query.to
            )));
        }
        let missing = || line.fault("the distance is missing");
        query.answer = Some(row.answer.ok_or_else(missing)?);
    }
    Ok(())
}

/// Each line with its number in the file.
pub(super) fn numbered<'a>(
    source: &'a Source,
    lines: Lines<'a>,
) -> impl Iterator<Item = (u64, Line<'a>)> {
    lines.scan((1, 0), |(number, counted), line| {
        let passed = &source.bytes()[*counted..line.offset];
        *number += memchr::memchr_iter(b'\n', passed).count() as u64;
        *counted = line.offset;
        Some((*number, line))
    })
}

/// What one unit of a number's last digit is worth, if that digit is a decimal place.
pub(super) fn last_digit(number: &[u8]) -> Option<f64> {
    let number = str::from_utf8(number).ok()?;
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let fraction = mantissa.split_once('.').unwrap_or_default().1;
    let power = exponent.parse::<f64>().ok()? - fraction.len() as f64;
    (power < 0.0).then(|| 10f64.powf(power))
}
