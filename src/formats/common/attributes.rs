//! Graphs whose nodes have ids and labels and whose edges have named attributes: what GraphML, GML
//! and Pajek have in common.

#![cfg_attr(
    not(feature = "graphml"),
    allow(dead_code, reason = "only GraphML uses all of it")
)]

use std::borrow::Cow;

use super::column_names::{self, ColumnName};
use super::columns::{self, WeightChoice};
use super::error::{Diagnostic, Parsed, quoted};
use super::fields::is_number;
use super::names::{self, Interner, push_checked};
use super::number::{self, CLOSED};
use super::read_context::ReadContext;
use super::{numbering, points};
use crate::space::graph::{ArcList, Decimal, Ids, NameIndex};
use crate::space::{Direction, Graph};

/// How deeply elements or lists may nest.
pub(crate) const MAX_DEPTH: usize = 64;
/// No number is longer, so a longer value, such as a road's geometry, is kept only in part.
const MAX_VALUE_BYTES: usize = 64;

/// Which of a node's two names is shown. The other is accepted too where a node is asked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ShownName {
    Id,
    /// The label, if every node has one of its own.
    Label,
}

#[derive(Clone, Default)]
struct NodeAttributes<'a> {
    is_declared: bool,
    label: Option<Cow<'a, str>>,
    /// For each pair of [`points::AXES`], the coordinates that were found.
    points: [[Option<f64>; 2]; 2],
}

struct Edge {
    ends: [u32; 2],
    /// `None` stands for the graph's default.
    is_directed: Option<bool>,
    offset: usize,
}

/// The values of one attribute, with the index of the edge that each belongs to.
#[derive(Default)]
struct EdgeAttribute<'a> {
    values: Vec<(u32, Cow<'a, str>)>,
    default: Option<Cow<'a, str>>,
}

#[derive(Default)]
pub(crate) struct AttributeGraph<'a> {
    pub(crate) is_directed: bool,
    /// If the ids count from 1 to this, whether or not each is declared.
    pub(crate) numbered_nodes: Option<usize>,
    ids: Interner<'a>,
    nodes: Vec<NodeAttributes<'a>>,
    edges: Vec<Edge>,
    attribute_names: Interner<'a>,
    attributes: Vec<EdgeAttribute<'a>>,
}

/// What an attribute of a node is used for.
#[derive(Clone, Copy)]
pub(crate) enum NodeRole {
    Label,
    /// The index of a pair of [`points::AXES`], and of the axis within it.
    Axis(usize, usize),
}

impl NodeRole {
    pub(crate) fn of(name: &str) -> Option<Self> {
        let name = ColumnName::new(name.as_bytes());
        let axis = points::AXES
            .as_flattened()
            .iter()
            .position(|keys| name.is_one_of(keys));
        let label = name.is_one_of("label name").then_some(Self::Label);
        axis.map(|index| Self::Axis(index / 2, index % 2)).or(label)
    }
}

impl<'a> AttributeGraph<'a> {
    /// The index of the node with this id, which need not be declared yet.
    pub(crate) fn node(&mut self, id: Cow<'a, str>, offset: usize) -> Parsed<u32> {
        let node = self.ids.intern(id, offset)?;
        if node as usize == self.nodes.len() {
            push_checked(&mut self.nodes, NodeAttributes::default())?;
        }
        Ok(node)
    }

    pub(crate) fn declare_node(&mut self, id: Cow<'a, str>, offset: usize) -> Parsed<u32> {
        let node = self.node(id, offset)?;
        if std::mem::replace(&mut self.nodes[node as usize].is_declared, true) {
            let id = quoted(self.ids.names[node as usize].0.as_bytes());
            return Err(Diagnostic::at(offset, format!("node {id} is listed twice")));
        }
        Ok(node)
    }

    pub(crate) fn set_node_attribute(&mut self, node: u32, role: NodeRole, value: Cow<'a, str>) {
        let node = &mut self.nodes[node as usize];
        match role {
            NodeRole::Label if value.is_empty() => {}
            NodeRole::Label => drop(node.label.get_or_insert(value)),
            NodeRole::Axis(pair, axis) => {
                node.points[pair][axis] = number::real(value.trim().as_bytes()).ok()
            }
        }
    }

    pub(crate) fn add_edge(
        &mut self,
        ends: [u32; 2],
        is_directed: Option<bool>,
        offset: usize,
    ) -> Parsed<()> {
        Graph::check_size(0, self.edges.len() as u64 + 1)?;
        push_checked(
            &mut self.edges,
            Edge {
                ends,
                is_directed,
                offset,
            },
        )
    }

    /// The index of the edges' attribute with this name.
    pub(crate) fn attribute(&mut self, name: Cow<'a, str>) -> Parsed<usize> {
        let index = self.attribute_names.intern(name, 0)? as usize;
        if index == self.attributes.len() {
            push_checked(&mut self.attributes, EdgeAttribute::default())?;
        }
        Ok(index)
    }

    pub(crate) fn set_default(&mut self, attribute: usize, value: Cow<'a, str>) {
        self.attributes[attribute].default = Some(value);
    }

    /// Sets an attribute of the edge that was added last.
    pub(crate) fn set_edge_attribute(
        &mut self,
        attribute: usize,
        mut value: Cow<'a, str>,
    ) -> Parsed<()> {
        if let Cow::Owned(text) = &value
            && text.len() > MAX_VALUE_BYTES
        {
            value = format!("{}…", &text[..text.floor_char_boundary(MAX_VALUE_BYTES)]).into();
        }
        let edge = self.edges.len().saturating_sub(1) as u32;
        push_checked(&mut self.attributes[attribute].values, (edge, value))
    }

    pub(crate) fn build(self, cx: &mut ReadContext<'_>, shown: ShownName) -> Parsed<Graph> {
        if let Some(node) = self.nodes.iter().position(|node| !node.is_declared) {
            let (id, offset) = &self.ids.names[node];
            let cause = format!(
                "an edge names node {}, which is not listed",
                quoted(id.as_bytes())
            );
            return Err(Diagnostic::at(*offset, cause));
        }
        let is_directed = |edge: &Edge| edge.is_directed.unwrap_or(self.is_directed);
        let directed = self.edges.iter().filter(|edge| is_directed(edge)).count();
        if directed == 0 && !(self.edges.is_empty() && self.is_directed) {
            cx.direction = Direction::Undirected;
        } else if directed < self.edges.len() {
            cx.log.directions = Some("each edge".to_owned());
        }
        let weights = self.weights(cx)?;
        let (ids, names, numbers) = self.number_nodes(cx, shown);
        cx.pool
            .check_memory(self.edges.len() as u64 * ArcList::pair_bytes(Direction::Undirected))?;
        let mut list = ArcList::new(self.edges.len(), cx.direction);
        for (edge, weight) in self.edges.iter().zip(weights) {
            let backward = if is_directed(edge) { CLOSED } else { weight };
            let ends = edge.ends.map(|end| numbers[end as usize]);
            numbering::push_open(&mut list, ends, [weight, backward], cx.direction);
        }
        let graph = cx.assemble(ids, vec![list])?.with_names(names);
        for pair in (0..points::AXES.len()).filter(|_| self.declares_all_nodes()) {
            let mut points = vec![[0.0; 2]; numbers.len()];
            let mut place = |(node, &number): (&NodeAttributes<'_>, &u32)| {
                let [x, y] = node.points[pair];
                x.zip(y)
                    .map(|point| points[number as usize] = point.into())
                    .is_some()
            };
            if self.nodes.iter().zip(&numbers).all(&mut place) {
                return points::place(graph, points);
            }
        }
        Ok(graph)
    }

    fn declares_all_nodes(&self) -> bool {
        (self.numbered_nodes).is_none_or(|count| count == self.nodes.len())
    }

    /// Chooses the attribute that holds the weights.
    fn weight_attribute(&self, cx: &mut ReadContext<'_>) -> Parsed<Option<usize>> {
        let names = self.attribute_names.names.iter();
        let names: Vec<_> = names
            .map(|(name, _)| ColumnName::new(name.as_bytes()))
            .collect();
        let is_used = |&index: &usize| {
            !self.attributes[index].values.is_empty() || self.attributes[index].default.is_some()
        };
        let used: Vec<usize> = (0..names.len()).filter(is_used).collect();
        if let Some(given) = cx.columns {
            let is_end = |end: &str, keys| ColumnName::new(end.as_bytes()).is_one_of(keys);
            let is_plain = |[tail, head]: &[String; 2]| {
                let both = ColumnName::all(&[tail.as_bytes(), head.as_bytes()]);
                column_names::ends(&both) == Some([0, 1]) || is_end(tail, "1") && is_end(head, "2")
            };
            if !given.ends.as_ref().is_none_or(is_plain) {
                return Err(Diagnostic::of_file(
                    "here the ends of an edge are fixed: give `--columns source,target,WEIGHT`",
                ));
            }
            let find = |weight: &String| {
                columns::find_name(&names, weight).ok_or_else(|| {
                    let known = match &used[..] {
                        [] => "they have none".to_owned(),
                        _ => format!(
                            "they have {}",
                            columns::listed(&mut used.iter().map(|&index| &names[index]))
                        ),
                    };
                    Diagnostic::of_file(format!(
                        "the edges have no attribute {}: {known}",
                        quoted(weight.as_bytes())
                    ))
                })
            };
            return given.weight.as_ref().map(find).transpose();
        }
        let is_numeric = |index: usize| {
            let attribute = &self.attributes[index];
            let first = attribute
                .values
                .first()
                .map(|(_, value)| value)
                .or(attribute.default.as_ref());
            first.is_some_and(|value| is_number(value.trim().as_bytes()))
        };
        match WeightChoice::of(&names, &used, &is_numeric) {
            WeightChoice::Named(index) => Ok(Some(index)),
            _ if cx.ignores_weights => Ok(None),
            WeightChoice::Unit => Ok(None),
            WeightChoice::Guessed(index) => {
                let name = quoted(names[index].text.as_bytes());
                cx.warn(Diagnostic::of_file(format!(
                    "{name} is taken as the weight; with `--columns source,target` every arc costs 1"
                )));
                Ok(Some(index))
            }
            WeightChoice::Ambiguous(candidates) => Err(Diagnostic::of_file(
                columns::ask_for_weight(&names, &candidates, "source,target"),
            )),
        }
    }

    fn weights(&self, cx: &mut ReadContext<'_>) -> Parsed<Vec<Decimal>> {
        let Some(index) = self.weight_attribute(cx)? else {
            return Ok(vec![Decimal::ONE; self.edges.len()]);
        };
        let (attribute, name) = (
            &self.attributes[index],
            &self.attribute_names.names[index].0,
        );
        let what = quoted(name.as_bytes());
        let mut values = attribute.values.iter().peekable();
        let (mut weights, mut first_missing) = (Vec::with_capacity(self.edges.len()), None);
        for (index, edge) in (0..).zip(&self.edges) {
            let mut value = attribute.default.as_ref();
            while let Some((_, own)) = values.next_if(|(owner, _)| *owner == index) {
                value = Some(own);
            }
            let text = value.map(|value| value.trim().as_bytes());
            weights.push(match text {
                Some(text) if cx.ignores_weights => {
                    number::ignored_weight(text).unwrap_or(Decimal::ONE)
                }
                Some(text) => number::weight(text)
                    .map_err(|error| Diagnostic::at(edge.offset, error.describe(&what, text)))?,
                None => {
                    first_missing.get_or_insert(edge.offset);
                    Decimal::ONE
                }
            });
        }
        // Gephi and Pajek leave out a weight of 1, and networkx takes a missing one as 1.
        match first_missing.filter(|_| !cx.ignores_weights) {
            Some(offset)
                if name.eq_ignore_ascii_case("weight") || name.eq_ignore_ascii_case("value") =>
            {
                cx.warn(Diagnostic::at(
                    offset,
                    format!("an edge without {what}, such as this one, costs 1"),
                ));
            }
            Some(offset) => {
                let cause =
                    format!("this edge has no {what}; `--columns` names another weight, or none");
                return Err(Diagnostic::at(offset, cause));
            }
            None => {}
        }
        cx.log.weights = Some(what);
        Ok(weights)
    }

    /// Chooses the nodes' names. Returns them as the graph keeps them, and each node's number.
    fn number_nodes(
        &self,
        cx: &mut ReadContext<'_>,
        shown: ShownName,
    ) -> (Ids, NameIndex, Vec<u32>) {
        let ids: Vec<&str> = self.ids.names.iter().map(|(id, _)| &**id).collect();
        let mut uses = std::collections::HashMap::<&str, usize>::new();
        let labels = || self.nodes.iter().map(|node| node.label.as_deref());
        labels()
            .flatten()
            .for_each(|label| *uses.entry(label).or_default() += 1);
        let own_labels: Vec<_> = labels()
            .map(|label| label.filter(|label| uses[label] == 1))
            .collect();
        let all_labels: Option<Vec<&str>> = own_labels.iter().copied().collect();
        let (names, mut aliases, is_relabelled) = match all_labels.filter(|labels| *labels != ids) {
            Some(labels) if shown == ShownName::Label && self.declares_all_nodes() => {
                (labels, ids.into_iter().map(Some).collect(), true)
            }
            _ => (ids, own_labels, false),
        };
        // `007` is a name, since as a number it would not be written back.
        let as_number = |name: &&str| {
            name.parse::<u64>()
                .ok()
                .filter(|id| id.to_string() == **name)
        };
        let with_numbers = |aliases: &[Option<&str>], numbers: &[u32]| {
            let pairs = aliases.iter().zip(numbers);
            pairs
                .filter_map(|(&alias, &number)| Some((alias?.into(), number)))
                .collect()
        };
        let Some(numeric) = names.iter().map(as_number).collect::<Option<Vec<u64>>>() else {
            let (sorted, numbers) = names::sorted(names.into_iter());
            let ids = Ids::Consecutive {
                first: 0,
                count: sorted.len(),
            };
            return (
                ids,
                NameIndex::new(sorted, with_numbers(&aliases, &numbers)),
                numbers,
            );
        };
        let mut sorted = numeric.clone();
        sorted.sort_unstable();
        let ids = match self.numbered_nodes.filter(|_| !self.declares_all_nodes()) {
            Some(count) => Ids::Consecutive { first: 1, count },
            None => Ids::from_sorted(sorted),
        };
        let numbers: Vec<u32> = numeric.into_iter().filter_map(|id| ids.node(id)).collect();
        // Two numberings would let one number stand for two nodes.
        aliases
            .iter_mut()
            .for_each(|alias| *alias = alias.filter(|alias| as_number(alias).is_none()));
        if is_relabelled {
            cx.warn(Diagnostic::of_file(
                "the nodes are named by their labels, which differ from their ids",
            ));
        }
        (
            ids,
            NameIndex::new(Vec::new(), with_numbers(&aliases, &numbers)),
            numbers,
        )
    }
}
