//! The networks of Pajek (Batagelj and Mrvar): `*Vertices N` and a line for each node, then sections
//! of directed `*Arcs`, undirected `*Edges`, lists of either, or a `*Matrix`.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::formats::common::attributes::{AttributeGraph, NodeRole, ShownName};
use crate::formats::common::{Diagnostic, FormatSpec, Input, Line, Lines, Parsed, ReadContext};
use crate::formats::common::{is_number, names, number, quoted, rows};
use crate::space::graph::Ids;

pub(super) const SPEC: FormatSpec =
    FormatSpec::new("pajek", &["paj"], read).with_signature(has_signature);

const COMMENTS: &[u8] = b"%#";

#[derive(Clone, Copy)]
enum PajekSection {
    Vertices,
    /// Rows of tail, head and perhaps weight.
    Pairs {
        is_directed: bool,
    },
    /// Rows of a tail and all its heads.
    Lists {
        is_directed: bool,
    },
    /// The number of entries that have been read.
    Matrix(usize),
    /// Partitions and vectors, which say nothing about paths.
    Other,
}

fn has_signature(lines: Lines<'_>) -> bool {
    let mut first = lines.with_comments(COMMENTS).peek().unwrap_or_default();
    first.eat(&["*vertices"]) || first.eat(&["*network"])
}

struct PajekNetwork<'a> {
    graph: AttributeGraph<'a>,
    ids: Ids,
    /// For each id that has occurred, its node in `graph`. A header may count far more.
    mentioned: HashMap<u64, u32>,
    /// In a two-mode network, the number of nodes in the first set.
    first_set: Option<usize>,
    weight: usize,
    has_weights: bool,
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    const HEADER: &str = "`*Vertices N`";
    let mut lines = cx.source.lines().with_comments(COMMENTS);
    let mut header = lines.expect(HEADER)?;
    if header.eat(&["*network"]) {
        header = lines.expect(HEADER)?;
    }
    if !header.eat(&["*vertices"]) {
        return Err(header.unexpected(HEADER));
    }
    let nodes = header.whole("the number of nodes")?;
    let count = cx.check_header(&header, nodes, 0)?;
    let first_set = header.whole("").ok().filter(|set| (1..nodes).contains(set));
    let mut graph = AttributeGraph::default();
    graph.numbered_nodes = Some(count);
    let mut network = PajekNetwork {
        weight: graph.attribute("weight".into())?,
        graph,
        mentioned: HashMap::new(),
        ids: Ids::Consecutive { first: 1, count },
        first_set: first_set.map(|set| set as usize),
        has_weights: false,
    };

    let (mut section, mut has_links) = (PajekSection::Vertices, false);
    for line in lines {
        if line.text[0] == b'*' {
            network.check_end(section, line)?;
            section = section_of(line, section)?;
            has_links |= !matches!(section, PajekSection::Other);
        } else {
            network.read_line(line, &mut section)?;
        }
    }
    network.check_end(section, lines.last().unwrap_or(header))?;
    if !has_links {
        return Err(
            lines.error_at_end("there are no `*Arcs` and no `*Edges`: is the file cut short?")
        );
    }
    let has_weights = network.has_weights;
    let graph = network.graph.build(cx, ShownName::Label)?;
    cx.log.weights.take_if(|_| !has_weights);
    Ok(Input::Graph(graph))
}

fn section_of(line: Line<'_>, current: PajekSection) -> Parsed<PajekSection> {
    let word = { line }.next().unwrap_or_default();
    let name = word.split(|&byte| byte == b':').next().unwrap_or_default();
    Ok(match &name.to_ascii_lowercase()[..] {
        b"*arcs" => PajekSection::Pairs { is_directed: true },
        b"*edges" => PajekSection::Pairs { is_directed: false },
        b"*arcslist" => PajekSection::Lists { is_directed: true },
        b"*edgeslist" => PajekSection::Lists { is_directed: false },
        b"*matrix" => PajekSection::Matrix(0),
        b"*partition" | b"*vector" | b"*permutation" | b"*cluster" => PajekSection::Other,
        b"*vertices" if matches!(current, PajekSection::Other) => PajekSection::Other,
        b"*network" | b"*vertices" => {
            return Err(line.error("a second network; a file may hold only one"));
        }
        _ => return Err(line.error(format!("the section {} is not read", quoted(word)))),
    })
}

impl<'a> PajekNetwork<'a> {
    fn read_line(&mut self, mut line: Line<'a>, section: &mut PajekSection) -> Parsed<()> {
        let offset = line.offset;
        match section {
            PajekSection::Vertices => {
                let node = self.node(&mut line, "the node")?;
                self.graph
                    .set_node_attribute(node, NodeRole::Label, label(&mut line)?);
                for (axis, value) in line.take(2).enumerate() {
                    self.graph.set_node_attribute(
                        node,
                        NodeRole::Axis(1, axis),
                        names::decode(value),
                    );
                }
            }
            &mut PajekSection::Pairs { is_directed } => {
                // `2: 1 3` is an arc of the second relation.
                if { line }.next().is_some_and(|first| first.ends_with(b":")) {
                    line.next();
                }
                let ends = [
                    self.node(&mut line, "the tail")?,
                    self.node(&mut line, "the head")?,
                ];
                // Drawing options such as `c Blue` or `[1-5]` may stand in place of the weight.
                let is_weight = |field: &&[u8]| {
                    is_number(field)
                        || !(field[0].is_ascii_alphabetic() || b"[%#".contains(&field[0]))
                        || field.eq_ignore_ascii_case(b"nan")
                };
                self.add(ends, is_directed, line.next().filter(is_weight), offset)?;
            }
            &mut PajekSection::Lists { is_directed } => {
                let tail = self.node(&mut line, "the tail")?;
                while !line.text.is_empty() {
                    let head = self.node(&mut line, "a head")?;
                    self.add([tail, head], is_directed, None, offset)?;
                }
            }
            PajekSection::Matrix(entries) => {
                let [rows, columns] = self.matrix_size();
                for field in line {
                    if *entries == rows * columns {
                        return Err(line.error(format!(
                            "the matrix has more than {rows} by {columns} entries"
                        )));
                    }
                    let tail = *entries / columns + 1;
                    let head = *entries % columns + self.first_set.unwrap_or(0) + 1;
                    *entries += 1;
                    if number::real(field) != Ok(0.0) {
                        let tail = self.mention(tail as u64, offset)?;
                        let head = self.mention(head as u64, offset)?;
                        self.add([tail, head], self.first_set.is_none(), Some(field), offset)?;
                    }
                }
            }
            PajekSection::Other => {}
        }
        Ok(())
    }

    fn node(&mut self, line: &mut Line<'_>, what: &str) -> Parsed<u32> {
        let id = line.whole(what)?;
        (self.ids.node(id)).ok_or_else(|| line.error(rows::no_such_node(id, &self.ids)))?;
        self.mention(id, line.offset)
    }

    fn mention(&mut self, id: u64, offset: usize) -> Parsed<u32> {
        if let Some(&node) = self.mentioned.get(&id) {
            return Ok(node);
        }
        let node = self.graph.declare_node(id.to_string().into(), offset)?;
        self.mentioned.insert(id, node);
        Ok(node)
    }

    fn add(
        &mut self,
        ends: [u32; 2],
        is_directed: bool,
        weight: Option<&'a [u8]>,
        offset: usize,
    ) -> Parsed<()> {
        self.has_weights |= weight.is_some();
        self.graph.add_edge(ends, Some(is_directed), offset)?;
        self.graph
            .set_edge_attribute(self.weight, names::decode(weight.unwrap_or(b"1")))
    }

    fn matrix_size(&self) -> [usize; 2] {
        let nodes = self.ids.len();
        self.first_set.map_or([nodes; 2], |set| [set, nodes - set])
    }

    fn check_end(&self, section: PajekSection, line: Line<'_>) -> Parsed<()> {
        let [rows, columns] = self.matrix_size();
        match section {
            PajekSection::Matrix(entries) if entries < rows * columns => Err(line.error(format!(
                "the matrix has {entries} entries, not {rows} by {columns}: is the file cut short?"
            ))),
            _ => Ok(()),
        }
    }
}

/// Consumes a word, or a text in quotes.
fn label<'a>(line: &mut Line<'a>) -> Result<Cow<'a, str>, Diagnostic> {
    let Some(inside) = line.text.strip_prefix(b"\"") else {
        return Ok(names::decode(line.next().unwrap_or_default()));
    };
    let end = memchr::memchr(b'"', inside)
        .ok_or_else(|| line.error("this label's quote is never closed"))?;
    line.text = inside[end + 1..].trim_ascii_start();
    Ok(names::decode(inside[..end].trim_ascii()))
}
