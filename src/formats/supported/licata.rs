//! The graphs of Licata, Ferro and Zamparutti, "Parallel A-Star": a line `NODES TYPE`, a line
//! `ID ROW COLUMN` for each node, then arcs. Their small samples have no node lines.

use std::io::{self, Write};

use crate::formats::common::{ArcSyntax, FormatSpec, Input, Line, Lines, OutputIds, Parsed};
use crate::formats::common::{ReadContext, WriteContext, rows};
use crate::space::graph::Ids;
use crate::space::{Direction, Geometry};

pub(super) const SPEC: FormatSpec = FormatSpec::new("licata", &[], read).with_writer(write);

/// A graph of no more nodes than this may be a sample without node lines.
const SAMPLE_NODES: usize = 100;

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let mut lines = cx.source.lines();
    let mut header = lines.expect("the line `NODES TYPE`")?;
    let nodes = header.whole("the number of nodes")?;
    match header.whole("the type")? {
        0 => cx.direction = Direction::Undirected,
        1 => {}
        other => {
            let cause = format!("the type is 0 (undirected) or 1 (directed), not {other}");
            return Err(header.error(cause));
        }
    }
    header.end()?;
    let count = cx.check_header(&header, nodes, 0)?;
    let from_zero = Ids::Consecutive { first: 0, count };
    let read_arcs = |cx: &mut ReadContext<'_>, lines: Lines<'_>, ids: Ids| {
        let fields = |line: Line<'_>| line.take_while(|field| field[0] != b'#').count();
        let weight = cx.weight_field(lines.peek().map(fields) != Some(2));
        cx.read_arcs(lines, ArcSyntax::new(None, weight), ids, None)
    };

    let mut below = lines;
    let (ids, mut points) = match rows::listed_nodes(&mut below, count, &mut cx.pool) {
        Ok(listed) => listed,
        Err(error) if has_node_lines(lines, count) => return Err(error),
        Err(_) => return read_arcs(cx, lines, from_zero).map(Input::Graph),
    };
    let is_placed = points.iter().any(|&point| point != [0.0; 2]);
    let is_arc = |&[head, weight]: &[f64; 2]| (0.0..count as f64).contains(&head) && weight >= 0.0;
    let may_be_sample = count <= SAMPLE_NODES || below.peek().is_none();
    if is_placed && may_be_sample && ids == from_zero && points.iter().all(is_arc) {
        let cause = format!("the first {count} rows are taken as nodes, though they could be arcs");
        cx.warn(lines.error_at(0, cause));
    }
    let mut graph = read_arcs(cx, below, ids)?;
    if is_placed {
        points.iter_mut().for_each(|point| point.reverse());
        graph = graph.with_coordinates(Geometry::Plane, points)?;
    }
    Ok(Input::Graph(graph))
}

/// Whether rows that failed to parse as node lines were meant as such: the first hundred have three
/// fields and distinct ids.
fn has_node_lines(lines: Lines<'_>, count: usize) -> bool {
    let ids = |rows| lines.take(rows).map(|mut line| line.next());
    let is_new = |(row, line): (usize, Line<'_>)| {
        line.count() == 3 && !ids(row).any(|id| id == { line }.next())
    };
    let rows = lines.take(SAMPLE_NODES).enumerate();
    count > SAMPLE_NODES && rows.filter(|&row| is_new(row)).count() == SAMPLE_NODES
}

fn write(cx: &mut WriteContext<'_>, out: &mut dyn Write) -> io::Result<()> {
    let graph = cx.graph;
    cx.set_ids(OutputIds::Unchanged);
    cx.warn_of_fractions();
    if graph.geometry() == Some(Geometry::Sphere) {
        cx.warn("latitude and longitude become row and column, in millionths of a degree");
    }
    let is_directed = graph.direction() == Direction::Directed;
    writeln!(out, "{} {}", graph.node_count(), u8::from(is_directed))?;
    for (node, [column, row]) in cx.points_in_millionths() {
        writeln!(out, "{} {row} {column}", cx.id(node))?;
    }
    for (tail, head, weight) in cx.arcs() {
        if is_directed || tail <= head {
            writeln!(out, "{} {} {weight}", cx.id(tail), cx.id(head))?;
        }
    }
    Ok(())
}
