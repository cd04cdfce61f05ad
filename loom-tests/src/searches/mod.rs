//! Whole searches through the public API, each judged against a plain sequential answer.

#[cfg(starloom_shuttle)]
mod random;
#[cfg(starloom_loom)]
mod tiny;

use starloom::space::{Direction, Graph, NodeId};
use starloom::{Distance, Options, Outcome, Searcher, Status};

#[cfg(starloom_shuttle)]
pub use random::models;
#[cfg(starloom_loom)]
pub use tiny::models;

/// A query from node 0 to `goal`.
#[derive(Clone, Copy, Debug)]
pub struct Puzzle<'a> {
    /// Tail, head and cost.
    pub arcs: &'a [(u32, u32, u64)],
    pub goal: u32,
}

impl Puzzle<'_> {
    fn nodes(self) -> usize {
        let ends = self.arcs.iter().map(|&(tail, head, _)| tail.max(head));
        ends.fold(self.goal, u32::max) as usize + 1
    }

    fn graph(self) -> Graph {
        Graph::from_arcs(self.nodes(), Direction::Directed, self.arcs.iter().copied()).unwrap()
    }

    /// By Bellman and Ford, which shares nothing with the engines.
    fn least_cost(self) -> Option<u64> {
        let mut least = vec![u64::MAX; self.nodes()];
        least[0] = 0;
        for &(tail, head, cost) in (0..least.len()).flat_map(|_| self.arcs) {
            let through = least[tail as usize].saturating_add(cost);
            least[head as usize] = least[head as usize].min(through);
        }
        Some(least[self.goal as usize]).filter(|&cost| cost != u64::MAX)
    }

    /// Solves it as a graph, and judges the outcome.
    pub fn solve(self, options: Options) -> Outcome<NodeId, Distance> {
        let mut searcher = Searcher::new(options).unwrap();
        let outcome = searcher.solve_graph(&self.graph(), NodeId(0), NodeId(self.goal.into()));
        let outcome = outcome.unwrap();
        self.judge(&outcome, |it| it.0 as u32, |it| it.as_integer().unwrap());
        outcome
    }

    /// A full run must give the least cost, and one cut short must enclose it. A path must be
    /// made of arcs that add up to its cost.
    pub fn judge<S, C: Copy>(
        self,
        outcome: &Outcome<S, C>,
        node: fn(&S) -> u32,
        whole: fn(C) -> u64,
    ) {
        let (cost, least) = (outcome.cost.map(whole), self.least_cost());
        if outcome.status == Status::Limit {
            let bound = whole(outcome.lower_bound.expect("a limit gives a bound"));
            let holds = least.is_none_or(|least| bound <= least);
            assert!(holds, "wrong bound: {bound}, but the least is {least:?}");
        } else {
            assert!(cost == least, "wrong answer: cost {cost:?}, not {least:?}");
            assert_eq!(outcome.status == Status::Solved, least.is_some());
        }
        let path = Vec::from_iter(outcome.path.iter().map(node));
        let step_cost = |step: &[u32]| {
            let arcs = self.arcs.iter().filter(|arc| [arc.0, arc.1] == step);
            arcs.map(|arc| arc.2).min()
        };
        let joins_the_ends = path.first() == Some(&0) && path.last() == Some(&self.goal);
        let walked: Option<u64> = path.windows(2).map(step_cost).sum();
        assert_eq!(walked.filter(|_| joins_the_ends), cost, "path {path:?}");
    }

    /// The same as a space of the user's, which calls `expanding` before it gives successors.
    #[cfg(starloom_loom)]
    pub fn space(
        self,
        expanding: impl Fn(u32) + Sync,
    ) -> impl starloom::space::Space<State = u32, Cost = u64> {
        let successors = move |&node: &u32| {
            expanding(node);
            let arcs = self.arcs.iter().filter(move |arc| arc.0 == node);
            arcs.map(|&(_, head, cost)| (head, cost))
        };
        starloom::space::from_fns([0], successors, |_| 0, move |&node| node == self.goal)
    }
}
