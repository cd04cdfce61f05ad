//! The names of nodes, in a graph whose file names them by text.

use std::fmt;

use super::{Graph, GraphError, NodeId};

/// Longer names are compared by this many letters when the nearest is looked for.
const COMPARED_LETTERS: usize = 48;

#[derive(Debug, Default, PartialEq)]
pub(crate) struct NameIndex {
    /// Each node's name, in ascending order. It is empty if the nodes go by their ids.
    names: Vec<Box<str>>,
    /// Second names with their nodes, such as the labels in a GraphML file.
    aliases: std::collections::HashMap<Box<str>, u32>,
}

impl NameIndex {
    pub(crate) fn new(names: Vec<Box<str>>, aliases: Vec<(Box<str>, u32)>) -> Self {
        let aliases = aliases.into_iter().collect();
        Self { names, aliases }
    }
}

impl Graph {
    pub(crate) fn with_names(mut self, names: NameIndex) -> Self {
        self.names = names;
        self
    }

    /// Whether the input names its nodes by text. Their ids then count from 0, in the order of the
    /// names' bytes.
    pub fn has_names(&self) -> bool {
        !self.names.names.is_empty()
    }

    /// A node's name, if it exists and the graph [has names](Self::has_names).
    pub fn name(&self, id: NodeId) -> Option<&str> {
        Some(self.names.names.get(usize::try_from(id.0).ok()?)?)
    }

    /// The node that the input calls by this name, or by this number.
    ///
    /// ```
    /// use starloom::space::{Direction, Graph, NodeId};
    ///
    /// let graph = Graph::from_arcs(3, Direction::Directed, [(0, 1, 5)])?;
    /// assert_eq!(graph.find("2")?, NodeId(2));
    /// assert!(graph.find("Rome").is_err());
    /// # Ok::<(), starloom::space::GraphError>(())
    /// ```
    pub fn find(&self, name: &str) -> Result<NodeId, GraphError> {
        if let Some(node) = self.lookup(name).or_else(|| self.lookup(name.trim())) {
            return Ok(self.id(node));
        } else if let Some(id) = name.trim().parse().ok().filter(|_| !self.has_names()) {
            return Err(GraphError::NoSuchNode(NodeId(id)));
        }
        let wanted = letters(name);
        let known = self.names.names.iter().chain(self.names.aliases.keys());
        let nearest = known.min_by_key(|known| (edit_distance(&wanted, &letters(known)), *known));
        Err(GraphError::NoSuchName {
            name: name.to_owned(),
            nearest: nearest.map(|name| name.to_string()),
        })
    }

    pub(crate) fn lookup(&self, name: &str) -> Option<u32> {
        let own = match self.has_names() {
            true => (self
                .names
                .names
                .binary_search_by(|known| (**known).cmp(name))
                .ok())
            .map(|node| node as u32),
            false => name.parse().ok().and_then(|id| self.ids.node(id)),
        };
        own.or_else(|| self.names.aliases.get(name).copied())
    }

    /// A node's name or else its id, with control characters escaped.
    pub(crate) fn label(&self, id: NodeId) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let Some(name) = self.name(id) else {
                return write!(f, "{id}");
            };
            name.chars()
                .try_for_each(|letter| match letter.is_control() {
                    true => write!(f, "{}", letter.escape_debug()),
                    false => write!(f, "{letter}"),
                })
        })
    }
}

pub(super) fn describe_unknown(name: &str, nearest: Option<&str>) -> String {
    let shown = |name: &str| name.replace(char::is_control, "\u{fffd}");
    let has_combining_accent =
        |name: &str| name.contains(|it| ('\u{300}'..='\u{36f}').contains(&it));
    match nearest {
        // Two such names may look the same.
        Some(nearest) if has_combining_accent(name) != has_combining_accent(nearest) => format!(
            "no node is named `{}`; the nearest name is `{}`, and only one of the two has its \
             accents as characters of their own",
            shown(name),
            shown(nearest)
        ),
        Some(nearest) => format!(
            "no node is named `{}`; the nearest name is `{}`",
            shown(name),
            shown(nearest)
        ),
        None => format!("`{}` is not the id of a node", shown(name)),
    }
}

fn letters(name: &str) -> Vec<char> {
    name.chars()
        .flat_map(char::to_lowercase)
        .take(COMPARED_LETTERS)
        .collect()
}

/// Levenshtein's distance: the fewest letters to insert, delete or replace.
fn edit_distance(one: &[char], other: &[char]) -> usize {
    let mut row = Vec::from_iter(0..=other.len());
    for (index, letter) in one.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], index + 1);
        for column in 1..row.len() {
            let replaced = diagonal + usize::from(*letter != other[column - 1]);
            diagonal = row[column];
            row[column] = replaced.min(diagonal + 1).min(row[column - 1] + 1);
        }
    }
    row[other.len()]
}
