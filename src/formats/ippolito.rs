//! The graphs of Ippolito, Mirto and Rosso, "Parallel A* Project": the number of nodes, then
//! `INDEX LONGITUDE LATITUDE` for each, then directed arcs; as text, or as little-endian C structs.

use std::fmt::Display;
use std::io::{self, Write};

use super::error::{Fault, Parsed};
use super::number;
use super::reader::Reader;
use super::rows::{self, ArcSyntax};
use super::writer::{Naming, Writer};
use crate::space::graph::{ArcList, Decimal, Ids};
use crate::space::{Geometry, Graph};

const HEADER_BYTES: usize = 4;
/// An `i32`, four bytes of padding and two `f64`.
const NODE_BYTES: usize = 24;
/// Two `i32` and an `f64`.
const ARC_BYTES: usize = 16;
/// Every number of up to 15 digits comes back from an `f64`.
const EXACT_IN_FLOAT: u64 = 10u64.pow(15);

pub(super) fn read_text(reader: &mut Reader<'_>) -> Parsed<Graph> {
    const NODES: &str = "the number of nodes";
    let mut lines = reader.source.lines();
    let mut header = lines.expect(NODES)?;
    let nodes = header.whole(NODES)?;
    header.end()?;
    let count = reader.check_header(&header, nodes, 0)?;
    let (ids, points) = rows::listed_nodes(&mut lines, count, &mut reader.crew)?;
    let syntax = ArcSyntax {
        tag: None,
        weighted: true,
    };
    let direction = reader.direction();
    let (lists, _) = syntax.read(lines, &ids, direction, &mut reader.crew)?;
    placed(reader.assemble(ids, direction, lists)?, points)
}

/// Fractions within the range of degrees are degrees, and nothing but zeroes is no coordinates.
fn placed(graph: Graph, points: Vec<[f64; 2]>) -> Parsed<Graph> {
    let mut values = points.as_flattened().iter();
    if values.clone().all(|&value| value == 0.0) {
        return Ok(graph);
    }
    let in_degrees = values.any(|value| value.fract() != 0.0)
        && points.iter().all(|&point| Geometry::Sphere.holds(point));
    let geometry = if in_degrees {
        Geometry::Sphere
    } else {
        Geometry::Plane
    };
    (graph.with_coordinates(geometry, points)).map_err(Fault::of_file)
}

fn field<const N: usize>(record: &[u8], at: usize) -> [u8; N] {
    std::array::from_fn(|byte| record[at + byte])
}

fn fault_at_byte(offset: usize, cause: impl Display) -> Fault {
    Fault::of_file(format!("at byte {offset}: {cause}"))
}

pub(super) fn read_binary(reader: &mut Reader<'_>) -> Parsed<Graph> {
    let bytes = reader.source.bytes();
    let stated = bytes.first_chunk().copied().map_or(0, i32::from_le_bytes);
    let end_of_nodes = |count: usize| count.checked_mul(NODE_BYTES)?.checked_add(HEADER_BYTES);
    let arcs_start = usize::try_from(stated).ok().and_then(end_of_nodes);
    let Some(arcs_start) = arcs_start.filter(|&start| start <= bytes.len()) else {
        return Err(Fault::of_file(format!(
            "this is neither text nor a whole binary graph of Ippolito's: its {} bytes cannot hold \
             the {stated} nodes that it would start with",
            bytes.len()
        )));
    };
    let (nodes, _) = bytes[HEADER_BYTES..arcs_start].as_chunks::<NODE_BYTES>();
    let (arcs, rest) = bytes[arcs_start..].as_chunks::<ARC_BYTES>();
    if !rest.is_empty() {
        let offset = bytes.len() - rest.len();
        return Err(fault_at_byte(offset, "the file is cut short inside an arc"));
    }
    Graph::check_size(nodes.len() as u64, arcs.len() as u64).map_err(Fault::of_file)?;
    let lists = arcs.len() as u64 * ArcList::pair_bytes(reader.direction());
    reader
        .crew
        .check_memory(nodes.len() as u64 * rows::NODE_ROW_BYTES + lists)?;

    let node_fault = |row, cause| fault_at_byte(HEADER_BYTES + row * NODE_BYTES, cause);
    let rows = reader.crew.map(reader.crew.ranges(nodes.len()), |range| {
        let parse = |row| parse_node(&nodes[row]).map_err(|cause| node_fault(row, cause));
        range.map(parse).collect()
    });
    let rows = rows.into_iter().collect::<Parsed<_>>()?;
    let (ids, points) = rows::number_nodes(rows, node_fault)?;

    let direction = reader.direction();
    let lists = reader.crew.map(reader.crew.ranges(arcs.len()), |range| {
        let mut list = ArcList::new(range.len(), direction);
        for row in range {
            let (tail, head, weight) = parse_arc(&arcs[row], &ids)
                .map_err(|cause| fault_at_byte(arcs_start + row * ARC_BYTES, cause))?;
            list.push(tail, head, weight);
        }
        Ok(list)
    });
    let lists = lists.into_iter().collect::<Parsed<_>>()?;
    placed(reader.assemble(ids, direction, lists)?, points)
}

fn parse_id(record: &[u8], at: usize) -> Result<u64, String> {
    let id = i32::from_le_bytes(field(record, at));
    u64::try_from(id).map_err(|_| format!("a node must not be negative, but is {id}"))
}

fn parse_node(record: &[u8; NODE_BYTES]) -> Result<rows::NodeRow, String> {
    let id = parse_id(record, 0)?;
    let point = [8, 16].map(|at| f64::from_le_bytes(field(record, at)));
    if !Geometry::Plane.holds(point) {
        return Err(format!("node {id} has the coordinates {point:?}"));
    }
    Ok((id, point))
}

fn parse_arc(record: &[u8; ARC_BYTES], ids: &Ids) -> Result<(u32, u32, Decimal), String> {
    let node = |at| {
        let id = parse_id(record, at)?;
        ids.node(id).ok_or_else(|| rows::no_such_node(id, ids))
    };
    let value = f64::from_le_bytes(field(record, 8));
    let weight = number::weight_of_float(value)
        .map_err(|flaw| flaw.describe("the weight", format!("{value:?}").as_bytes()));
    Ok((node(0)?, node(4)?, weight?))
}

pub(super) fn write_text(writer: &mut Writer<'_>, out: &mut dyn Write) -> io::Result<()> {
    writer.name_nodes(Naming::From(0));
    writeln!(out, "{}", writer.graph.node_count())?;
    for (node, [x, y]) in writer.points() {
        writeln!(out, "{node} {x} {y}")?;
    }
    for (tail, head, weight) in writer.arcs() {
        writeln!(out, "{tail} {head} {weight}")?;
    }
    Ok(())
}

pub(super) fn write_binary(writer: &mut Writer<'_>, out: &mut dyn Write) -> io::Result<()> {
    writer.name_nodes(Naming::From(0));
    if writer.arcs().any(|arc| arc.2.digits >= EXACT_IN_FLOAT) {
        writer.warn("weights of more than 15 digits are rounded to the nearest float");
    }
    // No graph has more nodes than an `i32` can count.
    out.write_all(&(writer.graph.node_count() as u32).to_le_bytes())?;
    for (node, [x, y]) in writer.points() {
        let record = [node.into(), x.to_bits(), y.to_bits()];
        out.write_all(record.map(u64::to_le_bytes).as_flattened())?;
    }
    for (tail, head, weight) in writer.arcs() {
        let ends = u64::from(head) << 32 | u64::from(tail);
        let weight = weight.as_f64();
        out.write_all(
            [ends, weight.to_bits()]
                .map(u64::to_le_bytes)
                .as_flattened(),
        )?;
    }
    Ok(())
}
