//! The text format of Ippolito, Mirto and Rosso, "Parallel A* Project": the number of nodes, then
//! `INDEX LONGITUDE LATITUDE` for each, then directed arcs.

use std::io::{self, Write};

use crate::formats::common::{ArcSyntax, FormatSpec, Input, OutputIds, Parsed};
use crate::formats::common::{ReadContext, WriteContext, points, rows};

pub(super) const SPEC: FormatSpec = FormatSpec::new("ippolito", &[], read).with_writer(write);

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    const NODES: &str = "the number of nodes";
    let mut lines = cx.source.lines();
    let mut header = lines.expect(NODES)?;
    let nodes = header.last_whole(NODES)?;
    let count = cx.check_header(&header, nodes, 0)?;
    let (ids, points) = rows::listed_nodes(&mut lines, count, &mut cx.pool)?;
    let syntax = ArcSyntax::new(None, cx.weight_field(true));
    let graph = cx.read_arcs(lines, syntax, ids, None)?;
    points::place(graph, points).map(Input::Graph)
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
