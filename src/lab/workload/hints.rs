//! What the user may have meant, if a query has no path.

use super::{Domain, Node, Query, Workload};
use crate::memory;
use crate::space::heuristics::components;
use crate::space::{Direction, Graph};

impl Workload {
    /// An option with which one of these queries, which have no path, would have one.
    pub fn hint(&self, unreachable: &mut dyn Iterator<Item = &Query>) -> Option<String> {
        // A published answer shows that the query was meant as it stands.
        let mut unreachable = unreachable
            .filter(|query| query.answer.is_none_or(|answer| answer.length.is_some()))
            .peekable();
        let first = unreachable.peek()?;
        match (&self.domain, first.from, first.to) {
            (Domain::Tiles, Node::Board(board), Node::Board(goal)) => {
                let mut others = [board.solved_blank_last(), board.solved()].into_iter();
                let other = others.find(|&other| board.can_reach(other))?;
                Some(format!(
                    "this board cannot reach the goal {goal}, but it can reach another: `--to {other}`"
                ))
            }
            (Domain::Graph(graph), ..)
                if self.file.is_some() && graph.direction() == Direction::Directed =>
            {
                memory::check(8 * graph.node_count() as u64).ok()?;
                let components = components::roots(graph.forward(), |_| true);
                let query = unreachable.find(|query| is_joined(graph, &components, query))?;
                let query = self.domain.describe(query);
                Some(format!(
                    "each arc leads one way only; with `--undirected` there is a path from {query}"
                ))
            }
            _ => None,
        }
    }
}

fn is_joined(graph: &Graph, components: &[u32], query: &Query) -> bool {
    let component = |node| match node {
        Node::Id(id) => graph.node(id).ok().map(|node| components[node as usize]),
        _ => None,
    };
    component(query.from) == component(query.to)
}
