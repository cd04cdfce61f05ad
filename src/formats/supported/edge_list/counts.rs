//! The counts of nodes and arcs that may stand above the rows.

use crate::formats::common::{Diagnostic, Line, Lines, Parsed};
use crate::space::Graph;
use crate::space::graph::Ids;

/// In a file of up to this many rows, a first arc may equal the counts of nodes and rows by
/// coincidence.
pub(crate) const MAX_COINCIDENT_ROWS: u64 = 100;

/// Consumes the count of nodes and the count of arcs, if each stands on a line of its own.
pub(super) fn counts_on_two_lines<'a>(lines: &mut Lines<'a>) -> Option<(Line<'a>, [u64; 2])> {
    let mut below = *lines;
    let (first, mut second) = (below.next()?, below.next()?);
    let counts = [{ first }.last_whole("").ok()?, second.last_whole("").ok()?];
    *lines = below;
    Some((first, counts))
}

/// Checks a header's counts of nodes and arcs against the rows, and returns all nodes.
pub(super) fn check_counts(
    line: Line<'_>,
    [nodes, arcs]: [u64; 2],
    below: Lines<'_>,
    rows: u64,
    mentioned: &Ids,
    is_declared: bool,
) -> Parsed<Ids> {
    let or_ragged = |error: Diagnostic| match is_declared {
        true => error,
        false => line.error(format!(
            "this row has no weight, unlike the next; if it is a header, then {}",
            error.cause
        )),
    };
    below.check_count(rows, arcs, "arcs").map_err(or_ragged)?;
    let cause = format!(
        "the header says {nodes} nodes, but the arcs name {}",
        mentioned.len()
    );
    counted_nodes(nodes, mentioned).ok_or_else(|| or_ragged(line.error(cause)))
}

/// The nodes that a header's count stands for: exactly the mentioned ones, or else a range from 0
/// or 1 that holds them all.
pub(super) fn counted_nodes(stated: u64, mentioned: &Ids) -> Option<Ids> {
    if stated == mentioned.len() as u64 {
        return Some(mentioned.clone());
    }
    let first = u64::from(mentioned.node(0).is_none());
    let last = mentioned.len().checked_sub(1);
    let fits = last.is_none_or(|last| mentioned.id(last as u32) - first < stated);
    let count = usize::try_from(stated).ok()?;
    fits.then_some(Ids::Consecutive { first, count })
}

/// Warns if a first row that is taken as an arc looks like a header of counts. If those counts are
/// wrong and its separator differs from the other rows', the file is refused.
pub(super) fn check_ambiguous_row(
    line: Line<'_>,
    [nodes, arcs]: [u64; 2],
    below: Lines<'_>,
    rows: u64,
    ids: &Ids,
) -> Parsed<Option<Diagnostic>> {
    let is_right = arcs == rows && counted_nodes(nodes, ids).is_some();
    let is_wrong = rows > MAX_COINCIDENT_ROWS
        && (ids.len() as u64..=Graph::MAX_NODES).contains(&nodes)
        && (nodes / 2..=nodes * 1000).contains(&arcs)
        && ids.node(arcs).is_none();
    let has_tab = |line: Line<'_>| line.text.contains(&b'\t');
    if is_wrong && Some(has_tab(line)) != below.peek().map(has_tab) {
        below.check_count(rows, arcs, "arcs")?;
    }
    Ok((is_right || is_wrong).then(|| {
        line.error(format!(
            "this row is taken as an arc, and {rows} more follow; if it counts the nodes and \
             arcs, use `--format counted-edge-list`"
        ))
    }))
}
