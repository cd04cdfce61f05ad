//! Grids, graphs and puzzles behind one type, so that a command is written once for all three.

use std::fmt;
use std::io::{self, Write};
use std::time::Duration;

use serde::{Serialize, Serializer};

use super::Query;
use crate::formats::Input;
use crate::lab::LabError;
use crate::space::{Board, Cell, Graph, Grid, NodeId};
use crate::traverse::{Traverser, Tree, Work};
use crate::{Distance, Limit, Outcome, Searcher};

/// What a search of a [`Domain`] found.
pub type SearchOutcome = Outcome<Node, Distance>;

/// What is searched.
#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "there is one for each workload")]
pub enum Domain {
    /// A map.
    Grid(Grid),
    /// A graph.
    Graph(Graph),
    /// The sliding-tile puzzle, of the size of each query's board.
    Tiles,
}

/// A state as the input numbers it. In JSON it is `[x, y]`, an id, or the list of tiles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    /// Of a grid.
    Cell(Cell),
    /// Of a graph.
    Id(NodeId),
    /// Of a puzzle.
    Board(Board),
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cell(cell) => cell.fmt(f),
            Self::Id(id) => id.fmt(f),
            Self::Board(board) => board.fmt(f),
        }
    }
}

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Cell(cell) => [cell.x, cell.y].serialize(serializer),
            Self::Id(id) => id.0.serialize(serializer),
            Self::Board(board) => board.tiles().serialize(serializer),
        }
    }
}

/// A node as it is shown to the user: by its name, if it has one. In JSON a name is a string.
#[derive(Clone, Copy)]
pub struct NodeLabel<'a>(&'a Domain, Node);

impl NodeLabel<'_> {
    fn name(&self) -> Option<&str> {
        match *self {
            Self(Domain::Graph(graph), Node::Id(id)) => graph.name(id),
            _ => None,
        }
    }
}

impl fmt::Display for NodeLabel<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self(Domain::Graph(graph), Node::Id(id)) => graph.label(id).fmt(f),
            Self(_, node) => node.fmt(f),
        }
    }
}

impl Serialize for NodeLabel<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.name() {
            Some(name) => serializer.serialize_str(name),
            None => self.1.serialize(serializer),
        }
    }
}

impl Domain {
    /// A node as the input names it.
    pub fn label(&self, node: Node) -> NodeLabel<'_> {
        NodeLabel(self, node)
    }

    /// `FROM to TO`, as the input names them.
    pub fn describe(&self, query: &Query) -> String {
        format!("{} to {}", self.label(query.from), self.label(query.to))
    }

    /// The node of this name, which must exist and be no wall.
    pub fn node(&self, name: &str) -> Result<Node, LabError> {
        let unfit = |form| LabError::new(format!("`{}` is not {form}", name.escape_debug()));
        let number = |text: &str| text.trim().parse().ok();
        let cell =
            || (name.split_once(',')).and_then(|(x, y)| Some(Cell::new(number(x)?, number(y)?)));
        match self {
            Self::Grid(grid) => {
                let cell =
                    cell().ok_or_else(|| unfit("a cell: write `x,y`, column and row from 0"))?;
                grid.open_node(cell)?;
                Ok(Node::Cell(cell))
            }
            Self::Graph(graph) => match graph.find(name) {
                Err(_) if !graph.has_names() && cell().is_some() => Err(unfit(
                    "the id of a node, and the input was read as a graph: for a grid of numbers, \
                     give `--format cost-grid`",
                )),
                found => Ok(Node::Id(found?)),
            },
            Self::Tiles => Ok(Node::Board(name.parse()?)),
        }
    }

    /// Answers one query.
    pub fn solve(
        &self,
        searcher: &mut Searcher,
        from: Node,
        to: Node,
    ) -> Result<SearchOutcome, LabError> {
        let same = |cost| cost;
        Ok(match (self, from, to) {
            (Self::Grid(grid), Node::Cell(from), Node::Cell(to)) => {
                searcher.solve_grid(grid, from, to)?.map(Node::Cell, same)
            }
            (Self::Graph(graph), Node::Id(from), Node::Id(to)) => {
                searcher.solve_graph(graph, from, to)?.map(Node::Id, same)
            }
            (Self::Tiles, Node::Board(from), Node::Board(to)) => {
                searcher.solve_tiles_to(from, to)?.map(Node::Board, same)
            }
            _ => return Err(LabError::new(format!("{from} to {to} is no query here"))),
        })
    }

    /// Visits all that can be reached from `source`.
    pub fn traverse(
        &self,
        traverser: &mut Traverser,
        source: Node,
    ) -> Result<TraversalOutcome<'_>, LabError> {
        match (self, source) {
            (Self::Grid(grid), Node::Cell(cell)) => Ok(traverser.on_grid(grid, cell)?.into()),
            (Self::Graph(graph), Node::Id(id)) => Ok(traverser.on_graph(graph, id)?.into()),
            _ => Err(LabError::new("only a grid or a graph can be traversed")),
        }
    }

    /// The grid or the graph as an input that can be written. A puzzle is none.
    pub fn into_input(self) -> Option<Input> {
        match self {
            Self::Grid(grid) => Some(Input::Grid {
                grid,
                endpoints: None,
            }),
            Self::Graph(graph) => Some(Input::Graph(graph)),
            Self::Tiles => None,
        }
    }

    /// The cost of the cheapest arc between two nodes, if there is one.
    pub(in crate::lab) fn arc(&self, from: Node, to: Node) -> Option<Distance> {
        fn cheapest<N: PartialEq>(arcs: Vec<(N, Distance)>, to: N) -> Option<Distance> {
            let costs = arcs.into_iter().filter(|arc| arc.0 == to).map(|arc| arc.1);
            costs.min_by_key(|cost| (cost.as_f64().to_bits(), cost.ticks))
        }
        match (self, from, to) {
            (Self::Grid(grid), Node::Cell(from), Node::Cell(to)) => {
                cheapest(grid.neighbours(from), to)
            }
            (Self::Graph(graph), Node::Id(from), Node::Id(to)) => {
                cheapest(graph.neighbours(from), to)
            }
            (Self::Tiles, Node::Board(from), Node::Board(to)) => {
                from.neighbours().contains(&to).then(|| Distance::new(1, 1))
            }
            _ => None,
        }
    }
}

/// A traversal's [`Tree`], whatever its nodes are called.
pub struct TraversalOutcome<'a> {
    /// The number of nodes in the tree.
    pub reached: usize,
    /// The number on each level, if it is breadth-first.
    pub level_sizes: Option<Vec<usize>>,
    /// What the engine counted.
    pub work: Work,
    /// How long the engine took.
    pub elapsed: Duration,
    /// The limit that ended it early.
    pub limit: Option<Limit>,
    tree: Box<dyn AnyTree + 'a>,
}

trait AnyTree {
    fn flaw(&self) -> Option<String>;
    fn write(&self, sink: &mut dyn Write) -> io::Result<()>;
}

impl<N: Copy + fmt::Debug + fmt::Display> AnyTree for Tree<'_, N> {
    fn flaw(&self) -> Option<String> {
        self.verify().err().map(|flaw| flaw.to_string())
    }

    fn write(&self, sink: &mut dyn Write) -> io::Result<()> {
        self.write_to(sink)
    }
}

impl TraversalOutcome<'_> {
    /// Runs the verifier, and tells what it found wrong.
    pub fn flaw(&self) -> Option<String> {
        crate::sync::uncharged(|| self.tree.flaw())
    }

    /// See [`Tree::write_to`].
    pub fn write_to(&self, sink: &mut dyn Write) -> io::Result<()> {
        self.tree.write(sink)
    }
}

impl<'a, N: Copy + fmt::Debug + fmt::Display + 'a> From<Tree<'a, N>> for TraversalOutcome<'a> {
    fn from(tree: Tree<'a, N>) -> Self {
        Self {
            reached: tree.reached(),
            level_sizes: tree.level_sizes().map(Vec::from),
            work: tree.work(),
            elapsed: tree.elapsed(),
            limit: tree.stopped_by(),
            tree: Box::new(tree),
        }
    }
}
