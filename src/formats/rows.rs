//! Rows of arcs and rows of nodes, cut into chunks and parsed in parallel (the readers RA1 and
//! RA2 of Ippolito, Mirto and Rosso, "Parallel A* Project").
//!
//! Chunks are joined in the file's order and the first fault in that order is the one reported,
//! so neither depends on the threads.

use super::error::{Fault, Parsed};
use super::number;
use super::text::{Line, Lines};
use crate::space::Direction;
use crate::space::graph::{ArcList, Crew, Decimal, Ids};

/// The fewest bytes in a row, as in `1 2\n`.
const SHORTEST_ROW: usize = 4;
/// More than a plain row can have: a tag, three numbers of eight digits and `\r\n`.
const WINDOW: usize = 40;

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

/// A list with room for every row of a chunk.
pub(super) fn list_for(chunk: Lines<'_>, direction: Direction) -> ArcList {
    let fitting = chunk.rest().len() / SHORTEST_ROW + 1;
    ArcList::new(chunk.upper_bound().min(fitting), direction)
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
        let parts = in_chunks(lines, crew, |mut chunk| {
            let mut list = list_for(chunk, direction);
            let mut rows = 0;
            loop {
                let before = chunk;
                let (tail, head, weight) = match self.plain(&mut chunk, b' ') {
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

    /// Takes the next line if it is written as programs write it: short whole numbers with one
    /// separator between them. `parse` gives the same for such a line, only more slowly.
    #[inline(always)]
    pub(super) fn plain(self, lines: &mut Lines<'_>, separator: u8) -> Option<ArcRow> {
        let window: &[u8; WINDOW] = lines.rest().first_chunk()?;
        let mut at = 0;
        if let Some(tag) = self.tag {
            (window[..2] == [tag.as_bytes()[0], b' ']).then_some(())?;
            at = 2;
        }
        let number = |at: usize| {
            let (value, length) = number::leading_digits(*window[at..].first_chunk()?)?;
            Some((value, at + length))
        };
        let another = |at: usize| {
            let is_gap = window[at] == separator || (window[at] == b'\t' && separator == b' ');
            is_gap.then(|| number(at + 1))?
        };
        let (tail, at) = number(at)?;
        let (head, at) = another(at)?;
        let (weight, at) = if self.weighted { another(at)? } else { (1, at) };
        let at = at + usize::from(window[at] == b'\r');
        (window[at] == b'\n').then(|| {
            lines.advance(at + 1);
            (tail, head, Decimal::whole(weight))
        })
    }

    #[inline(never)]
    pub(super) fn parse(self, mut line: Line<'_>) -> Parsed<ArcRow> {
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

/// Parses rows of the form `TAG ID X Y`, and returns them chunk by chunk.
pub(super) fn read_nodes(
    lines: Lines<'_>,
    tag: Option<&str>,
    crew: &mut Crew,
) -> Parsed<Vec<Vec<NodeRow>>> {
    let parse = |mut line: Line<'_>| {
        take_tag(&mut line, tag, "a node")?;
        let id = line.whole("the node")?;
        let point = [line.real("a coordinate")?, line.real("a coordinate")?];
        line.end()?;
        Ok((id, point))
    };
    in_chunks(lines, crew, |chunk| chunk.map(parse).collect())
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
