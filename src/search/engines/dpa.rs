//! Decentralised parallel A*, or DPA*, with random sending (Karp and Zhang; Kumar, Ramesh and Rao,
//! "Parallel Best-First Search of State-Space Graphs"). Each worker p has its own open list and its
//! own table, and runs this loop:
//!
//! ```text
//! until all workers are idle and no batch is under way:   Detector::idle, in Driver::serve
//!     relax each n′ in p's inbox, in p's table            DpaState::relax
//!     n ← the state in OPEN(p) with the lowest f < L      Frontier::pop
//!     if n is a goal: L ← min(L, g(n))                    Frontier::close, Expander::test_goal
//!     else for each successor n′ of n:                    Frontier::expand
//!         send (n′, g(n) + c(n, n′), n) to a random q     DpaWorker::work
//! ```
//!
//! The load is balanced without a partition. But no state has an owner, so each worker may expand
//! each state.

use super::prelude::*;
use crate::mix;
use crate::runtime::{Outboxes, RunRecord};
use crate::store::private_map::{PrivateMap, Storable};
use crate::store::table::{Closing, Label};

struct DpaWorker<'w, 'a, P: Problem> {
    state: &'w mut DpaState<'a, P>,
    outboxes: Outboxes<DpaMessage<P>>,
    received: Vec<DpaMessage<P>>,
    random: u64,
}

impl<P: Problem> Worker for DpaWorker<'_, '_, P> {
    fn work(&mut self, most: usize, outgoing: &mut Outgoing) -> Slice {
        let DpaState { me, frontier } = self.state;
        let context = frontier.expander.context;
        let mut budget = Budget::new(most, context.bound());
        while let Some(min_f) = frontier.pop(&budget) {
            frontier.close(min_f, &mut budget);
            frontier.expand();
            for Successor { g, state, parent } in frontier.successors.drain(..) {
                self.random = mix::mix(self.random);
                let to = mix::below(self.random, context.options.threads as u64) as usize;
                if to != *me {
                    let parent = (parent, *me as u32);
                    self.outboxes
                        .push(to, Successor { g, state, parent }, min_f);
                } else if let Some(keyed) = frontier.expander.relax(Successor { g, state, parent })
                {
                    frontier.open.push(keyed);
                }
            }
        }
        self.outboxes.flush(outgoing);
        frontier.report(&budget)
    }

    fn receive(&mut self, batch: Batch) {
        self.outboxes.unpack(batch, &mut self.received);
        for message in self.received.drain(..) {
            self.state.relax(message);
        }
    }

    fn bytes(&self) -> usize {
        self.state.frontier.bytes()
    }
}

/// What a worker of either decentralised engine has.
pub struct DpaState<'a, P: Problem> {
    pub me: usize,
    pub frontier: Frontier<'a, P, DpaTable<P::State, P::Parent>>,
}

impl<'a, P: Problem> DpaState<'a, P> {
    /// Relaxes a state whose parent is in another worker's table.
    pub fn relax(&mut self, Successor { g, state, parent }: DpaMessage<P>) {
        let Frontier { expander, open, .. } = &mut self.frontier;
        let (parent, holder) = parent;
        expander.table.holder = holder;
        if let Some(keyed) = expander.relax(Successor { g, state, parent }) {
            open.push(keyed);
        }
        expander.table.holder = self.me as u32;
    }

    /// One for each thread. The first has the starts.
    pub fn all(context: &'a SearchContext<'a, P>, memory: &'a mut MemoryOf<P>) -> Vec<Self> {
        let mut states = Vec::new();
        for open in (memory.lists).emptied(context.options.threads, context.options.buckets) {
            let me = states.len();
            let table = DpaTable {
                labels: PrivateMap::default(),
                holder: me as u32,
            };
            let frontier = Frontier::new(Expander::forward(context, table), open, &|_| me == 0);
            states.push(Self { me, frontier });
        }
        states
    }
}

/// A parent, and the worker whose table holds it.
type RemoteParent<L> = (L, u32);

/// A state on its way to another worker.
pub type DpaMessage<P> = Successor<<P as Problem>::State, RemoteParent<<P as Problem>::Parent>>;

/// A private table whose labels also say which worker's table holds the parent.
pub struct DpaTable<S, L> {
    pub labels: PrivateMap<S, RemoteParent<L>>,
    /// The worker that holds the parents of the states which are labelled next.
    holder: u32,
}

impl<S: Storable, L: Storable> LabelTable<S, L> for DpaTable<S, L> {
    fn improve(&mut self, state: &S, g: Cost, parent: L, h: impl FnOnce() -> Cost) -> Option<Cost> {
        (&mut self.labels).improve(state, g, (parent, self.holder), h)
    }

    fn close(&mut self, state: &S, g: Cost) -> Closing {
        (&mut self.labels).close(state, g)
    }

    fn label(&self, state: &S) -> Option<Label<L>> {
        let Label { g, parent, closed } = self.labels.get(state)?;
        let (parent, _) = parent;
        Some(Label { g, parent, closed })
    }

    fn bytes(&self) -> usize {
        self.labels.allocated()
    }
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Comm, Termination, Incumbent, BatchSize, Window, Heuristic, Weight },
    derive: |options| options.scatters = true,
    ..EngineSpec::PARALLEL
};

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    let (options, mut states) = (context.options, DpaState::all(context, memory));
    let mut workers = Vec::new();
    for state in &mut states {
        workers.push(DpaWorker {
            random: mix::keyed(options.seed, state.me as u64),
            outboxes: Outboxes::new(options.threads, options.batch_size),
            received: Vec::new(),
            state,
        });
    }
    let record = context.run_team(pool, &mut workers)?;
    Ok(result(context, &mut states, record))
}

/// Follows the incumbent's path from table to table, starting in the one with its lowest g.
pub fn result<P: Problem>(
    context: &SearchContext<P>,
    states: &mut [DpaState<P>],
    record: RunRecord,
) -> EngineResult<P::State> {
    let mut holder = None;
    let walk = path::to_incumbent(context, &mut |state| {
        let label_in = |worker: &DpaState<P>| worker.frontier.expander.table.labels.get(state);
        let Label { g, parent, closed } = match holder {
            Some(holder) => label_in(&states[holder]),
            None => states.iter().filter_map(label_in).min_by_key(|it| it.g),
        }?;
        holder = Some(parent.1 as usize);
        let (parent, _) = parent;
        Some(Label { g, parent, closed })
    });
    let mut result = EngineResult::new(path::without_loops(walk), record);
    for state in states {
        state.frontier.add_to(&mut result);
    }
    result
}
