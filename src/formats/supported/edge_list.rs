//! Lists of arcs, with or without weights: SNAP's files, GAP's `.el` and `.wel`, and CSV.

use std::io::{self, Write};

use crate::formats::common::numbering::{self, RawArcs};
use crate::formats::common::rows::{self, ArcRow};
use crate::formats::common::{DecimalMarks, Diagnostic, FormatSpec, Input, Line, Lines, OutputIds};
use crate::formats::common::{Parsed, ReadContext, TableSchema, WriteContext};
use crate::space::graph::{ArcList, Ids};
use crate::space::{Direction, Graph};

pub(super) const SPEC: FormatSpec =
    FormatSpec::new("edge-list", EXTENSIONS, |cx| read(cx, FirstRow::Unknown)).with_writer(write);

const EXTENSIONS: &[&str] = &["el", "wel", "csv", "tsv", "edges", "edgelist"];
pub(crate) const COMMENTS: &[u8] = b"#%";
/// In a file of up to this many rows, a first arc may equal the counts of nodes and rows by
/// coincidence.
pub(crate) const MAX_COINCIDENT_ROWS: u64 = 100;

/// What a first row of two numbers is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FirstRow {
    Counts,
    /// An arc, unless the other rows show that it holds the counts.
    Unknown,
}

pub(super) fn read(cx: &mut ReadContext<'_>, first_row: FirstRow) -> Parsed<Input> {
    let all = cx.source.lines();
    let mut lines = all.with_comments(COMMENTS);
    let mut notes = Vec::new();
    let table = TableSchema::find(&mut lines, &mut notes)?;
    let mut past_comments = lines;
    past_comments.next();
    let stated = read_comments(all.until(&past_comments), cx, &mut notes);
    let body = lines;

    // A row that may hold the counts is set aside until the others are known.
    let mut below = lines;
    let pair = table.pairs().next(&mut below, &mut DecimalMarks::default());
    let last_byte = body.peek().and_then(|line| line.text.last());
    let ends_in_empty_cell = last_byte.is_some_and(|byte| b",;|".contains(byte));
    let pair = match first_row {
        FirstRow::Counts => pair?,
        FirstRow::Unknown if table.is_named || stated.is_some() => None,
        FirstRow::Unknown if table.weight.is_some() && ends_in_empty_cell => None,
        FirstRow::Unknown => pair.ok().flatten(),
    };
    if pair.is_some() {
        lines = below;
    }
    let mut parts = parse(cx, table, lines)?;
    let mut ids = numbering::mentioned(&parts, &mut cx.pool);
    let rows: u64 = parts.iter().map(|part| part.rows).sum();

    if let Some((line, row @ (nodes, arcs, _))) = body.peek().zip(pair) {
        let counted = counted_nodes(nodes, &ids);
        let is_certain = first_row == FirstRow::Counts || table.weight.is_some();
        if is_certain || arcs == rows && rows > MAX_COINCIDENT_ROWS && counted.is_some() {
            let or_ragged = |error: Diagnostic| match first_row {
                FirstRow::Counts => error,
                FirstRow::Unknown => line.error(format!(
                    "this row has no weight, unlike the next; if it is a header, then {}",
                    error.cause
                )),
            };
            lines.check_count(rows, arcs, "arcs").map_err(or_ragged)?;
            let named = ids.len();
            let cause = format!("the header says {nodes} nodes, but the arcs name {named}");
            ids = counted.ok_or_else(|| or_ragged(line.error(cause)))?;
            cx.check_header(&line, nodes, arcs)?;
        } else {
            notes.extend(check_ambiguous_row(line, row, lines, rows, &ids)?);
            let mut first = RawArcs::new(ArcList::new(1, cx.direction));
            first.push(row);
            parts.insert(0, first);
            ids = ids.with([nodes, arcs]);
        }
    } else if rows == 0 {
        return Err(lines.error_at_end("the file holds no rows"));
    } else if let Some(edges) = stated.filter(|edges| edges.checked_mul(2) != Some(rows)) {
        // Some of SNAP's files list each edge both ways, and count it once.
        lines.check_count(rows, edges, "edges")?;
    }
    notes.into_iter().for_each(|note| cx.warn(note));
    Graph::check_size(ids.len() as u64, 0)?;
    let lists = numbering::renumber(parts, &ids, &mut cx.pool);
    cx.assemble(ids, lists).map(Input::Graph)
}

fn parse(cx: &mut ReadContext<'_>, table: TableSchema, lines: Lines<'_>) -> Parsed<Vec<RawArcs>> {
    let direction = cx.direction;
    rows::check_memory(lines, &cx.pool, ArcList::pair_bytes(direction))?;
    let parts = rows::in_chunks(lines, &mut cx.pool, |mut chunk| {
        let mut arcs = RawArcs::new(ArcList::new(rows::most_rows(chunk), direction));
        let mut marks = DecimalMarks::default();
        while let Some(row) = table.next(&mut chunk, &mut marks)? {
            arcs.push(row);
        }
        Ok((arcs, marks))
    })?;
    let marks = parts.iter().map(|part| part.1);
    let marks = marks.fold(DecimalMarks::default(), DecimalMarks::and);
    if let Some(warning) = marks.check(table.separator)? {
        cx.warn(warning);
    }
    Ok(parts.into_iter().map(|part| part.0).collect())
}

/// Reads SNAP's comments. Returns the count of `# Nodes: N Edges: M`.
fn read_comments(
    preamble: Lines<'_>,
    cx: &ReadContext<'_>,
    notes: &mut Vec<Diagnostic>,
) -> Option<u64> {
    let mut edges = None;
    for mut line in preamble.with_comments(b"") {
        if line.eat(&["#", "nodes:"]) && line.next().is_some() && line.eat(&["edges:"]) {
            edges = line.whole("the number of edges").ok();
        } else if cx.direction == Direction::Directed
            && (line.eat(&["#", "undirected"]) || line.eat(&["%", "sym"]))
        {
            notes.push(line.error(
                "the file calls itself undirected, but each row is one arc without `--undirected`",
            ));
        }
    }
    edges
}

/// The nodes that a header's count stands for: exactly the mentioned ones, or else a range from 0
/// or 1 that holds them all.
fn counted_nodes(stated: u64, mentioned: &Ids) -> Option<Ids> {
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
fn check_ambiguous_row(
    line: Line<'_>,
    (nodes, arcs, _): ArcRow,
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

/// Writes the dialect that other programs expect under the file's extension.
fn write(cx: &mut WriteContext<'_>, out: &mut dyn Write) -> io::Result<()> {
    let graph = cx.graph;
    if graph.arc_count() == 0 {
        let cause = "an edge list cannot hold a graph without arcs";
        return Err(io::Error::other(cause));
    }
    let mut is_mentioned = vec![false; graph.node_count()];
    for (tail, head, _) in cx.arcs() {
        is_mentioned[tail as usize] = true;
        is_mentioned[head as usize] = true;
    }
    let nodes = is_mentioned.iter().filter(|&&is| is).count();
    if nodes < graph.node_count() {
        let lost = graph.node_count() - nodes;
        cx.warn(format!("the nodes without arcs are left out: {lost}"));
    }
    if graph.geometry().is_some() {
        cx.warn("the coordinates are left out");
    }
    cx.set_ids(OutputIds::Unchanged);
    let extension = cx.extension.clone();
    let weighted = cx.is_weighted() || extension == "wel";
    let gap = match extension.as_str() {
        "csv" => {
            let weight = if weighted { ",weight" } else { "" };
            writeln!(out, "source,target{weight}")?;
            ','
        }
        "el" if weighted => {
            cx.warn("the rows have weights, which other programs expect only in a `.wel`");
            ' '
        }
        // GAP's reader does not skip comments.
        "el" | "wel" => ' ',
        _ => {
            writeln!(out, "# Nodes: {nodes} Edges: {}", graph.arc_count())?;
            '\t'
        }
    };
    for (tail, head, weight) in cx.arcs() {
        write!(out, "{}{gap}{}", cx.id(tail), cx.id(head))?;
        if weighted {
            write!(out, "{gap}{weight}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}
