//! Lists of arcs, with or without weights: SNAP's files, GAP's `.el` and `.wel`, and CSV.

use std::io::{self, Write};

use super::cells::Marks;
use super::error::{Fault, Parsed};
use super::numbering::{self, RawArcs};
use super::reader::Reader;
use super::rows::{self, ArcRow};
use super::table::Table;
use super::text::{Line, Lines};
use super::writer::{Naming, Writer};
use crate::space::graph::{ArcList, Ids};
use crate::space::{Direction, Graph};

pub(super) const COMMENTS: &[u8] = b"#%";
/// Above this many rows, a first row that counts the nodes and the rows does so by no accident.
pub(super) const NO_ACCIDENT: u64 = 100;

/// What a first row of two numbers is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FirstRow {
    Counts,
    /// An arc, unless the other rows show that it holds the counts.
    Unknown,
}

pub(super) fn read(reader: &mut Reader<'_>, first_row: FirstRow) -> Parsed<Graph> {
    let all = reader.source.lines();
    let mut lines = all.with_comments(COMMENTS);
    let mut notes = Vec::new();
    let table = Table::find(&mut lines, &mut notes)?;
    let mut past_comments = lines;
    past_comments.next();
    let stated = read_comments(all.until(&past_comments), reader, &mut notes);
    let body = lines;

    // A row that may hold the counts is set aside until the others are known.
    let mut below = lines;
    let pair = table.pairs().next(&mut below, &mut Marks::default());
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
    let mut parts = parse(reader, table, lines)?;
    let mut ids = numbering::mentioned(&parts, &mut reader.crew);
    let rows: u64 = parts.iter().map(|part| part.rows).sum();

    if let Some((line, row @ (nodes, arcs, _))) = body.peek().zip(pair) {
        let counted = counted_nodes(nodes, &ids);
        let is_certain = first_row == FirstRow::Counts || table.weight.is_some();
        if is_certain || arcs == rows && rows > NO_ACCIDENT && counted.is_some() {
            let or_ragged = |fault: Fault| match first_row {
                FirstRow::Counts => fault,
                FirstRow::Unknown => line.fault(format!(
                    "this row has no weight, unlike the next; if it is a header, then {}",
                    fault.cause
                )),
            };
            lines.check_count(rows, arcs, "arcs").map_err(or_ragged)?;
            let named = ids.len();
            let cause = format!("the header says {nodes} nodes, but the arcs name {named}");
            ids = counted.ok_or_else(|| or_ragged(line.fault(cause)))?;
            reader.check_header(&line, nodes, arcs)?;
        } else {
            notes.extend(doubt(line, row, lines, rows, &ids)?);
            let mut first = RawArcs::new(ArcList::new(1, reader.direction()));
            first.push(row);
            parts.insert(0, first);
            ids = ids.with([nodes, arcs]);
        }
    } else if rows == 0 {
        return Err(lines.fault_at_end("the file holds no rows"));
    } else if let Some(edges) = stated.filter(|edges| edges.checked_mul(2) != Some(rows)) {
        // Some of SNAP's files list each edge both ways, and count it once.
        lines.check_count(rows, edges, "edges")?;
    }
    notes.into_iter().for_each(|note| reader.warn(note));
    Graph::check_size(ids.len() as u64, 0).map_err(Fault::of_file)?;
    let lists = numbering::renumber(parts, &ids, &mut reader.crew);
    reader.assemble(ids, reader.direction(), lists)
}

fn parse(reader: &mut Reader<'_>, table: Table, lines: Lines<'_>) -> Parsed<Vec<RawArcs>> {
    let direction = reader.direction();
    rows::check_memory(lines, &reader.crew, ArcList::pair_bytes(direction))?;
    let parts = rows::in_chunks(lines, &mut reader.crew, |mut chunk| {
        let mut arcs = RawArcs::new(ArcList::new(rows::most_rows(chunk), direction));
        let mut marks = Marks::default();
        while let Some(row) = table.next(&mut chunk, &mut marks)? {
            arcs.push(row);
        }
        Ok((arcs, marks))
    })?;
    let marks = parts.iter().map(|part| part.1);
    let marks = marks.fold(Marks::default(), Marks::and);
    if let Some(doubt) = marks.check(table.separator)? {
        reader.warn(doubt);
    }
    Ok(parts.into_iter().map(|part| part.0).collect())
}

/// Reads SNAP's comments. Returns the count of `# Nodes: N Edges: M`.
fn read_comments(preamble: Lines<'_>, reader: &Reader<'_>, notes: &mut Vec<Fault>) -> Option<u64> {
    let mut edges = None;
    for mut line in preamble.with_comments(b"") {
        if line.eat(&["#", "nodes:"]) && line.next().is_some() && line.eat(&["edges:"]) {
            edges = line.whole("the number of edges").ok();
        } else if reader.direction() == Direction::Directed
            && (line.eat(&["#", "undirected"]) || line.eat(&["%", "sym"]))
        {
            notes.push(line.fault(
                "the file calls itself undirected, but each row is one arc without `--undirected`",
            ));
        }
    }
    edges
}

/// The nodes that a header's count stands for: those mentioned, or all from 0 or from 1.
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

/// Objects to a first row that is taken as an arc but looks like counts, right or wrong.
fn doubt(
    line: Line<'_>,
    (nodes, arcs, _): ArcRow,
    below: Lines<'_>,
    rows: u64,
    ids: &Ids,
) -> Parsed<Option<Fault>> {
    let is_right = arcs == rows && counted_nodes(nodes, ids).is_some();
    let is_wrong = rows > NO_ACCIDENT
        && (ids.len() as u64..=Graph::MAX_NODES).contains(&nodes)
        && (nodes / 2..=nodes * 1000).contains(&arcs)
        && ids.node(arcs).is_none();
    let has_tab = |line: Line<'_>| line.text.contains(&b'\t');
    if is_wrong && Some(has_tab(line)) != below.peek().map(has_tab) {
        below.check_count(rows, arcs, "arcs")?;
    }
    Ok((is_right || is_wrong).then(|| {
        line.fault(format!(
            "this row is taken as an arc, and {rows} more follow; if it counts the nodes and \
             arcs, use `--format counted-edge-list`"
        ))
    }))
}

/// Writes the dialect that a file's extension promises.
pub(super) fn write(writer: &mut Writer<'_>, out: &mut dyn Write) -> io::Result<()> {
    let graph = writer.graph;
    if graph.arc_count() == 0 {
        return Err(io::Error::other(
            "an edge list cannot hold a graph without arcs",
        ));
    }
    let mut is_mentioned = vec![false; graph.node_count()];
    for (tail, head, _) in writer.arcs() {
        is_mentioned[tail as usize] = true;
        is_mentioned[head as usize] = true;
    }
    let nodes = is_mentioned.iter().filter(|&&is| is).count();
    if nodes < graph.node_count() {
        let lost = graph.node_count() - nodes;
        writer.warn(format!("the nodes without arcs are left out: {lost}"));
    }
    if graph.geometry().is_some() {
        writer.warn("the coordinates are left out");
    }
    writer.name_nodes(Naming::Unchanged);
    let extension = writer.extension.clone();
    let weighted = writer.is_weighted() || extension == "wel";
    let gap = match extension.as_str() {
        "csv" => {
            writeln!(
                out,
                "source,target{}",
                if weighted { ",weight" } else { "" }
            )?;
            ','
        }
        "el" if weighted => {
            writer.warn("the rows have weights, which other programs expect only in a `.wel`");
            ' '
        }
        // GAP reads no comments.
        "el" | "wel" => ' ',
        _ => {
            writeln!(out, "# Nodes: {nodes} Edges: {}", graph.arc_count())?;
            '\t'
        }
    };
    for (tail, head, weight) in writer.arcs() {
        write!(out, "{}{gap}{}", writer.id(tail), writer.id(head))?;
        if weighted {
            write!(out, "{gap}{weight}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}
