//! The binary format of Ippolito, Mirto and Rosso: the records of their text format, as
//! little-endian C structs.

use std::io::{self, Write};

use crate::formats::common::{Diagnostic, FormatSpec, Input, OutputIds, Parsed};
use crate::formats::common::{ReadContext, WriteContext, number, points, rows};
use crate::space::graph::{ArcList, Decimal, Ids};
use crate::space::{Geometry, Graph};

pub(super) const SPEC: FormatSpec =
    FormatSpec::new("ippolito-binary", &["bin"], read).with_writer(write);

const HEADER_BYTES: usize = 4;
/// An `i32`, four bytes of padding and two `f64`.
const NODE_BYTES: usize = 24;
/// Two `i32` and an `f64`.
const ARC_BYTES: usize = 16;
/// Every number of up to 15 digits survives a round trip through an `f64`.
const EXACT_IN_FLOAT: u64 = 10u64.pow(15);

/// Whether a file with no signature could be such a graph. Either its size fits its count of nodes,
/// or, if it is cut short, its first records number the nodes in order.
pub(crate) fn is_plausible(bytes: &[u8]) -> bool {
    let Some((&count, records)) = bytes.split_first_chunk::<HEADER_BYTES>() else {
        return false;
    };
    let Ok(count) = u64::try_from(i32::from_le_bytes(count)) else {
        return false;
    };
    let first = records.as_chunks().0.iter().take(count.min(4) as usize);
    let ids: Vec<u64> = first
        .map_while(|record| Some(parse_node(record).ok()?.0))
        .collect();
    let is_in_order = (0..)
        .zip(&ids)
        .all(|(row, &id)| id == ids[0] + row && id <= row + 1);
    let is_distinct = (1..ids.len()).all(|row| !ids[..row].contains(&ids[row]));
    let arc_bytes = (records.len() as u64).checked_sub(count * NODE_BYTES as u64);
    let has_all = ids.len() as u64 == count.min(4);
    match arc_bytes {
        _ if count == 0 => records.is_empty(),
        Some(bytes) if bytes.is_multiple_of(ARC_BYTES as u64) => has_all && is_distinct,
        _ => is_in_order && (has_all || ids.len() > 1),
    }
}

fn field<const N: usize>(record: &[u8], at: usize) -> [u8; N] {
    std::array::from_fn(|byte| record[at + byte])
}

fn error_at_byte(offset: usize, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::of_file(format!("at byte {offset}: {cause}"))
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let bytes = cx.source.bytes();
    let stated = bytes.first_chunk().copied().map_or(0, i32::from_le_bytes);
    let end_of_nodes = |count: usize| count.checked_mul(NODE_BYTES)?.checked_add(HEADER_BYTES);
    let arcs_start = usize::try_from(stated).ok().and_then(end_of_nodes);
    let Some(arcs_start) = arcs_start.filter(|&start| start <= bytes.len()) else {
        return Err(Diagnostic::of_file(format!(
            "this is no whole binary graph of Ippolito's: its {} bytes cannot hold \
             the {stated} nodes that it would start with",
            bytes.len()
        )));
    };
    let (nodes, _) = bytes[HEADER_BYTES..arcs_start].as_chunks::<NODE_BYTES>();
    let (arcs, rest) = bytes[arcs_start..].as_chunks::<ARC_BYTES>();
    if !rest.is_empty() {
        let offset = bytes.len() - rest.len();
        return Err(error_at_byte(offset, "the file is cut short inside an arc"));
    }
    Graph::check_size(nodes.len() as u64, arcs.len() as u64)?;
    let lists = arcs.len() as u64 * ArcList::pair_bytes(cx.direction);
    let node_rows = nodes.len() as u64 * rows::NODE_ROW_BYTES;
    cx.pool.check_memory(node_rows + lists)?;

    let node_error = |row, cause| error_at_byte(HEADER_BYTES + row * NODE_BYTES, cause);
    let rows = cx.pool.map(cx.pool.ranges(nodes.len()), |range| {
        let parse = |row| parse_node(&nodes[row]).map_err(|cause| node_error(row, cause));
        range.map(parse).collect()
    });
    let rows = rows.into_iter().collect::<Parsed<_>>()?;
    let (ids, points) = rows::number_nodes(rows, &node_error)?;

    let (direction, ignores_weights) = (cx.direction, cx.ignores_weights);
    let lists = cx.pool.map(cx.pool.ranges(arcs.len()), |range| {
        let mut list = ArcList::new(range.len(), direction);
        for row in range {
            let (tail, head, weight) = parse_arc(&arcs[row], &ids, ignores_weights)
                .map_err(|cause| error_at_byte(arcs_start + row * ARC_BYTES, cause))?;
            if weight != number::CLOSED {
                list.push(tail, head, weight);
            }
        }
        Ok(list)
    });
    let lists = lists.into_iter().collect::<Parsed<_>>()?;
    points::place(cx.assemble(ids, lists)?, points).map(Input::Graph)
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

fn parse_arc(
    record: &[u8; ARC_BYTES],
    ids: &Ids,
    ignores_weights: bool,
) -> Result<(u32, u32, Decimal), String> {
    let node = |at| {
        let id = parse_id(record, at)?;
        ids.node(id).ok_or_else(|| rows::no_such_node(id, ids))
    };
    let mut value = f64::from_le_bytes(field(record, 8));
    if ignores_weights && value.is_finite() {
        value = 1.0;
    }
    let weight = number::weight_of_float(value)
        .map_err(|error| error.describe("the weight", format!("{value:?}").as_bytes()));
    Ok((node(0)?, node(4)?, weight?))
}

fn write(cx: &mut WriteContext<'_>, out: &mut dyn Write) -> io::Result<()> {
    cx.set_ids(OutputIds::From(0));
    if cx.arcs().any(|arc| arc.2.digits >= EXACT_IN_FLOAT) {
        cx.warn("weights of more than 15 digits are rounded to the nearest float");
    }
    // No graph has more nodes than an `i32` can count.
    out.write_all(&(cx.graph.node_count() as u32).to_le_bytes())?;
    for (node, [x, y]) in cx.points() {
        let record = [node.into(), x.to_bits(), y.to_bits()];
        out.write_all(record.map(u64::to_le_bytes).as_flattened())?;
    }
    for (tail, head, weight) in cx.arcs() {
        let ends = u64::from(head) << 32 | u64::from(tail);
        let record = [ends, weight.as_f64().to_bits()];
        out.write_all(record.map(u64::to_le_bytes).as_flattened())?;
    }
    Ok(())
}
