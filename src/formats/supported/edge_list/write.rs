//! Writes an edge list.

use std::io::{self, Write};

use crate::formats::common::{OutputIds, WriteContext};
use crate::space::Graph;

/// Writes the dialect that other programs expect under the file's extension.
pub(super) fn write(cx: &mut WriteContext<'_>, out: &mut dyn Write) -> io::Result<()> {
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
    if !graph.has_names() {
        cx.set_ids(OutputIds::Unchanged);
    }
    let extension = cx.extension.clone();
    let weighted = graph.is_weighted() || extension == "wel";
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
        // Without a header, an arc between names could be mistaken for one.
        _ if graph.has_names() && !["el", "wel"].contains(&extension.as_str()) => {
            writeln!(
                out,
                "source\ttarget{}",
                if weighted { "\tweight" } else { "" }
            )?;
            '\t'
        }
        // GAP's reader does not skip comments.
        "el" | "wel" => ' ',
        _ => {
            writeln!(out, "# Nodes: {nodes} Edges: {}", graph.arc_count())?;
            '\t'
        }
    };
    for (tail, head, weight) in cx.arcs() {
        write_node(out, graph, tail)?;
        write!(out, "{gap}")?;
        write_node(out, graph, head)?;
        if weighted {
            write!(out, "{gap}{weight}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Writes a node's id or its name, which is quoted unless it is a plain word.
fn write_node(out: &mut dyn Write, graph: &Graph, node: u32) -> io::Result<()> {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-./:@".contains(letter);
    match graph.name(graph.id(node)) {
        None => write!(out, "{}", graph.id(node)),
        Some(name) if name.chars().all(is_plain) => write!(out, "{name}"),
        Some(name) => write!(out, "\"{}\"", name.replace('"', "\"\"")),
    }
}
