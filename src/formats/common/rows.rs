//! Rows of arcs and rows of nodes.

use super::chunks::{self, RowParser};
use super::error::{Diagnostic, Parsed};
use super::fast_row::FastRow;
use super::load::UnreadText;
use super::number::CLOSED;
use super::read_context::ReadContext;
use super::text::{Line, Lines, WeightField};
use crate::space::Direction;
use crate::space::graph::{ArcList, Decimal, Ids, JobPool};

/// The tail's id, the head's id and the weight.
pub(crate) type ArcRow = (u64, u64, Decimal);

/// How a format writes an arc: `TAG TAIL HEAD WEIGHT`.
#[derive(Clone, Copy)]
pub(crate) struct ArcSyntax {
    pub(crate) tag: Option<&'static str>,
    pub(crate) weight: WeightField,
}

impl ArcSyntax {
    pub(crate) fn new(tag: Option<&'static str>, weight: WeightField) -> Self {
        Self { tag, weight }
    }

    /// Parses all rows, whose ends must be among `ids`. Returns the arcs and the number of rows.
    pub(crate) fn read(
        self,
        cx: &mut ReadContext<'_>,
        lines: Lines<'_>,
        ids: &Ids,
    ) -> Parsed<(Vec<ArcList>, u64)> {
        let parser = ArcParser {
            syntax: self,
            ids,
            direction: cx.direction,
        };
        let parts = chunks::parse(&parser, lines, cx.source.unread(), &mut cx.pool)?;
        let rows = parts.iter().map(|part| part.1).sum();
        Ok((parts.into_iter().map(|part| part.0).collect(), rows))
    }

    /// Consumes the next row if [`FastRow`] can parse it. The closure `weight` parses its weight.
    #[inline(always)]
    pub(crate) fn parse_fast<'a>(
        self,
        lines: &mut Lines<'a>,
        separator: u8,
        weight: impl FnOnce(&mut FastRow<'a>) -> Option<Decimal>,
    ) -> Option<ArcRow> {
        let mut row = FastRow::start(lines, self.tag, separator)?;
        let (tail, head) = (row.whole()?, row.gap()?.whole()?);
        let weight = match self.weight {
            WeightField::Used => weight(row.gap()?)?,
            WeightField::Absent => Decimal::ONE,
            WeightField::Ignored => row.gap()?.real().map(|_| Decimal::ONE)?,
        };
        row.finish(lines).map(|()| (tail, head, weight))
    }

    #[inline(never)]
    fn parse(self, mut line: Line<'_>) -> Parsed<ArcRow> {
        take_tag(&mut line, self.tag, "an arc")?;
        let (tail, head) = (line.whole("the tail")?, line.whole("the head")?);
        let weight = line.weight(self.weight)?;
        line.end()?;
        Ok((tail, head, weight))
    }
}

struct ArcParser<'a> {
    syntax: ArcSyntax,
    ids: &'a Ids,
    direction: Direction,
}

impl RowParser for ArcParser<'_> {
    /// The arcs and the number of rows.
    type Part = (ArcList, u64);
    type Error = Diagnostic;

    fn row_bytes(&self) -> u64 {
        ArcList::pair_bytes(self.direction)
    }

    fn new_part(&self, rows: usize) -> Self::Part {
        (ArcList::new(rows, self.direction), 0)
    }

    fn parse(&self, (list, rows): &mut Self::Part, mut lines: Lines<'_>) -> Parsed<()> {
        let (syntax, ids) = (self.syntax, self.ids);
        loop {
            let before = lines;
            let (tail, head, weight) = match syntax.parse_fast(&mut lines, b' ', FastRow::decimal) {
                Some(row) => row,
                None => match lines.next() {
                    Some(line) => syntax.parse(line)?,
                    None => return Ok(()),
                },
            };
            let missing = |id| before.error_at(0, no_such_node(id, ids));
            let node = |id| ids.node(id).ok_or_else(|| missing(id));
            let (tail, head) = (node(tail)?, node(head)?);
            if weight != CLOSED {
                list.push(tail, head, weight);
            }
            *rows += 1;
        }
    }
}

#[inline]
fn take_tag(line: &mut Line<'_>, tag: Option<&str>, what: &str) -> Parsed<()> {
    match tag {
        Some(tag) if !line.eat(&[tag]) => Err(line.unexpected(&format!("`{tag}` and {what}"))),
        _ => Ok(()),
    }
}

#[cold]
pub(crate) fn no_such_node(id: u64, ids: &Ids) -> String {
    match *ids {
        Ids::Consecutive { first, count } if count > 0 => {
            let last = first + (count as u64 - 1);
            format!("node {id} is out of range: the nodes are {first} to {last}")
        }
        _ => format!("node {id} is not among the graph's nodes"),
    }
}

/// An id and two coordinates.
pub(crate) type NodeRow = (u64, [f64; 2]);

/// Makes an error on the row that has this index.
type RowError<'a> = &'a dyn Fn(usize, String) -> Diagnostic;

/// The memory for one node: its parsed row and its final point.
pub(crate) const NODE_ROW_BYTES: u64 = (size_of::<NodeRow>() + size_of::<[f64; 2]>()) as u64;

/// Parses rows of the form `TAG ID X Y`, and returns them part by part.
pub(crate) fn read_nodes(
    lines: Lines<'_>,
    unread: Option<&UnreadText>,
    tag: Option<&str>,
    pool: &mut JobPool,
) -> Parsed<Vec<Vec<NodeRow>>> {
    chunks::parse(&NodeParser { tag }, lines, unread, pool)
}

struct NodeParser<'a> {
    tag: Option<&'a str>,
}

impl RowParser for NodeParser<'_> {
    type Part = Vec<NodeRow>;
    type Error = Diagnostic;

    fn row_bytes(&self) -> u64 {
        NODE_ROW_BYTES
    }

    fn new_part(&self, rows: usize) -> Self::Part {
        Vec::with_capacity(rows)
    }

    fn parse(&self, rows: &mut Self::Part, mut lines: Lines<'_>) -> Parsed<()> {
        let parse = |mut line: Line<'_>| -> Parsed<NodeRow> {
            take_tag(&mut line, self.tag, "a node")?;
            let id = line.whole("the node")?;
            let point = [line.real("a coordinate")?, line.real("a coordinate")?];
            line.end()?;
            Ok((id, point))
        };
        let parse_fast = |lines: &mut Lines<'_>| {
            let mut row = FastRow::start(lines, self.tag, b' ')?;
            let node = (row.whole()?, [row.gap()?.real()?, row.gap()?.real()?]);
            row.finish(lines).map(|()| node)
        };
        while !lines.rest().is_empty() {
            match parse_fast(&mut lines) {
                Some(row) => rows.push(row),
                None => rows.extend(lines.next().map(parse).transpose()?),
            }
        }
        Ok(())
    }
}

/// Orders the rows' points by node. There must be as many rows as nodes.
pub(crate) fn place(
    rows: Vec<Vec<NodeRow>>,
    ids: &Ids,
    error: RowError<'_>,
) -> Parsed<Vec<[f64; 2]>> {
    let mut points = vec![[f64::NAN; 2]; ids.len()];
    for (row, (id, point)) in rows.into_iter().flatten().enumerate() {
        let node = ids.node(id);
        let node = node.ok_or_else(|| error(row, no_such_node(id, ids)))?;
        if !std::mem::replace(&mut points[node as usize], point)[0].is_nan() {
            return Err(error(row, format!("node {id} is listed twice")));
        }
    }
    Ok(points)
}

/// Consumes the next `count` lines, of the form `ID X Y`, which list all of a graph's nodes.
pub(crate) fn listed_nodes(
    lines: &mut Lines<'_>,
    count: usize,
    pool: &mut JobPool,
) -> Parsed<(Ids, Vec<[f64; 2]>)> {
    let start = *lines;
    let found = lines.by_ref().take(count).count();
    let start = start.until(lines);
    let rows = read_nodes(start, None, None, pool)?;
    start.check_count(found as u64, count as u64, "nodes")?;
    number_nodes(rows, &|row, cause| start.error_at(row, cause))
}

/// The rows' ids in ascending order, and their points in the same order.
pub(crate) fn number_nodes(
    rows: Vec<Vec<NodeRow>>,
    error: RowError<'_>,
) -> Parsed<(Ids, Vec<[f64; 2]>)> {
    let mut ids: Vec<u64> = rows.iter().flatten().map(|row| row.0).collect();
    ids.sort_unstable();
    ids.dedup();
    let ids = Ids::from_sorted(ids);
    let points = place(rows, &ids, error)?;
    Ok((ids, points))
}
