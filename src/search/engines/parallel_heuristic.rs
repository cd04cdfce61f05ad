//! Jaffer's first attempt ("Parallel A* search on a multi-core CPU"): sequential A*, whose threads
//! share only the estimates of each state's successors.
//!
//! ```text
//! while OPEN holds a state with f < L:
//!     n ← the state in OPEN with the lowest f             Frontier::pop
//!     if n is a goal: L ← g(n)                            Frontier::close, Expander::test_goal
//!     else find the successors n′ whose g improves        Frontier::expand
//!         on all threads at once: compute each h(n′)      ThreadPool::run_spawned
//!         put each n′ in OPEN with f = g(n′) + h(n′)      Expander::relax_with
//! ```
//!
//! It forks and joins at every expansion, so it pays only for a slow heuristic, and never by more
//! than the number of successors.

use super::astar;
use super::prelude::*;

struct ForkingWorker<'a, P: Problem> {
    frontier: Frontier<'a, P, Private<'a, P>>,
    pool: &'a mut ThreadPool,
    /// Each successor with its h.
    estimated: Vec<(SuccessorOf<P>, Cost)>,
}

impl<P: Problem> Worker for ForkingWorker<'_, P> {
    fn work(&mut self, most: usize, _: &mut Outgoing) -> Slice {
        let (frontier, estimated) = (&mut self.frontier, &mut self.estimated);
        let context = frontier.expander.context;
        let mut budget = Budget::new(most, context.bound());
        while let Some(min_f) = frontier.pop(&budget) {
            frontier.close(min_f, &mut budget);
            frontier.expand();
            for next in frontier.successors.drain(..) {
                if (frontier.expander.table.label(&next.state)).is_none_or(|old| next.g < old.g) {
                    estimated.push((next, 0));
                }
            }
            let share = estimated.len().div_ceil(context.options.threads).max(1);
            let mut shares = Vec::from_iter(estimated.chunks_mut(share));
            self.pool.run_spawned(&mut shares, |_, share| {
                for (successor, h) in &mut **share {
                    *h = context.forward.estimate(&successor.state);
                }
            });
            for (successor, h) in estimated.drain(..) {
                if let Some(keyed) = frontier.expander.relax_with(successor, h) {
                    frontier.open.push(keyed);
                }
            }
        }
        frontier.report(&budget)
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}

pub const SPEC: EngineSpec = EngineSpec {
    defaults: |options| options.open = OpenList::Heap,
    ..EngineSpec::PARALLEL
};

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    pool.spawn(context.options.threads - 1)?;
    let mut worker = ForkingWorker {
        frontier: astar::frontier(context, memory),
        pool,
        estimated: Vec::new(),
    };
    let record = runtime::run_alone(context.control, &mut worker)?;
    Ok(astar::result(&mut worker.frontier, record))
}
