//! The Graph Modelling Language (Himsolt, "GML: A portable Graph File Format"): nested lists of keys
//! and values, as in `graph [ node [ id 1 ] edge [ source 1 target 2 ] ]`.

use std::borrow::Cow;

use crate::formats::common::attributes::{AttributeGraph, MAX_DEPTH, NodeRole, ShownName};
use crate::formats::common::{Diagnostic, FormatSpec, Input, Lines, Parsed, ReadContext};
use crate::formats::common::{names, quoted};

pub(super) const SPEC: FormatSpec = FormatSpec::new("gml", &["gml"], read)
    .with_signature(has_signature)
    .with_columns();

enum GmlValue<'a> {
    /// A number or a string.
    Text(Cow<'a, str>),
    /// The entries of a list follow.
    List,
}

struct GmlParser<'a>(Lines<'a>);

/// `graph [`, perhaps after a few entries such as `Creator "…"`.
fn has_signature(lines: Lines<'_>) -> bool {
    let mut parser = GmlParser(lines);
    for _ in 0..8 {
        match parser.entry(0) {
            Ok(Some((key, GmlValue::List))) => return key.eq_ignore_ascii_case(b"graph"),
            Ok(Some(_)) => {}
            _ => break,
        }
    }
    false
}

impl<'a> GmlParser<'a> {
    fn error(&self, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.0.offset(), cause)
    }

    /// The next bracket, word or string with its quotes. It is empty at the end of the file.
    fn token(&mut self) -> Parsed<&'a [u8]> {
        loop {
            let rest = self.0.rest().trim_ascii_start();
            self.0.advance(self.0.rest().len() - rest.len());
            let length = match rest {
                [] => 0,
                [b'#', ..] => {
                    self.0.next_raw();
                    continue;
                }
                [b'[' | b']', ..] => 1,
                [b'"', inside @ ..] => {
                    2 + memchr::memchr(b'"', inside)
                        .ok_or_else(|| self.error("this string is never closed"))?
                }
                _ => rest
                    .iter()
                    .take_while(|byte| !byte.is_ascii_whitespace() && !b"[]\"".contains(byte))
                    .count(),
            };
            self.0.advance(length);
            return Ok(&rest[..length]);
        }
    }

    /// The next key and value of a list at this depth, or `None` at the list's end.
    fn entry(&mut self, depth: usize) -> Parsed<Option<(&'a [u8], GmlValue<'a>)>> {
        let cut_short =
            |lines: Lines<'_>| lines.error_at_end("the file ends inside a list: is it cut short?");
        let key = match self.token()? {
            b"" if depth == 0 => return Ok(None),
            b"]" if depth > 0 => return Ok(None),
            b"" => return Err(cut_short(self.0)),
            key if key[0].is_ascii_alphabetic() || key[0] == b'_' => key,
            other => return Err(self.error(format!("expected a key, found {}", quoted(other)))),
        };
        let value = match self.token()? {
            b"" => return Err(cut_short(self.0)),
            b"]" => return Err(self.error(format!("{} has no value", quoted(key)))),
            b"[" if depth >= MAX_DEPTH => {
                return Err(self.error(format!("lists nest more than {MAX_DEPTH} deep")));
            }
            b"[" => GmlValue::List,
            [b'"', inside @ .., b'"'] => GmlValue::Text(unescaped(names::decode(inside))),
            number => GmlValue::Text(names::decode(number)),
        };
        Ok(Some((key, value)))
    }

    /// Consumes the rest of a list at this depth, and calls `visit` with each key and text in it. Of
    /// the lists within it, only those under the key `entered` are visited.
    fn list(
        &mut self,
        depth: usize,
        entered: &[u8],
        visit: &mut dyn FnMut(&'a [u8], Cow<'a, str>),
    ) -> Parsed<()> {
        while let Some((key, value)) = self.entry(depth)? {
            match value {
                GmlValue::Text(text) => visit(key, text),
                GmlValue::List if key.eq_ignore_ascii_case(entered) => {
                    self.list(depth + 1, b"", visit)?
                }
                GmlValue::List => self.skip(depth + 1)?,
            }
        }
        Ok(())
    }

    fn skip(&mut self, depth: usize) -> Parsed<()> {
        self.list(depth, b"", &mut |_, _| {})
    }

    fn graph(&mut self) -> Parsed<AttributeGraph<'a>> {
        let (mut graph, mut entries) = (AttributeGraph::default(), Vec::new());
        while let Some((key, value)) = self.entry(1)? {
            let (offset, is) = (self.0.offset(), |name: &str| {
                key.eq_ignore_ascii_case(name.as_bytes())
            });
            match value {
                GmlValue::Text(flag) if is("directed") => graph.is_directed = self.flag(&flag)?,
                GmlValue::Text(_) => {}
                GmlValue::List if is("node") || is("edge") => {
                    // A node's `graphics` hold its coordinates, and an edge's only its looks.
                    let entered: &[u8] = if is("node") { b"graphics" } else { b"" };
                    self.list(2, entered, &mut |key, text| entries.push((key, text)))?;
                    match is("node") {
                        true => add_node(&mut graph, &mut entries, offset)?,
                        false => self.add_edge(&mut graph, &mut entries, offset)?,
                    }
                }
                GmlValue::List => self.skip(2)?,
            }
        }
        Ok(graph)
    }

    fn flag(&self, text: &str) -> Parsed<bool> {
        match text {
            "0" | "1" => Ok(text == "1"),
            _ => Err(self.error(format!(
                "`directed` is 0 or 1, not {}",
                quoted(text.as_bytes())
            ))),
        }
    }

    fn add_edge(
        &self,
        graph: &mut AttributeGraph<'a>,
        entries: &mut Entries<'a>,
        offset: usize,
    ) -> Parsed<()> {
        let mut end = |key| {
            let id = take(entries, key)
                .ok_or_else(|| Diagnostic::at(offset, format!("this edge has no `{key}`")))?;
            graph.node(id, offset)
        };
        let ends = [end("source")?, end("target")?];
        let is_directed = take(entries, "directed")
            .map(|flag| self.flag(&flag))
            .transpose()?;
        graph.add_edge(ends, is_directed, offset)?;
        for (key, text) in entries.drain(..) {
            let attribute = graph.attribute(names::decode(key))?;
            graph.set_edge_attribute(attribute, text)?;
        }
        Ok(())
    }
}

type Entries<'a> = Vec<(&'a [u8], Cow<'a, str>)>;

fn take<'a>(entries: &mut Entries<'a>, wanted: &str) -> Option<Cow<'a, str>> {
    let index = entries
        .iter()
        .position(|(key, _)| key.eq_ignore_ascii_case(wanted.as_bytes()))?;
    Some(entries.remove(index).1)
}

fn add_node<'a>(
    graph: &mut AttributeGraph<'a>,
    entries: &mut Entries<'a>,
    offset: usize,
) -> Parsed<()> {
    let id = take(entries, "id").ok_or_else(|| Diagnostic::at(offset, "this node has no `id`"))?;
    let node = graph.declare_node(id, offset)?;
    // The label outranks a name, wherever it stands.
    if let Some(label) = take(entries, "label") {
        graph.set_node_attribute(node, NodeRole::Label, label);
    }
    for (key, text) in entries.drain(..) {
        if let Some(role) = NodeRole::of(&names::decode(key)) {
            graph.set_node_attribute(node, role, text);
        }
    }
    Ok(())
}

/// Resolves `&amp;`, `&#252;` and the like. An unknown entity stays as it is.
fn unescaped(text: Cow<'_, str>) -> Cow<'_, str> {
    if !text.contains('&') {
        return text;
    }
    let letter = |entity: &str| match entity {
        "amp" => Some('&'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        "lt" => Some('<'),
        "gt" => Some('>'),
        _ => match entity.strip_prefix("#x") {
            Some(hex) => char::from_u32(u32::from_str_radix(hex, 16).ok()?),
            None => char::from_u32(entity.strip_prefix('#')?.parse().ok()?),
        },
    };
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let resolved = part
            .split_once(';')
            .and_then(|(entity, rest)| Some((letter(entity)?, rest)));
        let (first, rest) = resolved.unwrap_or(('&', part));
        plain.push(first);
        plain.push_str(rest);
    }
    plain.into()
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let (mut parser, mut graph) = (GmlParser(cx.source.lines()), None);
    while let Some((key, value)) = parser.entry(0)? {
        match value {
            GmlValue::Text(_) => {}
            GmlValue::List if !key.eq_ignore_ascii_case(b"graph") => parser.skip(1)?,
            GmlValue::List if graph.is_some() => {
                return Err(parser.error("a second graph; a file may hold only one"));
            }
            GmlValue::List => graph = Some(parser.graph()?),
        }
    }
    let graph = graph.ok_or_else(|| Diagnostic::of_file("there is no list `graph [ … ]`"))?;
    graph.build(cx, ShownName::Label).map(Input::Graph)
}
