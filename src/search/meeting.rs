//! How the two sides of a search find each other.
//!
//! A side labels a state, and later reads the other side's label of it. If both did so without a
//! fence in between, each could read too early and the meeting would be lost. One fence for each
//! slice covers all the labels of that slice.
//!
//! Nearly all those reads would miss the cache and find nothing. So before the fence a side also
//! marks its [`Footprint`], and after it reads only the labels that lie in the other's.

use super::path::{self, Path};
use super::quest::{Quest, Shared};
use crate::cost::{Cost, INFINITY};
use crate::space::problem::{Heading, Problem};
use crate::store::hashed::Key;
use crate::store::table::{Label, Layout, Table, Visit};
use crate::sync::atomic::{AtomicU64, Ordering, fence};
use crate::sync::{self, MODEL, reached};
use crate::team::{Post, Slice, Worker};

/// A bit for each run of states, set once a side has labelled one of them. Like a label it is
/// ordered by the fence alone.
pub(super) struct Footprint(Box<[AtomicU64]>);

impl Footprint {
    const RUN: usize = if MODEL { 2 } else { 256 };
    /// The bits that are used of each word.
    const BITS: usize = if MODEL { 2 } else { 64 };

    /// One for each side.
    pub(super) fn pair(layout: Layout) -> [Self; 2] {
        [(); 2].map(|()| Self(sync::zeroed_u64(layout.nodes / Self::RUN / Self::BITS + 1)))
    }

    #[inline(always)]
    fn bit(&self, index: usize) -> (&AtomicU64, u64) {
        (
            &self.0[index / Self::RUN / Self::BITS],
            1 << (index / Self::RUN % Self::BITS),
        )
    }

    #[inline(always)]
    fn covers(&self, index: usize) -> bool {
        let (word, bit) = self.bit(index);
        word.load(Ordering::Relaxed) & bit != 0
    }

    #[inline(always)]
    fn mark(&self, index: usize) {
        if !self.covers(index) {
            let (word, bit) = self.bit(index);
            let _before = word.fetch_or(bit, Ordering::Relaxed);
            reached!(SecondFootprintBit if _before & !bit != 0);
            reached!(SecondFootprintWord if index >= Self::RUN * Self::BITS);
        }
    }
}

/// One side's table, which notes what it labels until that has been looked up on the other side.
pub(super) struct Watched<'s, P: Problem> {
    own: Shared<'s, P>,
    pub(super) other: Shared<'s, P>,
    /// This side's, and the other's.
    footprints: (&'s Footprint, &'s Footprint),
    unchecked: Vec<(P::State, Cost)>,
}

impl<'s, P: Problem> Watched<'s, P> {
    pub(super) fn new(
        heading: Heading,
        tables: &[Shared<'s, P>; 2],
        footprints: &'s [Footprint; 2],
    ) -> Self {
        let (own, other) = heading.ends(&tables[0], &tables[1]);
        Self {
            footprints: heading.ends(&footprints[0], &footprints[1]),
            own: own.clone(),
            other: other.clone(),
            unchecked: Vec::new(),
        }
    }

    /// Offers the cheapest path through a newly labelled state, and lowers `bound` to it.
    pub(super) fn meet(&mut self, quest: &Quest<P>, bound: &mut Cost) {
        if self.unchecked.is_empty() {
            return;
        }
        let (problem, (own, other)) = (quest.forward.problem, self.footprints);
        for (state, _) in &self.unchecked {
            own.mark(problem.index(state));
        }
        fence(Ordering::SeqCst);
        for (state, g) in self.unchecked.drain(..) {
            let is_covered = other.covers(problem.index(&state));
            reached!(OutsideFootprint if !is_covered);
            if is_covered
                && let Some(label) = self.other.label(&state)
                && let cost = problem.encoding().add(g, label.g)
                && cost < *bound
            {
                *bound = cost;
                quest.best.offer(*bound, state);
            }
        }
    }
}

impl<P: Problem<State = S, Link = L>, S: Key, L: Key> Table<S, L> for Watched<'_, P> {
    #[inline(always)]
    fn may_improve(&self, state: &S, g: Cost) -> bool {
        self.own.may_improve(state, g)
    }

    #[inline(always)]
    fn is_stale(&self, state: &S, g: Cost) -> bool {
        self.own.is_stale(state, g)
    }

    #[inline(always)]
    fn improve(&mut self, state: &S, g: Cost, link: L, h: impl FnOnce() -> Cost) -> Option<Cost> {
        let estimate = self.own.improve(state, g, link, h)?;
        self.unchecked.push((state.clone(), g));
        Some(estimate)
    }

    #[inline(always)]
    fn close(&mut self, state: &S, g: Cost) -> Visit {
        self.own.close(state, g)
    }

    #[inline(always)]
    fn label(&self, state: &S) -> Option<Label<L>> {
        self.own.label(state)
    }

    #[inline(always)]
    fn prefetch(&self, state: &S) {
        self.own.prefetch(state);
    }

    fn max_g(&self) -> Cost {
        self.own.max_g()
    }

    fn bytes(&self) -> usize {
        self.own.bytes()
    }
}

/// The path through the state where the sides met; empty if they have not.
pub(super) fn path_through<'s, P: Problem>(
    quest: &Quest<P>,
    [forward, backward]: &[Shared<'s, P>; 2],
) -> Path<P::State> {
    let mut walk = path::to_incumbent(quest, |state| forward.label(state));
    if let Some(meeting) = walk.states.pop() {
        let problem = quest.backward.problem;
        let rest = path::trace_back(problem, meeting, |it| backward.label(it));
        walk.states.extend(rest.states);
        walk.given_costs.extend(rest.given_costs);
    }
    path::without_loops(walk)
}

/// Runs both sides on one thread, always the one with fewer states waiting. A side that is idle
/// must stay so.
pub(super) struct Alternating<'w, W> {
    sides: [(&'w mut W, Slice); 2],
}

impl<'w, W: Worker> Alternating<'w, W> {
    /// Short enough that the sides notice their meeting at once.
    const TURN: usize = 32;

    pub(super) fn new(sides: &'w mut [W; 2]) -> Self {
        let untried = Slice::below(INFINITY, 0, 0, 0);
        Self {
            sides: sides.each_mut().map(|side| (side, untried)),
        }
    }
}

impl<W: Worker> Worker for Alternating<'_, W> {
    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
        let mut steps = 0;
        loop {
            let busy = self.sides.iter_mut().filter(|(_, last)| !last.is_idle());
            let Some((side, last)) = busy.min_by_key(|(_, last)| last.waiting) else {
                return Slice::below(INFINITY, steps, INFINITY, 0);
            };
            *last = side.work(Self::TURN.min(budget - steps), post);
            steps += last.steps;
            if !last.is_idle() && (steps == budget || last.steps < Self::TURN) {
                return Slice { steps, ..*last };
            }
        }
    }

    fn bytes(&self) -> usize {
        self.sides.iter().map(|(side, _)| side.bytes()).sum()
    }
}
