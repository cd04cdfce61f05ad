//! The steps that every engine takes with one state, whatever its open list: relax it, close it,
//! test it for a goal, and expand it.
//!
//! Rare paths take copies of a state. A reference would force every entry out of the registers.

use super::{Estimator, SearchContext, TableOf};
use crate::cost::{Cost, Encoding};
use crate::search::problem::{Problem, SearchDirection, Visitor};
use crate::search::{Expansion, WorkerStats};
use crate::store::bucket_queue::{Entry, Keyed};
use crate::store::table::Closing;
use crate::sync::charge;

/// What one worker has done.
pub struct WorkerLog<S> {
    pub stats: WorkerStats,
    /// The `worker` of each is filled in after the search.
    pub expansions: Vec<Expansion<S>>,
}

impl<S> Default for WorkerLog<S> {
    fn default() -> Self {
        Self {
            stats: WorkerStats::default(),
            expansions: Vec::new(),
        }
    }
}

impl<S> WorkerLog<S> {
    /// Adds the work of a sequential search.
    pub fn add(&mut self, mut other: Self) {
        self.stats.expanded += other.stats.expanded;
        self.stats.reexpanded += other.stats.reexpanded;
        self.stats.queued += other.stats.queued;
        self.expansions.append(&mut other.expansions);
    }
}

/// A state that was reached at cost `g`, and has not yet been compared with its label.
pub struct Successor<S, L> {
    pub g: Cost,
    pub state: S,
    pub parent: L,
}

pub type SuccessorOf<P> = Successor<<P as Problem>::State, <P as Problem>::Parent>;

/// What is to be done with an entry that has been popped from an open list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PopAction {
    /// Nothing: a cheaper path to its state is known, or it cannot beat the incumbent.
    Skip,
    /// It counts as an expansion, but gets no successors: it is a goal, or its g has overflowed.
    Stop,
    Expand,
}

/// One worker's table, estimator and log.
#[repr(align(128))]
pub struct Expander<'a, P: Problem, T> {
    pub context: &'a SearchContext<'a, P>,
    pub estimator: Estimator<'a, P>,
    /// For averaged potentials: the other direction's estimator, and the carry for rounding.
    averaged_with: Option<(Estimator<'a, P>, i64)>,
    pub table: T,
    pub log: WorkerLog<P::State>,
    /// By how much an entry's f may exceed the `min_f` at which it is popped.
    slack: Cost,
    max_g: Cost,
    records_expansions: bool,
}

impl<'a, P: Problem, T: TableOf<P>> Expander<'a, P, T> {
    /// The relaxation: if `g` is lower than the state's label, it replaces the label, and the state
    /// is to be opened with the key f = g + h.
    #[inline(always)]
    pub fn relax(&mut self, successor: SuccessorOf<P>) -> Option<Keyed<P::State>> {
        self.relax_in(self.estimator.problem, successor)
    }

    /// As `relax`, for a caller that has this expander's problem in a register.
    #[inline(always)]
    pub fn relax_in(
        &mut self,
        problem: &P,
        Successor { g, state, parent }: SuccessorOf<P>,
    ) -> Option<Keyed<P::State>> {
        let estimator = &Estimator {
            problem,
            ..self.estimator
        };
        let other = &self.averaged_with;
        let h = self.table.improve(
            &state,
            g,
            parent,
            #[inline(always)]
            || estimate(estimator, other, &state),
        )?;
        Some(self.open_entry(state, g, h))
    }

    /// As `relax`, with an h that has been computed elsewhere.
    pub fn relax_with(&mut self, successor: SuccessorOf<P>, h: Cost) -> Option<Keyed<P::State>> {
        let Successor { g, state, parent } = successor;
        let h = self.table.improve(&state, g, parent, || h)?;
        Some(self.open_entry(state, g, h))
    }

    /// Drains the successors, and adds to `opened` the entries of those that improve their label.
    #[inline(never)]
    pub fn relax_into(
        &mut self,
        successors: &mut Vec<SuccessorOf<P>>,
        opened: &mut Vec<Keyed<P::State>>,
    ) {
        for successor in successors.drain(..) {
            if let Some(keyed) = self.relax(successor) {
                opened.push(keyed);
            }
        }
    }

    /// Closes the state of a popped entry and gives it the goal test, unless it is to be skipped.
    /// `min_f` is the key at which it was popped.
    #[inline(always)]
    pub fn close(&mut self, min_f: Cost, entry: &Entry<P::State>, bound: &mut Cost) -> PopAction {
        let Entry { g, ref state } = *entry;
        if min_f + self.slack >= *bound && self.is_pruned(min_f, g, state.clone(), *bound) {
            return PopAction::Skip;
        }
        let closing = self.table.close(state, g);
        if closing == Closing::Stale {
            return PopAction::Skip;
        }
        self.count_expansion(closing, state);
        self.test_goal(entry, bound)
    }

    /// The goal test. A goal is offered as the incumbent, and lowers `bound`.
    #[inline(always)]
    pub fn test_goal(&mut self, entry: &Entry<P::State>, bound: &mut Cost) -> PopAction {
        if self.estimator.problem.is_goal(&entry.state) {
            self.context.incumbent.offer(entry.g, entry.state.clone());
            *bound = entry.g.min(*bound);
            PopAction::Stop
        } else if entry.g > self.max_g {
            self.context.overflow();
            PopAction::Stop
        } else {
            PopAction::Expand
        }
    }

    /// Generates and relaxes an entry's successors, and adds to `opened` the entries of those that
    /// improve their label.
    #[inline(never)]
    pub fn expand(&mut self, entry: &Entry<P::State>, opened: &mut Vec<Keyed<P::State>>) {
        charge!(LoneExpansion);
        let problem = self.estimator.problem;
        problem.expand(&entry.state, entry.g, &mut Relaxing(self, opened));
    }

    /// Generates an entry's successors without a look at the table.
    #[inline(never)]
    pub fn generate(&self, entry: &Entry<P::State>, successors: &mut Vec<SuccessorOf<P>>) {
        charge!(LoneExpansion);
        let mut keep = |state, g, parent| successors.push(Successor { g, state, parent });
        (self.estimator.problem).expand(&entry.state, entry.g, &mut keep);
    }

    #[inline(always)]
    pub fn count_expansion(&mut self, closing: Closing, state: &P::State) {
        self.log.stats.expanded += 1;
        if closing == Closing::Again {
            std::hint::cold_path();
            self.log.stats.reexpanded += 1;
        }
        if self.records_expansions {
            self.record(state.clone());
        }
    }

    pub fn new(context: &'a SearchContext<'a, P>, direction: SearchDirection, table: T) -> Self {
        let options = context.options;
        Self {
            context,
            estimator: context.estimator(direction),
            averaged_with: None,
            max_g: match options.scale.encoding {
                Encoding::Ticks => table.max_g(),
                floats => floats.max_g(),
            },
            table,
            log: WorkerLog::default(),
            slack: options.buckets.slack(),
            records_expansions: options.record_expansions,
        }
    }

    pub fn forward(context: &'a SearchContext<'a, P>, table: T) -> Self {
        Self::new(context, SearchDirection::Forward, table)
    }

    /// An expander whose h is half the difference between this direction's estimate and the other
    /// direction's. The forward half is rounded down and the backward half up, so that the two
    /// cancel at every state.
    pub fn averaged(
        context: &'a SearchContext<'a, P>,
        direction: SearchDirection,
        table: T,
    ) -> Self {
        const ROUND_DOWN: i64 = 0;
        const ROUND_UP: i64 = 1;
        Self {
            averaged_with: Some(match direction {
                SearchDirection::Forward => (context.backward, ROUND_DOWN),
                SearchDirection::Backward => (context.forward, ROUND_UP),
            }),
            ..Self::new(context, direction, table)
        }
    }

    /// Labels the starts that `is_mine` accepts, and returns their entries.
    pub fn open_starts(&mut self, is_mine: &dyn Fn(&P::State) -> bool) -> Vec<Keyed<P::State>> {
        let mut opened = Vec::new();
        for (state, parent) in self.estimator.problem.starts() {
            if is_mine(&state) {
                opened.extend(self.relax(Successor {
                    g: 0,
                    state,
                    parent,
                }));
            }
        }
        opened
    }

    #[inline(always)]
    fn open_entry(&mut self, state: P::State, g: Cost, h: Cost) -> Keyed<P::State> {
        self.log.stats.queued += 1;
        let key = self.estimator.problem.encoding().f(g, h);
        let entry = Entry { g, state };
        Keyed { key, entry }
    }

    /// Whether f ≥ bound. In the bucket that holds the bound, only the entry's own f can tell.
    #[cold]
    fn is_pruned(&self, min_f: Cost, g: Cost, state: P::State, bound: Cost) -> bool {
        let h = || estimate(&self.estimator, &self.averaged_with, &state);
        min_f >= bound || self.estimator.problem.encoding().f(g, h()) >= bound
    }

    #[cold]
    fn record(&mut self, state: P::State) {
        self.log.expansions.push(Expansion {
            state,
            worker: 0,
            at: self.context.control.started.elapsed(),
        });
    }
}

/// A state's h. An averaged one may be negative.
#[inline(always)]
fn estimate<P: Problem>(
    estimator: &Estimator<P>,
    averaged_with: &Option<(Estimator<P>, i64)>,
    state: &P::State,
) -> Cost {
    let own = estimator.estimate(state);
    match averaged_with {
        None => own,
        Some((other, carry)) => {
            let encoding = estimator.problem.encoding();
            encoding.half_difference(own, other.estimate_foreign(state), *carry)
        }
    }
}

/// Relaxes each successor as it is generated.
struct Relaxing<'s, 'a, P: Problem, T>(&'s mut Expander<'a, P, T>, &'s mut Vec<Keyed<P::State>>);

impl<P: Problem, T: TableOf<P>> Visitor<P::State, P::Parent> for Relaxing<'_, '_, P, T> {
    #[inline(always)]
    fn wants(&self, state: &P::State, g: Cost) -> bool {
        self.0.table.may_improve(state, g)
    }

    #[inline(always)]
    fn visit(&mut self, state: P::State, g: Cost, parent: P::Parent) {
        if let Some(keyed) = self.0.relax(Successor { g, state, parent }) {
            self.1.push(keyed);
        }
    }
}
