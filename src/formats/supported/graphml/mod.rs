//! GraphML (Brandes and others, "GraphML Progress Report"), as OSMnx, networkx, igraph and Gephi
//! write it.
//!
//! No entity that a document defines is expanded, and nothing outside the file is fetched.

use crate::formats::common::{FormatSpec, Input, Lines, Parsed, ReadContext};

pub(super) const SPEC: FormatSpec = FormatSpec::new("graphml", &["graphml"], read)
    .with_signature(has_signature)
    .with_columns();

fn has_signature(lines: Lines<'_>) -> bool {
    let text = lines.rest().trim_ascii_start();
    let start = &text[..text.len().min(1 << 14)];
    let holds = |tag: &[u8]| memchr::memmem::find(start, tag).is_some();
    start.starts_with(b"<") && (holds(b"<graphml") || holds(b":graphml "))
}

#[cfg(not(feature = "graphml"))]
fn read(_: &mut ReadContext<'_>) -> Parsed<Input> {
    let cause = "reading GraphML needs starloom's feature `graphml`";
    Err(crate::formats::common::Diagnostic::of_file(cause))
}

#[cfg(feature = "graphml")]
fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    parser::read(cx).map(Input::Graph)
}

#[cfg(feature = "graphml")]
mod parser;
