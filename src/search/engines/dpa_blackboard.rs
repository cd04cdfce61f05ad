//! Decentralised parallel A* with a blackboard (Kumar, Ramesh and Rao, "Parallel Best-First Search
//! of State-Space Graphs"). The blackboard B is a locked open list. Each worker p has its own open
//! list and its own table, and runs this loop:
//!
//! ```text
//! until all workers are idle and no batch is under way:   Detector::idle, in Driver::serve
//!     run A* on OPEN(p) for a slice                       astar::search
//!     if a worker is idle: send it some of the best       BlackboardWorker::spare
//!     if min f(OPEN(p)) + give < min f(B):                BlackboardWorker::trade
//!         move some of the best from OPEN(p) to B
//!     else if min f(OPEN(p)) > min f(B) + take:
//!         move some of the best from B to OPEN(p)         BlackboardWorker::adopt
//! ```
//!
//! A worker goes idle only when it has seen nothing on the blackboard worth taking. An idle worker
//! no longer looks there, so states for it go over the back-end.

use super::astar;
use super::dpa::{self, DpaMessage, DpaState};
use super::prelude::*;

struct BlackboardWorker<'w, 'a, P: Problem> {
    state: &'w mut DpaState<'a, P>,
    context: &'a SearchContext<'a, P>,
    blackboard: &'w Mutex<BucketQueue<DpaMessage<P>>>,
    idle_workers: &'w IdleWorkers,
}

impl<P: Problem> Worker for BlackboardWorker<'_, '_, P> {
    fn work(&mut self, most: usize, outgoing: &mut Outgoing) -> Slice {
        let mut budget = Budget::new(most, self.context.bound());
        astar::search(&mut self.state.frontier, &mut budget);
        // Giving only after an expansion keeps states from going round for ever.
        let may_give = budget.steps > 0 && self.context.options.threads > 1;
        if may_give && self.state.frontier.open.len() > 1 {
            for idle in self.idle_workers.take(1) {
                let spared = self.spare(budget.bound);
                let min_f = spared.iter().map(|keyed| keyed.key).min();
                outgoing.push(idle, Batch::of_many(spared, min_f.unwrap_or(INFINITY)));
            }
        }
        self.trade(&budget, may_give);
        let slice = self.state.frontier.report(&budget);
        if slice.is_idle() {
            self.idle_workers.add(self.state.me);
        }
        slice
    }

    fn receive(&mut self, batch: Batch) {
        self.adopt(&mut batch.into_vec());
    }

    fn bytes(&self) -> usize {
        self.state.frontier.bytes() + self.blackboard.lock().bytes() / self.context.options.threads
    }
}

impl<P: Problem> BlackboardWorker<'_, '_, P> {
    /// Gives or takes. A worker that comes away with no work has left none on the blackboard.
    fn trade(&mut self, budget: &Budget, may_give: bool) {
        let (options, bound) = (self.context.options, budget.bound);
        let (encoding, arc) = (options.scale.encoding, options.scale.typical_arc);
        let raised = |f, arcs| encoding.add(f, encoding.times(arc, arcs));
        loop {
            let mine = self.state.frontier.report(budget).min_f;
            let mut blackboard = self.blackboard.lock();
            let theirs = blackboard.min_f();
            if may_give && raised(mine, options.give_threshold) < theirs {
                blackboard.push_all(&mut self.spare(bound));
                if self.state.frontier.open.min_f() < bound {
                    return;
                }
            } else if mine != INFINITY && mine <= raised(theirs, options.take_threshold) {
                return;
            }
            let mut taken = Vec::new();
            blackboard.pop_many(bound, options.batch_size, &mut taken);
            drop(blackboard);
            let was_empty = taken.is_empty();
            self.adopt(&mut taken);
            if was_empty || self.state.frontier.open.min_f() < bound {
                return;
            }
        }
    }

    /// Removes up to a batch of this worker's best states, but never more than half of all.
    fn spare(&mut self, bound: Cost) -> Vec<Keyed<DpaMessage<P>>> {
        let Frontier { expander, open, .. } = &mut self.state.frontier;
        let mut spared = Vec::new();
        for _ in 0..self.context.options.batch_size.min(open.len() / 2) {
            let Some(Keyed {
                key,
                entry: Entry { g, state },
            }) = open.pop_below(bound)
            else {
                break;
            };
            if let Some(label) = expander.table.labels.get(&state).filter(|it| it.g == g) {
                let state = Successor {
                    g,
                    state,
                    parent: label.parent,
                };
                let entry = Entry { g, state };
                spared.push(Keyed { key, entry });
            }
        }
        spared
    }

    /// Drains the states into this worker's open list.
    fn adopt(&mut self, given: &mut Vec<Keyed<DpaMessage<P>>>) {
        for Keyed { key, entry } in given.drain(..) {
            let Entry { g, state: message } = entry;
            let Frontier { expander, open, .. } = &mut self.state.frontier;
            // It may be one that this worker gave away, which is labelled but was never expanded.
            if (expander.table.label(&message.state)).is_some_and(|label| label.g == g) {
                let entry = Entry {
                    g,
                    state: message.state,
                };
                open.push(Keyed { key, entry });
            } else {
                self.state.relax(message);
            }
        }
    }
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Comm, Termination, Incumbent, BatchSize, Heuristic, Weight, Thresholds },
    defaults: |options| options.batch_size = 16,
    ..EngineSpec::PARALLEL
};

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    let mut states = DpaState::all(context, memory);
    let (blackboard, idle_workers) = (Mutex::default(), IdleWorkers::default());
    let mut workers = Vec::new();
    for state in &mut states {
        workers.push(BlackboardWorker {
            state,
            context,
            blackboard: &blackboard,
            idle_workers: &idle_workers,
        });
    }
    let record = context.run_team(pool, &mut workers)?;
    let mut result = dpa::result(context, &mut states, record);
    result.min_f = result.min_f.min(blackboard.lock().min_f());
    Ok(result)
}
