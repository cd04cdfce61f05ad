//! Rows of arcs and rows of nodes, cut into chunks and parsed in parallel (the readers RA1 and
//! RA2 of Ippolito, Mirto and Rosso, "Parallel A* Project").
//!
//! Chunks are joined in the file's order and the first fault in that order is the one reported,
//! so neither depends on the threads.

use super::error::{Fault, Parsed};
use super::plain::Plain;
use super::text::{Line, Lines};
use crate::space::Direction;
use crate::space::graph::{ArcList, Crew, Decimal, Ids};

/// The fewest bytes in a row, as in `1 2\n`.
const SHORTEST_ROW: usize = 4;

/// The tail's id, the head's id and the weight.
pub(super) type ArcRow = (u64, u64, Decimal);

/// The result of `parse` for each chunk.
pub(super) fn in_chunks<'a, T: Send>(
    lines: Lines<'a>,
    crew: &mut Crew,
    parse: impl Fn(Lines<'a>) -> Parsed<T> + Sync,
) -> Parsed<Vec<T>> {
    let chunks = lines.chunks(crew.threads());
    crew.map(chunks, parse).into_iter().collect()
}

/// No fewer than the rows of a chunk.
pub(super) fn most_rows(chunk: Lines<'_>) -> usize {
    let ends = memchr::memchr_iter(b'\n', chunk.rest()).count();
    ends.min(chunk.rest().len() / SHORTEST_ROW) + 1
}

/// Fails if the memory cannot hold so many bytes for each row.
pub(super) fn check_memory(lines: Lines<'_>, crew: &Crew, row_bytes: u64) -> Parsed<()> {
    // Counting takes a pass over the text, which is spared if even the shortest rows would fit.
    let check = |rows: usize| crew.check_memory(rows as u64 * row_bytes);
    Ok(check(lines.rest().len() / SHORTEST_ROW).or_else(|_| check(most_rows(lines)))?)
}

/// How a format writes an arc: `TAG TAIL HEAD WEIGHT`.
#[derive(Clone, Copy)]
pub(super) struct ArcSyntax {
    pub(super) tag: Option<&'static str>,
    pub(super) weighted: bool,
}

impl ArcSyntax {
    /// Parses all rows, between the given nodes. Returns the arcs and the number of rows.
    pub(super) fn read(
        self,
        lines: Lines<'_>,
        ids: &Ids,
        direction: Direction,
        crew: &mut Crew,
    ) -> Parsed<(Vec<ArcList>, u64)> {
        check_memory(lines, crew, ArcList::pair_bytes(direction))?;
        let parts = in_chunks(lines, crew, |mut chunk| {
            let mut list = ArcList::new(most_rows(chunk), direction);
            let mut rows = 0;
            loop {
                let before = chunk;
                let (tail, head, weight) = match self.plain(&mut chunk, b' ', Plain::decimal) {
                    Some(row) => row,
                    None => match chunk.next() {
                        Some(line) => self.parse(line)?,
                        None => return Ok((list, rows)),
                    },
                };
                let missing = |id| before.fault_at(0, no_such_node(id, ids));
                let node = |id| ids.node(id).ok_or_else(|| missing(id));
                list.push(node(tail)?, node(head)?, weight);
                rows += 1;
            }
        })?;
        let rows = parts.iter().map(|part| part.1).sum();
        Ok((parts.into_iter().map(|part| part.0).collect(), rows))
    }

    /// Takes the next row if it is [`Plain`], with a weight that `weight` can read.
    #[inline(always)]
    pub(super) fn plain<'a>(
        self,
        lines: &mut Lines<'a>,
        separator: u8,
        weight: impl FnOnce(&mut Plain<'a>) -> Option<Decimal>,
    ) -> Option<ArcRow> {
        let mut row = Plain::start(lines, self.tag, separator)?;
        let (tail, head) = (row.whole()?, row.gap()?.whole()?);
        let weight = if self.weighted {
            weight(row.gap()?)?
        } else {
            Decimal::ONE
        };
        row.finish(lines).map(|()| (tail, head, weight))
    }

    #[inline(never)]
    fn parse(self, mut line: Line<'_>) -> Parsed<ArcRow> {
        take_tag(&mut line, self.tag, "an arc")?;
        let (tail, head) = (line.whole("the tail")?, line.whole("the head")?);
        let weight = line.weight_if(self.weighted)?;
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
pub(super) fn no_such_node(id: u64, ids: &Ids) -> String {
    match *ids {
        Ids::Consecutive { first, count } if count > 0 => {
            let last = first + (count as u64 - 1);
            format!("node {id} is out of range: the nodes are {first} to {last}")
        }
        _ => format!("node {id} is not among the graph's nodes"),
    }
}

/// An id and two coordinates.
pub(super) type NodeRow = (u64, [f64; 2]);

/// A row, and then its point.
pub(super) const NODE_ROW_BYTES: u64 = (size_of::<NodeRow>() + size_of::<[f64; 2]>()) as u64;

/// Parses rows of the form `TAG ID X Y`, and returns them chunk by chunk.
pub(super) fn read_nodes(
    lines: Lines<'_>,
    tag: Option<&str>,
    crew: &mut Crew,
) -> Parsed<Vec<Vec<NodeRow>>> {
    let parse = |mut line: Line<'_>| -> Parsed<NodeRow> {
        take_tag(&mut line, tag, "a node")?;
        let id = line.whole("the node")?;
        let point = [line.real("a coordinate")?, line.real("a coordinate")?];
        line.end()?;
        Ok((id, point))
    };
    let plain = |lines: &mut Lines<'_>| {
        let mut row = Plain::start(lines, tag, b' ')?;
        let node = (row.whole()?, [row.gap()?.real()?, row.gap()?.real()?]);
        row.finish(lines).map(|()| node)
    };
    check_memory(lines, crew, NODE_ROW_BYTES)?;
    in_chunks(lines, crew, |mut chunk| {
        let mut rows = Vec::with_capacity(most_rows(chunk));
        while let Some(row) = plain(&mut chunk)
            .map(Ok)
            .or_else(|| chunk.next().map(parse))
        {
            rows.push(row?);
        }
        Ok(rows)
    })
}

/// Puts as many points as there are nodes into the nodes' order. `fault` locates a row.
pub(super) fn place(
    rows: Vec<Vec<NodeRow>>,
    ids: &Ids,
    fault: impl Fn(usize, String) -> Fault,
) -> Parsed<Vec<[f64; 2]>> {
    let mut points = vec![[f64::NAN; 2]; ids.len()];
    for (row, (id, point)) in rows.into_iter().flatten().enumerate() {
        let node = ids.node(id);
        let node = node.ok_or_else(|| fault(row, no_such_node(id, ids)))?;
        if !std::mem::replace(&mut points[node as usize], point)[0].is_nan() {
            return Err(fault(row, format!("node {id} is listed twice")));
        }
    }
    Ok(points)
}

/// Takes the next `count` lines, of the form `ID X Y`, as all of a graph's nodes.
pub(super) fn listed_nodes(
    lines: &mut Lines<'_>,
    count: usize,
    crew: &mut Crew,
) -> Parsed<(Ids, Vec<[f64; 2]>)> {
    let start = *lines;
    let found = lines.by_ref().take(count).count();
    let start = start.until(lines);
    let rows = read_nodes(start, None, crew)?;
    start.check_count(found as u64, count as u64, "nodes")?;
    number_nodes(rows, |row, cause| start.fault_at(row, cause))
}

/// The ids of these rows, and their points in that order. `fault` locates a row.
pub(super) fn number_nodes(
    rows: Vec<Vec<NodeRow>>,
    fault: impl Fn(usize, String) -> Fault,
) -> Parsed<(Ids, Vec<[f64; 2]>)> {
    let mut ids: Vec<u64> = rows.iter().flatten().map(|row| row.0).collect();
    ids.sort_unstable();
    ids.dedup();
    let ids = Ids::from_sorted(ids);
    let points = place(rows, &ids, fault)?;
    Ok((ids, points))
}
