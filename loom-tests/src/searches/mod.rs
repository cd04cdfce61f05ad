//! Whole searches through the public API, each judged against a plain sequential answer.

mod own_protocols;
#[cfg(starloom_shuttle)]
mod random;
#[cfg(starloom_shuttle)]
mod random_spaces;
#[cfg(starloom_shuttle)]
mod random_traversals;
#[cfg(starloom_shuttle)]
mod random_tuned;
mod reference;
#[cfg(starloom_loom)]
mod tiny;
#[cfg(starloom_loom)]
mod tiny_tuned;

use starloom::space::{Cell, Direction, Graph, Grid, NodeId};
use starloom::{Distance, Options, Outcome, Searcher};

use crate::harness::Model;

pub fn models() -> Vec<Model> {
    #[cfg(starloom_loom)]
    let groups = [
        tiny::models(),
        tiny_tuned::models(),
        own_protocols::models(),
    ];
    #[cfg(starloom_shuttle)]
    let groups = [
        random::models(),
        random_traversals::models(),
        random_tuned::models(),
        random_spaces::models(),
        own_protocols::models(),
    ];
    groups.into_iter().flatten().collect()
}

/// A query from node 0 to `goal`.
#[derive(Clone, Copy, Debug)]
pub struct GraphQuery<'a> {
    /// Tail, head and cost.
    pub arcs: &'a [(u32, u32, u64)],
    pub goal: u32,
}

impl GraphQuery<'_> {
    fn nodes(self) -> usize {
        let ends = self.arcs.iter().map(|&(tail, head, _)| tail.max(head));
        ends.fold(self.goal, u32::max) as usize + 1
    }

    fn graph(self) -> Graph {
        Graph::from_arcs(self.nodes(), Direction::Directed, self.arcs.iter().copied()).unwrap()
    }

    /// Solves it as a graph, and judges the outcome.
    pub fn solve(self, options: Options) -> Outcome<NodeId, Distance> {
        self.solve_on(&mut Searcher::new(options).unwrap())
    }

    fn solve_on(self, searcher: &mut Searcher) -> Outcome<NodeId, Distance> {
        self.solve_as(&self.graph(), searcher)
    }

    /// `graph` must have the query's arcs.
    fn solve_as(self, graph: &Graph, searcher: &mut Searcher) -> Outcome<NodeId, Distance> {
        let outcome = searcher.solve_graph(graph, NodeId(0), NodeId(self.goal.into()));
        let outcome = outcome.unwrap_or_else(|error| panic!("{error}"));
        self.judge(&outcome, |it| it.0 as u32, |it| it.as_integer().unwrap());
        outcome
    }

    /// Judges an outcome whose states and costs are turned into the query's by `node` and `whole`.
    pub fn judge<S, C: Copy>(
        self,
        outcome: &Outcome<S, C>,
        node: impl Fn(&S) -> u32,
        whole: impl Fn(C) -> u64,
    ) {
        reference::judge(
            outcome,
            [0, self.goal],
            |it| self.arcs_from(it),
            node,
            whole,
        );
    }

    /// The head and the cost of each arc that leaves a node.
    fn arcs_from(self, node: u32) -> Vec<(u32, u64)> {
        let arcs = self.arcs.iter().filter(|arc| arc.0 == node);
        arcs.map(|&(_, head, cost)| (head, cost)).collect()
    }

    /// The same as a space of the user's, which calls `expanding` before it gives successors.
    #[cfg(starloom_loom)]
    pub fn space(
        self,
        expanding: impl Fn(u32) + Sync,
    ) -> impl starloom::space::Space<State = u32, Cost = u64> {
        let successors = move |&node: &u32| {
            expanding(node);
            self.arcs_from(node)
        };
        starloom::space::from_fns([0], successors, |_| 0, move |&node| node == self.goal)
    }
}

/// Searches a grid, and judges the outcome.
fn solve_grid(searcher: &mut Searcher, grid: &Grid, ends: [Cell; 2]) -> Outcome<Cell, Distance> {
    // A grid's costs are multiples of 2⁻³², so this is exact.
    let whole = |cost: Distance| (cost.as_f64() * (1_u64 << 32) as f64) as u64;
    let arcs_from = |cell| {
        let neighbours = grid.neighbours(cell).into_iter();
        neighbours.map(|(next, cost)| (next, whole(cost))).collect()
    };
    let outcome = searcher.solve_grid(grid, ends[0], ends[1]).unwrap();
    reference::judge(&outcome, ends, arcs_from, |&cell| cell, whole);
    outcome
}
