//! Sequential A* with reopening (Hart, Nilsson and Raphael, "A Formal Basis for the Heuristic
//! Determination of Minimum Cost Paths").
//!
//! ```text
//! g(s) ← 0; put s in OPEN                                 Frontier::new
//! while OPEN holds a state with f < L:
//!     n ← the state in OPEN with the lowest f             Frontier::pop
//!     skip n if a cheaper path to it has been found       Frontier::close
//!     if n is a goal: L ← g(n)                            Expander::test_goal
//!     else for each successor n′ of n:                    Frontier::expand
//!         if g(n) + c(n, n′) < g(n′):                     Expander::relax_in
//!             g(n′) ← g(n) + c(n, n′); parent(n′) ← n
//!             put n′ in OPEN with f = g(n′) + h(n′)       Frontier::relax
//! follow the parents back from the goal                   path::to_incumbent
//! ```
//!
//! The search does not stop at the first goal, because a bucket gives out its states in any order.

use super::prelude::*;

/// The main loop, until the budget is spent. Other engines use it for the states that they keep.
pub fn search<P: Problem>(frontier: &mut Frontier<P, impl TableOf<P>>, budget: &mut Budget) {
    while let Some(min_f) = frontier.pop(budget) {
        frontier.close(min_f, budget);
        frontier.expand();
        frontier.relax();
    }
}

struct AstarWorker<'a, P: Problem> {
    frontier: Frontier<'a, P, Private<'a, P>>,
    /// Expansions left before the trial of `auto` is abandoned.
    steps_left: usize,
}

impl<P: Problem> Worker for AstarWorker<'_, P> {
    fn work(&mut self, most: usize, _: &mut Outgoing) -> Slice {
        let bound = self.frontier.expander.context.bound();
        let mut budget = Budget::new(most.min(self.steps_left), bound);
        search(&mut self.frontier, &mut budget);
        self.steps_left -= budget.steps;
        let mut slice = self.frontier.report(&budget);
        if self.steps_left == 0 {
            slice.min_f = INFINITY;
        }
        slice
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}

pub const SPEC: EngineSpec = EngineSpec::SEQUENTIAL;

pub fn run<P: Problem>((context, memory, _): EngineArgs<P>) -> Searched<P> {
    let mut worker = AstarWorker {
        frontier: frontier(context, memory),
        steps_left: context.options.trial.unwrap_or(usize::MAX),
    };
    let record = runtime::run_alone(context.control, &mut worker)?;
    Ok(result(&mut worker.frontier, record))
}

/// The frontier of a sequential search, with the starts open.
pub fn frontier<'a, P: Problem>(
    context: &'a SearchContext<'a, P>,
    memory: &'a mut MemoryOf<P>,
) -> Frontier<'a, P, Private<'a, P>> {
    let table = memory.stores[0].private(context.layout(), 1).remove(0);
    let open = &mut memory.lists.emptied(1, context.options.buckets)[0];
    Frontier::new(Expander::forward(context, table), open, &|_| true)
}

/// What a sequential search found.
pub fn result<'a, P: Problem>(
    frontier: &mut Frontier<'a, P, Private<'a, P>>,
    record: runtime::RunRecord,
) -> EngineResult<P::State> {
    let Expander { context, table, .. } = &frontier.expander;
    let path = path::to_incumbent(context, &mut |state| table.label(state));
    let mut result = EngineResult::new(path, record);
    frontier.add_to(&mut result);
    result
}
