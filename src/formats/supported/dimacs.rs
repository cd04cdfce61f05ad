//! The formats of the DIMACS Implementation Challenges: shortest-path graphs (`p sp`) with their
//! coordinates (`.co`), and undirected graphs (`p edge`, `p col`, and PACE's, such as `p tw`).

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::formats::common::SourceFile;
use crate::formats::common::{ArcSyntax, FormatSpec, Input, Line, Lines, OutputIds, Parsed};
use crate::formats::common::{MAX_UNMENTIONED_NODES, PER_DEGREE, ReadContext, WriteContext};
use crate::formats::common::{paths, rows};
use crate::space::graph::{Ids, JobPool};
use crate::space::{Direction, Geometry, Graph};

pub(super) const SPEC: FormatSpec = FormatSpec::new("dimacs", EXTENSIONS, read)
    .with_signature(has_signature)
    .in_blocks()
    .with_writer(write);

const EXTENSIONS: &[&str] = &["gr", "co", "p2p", "ss", "col", "clq"];
pub(crate) const COMMENTS: &[u8] = b"cC#";
/// The comment that marks the coordinates of a `.co` file as planar rather than degrees.
const PLANE: [&str; 3] = ["c", "geometry", "plane"];
/// The problems whose files list undirected edges.
const UNDIRECTED: [&str; 9] = [
    "edge", "edges", "col", "clq", "tw", "tdp", "tww", "cep", "ds",
];

fn has_signature(lines: Lines<'_>) -> bool {
    let problem = lines.with_comments(COMMENTS).peek().unwrap_or_default();
    let is_kind = |kind: &&str| {
        let mut rest = problem;
        // An edge list may start with an arc between nodes that are named `p` and `edge`.
        rest.eat(&["p", kind]) && rest.count() >= 2
    };
    (["sp", "aux", "max", "min"].iter().chain(&UNDIRECTED)).any(is_kind)
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    const HEADER: &str = "`p sp NODES ARCS`";
    let mut lines = cx.source.lines().with_comments(COMMENTS);
    let mut header = lines.expect(HEADER)?;
    if header.eat(&["p", "aux", "sp", "co"]) {
        return Err(header.error("these are coordinates: name the graph, and these by `--coords`"));
    } else if header.eat(&["p", "aux", "sp", "p2p"]) || header.eat(&["p", "aux", "sp", "ss"]) {
        return Err(header.error("these are queries: name the graph, and these by `--queries`"));
    } else if UNDIRECTED.iter().any(|kind| header.eat(&["p", kind])) {
        return read_undirected(cx, header, lines).map(Input::Graph);
    } else if header.eat(&["p", "max"]) || header.eat(&["p", "min"]) {
        return Err(header.error("this is a DIMACS flow problem, which is not read"));
    } else if !header.eat(&["p", "sp"]) {
        return Err(header.unexpected(HEADER));
    }
    let nodes = header.whole("the number of nodes")?;
    let arcs = header.last_whole("the number of arcs")?;
    let count = cx.check_header(&header, nodes, arcs)?;
    let ids = Ids::Consecutive { first: 1, count };
    let syntax = ArcSyntax::new(Some("a"), cx.weight_field(true));
    let graph = cx.read_arcs(lines, syntax, ids, Some((arcs, "arcs")));
    graph.map(Input::Graph)
}

/// Reads rows `e U V`, or in PACE's files `U V`. Either may end in a weight.
fn read_undirected(
    cx: &mut ReadContext<'_>,
    mut header: Line<'_>,
    lines: Lines<'_>,
) -> Parsed<Graph> {
    let nodes = header.whole("the number of nodes")?;
    let edges = header.last_whole("the number of edges")?;
    let count = cx.check_header(&header, nodes, edges)?;
    let ids = Ids::Consecutive { first: 1, count };
    // The lines `n`, `d`, `v` and `x` give node weights and drawing hints, which no path uses.
    let lines = lines.with_comments(b"cC#nNdDvVxX");
    let mut first = lines.peek().unwrap_or_default();
    let tag = first.eat(&["e"]).then_some("e");
    let fields = first.take_while(|field| field[0] != b'#').count();
    let syntax = ArcSyntax::new(tag, cx.weight_field(fields > 2));
    cx.direction = Direction::Undirected;
    let (lists, found) = syntax.read(cx, lines, &ids)?;
    // Some files list each edge in both directions and count it once.
    if found != 2 * edges {
        lines.check_count(found, edges, "edges")?;
    }
    cx.assemble(ids, lists)
}

/// Finds a graph's `.co` file. The challenge's travel-time graphs (`X-t.Y.gr`) share the
/// coordinates of its distance graphs (`X-d.Y.co`).
pub(crate) fn coordinates_beside(graph: &Path) -> Option<PathBuf> {
    paths::companion(graph, "co").or_else(|| {
        let (before, after) = graph.file_name()?.to_str()?.split_once("-t.")?;
        paths::companion(&graph.with_file_name(format!("{before}-d.{after}")), "co")
    })
}

/// Whether a file of coordinates is meant as a `.co` file, rather than as a table.
pub(crate) fn is_coordinates(source: &SourceFile) -> bool {
    let mut first = source
        .lines()
        .with_comments(COMMENTS)
        .peek()
        .unwrap_or_default();
    first.eat(&["p"]) || paths::extension(&source.path) == "co"
}

/// Reads a `.co` file. Its values are millionths of a degree, unless a comment says that they are
/// planar or one of them is out of range.
pub(crate) fn read_coordinates(
    graph: &Graph,
    source: &SourceFile,
    pool: &mut JobPool,
) -> Parsed<(Geometry, Vec<[f64; 2]>)> {
    const HEADER: &str = "`p aux sp co NODES`";
    let all = source.lines();
    let mut lines = all.with_comments(COMMENTS);
    let mut header = lines.expect(HEADER)?;
    if !header.eat(&["p", "aux", "sp", "co"]) {
        return Err(header.unexpected(HEADER));
    }
    let stated = header.last_whole("the number of nodes")?;
    let nodes = graph.node_count();
    if stated != nodes as u64 {
        return Err(header.error(format!(
            "these coordinates are of another graph: they are for {stated} nodes, not {nodes}"
        )));
    }
    let rows = rows::read_nodes(lines, source.unread(), Some("v"), pool)?;
    let found: usize = rows.iter().map(Vec::len).sum();
    lines.check_count(found as u64, stated, "nodes")?;
    let mut points = rows::place(rows, graph.ids(), &|row, cause| lines.error_at(row, cause))?;

    let degrees = |point: [f64; 2]| point.map(|millionths| millionths / PER_DEGREE);
    let is_plane = all.until(&lines).any(|mut line| line.eat(&PLANE))
        || !(points.iter()).all(|&point| Geometry::Sphere.holds(degrees(point)));
    let geometry = if is_plane {
        Geometry::Plane
    } else {
        points.iter_mut().for_each(|point| *point = degrees(*point));
        Geometry::Sphere
    };
    Ok((geometry, points))
}

fn write(cx: &mut WriteContext<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (nodes, arcs) = (cx.graph.node_count(), cx.graph.arc_count());
    // The reader refuses a header that claims far more nodes than the file has bytes, and the
    // shortest row, `a 1 1 1`, has 8 bytes.
    if nodes as u64 > MAX_UNMENTIONED_NODES + 8 * arcs as u64 {
        return Err(io::Error::other(format!(
            "{nodes} nodes with only {arcs} arcs could not be read back: write an edge list"
        )));
    }
    cx.set_ids(OutputIds::From(1));
    cx.warn_of_fractions();
    writeln!(out, "p sp {nodes} {arcs}")?;
    for (tail, head, weight) in cx.arcs() {
        writeln!(out, "a {} {} {weight}", cx.id(tail), cx.id(head))?;
    }
    Ok(())
}

pub(crate) fn write_coordinates(cx: &mut WriteContext<'_>, out: &mut dyn Write) -> io::Result<()> {
    if cx.graph.geometry() == Some(Geometry::Plane) {
        writeln!(out, "{}", PLANE.join(" "))?;
    }
    writeln!(out, "p aux sp co {}", cx.graph.node_count())?;
    for (node, [x, y]) in cx.points_in_millionths() {
        writeln!(out, "v {} {x} {y}", cx.id(node))?;
    }
    Ok(())
}
