//! The graphs of Licata, Ferro and Zamparutti, "Parallel A-Star": a line `NODES TYPE`, a line
//! `ID ROW COLUMN` for each node, then arcs. Their small samples have no node lines.

use std::io::{self, Write};

use super::error::{Fault, Parsed};
use super::reader::Reader;
use super::rows::{self, ArcSyntax};
use super::text::{Line, Lines};
use super::writer::{Naming, Writer};
use crate::space::graph::Ids;
use crate::space::{Direction, Geometry, Graph};

/// A graph of no more nodes than this may be a sample without node lines.
const SAMPLE_NODES: usize = 100;

pub(super) fn read(reader: &mut Reader<'_>) -> Parsed<Graph> {
    let mut lines = reader.source.lines();
    let mut header = lines.expect("the line `NODES TYPE`")?;
    let nodes = header.whole("the number of nodes")?;
    let direction = match header.whole("the type")? {
        0 => Direction::Undirected,
        1 => reader.direction(),
        other => {
            let cause = format!("the type is 0 (undirected) or 1 (directed), not {other}");
            return Err(header.fault(cause));
        }
    };
    header.end()?;
    let count = reader.check_header(&header, nodes, 0)?;
    let from_zero = Ids::Consecutive { first: 0, count };
    let read_arcs = |reader: &mut Reader<'_>, lines: Lines<'_>, ids: Ids| {
        let fields = |line: Line<'_>| line.take_while(|field| field[0] != b'#').count();
        let syntax = ArcSyntax {
            tag: None,
            weighted: lines.peek().map(fields) != Some(2),
        };
        let (lists, _) = syntax.read(lines, &ids, direction, &mut reader.crew)?;
        reader.assemble(ids, direction, lists)
    };

    let mut below = lines;
    let (ids, mut points) = match rows::listed_nodes(&mut below, count, &mut reader.crew) {
        Ok(listed) => listed,
        Err(fault) if has_node_lines(lines, count) => return Err(fault),
        Err(_) => return read_arcs(reader, lines, from_zero),
    };
    let is_placed = points.iter().any(|&point| point != [0.0; 2]);
    let is_arc = |&[head, weight]: &[f64; 2]| (0.0..count as f64).contains(&head) && weight >= 0.0;
    let may_be_sample = count <= SAMPLE_NODES || below.peek().is_none();
    if is_placed && may_be_sample && ids == from_zero && points.iter().all(is_arc) {
        reader.warn(lines.fault_at(
            0,
            format!("the first {count} rows are taken as nodes, though they could be arcs"),
        ));
    }
    let graph = read_arcs(reader, below, ids)?;
    if !is_placed {
        return Ok(graph);
    }
    points.iter_mut().for_each(|point| point.reverse());
    (graph.with_coordinates(Geometry::Plane, points)).map_err(Fault::of_file)
}

/// Whether rows that are no valid node lines start as such: many, with a new id in each.
fn has_node_lines(lines: Lines<'_>, count: usize) -> bool {
    let rows = lines.take(SAMPLE_NODES).filter(|line| line.count() == 3);
    let mut ids: Vec<_> = rows.map(|mut line| line.next()).collect();
    ids.sort_unstable();
    ids.dedup();
    count > SAMPLE_NODES && ids.len() == SAMPLE_NODES
}

pub(super) fn write(writer: &mut Writer<'_>, out: &mut dyn Write) -> io::Result<()> {
    let graph = writer.graph;
    writer.name_nodes(Naming::Unchanged);
    writer.warn_of_fractions();
    if graph.geometry() == Some(Geometry::Sphere) {
        writer.warn("latitude and longitude become row and column, in millionths of a degree");
    }
    let is_directed = graph.direction() == Direction::Directed;
    writeln!(out, "{} {}", graph.node_count(), u8::from(is_directed))?;
    for (node, [column, row]) in writer.points_in_millionths() {
        writeln!(out, "{} {row} {column}", writer.id(node))?;
    }
    for (tail, head, weight) in writer.arcs() {
        if is_directed || tail <= head {
            writeln!(out, "{} {} {weight}", writer.id(tail), writer.id(head))?;
        }
    }
    Ok(())
}
