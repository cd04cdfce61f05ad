//! The formats of the 9th DIMACS Implementation Challenge: graphs (`.gr`) and coordinates (`.co`).

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::error::{Fault, Parsed};
use super::names;
use super::reader::{FREE_NODES, Reader};
use super::rows::{self, ArcSyntax};
use super::text::Lines;
use super::writer::{Naming, Writer};
use crate::space::graph::{Crew, Ids};
use crate::space::{Geometry, Graph};

pub(super) const COMMENTS: &[u8] = b"cC#";
/// A comment by which a `.co` file says that it holds no degrees.
const PLANE: [&str; 3] = ["c", "geometry", "plane"];
pub(super) const PER_DEGREE: f64 = 1e6;

pub(super) fn read(reader: &mut Reader<'_>) -> Parsed<Graph> {
    const HEADER: &str = "`p sp NODES ARCS`";
    let mut lines = reader.source.lines().with_comments(COMMENTS);
    let mut header = lines.expect(HEADER)?;
    if header.eat(&["p", "aux", "sp", "co"]) {
        return Err(header.fault("these are coordinates: name the graph, and these by `--coords`"));
    } else if header.eat(&["p", "aux", "sp", "p2p"]) {
        return Err(header.fault("these are queries: name the graph, and these by `--queries`"));
    } else if !header.eat(&["p", "sp"]) {
        return Err(header.unexpected(HEADER));
    }
    let nodes = header.whole("the number of nodes")?;
    let arcs = header.whole("the number of arcs")?;
    header.end()?;
    let count = reader.check_header(&header, nodes, arcs)?;
    let ids = Ids::Consecutive { first: 1, count };
    let syntax = ArcSyntax {
        tag: Some("a"),
        weighted: true,
    };
    let direction = reader.direction();
    let (lists, found) = syntax.read(lines, &ids, direction, &mut reader.crew)?;
    lines.check_count(found, arcs, "arcs")?;
    reader.assemble(ids, direction, lists)
}

/// The challenge's travel-time graphs share the coordinates of its distance graphs.
pub(super) fn coordinates_beside(graph: &Path) -> Option<PathBuf> {
    names::companion(graph, "co").or_else(|| {
        let (before, after) = graph.file_name()?.to_str()?.split_once("-t.")?;
        names::companion(&graph.with_file_name(format!("{before}-d.{after}")), "co")
    })
}

/// Reads a `.co` file: millionths of a degree, unless it says or shows that they are not.
pub(super) fn add_coordinates(graph: Graph, all: Lines<'_>, crew: &mut Crew) -> Parsed<Graph> {
    const HEADER: &str = "`p aux sp co NODES`";
    let mut lines = all.with_comments(COMMENTS);
    let mut header = lines.expect(HEADER)?;
    if !header.eat(&["p", "aux", "sp", "co"]) {
        return Err(header.unexpected(HEADER));
    }
    let (stated, nodes) = (header.whole("the number of nodes")?, graph.node_count());
    header.end()?;
    if stated != nodes as u64 {
        return Err(header.fault(format!(
            "these coordinates are of another graph: they are for {stated} nodes, not {nodes}"
        )));
    }
    let rows = rows::read_nodes(lines, Some("v"), crew)?;
    let found: usize = rows.iter().map(Vec::len).sum();
    lines.check_count(found as u64, stated, "nodes")?;
    let mut points = rows::place(rows, graph.ids(), |row, cause| lines.fault_at(row, cause))?;

    let degrees = |point: [f64; 2]| point.map(|millionths| millionths / PER_DEGREE);
    let is_plane = all.until(&lines).any(|mut line| line.eat(&PLANE))
        || !(points.iter()).all(|&point| Geometry::Sphere.holds(degrees(point)));
    let geometry = if is_plane {
        Geometry::Plane
    } else {
        points.iter_mut().for_each(|point| *point = degrees(*point));
        Geometry::Sphere
    };
    graph
        .with_coordinates(geometry, points)
        .map_err(Fault::of_file)
}

pub(super) fn write(writer: &mut Writer<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (nodes, arcs) = (writer.graph.node_count(), writer.graph.arc_count());
    // The shortest row is `a 1 1 1`, and no reader here trusts a header beyond the file's size.
    if nodes as u64 > FREE_NODES + 8 * arcs as u64 {
        return Err(io::Error::other(format!(
            "{nodes} nodes with only {arcs} arcs could not be read back: write an edge list"
        )));
    }
    writer.name_nodes(Naming::From(1));
    writer.warn_of_fractions();
    writeln!(out, "p sp {nodes} {arcs}")?;
    for (tail, head, weight) in writer.arcs() {
        writeln!(out, "a {} {} {weight}", writer.id(tail), writer.id(head))?;
    }
    Ok(())
}

pub(super) fn write_coordinates(writer: &mut Writer<'_>, out: &mut dyn Write) -> io::Result<()> {
    if writer.graph.geometry() == Some(Geometry::Plane) {
        writeln!(out, "{}", PLANE.join(" "))?;
    }
    writeln!(out, "p aux sp co {}", writer.graph.node_count())?;
    for (node, [x, y]) in writer.points_in_millionths() {
        writeln!(out, "v {} {x} {y}", writer.id(node))?;
    }
    Ok(())
}
