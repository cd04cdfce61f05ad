//! The text format of Ippolito, Mirto and Rosso, "Parallel A* Project": the number of nodes, then
//! `INDEX LONGITUDE LATITUDE` for each, then directed arcs.

use std::io::{self, Write};

use crate::formats::common::{ArcSyntax, FormatSpec, Input, OutputIds, Parsed};
use crate::formats::common::{ReadContext, WriteContext, rows};
use crate::space::{Geometry, Graph};

pub(super) const SPEC: FormatSpec = FormatSpec::new("ippolito", &[], read).with_writer(write);

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    const NODES: &str = "the number of nodes";
    let mut lines = cx.source.lines();
    let mut header = lines.expect(NODES)?;
    let nodes = header.last_whole(NODES)?;
    let count = cx.check_header(&header, nodes, 0)?;
    let (ids, points) = rows::listed_nodes(&mut lines, count, &mut cx.pool)?;
    let graph = cx.read_arcs(lines, ArcSyntax::new(None, true), ids, None)?;
    with_points(graph, points)
}

/// Adds the coordinates, unless all are 0. They are degrees if some have a fraction and all lie in
/// the range of degrees, and planar otherwise.
pub(super) fn with_points(graph: Graph, points: Vec<[f64; 2]>) -> Parsed<Input> {
    let mut values = points.as_flattened().iter();
    if values.clone().all(|&value| value == 0.0) {
        return Ok(Input::Graph(graph));
    }
    let in_degrees = values.any(|value| value.fract() != 0.0)
        && points.iter().all(|&point| Geometry::Sphere.holds(point));
    let geometry = if in_degrees {
        Geometry::Sphere
    } else {
        Geometry::Plane
    };
    Ok(Input::Graph(graph.with_coordinates(geometry, points)?))
}

fn write(cx: &mut WriteContext<'_>, out: &mut dyn Write) -> io::Result<()> {
    cx.set_ids(OutputIds::From(0));
    writeln!(out, "{}", cx.graph.node_count())?;
    for (node, [x, y]) in cx.points() {
        writeln!(out, "{node} {x} {y}")?;
    }
    for (tail, head, weight) in cx.arcs() {
        writeln!(out, "{tail} {head} {weight}")?;
    }
    Ok(())
}
