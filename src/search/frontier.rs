//! A worker's private open list, with the scribe that fills it.

use std::mem;

use super::scribe::{Scribe, Successor, SuccessorOf, Turn};
use crate::cost::Cost;
use crate::space::problem::{Problem, Visitor};
use crate::store::open::{Entry, Open};
use crate::store::table::Table;
use crate::sync::MODEL;
use crate::team::Slice;

/// The most entries that are expanded together.
const GROUP: usize = if MODEL { 2 } else { 64 };

pub(super) struct Frontier<'a, P: Problem, T> {
    pub(super) scribe: Scribe<'a, P, T>,
    pub(super) open: &'a mut Open<P::State>,
    /// Empty between calls; kept for their memory.
    group: Vec<Entry<P::State>>,
    successors: Vec<SuccessorOf<P>>,
}

impl<'a, P: Problem, T: Table<P::State, P::Link>> Frontier<'a, P, T> {
    pub(super) fn new(scribe: Scribe<'a, P, T>, open: &'a mut Open<P::State>) -> Self {
        Self {
            scribe,
            open,
            group: Vec::new(),
            successors: Vec::new(),
        }
    }

    /// Opens the starts that `is_mine` accepts.
    pub(super) fn start(mut self, is_mine: impl Fn(&P::State) -> bool) -> Self {
        for keyed in self.scribe.start(is_mine) {
            self.open.push(keyed);
        }
        self
    }

    #[inline(always)]
    pub(super) fn relax(&mut self, state: P::State, g: Cost, link: P::Link) {
        if let Some(keyed) = self.scribe.relax(state, g, link) {
            self.open.push(keyed);
        }
    }

    /// Takes up to `budget` turns below `bound`, and returns how many. For each group of entries
    /// it calls `place` with their successors, to be drained, and with the floor that they had.
    ///
    /// One expansion is a long chain of dependent loads and unpredictable branches. Taking each
    /// step for a whole group, without branching on its result, lets the processor overlap them.
    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        budget: usize,
        bound: &mut Cost,
        mut place: impl FnMut(&mut Self, &mut Vec<SuccessorOf<P>>, Cost),
    ) -> usize {
        let problem = self.scribe.guide.problem;
        let (mut group, mut successors) =
            (mem::take(&mut self.group), mem::take(&mut self.successors));
        let (mut steps, mut met_goal) = (0, false);
        while steps < budget
            && !met_goal
            && let Some(key) = (self.open).pop_group(*bound, GROUP.min(budget - steps), &mut group)
        {
            drop_stale(problem, &self.scribe.table, &mut group);
            let (turns, goals) = admit_all(&mut self.scribe, key, &mut group, bound);
            (steps, met_goal) = (steps + turns, goals > 0);
            expand_all(problem, &self.scribe.table, &mut group, &mut successors);
            place(self, &mut successors, key);
        }
        (self.group, self.successors) = (group, successors);
        steps
    }

    /// `advance`, keeping all successors.
    pub(super) fn advance_alone(&mut self, budget: usize, bound: &mut Cost) -> usize {
        self.advance(budget, bound, |frontier, successors, _| {
            frontier.relax_all(successors)
        })
    }

    /// Drains the successors, and opens those that are an improvement.
    pub(super) fn relax_all(&mut self, successors: &mut Vec<SuccessorOf<P>>) {
        let problem = self.scribe.guide.problem;
        relax_all(problem, &mut self.scribe, self.open, successors);
    }

    pub(super) fn floor(&mut self) -> Cost {
        self.open.floor()
    }

    /// Where it stands after so many steps. What cannot beat `bound` is no work.
    pub(super) fn slice(&mut self, steps: usize, bound: Cost) -> Slice {
        // A lead harms the states that others make meanwhile, which may be nearly all.
        let discount = if self.scribe.quest.plan.scatters() {
            8
        } else {
            1
        };
        Slice::below(bound, steps, self.floor(), self.open.len() / discount)
    }

    pub(super) fn bytes(&self) -> usize {
        self.scribe.table.bytes() + self.open.bytes()
    }
}

// The steps of `advance`. As functions of their own, their arguments are known not to alias, which
// lets the compiler hoist what does not change.

#[inline(never)]
fn drop_stale<P: Problem>(
    problem: &P,
    table: &impl Table<P::State, P::Link>,
    group: &mut Vec<Entry<P::State>>,
) {
    let (entries, mut kept) = (&mut group[..], 0);
    for place in 0..entries.len() {
        let Entry { g, state } = &entries[place];
        problem.prefetch(state, table);
        let is_stale = table.is_stale(state, *g);
        entries.swap(kept, place);
        kept += usize::from(!is_stale);
    }
    group.truncate(kept);
}

/// Keeps the entries that are to be expanded. Returns the turns taken, and how many were goals.
#[inline(never)]
fn admit_all<P: Problem>(
    scribe: &mut Scribe<P, impl Table<P::State, P::Link>>,
    floor: Cost,
    group: &mut Vec<Entry<P::State>>,
    bound: &mut Cost,
) -> (usize, usize) {
    let mut goals = 0;
    for place in (0..group.len()).rev() {
        let turn = scribe.admit_at(floor, &group[place], bound);
        if turn != Turn::Expand {
            goals += usize::from(turn == Turn::Goal);
            group.swap_remove(place);
        }
    }
    (group.len() + goals, goals)
}

#[inline(never)]
fn expand_all<P: Problem>(
    problem: &P,
    table: &impl Table<P::State, P::Link>,
    group: &mut Vec<Entry<P::State>>,
    successors: &mut Vec<SuccessorOf<P>>,
) {
    // The most urgent come last, so that their successors end up on top of a bucket.
    for Entry { g, state } in &*group {
        problem.expand(state, *g, &mut Sieve(table, successors));
    }
    group.clear();
}

#[inline(never)]
fn relax_all<P: Problem>(
    problem: &P,
    scribe: &mut Scribe<P, impl Table<P::State, P::Link>>,
    open: &mut Open<P::State>,
    successors: &mut Vec<SuccessorOf<P>>,
) {
    for successor in &*successors {
        problem.prefetch_successor(&successor.state, &scribe.table);
    }
    for Successor { g, state, link } in successors.drain(..) {
        if let Some(keyed) = scribe.relax_in(problem, state, g, link) {
            open.push(keyed);
        }
    }
}

/// Keeps the successors that may improve on a table. Where all workers can read that table, this
/// also spares the messages that an owner would drop.
struct Sieve<'s, T, S, L>(&'s T, &'s mut Vec<Successor<S, L>>);

impl<T: Table<S, L>, S, L> Visitor<S, L> for Sieve<'_, T, S, L> {
    #[inline(always)]
    fn visit(&mut self, state: S, g: Cost, link: L) {
        self.visit_if(true, state, g, link);
    }

    #[inline(always)]
    fn wants(&self, state: &S, g: Cost) -> bool {
        self.0.may_improve(state, g)
    }

    #[inline(always)]
    fn visit_wanted(&mut self, state: S, g: Cost, link: L) {
        self.1.push(Successor { g, state, link });
    }

    #[inline(always)]
    fn visit_if(&mut self, is_legal: bool, state: S, g: Cost, link: L) {
        let is_kept = is_legal & self.0.may_improve(&state, g);
        let len = self.1.len() + usize::from(is_kept);
        self.1.push(Successor { g, state, link });
        self.1.truncate(len);
    }
}
