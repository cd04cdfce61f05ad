//! Rows of arcs and rows of nodes, cut into chunks and parsed in parallel (the readers RA1 and
//! RA2 of Ippolito, Mirto and Rosso, "Parallel A* Project").
//!
//! Chunks are joined in the file's order, and the first error in that order is reported. So neither
//! the result nor the error depends on the number of threads.

use super::error::{Diagnostic, Parsed};
use super::fast_row::FastRow;
use super::number::CLOSED;
use super::text::{Line, Lines, WeightField};
use crate::space::Direction;
use crate::space::graph::{ArcList, Decimal, Ids, JobPool};

/// The fewest bytes in a row, as in `1 2\n`.
const SHORTEST_ROW: usize = 4;

/// The tail's id, the head's id and the weight.
pub(crate) type ArcRow = (u64, u64, Decimal);

/// The result of `parse` for each chunk.
pub(crate) fn in_chunks<'a, T: Send>(
    lines: Lines<'a>,
    pool: &mut JobPool,
    parse: impl Fn(Lines<'a>) -> Parsed<T> + Sync,
) -> Parsed<Vec<T>> {
    let chunks = lines.chunks(pool.threads());
    pool.map(chunks, parse).into_iter().collect()
}

/// An upper bound on the number of rows in a chunk.
pub(crate) fn most_rows(chunk: Lines<'_>) -> usize {
    let ends = memchr::memchr_iter(b'\n', chunk.rest()).count();
    ends.min(chunk.rest().len() / SHORTEST_ROW) + 1
}

/// Fails if the memory cannot hold `row_bytes` for each row.
pub(crate) fn check_memory(lines: Lines<'_>, pool: &JobPool, row_bytes: u64) -> Parsed<()> {
    // Counting the rows takes a pass over the text. It is skipped if the memory would suffice even
    // for rows of the shortest kind.
    let check = |rows: usize| pool.check_memory(rows as u64 * row_bytes);
    Ok(check(lines.rest().len() / SHORTEST_ROW).or_else(|_| check(most_rows(lines)))?)
}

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
        lines: Lines<'_>,
        ids: &Ids,
        direction: Direction,
        pool: &mut JobPool,
    ) -> Parsed<(Vec<ArcList>, u64)> {
        check_memory(lines, pool, ArcList::pair_bytes(direction))?;
        let parts = in_chunks(lines, pool, |mut chunk| {
            let mut list = ArcList::new(most_rows(chunk), direction);
            let mut rows = 0;
            loop {
                let before = chunk;
                let (tail, head, weight) = match self.parse_fast(&mut chunk, b' ', FastRow::decimal)
                {
                    Some(row) => row,
                    None => match chunk.next() {
                        Some(line) => self.parse(line)?,
                        None => return Ok((list, rows)),
                    },
                };
                let missing = |id| before.error_at(0, no_such_node(id, ids));
                let node = |id| ids.node(id).ok_or_else(|| missing(id));
                let (tail, head) = (node(tail)?, node(head)?);
                if weight != CLOSED {
                    list.push(tail, head, weight);
                }
                rows += 1;
            }
        })?;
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

/// Parses rows of the form `TAG ID X Y`, and returns them chunk by chunk.
pub(crate) fn read_nodes(
    lines: Lines<'_>,
    tag: Option<&str>,
    pool: &mut JobPool,
) -> Parsed<Vec<Vec<NodeRow>>> {
    let parse = |mut line: Line<'_>| -> Parsed<NodeRow> {
        take_tag(&mut line, tag, "a node")?;
        let id = line.whole("the node")?;
        let point = [line.real("a coordinate")?, line.real("a coordinate")?];
        line.end()?;
        Ok((id, point))
    };
    let parse_fast = |lines: &mut Lines<'_>| {
        let mut row = FastRow::start(lines, tag, b' ')?;
        let node = (row.whole()?, [row.gap()?.real()?, row.gap()?.real()?]);
        row.finish(lines).map(|()| node)
    };
    check_memory(lines, pool, NODE_ROW_BYTES)?;
    in_chunks(lines, pool, |mut chunk| {
        let mut rows = Vec::with_capacity(most_rows(chunk));
        while !chunk.rest().is_empty() {
            match parse_fast(&mut chunk) {
                Some(row) => rows.push(row),
                None => rows.extend(chunk.next().map(parse).transpose()?),
            }
        }
        Ok(rows)
    })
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
    let rows = read_nodes(start, None, pool)?;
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
