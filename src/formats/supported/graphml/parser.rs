//! Turns the XML events of a GraphML file into nodes, edges and attributes.

use std::borrow::Cow;
use std::collections::HashMap;

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use crate::formats::common::attributes::{AttributeGraph, MAX_DEPTH, NodeRole, ShownName};
use crate::formats::common::{Diagnostic, Parsed, ReadContext, names, quoted};
use crate::space::Graph;

/// What the values under one `<key>` are used for.
#[derive(Clone, Copy)]
struct KeyUse {
    on_nodes: Option<NodeRole>,
    /// The index of the edges' attribute.
    on_edges: Option<usize>,
}

/// An element that is open.
#[derive(Clone, Copy)]
enum Element {
    Root,
    Key(KeyUse),
    Default(usize),
    /// With whether its edges are directed by default.
    Graph(bool),
    Node(u32),
    Edge,
    NodeData(u32, NodeRole),
    EdgeData(usize),
    /// An element that says nothing about paths, or lies in one.
    Other,
}

#[derive(Default)]
struct GraphMlParser {
    graph: AttributeGraph<'static>,
    keys: HashMap<String, KeyUse>,
    open: Vec<Element>,
    /// The text of the `<data>` or `<default>` that is open.
    text: String,
    has_graph: bool,
    /// Where the current event starts in the file.
    offset: usize,
}

pub(super) fn read(cx: &mut ReadContext<'_>) -> Parsed<Graph> {
    let lines = cx.source.lines();
    if str::from_utf8(lines.rest()).is_err() {
        cx.pool.check_memory(2 * lines.rest().len() as u64)?;
        cx.warn(Diagnostic::of_file(
            "the file is not UTF-8, and is read as Windows-1252",
        ));
    }
    let text = names::decode(lines.rest());
    // Decoding may lengthen the text, so an offset into it is only near the true one.
    let in_file = |position: u64| lines.offset() + lines.rest().len().min(position as usize);
    let (mut reader, mut parser) = (quick_xml::Reader::from_str(&text), GraphMlParser::default());
    reader.config_mut().expand_empty_elements = true;
    loop {
        parser.offset = in_file(reader.buffer_position());
        let event = reader
            .read_event()
            .map_err(|error| parser.malformed(&error))?;
        match event {
            Event::Start(tag) => parser.start(&tag)?,
            Event::End(_) => parser.end()?,
            Event::Text(text) => parser.add_text(&text.xml10_content()),
            Event::CData(text) => parser.add_text(&text.xml10_content()),
            Event::GeneralRef(entity) => {
                let letter = entity
                    .resolve_char_ref()
                    .map_err(|error| parser.malformed(&error))?;
                let name = entity.xml10_content();
                match (letter, resolve_xml_entity(&name)) {
                    (Some(letter), _) => parser.add_text(letter.encode_utf8(&mut [0; 4])),
                    (None, Some(text)) => parser.add_text(text),
                    (None, None) => {
                        let name = quoted(name.as_bytes());
                        return Err(parser.error(format!(
                            "the entity {name} is not expanded: only XML's own are"
                        )));
                    }
                }
            }
            Event::Eof if !parser.open.is_empty() => {
                return Err(lines.error_at_end("the file ends inside an element: is it cut short?"));
            }
            Event::Eof if !parser.has_graph => {
                return Err(Diagnostic::of_file(
                    "there is no `<graph>` in a `<graphml>`",
                ));
            }
            Event::Eof => return parser.graph.build(cx, ShownName::Id),
            _ => {}
        }
    }
}

impl GraphMlParser {
    fn error(&self, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.offset, cause)
    }

    fn malformed(&self, error: &dyn std::error::Error) -> Diagnostic {
        let cause: String = error
            .to_string()
            .chars()
            .take(160)
            .filter(|letter| !letter.is_control())
            .collect();
        self.error(format!("the XML is malformed or cut short: {cause}"))
    }

    fn optional(&self, tag: &BytesStart<'_>, name: &str) -> Parsed<Option<String>> {
        let Some(attribute) = tag
            .try_get_attribute(name)
            .map_err(|error| self.malformed(&error))?
        else {
            return Ok(None);
        };
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        Ok(Some(
            value
                .map_err(|error| self.malformed(&error))?
                .trim()
                .to_owned(),
        ))
    }

    fn required(&self, tag: &BytesStart<'_>, name: &str) -> Parsed<Cow<'static, str>> {
        let value = self.optional(tag, name)?.filter(|value| !value.is_empty());
        value
            .map(Cow::Owned)
            .ok_or_else(|| self.error(format!("this element has no `{name}`")))
    }

    /// An attribute that is one of the `words` for true or for false.
    fn flag(
        &self,
        tag: &BytesStart<'_>,
        name: &str,
        words: [[&str; 2]; 2],
    ) -> Parsed<Option<bool>> {
        let Some(value) = self.optional(tag, name)? else {
            return Ok(None);
        };
        let [is_true, is_false] =
            words.map(|words| words.iter().any(|word| value.eq_ignore_ascii_case(word)));
        if is_true == is_false {
            let ([yes, _], [no, _], value) = (words[0], words[1], quoted(value.as_bytes()));
            return Err(self.error(format!("`{name}` is `{yes}` or `{no}`, not {value}")));
        }
        Ok(Some(is_true))
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Parsed<()> {
        if self.open.len() >= MAX_DEPTH {
            return Err(self.error(format!("elements nest more than {MAX_DEPTH} deep")));
        }
        let name = tag.local_name();
        let element = match (self.open.last().copied(), name.as_ref()) {
            (None, "graphml") => Element::Root,
            (Some(Element::Root), "key") => Element::Key(self.declare_key(tag)?),
            (
                Some(Element::Key(KeyUse {
                    on_edges: Some(attribute),
                    ..
                })),
                "default",
            ) => Element::Default(attribute),
            (Some(Element::Root), "graph") if self.has_graph => {
                return Err(self.error("a second graph; a file may hold only one"));
            }
            // The nodes of a graph inside a node join the outer graph.
            (Some(parent @ (Element::Root | Element::Node(_))), "graph") => {
                let is_directed =
                    self.flag(tag, "edgedefault", [["directed"; 2], ["undirected"; 2]])?;
                if let Element::Root = parent {
                    (self.has_graph, self.graph.is_directed) = (true, is_directed == Some(true));
                }
                Element::Graph(is_directed.unwrap_or(self.graph.is_directed))
            }
            (Some(Element::Graph(_)), "node") => Element::Node(
                self.graph
                    .declare_node(self.required(tag, "id")?, self.offset)?,
            ),
            (Some(Element::Graph(by_default)), "edge") => {
                let tail = self
                    .graph
                    .node(self.required(tag, "source")?, self.offset)?;
                let head = self
                    .graph
                    .node(self.required(tag, "target")?, self.offset)?;
                let is_directed = self.flag(tag, "directed", [["true", "1"], ["false", "0"]])?;
                self.graph
                    .add_edge([tail, head], is_directed.or(Some(by_default)), self.offset)?;
                Element::Edge
            }
            (Some(Element::Graph(_)), "hyperedge" | "locator") | (Some(Element::Edge), "graph") => {
                return Err(self.error(
                    "hyperedges, graphs inside edges and graphs in other files are not read",
                ));
            }
            (Some(Element::Node(node)), "data") => {
                let role = self.key(tag)?.on_nodes;
                role.map_or(Element::Other, |role| Element::NodeData(node, role))
            }
            (Some(Element::Edge), "data") => self
                .key(tag)?
                .on_edges
                .map_or(Element::Other, Element::EdgeData),
            _ => Element::Other,
        };
        self.open.push(element);
        Ok(())
    }

    fn declare_key(&mut self, tag: &BytesStart<'_>) -> Parsed<KeyUse> {
        let id = self.required(tag, "id")?.into_owned();
        let name = self
            .optional(tag, "attr.name")?
            .unwrap_or_else(|| id.clone());
        let domain = self.optional(tag, "for")?;
        let is_for = |kind| {
            domain
                .as_deref()
                .is_none_or(|domain| domain == kind || domain == "all")
        };
        let key = KeyUse {
            on_nodes: NodeRole::of(&name).filter(|_| is_for("node")),
            on_edges: is_for("edge")
                .then(|| self.graph.attribute(name.into()))
                .transpose()?,
        };
        // Some programs use one id for a key of nodes and for a key of edges.
        let known = self.keys.entry(id).or_insert(key);
        (known.on_nodes, known.on_edges) = (
            known.on_nodes.or(key.on_nodes),
            known.on_edges.or(key.on_edges),
        );
        Ok(key)
    }

    /// A key that was not declared is its own name.
    fn key(&mut self, tag: &BytesStart<'_>) -> Parsed<KeyUse> {
        let id = self.required(tag, "key")?;
        if let Some(&key) = self.keys.get(&*id) {
            return Ok(key);
        }
        Ok(KeyUse {
            on_nodes: NodeRole::of(&id),
            on_edges: Some(self.graph.attribute(id)?),
        })
    }

    fn add_text(&mut self, text: &str) {
        if let Some(Element::Default(_) | Element::NodeData(..) | Element::EdgeData(_)) =
            self.open.last()
        {
            self.text.push_str(text);
        }
    }

    fn end(&mut self) -> Parsed<()> {
        let value = || Cow::Owned(self.text.trim().to_owned());
        match self.open.pop() {
            Some(Element::Default(attribute)) => self.graph.set_default(attribute, value()),
            Some(Element::NodeData(node, role)) => {
                self.graph.set_node_attribute(node, role, value())
            }
            Some(Element::EdgeData(attribute)) => {
                self.graph.set_edge_attribute(attribute, value())?
            }
            _ => return Ok(()),
        }
        self.text.clear();
        Ok(())
    }
}
