//! The four steps of A* over a worker's private open list: pop, close, expand and relax.
//!
//! Each step works on a *chunk*: up to 64 entries of one bucket. One expansion is a long chain of
//! dependent loads and unpredictable branches. Taking each step for a whole chunk, without
//! branching on its result, lets the processor overlap them.

use super::{EngineResult, Expander, PopAction, Successor, SuccessorOf, TableOf};
use crate::cost::Cost;
use crate::runtime::Slice;
use crate::search::problem::{Problem, Visitor};
use crate::store::bucket_queue::{BucketQueue, Entry};
use crate::store::table::LabelTable;
use crate::sync::{MODEL, charge};

/// The most entries that are expanded together.
const CHUNK: usize = if MODEL { 2 } else { 64 };

/// What a worker may still do in the current slice.
pub struct Budget {
    /// The most expansions.
    pub most: usize,
    /// The expansions so far.
    pub steps: usize,
    /// Only a state whose f is lower is expanded.
    pub bound: Cost,
}

impl Budget {
    pub fn new(most: usize, bound: Cost) -> Self {
        let steps = 0;
        Self { most, steps, bound }
    }

    pub fn left(&self) -> usize {
        self.most - self.steps
    }

    /// Counts a popped entry, and says whether to expand it.
    pub fn spend(&mut self, action: PopAction) -> bool {
        self.steps += usize::from(action != PopAction::Skip);
        action == PopAction::Expand
    }

    /// The slice's report, from a worker whose open list has this lowest f and this width.
    pub fn report(&self, min_f: Cost, width: usize) -> Slice {
        Slice::below(self.bound, self.steps, min_f, width)
    }
}

/// An open list, and the expander that fills it.
pub struct Frontier<'a, P: Problem, T> {
    pub expander: Expander<'a, P, T>,
    pub open: &'a mut BucketQueue<P::State>,
    /// `pop` fills it, and `expand` empties it.
    chunk: Vec<Entry<P::State>>,
    /// `expand` or a batch fills it, and `relax` empties it. An engine may take some out in between.
    pub successors: Vec<SuccessorOf<P>>,
}

impl<'a, P: Problem, T: TableOf<P>> Frontier<'a, P, T> {
    /// Takes the next chunk off the open list, and returns a lower bound on its f. It returns
    /// `None` if the budget is spent, or if no f is below the bound.
    #[inline(always)]
    pub fn pop(&mut self, budget: &Budget) -> Option<Cost> {
        match budget.left() {
            0 => None,
            left => (self.open).pop_chunk(budget.bound, CHUNK.min(left), &mut self.chunk),
        }
    }

    /// [Closes](Expander::close) the chunk's states, which includes the goal test, and keeps those
    /// that are to be expanded. A goal ends the slice, so that the others hear of it soon.
    #[inline(always)]
    pub fn close(&mut self, min_f: Cost, budget: &mut Budget) {
        charge!(Chunk);
        let expander = &mut self.expander;
        drop_stale(expander.estimator.problem, &expander.table, &mut self.chunk);
        let goals = close_all(expander, min_f, &mut self.chunk, &mut budget.bound);
        budget.steps += self.chunk.len() + goals;
        if goals > 0 {
            budget.most = budget.steps;
        }
    }

    /// Generates the chunk's successors, but for those that the table already shows to be no
    /// improvement.
    #[inline(always)]
    pub fn expand(&mut self) {
        let Expander {
            estimator, table, ..
        } = &self.expander;
        expand_all(
            estimator.problem,
            table,
            &mut self.chunk,
            &mut self.successors,
        );
    }

    /// [Relaxes](Expander::relax) the successors, and opens those that improve their label.
    #[inline(always)]
    pub fn relax(&mut self) {
        let problem = self.expander.estimator.problem;
        relax_all(problem, &mut self.expander, self.open, &mut self.successors);
    }

    /// Opens the starts that `is_mine` accepts.
    pub fn new(
        mut expander: Expander<'a, P, T>,
        open: &'a mut BucketQueue<P::State>,
        is_mine: &dyn Fn(&P::State) -> bool,
    ) -> Self {
        open.push_all(&mut expander.open_starts(is_mine));
        Self {
            expander,
            open,
            chunk: Vec::new(),
            successors: Vec::new(),
        }
    }

    /// The slice's report.
    pub fn report(&mut self, budget: &Budget) -> Slice {
        // With a scattering partition most successors come from other workers, so running ahead
        // causes re-expansions. Only an eighth of the open states then count towards the window.
        let scatters = self.expander.context.options.scatters;
        let share = if scatters { 8 } else { 1 };
        budget.report(self.open.min_f(), self.open.len() / share)
    }

    /// Adds this worker's log and lowest f to the result.
    pub fn add_to(&mut self, result: &mut EngineResult<P::State>) {
        result.add_worker(&mut self.expander.log, self.open.min_f());
    }

    pub fn bytes(&self) -> usize {
        self.expander.table.bytes() + self.open.bytes()
    }
}

// The loops of the steps. As functions of their own, their arguments are known not to alias, which
// lets the compiler hoist what does not change.

#[inline(never)]
fn drop_stale<P: Problem>(problem: &P, table: &impl TableOf<P>, chunk: &mut Vec<Entry<P::State>>) {
    let (entries, mut kept) = (&mut chunk[..], 0);
    for place in 0..entries.len() {
        let Entry { g, state } = &entries[place];
        problem.prefetch(state, table);
        let is_stale = table.is_stale(state, *g);
        entries.swap(kept, place);
        kept += usize::from(!is_stale);
    }
    chunk.truncate(kept);
}

/// Keeps the entries that are to be expanded, and returns the number of goals.
#[inline(never)]
fn close_all<P: Problem>(
    expander: &mut Expander<P, impl TableOf<P>>,
    min_f: Cost,
    chunk: &mut Vec<Entry<P::State>>,
    bound: &mut Cost,
) -> usize {
    let mut goals = 0;
    for place in (0..chunk.len()).rev() {
        let action = expander.close(min_f, &chunk[place], bound);
        if action != PopAction::Expand {
            goals += usize::from(action == PopAction::Stop);
            chunk.swap_remove(place);
        }
    }
    goals
}

#[inline(never)]
fn expand_all<P: Problem>(
    problem: &P,
    table: &impl TableOf<P>,
    chunk: &mut Vec<Entry<P::State>>,
    successors: &mut Vec<SuccessorOf<P>>,
) {
    // The best entries come last, so that their successors end up on top of a bucket.
    for Entry { g, state } in &*chunk {
        problem.expand(state, *g, &mut SuccessorFilter(table, successors));
    }
    chunk.clear();
}

#[inline(never)]
fn relax_all<P: Problem>(
    problem: &P,
    expander: &mut Expander<P, impl TableOf<P>>,
    open: &mut BucketQueue<P::State>,
    successors: &mut Vec<SuccessorOf<P>>,
) {
    for successor in &*successors {
        problem.prefetch_successor(&successor.state, &expander.table);
    }
    for successor in successors.drain(..) {
        if let Some(keyed) = expander.relax_in(problem, successor) {
            open.push(keyed);
        }
    }
}

/// Keeps the successors that may improve on a table. Where all workers can read that table, this
/// also spares the messages that an owner would drop.
struct SuccessorFilter<'s, T, S, L>(&'s T, &'s mut Vec<Successor<S, L>>);

impl<T: LabelTable<S, L>, S, L> Visitor<S, L> for SuccessorFilter<'_, T, S, L> {
    #[inline(always)]
    fn visit(&mut self, state: S, g: Cost, parent: L) {
        self.visit_if(true, state, g, parent);
    }

    #[inline(always)]
    fn wants(&self, state: &S, g: Cost) -> bool {
        self.0.may_improve(state, g)
    }

    #[inline(always)]
    fn visit_wanted(&mut self, state: S, g: Cost, parent: L) {
        self.1.push(Successor { g, state, parent });
    }

    #[inline(always)]
    fn visit_if(&mut self, is_legal: bool, state: S, g: Cost, parent: L) {
        let is_kept = is_legal & self.0.may_improve(&state, g);
        let len = self.1.len() + usize::from(is_kept);
        self.1.push(Successor { g, state, parent });
        self.1.truncate(len);
    }
}
