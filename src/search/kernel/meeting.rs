//! How the two sides of a search find each other.
//!
//! A side labels a state, and later reads the other side's label of that state. If both did so
//! without a fence in between, each could read too early and the meeting would be lost. One fence
//! for each slice covers all the labels of that slice.
//!
//! Nearly all those reads would miss the cache and find nothing. So before the fence a side also
//! marks the states in its [`CoarseBitmap`], and after the fence it reads only the labels of states
//! that are marked in the other side's.

use super::path::{self, Path};
use super::{SearchContext, Shared};
use crate::cost::{Cost, INFINITY};
use crate::runtime::{Outgoing, Slice, Worker};
use crate::search::problem::{Problem, SearchDirection};
use crate::store::private_map::Storable;
use crate::store::table::{Closing, Label, LabelTable, TableLayout};
use crate::sync::atomic::{AtomicU64, Ordering, fence};
use crate::sync::{self, MODEL, charge, reached};

/// A bit for each run of consecutive states, set once a side has labelled one of them. As with
/// labels, only the fence in `meet` orders its accesses.
pub struct CoarseBitmap(Box<[AtomicU64]>);

impl CoarseBitmap {
    const RUN: usize = if MODEL { 2 } else { 256 };
    /// The bits that are used of each word.
    const BITS: usize = if MODEL { 2 } else { 64 };

    /// An empty bitmap for each side.
    pub fn pair(layout: TableLayout) -> [Self; 2] {
        let empty = || Self(sync::zeroed_u64(layout.nodes / Self::RUN / Self::BITS + 1));
        [empty(), empty()]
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
            reached!(SecondBitmapBit if _before & !bit != 0);
            reached!(SecondBitmapWord if index >= Self::RUN * Self::BITS);
        }
    }
}

/// One side's table. It remembers the states that it labels, until `meet` has looked them up in the
/// other side's table.
pub struct MeetingTable<'s, P: Problem> {
    own: Shared<'s, P>,
    pub other: Shared<'s, P>,
    /// This side's bitmap, and the other side's.
    bitmaps: (&'s CoarseBitmap, &'s CoarseBitmap),
    unchecked: Vec<(P::State, Cost)>,
}

impl<'s, P: Problem> MeetingTable<'s, P> {
    pub fn new(
        direction: SearchDirection,
        tables: &[Shared<'s, P>; 2],
        bitmaps: &'s [CoarseBitmap; 2],
    ) -> Self {
        let (own, other) = direction.own_and_other(&tables[0], &tables[1]);
        Self {
            bitmaps: direction.own_and_other(&bitmaps[0], &bitmaps[1]),
            own: own.clone(),
            other: other.clone(),
            unchecked: Vec::new(),
        }
    }

    /// Offers the cheapest path through a newly labelled state, and lowers `bound` to it.
    pub fn meet(&mut self, context: &SearchContext<P>, bound: &mut Cost) {
        if self.unchecked.is_empty() {
            return;
        }
        let (problem, (own, other)) = (context.forward.problem, self.bitmaps);
        for (state, _) in &self.unchecked {
            own.mark(problem.index(state));
        }
        fence(Ordering::SeqCst);
        for (state, g) in self.unchecked.drain(..) {
            let is_covered = other.covers(problem.index(&state));
            reached!(OutsideBitmap if !is_covered);
            if is_covered
                && let Some(label) = self.other.label(&state)
                && let cost = problem.encoding().add(g, label.g)
                && cost < *bound
            {
                *bound = cost;
                context.incumbent.offer(*bound, state);
            }
        }
    }
}

impl<P: Problem<State = S, Parent = L>, S: Storable, L: Storable> LabelTable<S, L>
    for MeetingTable<'_, P>
{
    #[inline(always)]
    fn may_improve(&self, state: &S, g: Cost) -> bool {
        self.own.may_improve(state, g)
    }

    #[inline(always)]
    fn is_stale(&self, state: &S, g: Cost) -> bool {
        self.own.is_stale(state, g)
    }

    #[inline(always)]
    fn improve(&mut self, state: &S, g: Cost, parent: L, h: impl FnOnce() -> Cost) -> Option<Cost> {
        let estimate = self.own.improve(state, g, parent, h)?;
        charge!(Meeting);
        self.unchecked.push((state.clone(), g));
        Some(estimate)
    }

    #[inline(always)]
    fn close(&mut self, state: &S, g: Cost) -> Closing {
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
pub fn path_through<'s, P: Problem>(
    context: &SearchContext<P>,
    [forward, backward]: &[Shared<'s, P>; 2],
) -> Path<P::State> {
    let mut walk = path::to_incumbent(context, &mut |state| forward.label(state));
    if let Some(meeting) = walk.states.pop() {
        let problem = context.backward.problem;
        let rest = path::trace_back(problem, meeting, &mut |it| backward.label(it));
        walk.states.extend(rest.states);
        walk.given_costs.extend(rest.given_costs);
    }
    path::without_loops(walk)
}

/// Runs both sides on one thread, always choosing the one with fewer open states. A side that is
/// idle must stay idle.
pub struct AlternatingSides<'w> {
    /// Each side, and the report of its last slice.
    sides: [(&'w mut dyn Worker, Slice); 2],
}

impl<'w> AlternatingSides<'w> {
    /// The most expansions before the other side is considered. It is short enough that the sides
    /// notice their meeting at once.
    const TURN: usize = 32;

    pub fn new(forward: &'w mut dyn Worker, backward: &'w mut dyn Worker) -> Self {
        let untried = Slice::below(INFINITY, 0, 0, 0);
        let sides = [(forward, untried), (backward, untried)];
        Self { sides }
    }
}

impl Worker for AlternatingSides<'_> {
    fn work(&mut self, budget: usize, outgoing: &mut Outgoing) -> Slice {
        let mut steps = 0;
        loop {
            let busy = self.sides.iter_mut().filter(|(_, last)| !last.is_idle());
            let Some((side, last)) = busy.min_by_key(|(_, last)| last.width) else {
                return Slice::below(INFINITY, steps, INFINITY, 0);
            };
            *last = side.work(Self::TURN.min(budget - steps), outgoing);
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
