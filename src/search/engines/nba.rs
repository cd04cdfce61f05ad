//! New bidirectional A*, or NBA* (Pijls and Post, "Yet another bidirectional algorithm for shortest
//! paths"). Each side is an A* in exact order, one from the start and one from the goal. A prime
//! marks what belongs to the other side, F is a side's lowest f, and the middle set M holds the
//! states that neither side has closed. The side with fewer open states takes the next turn:
//!
//! ```text
//! until either side has no state with f < L:              NbaSide::work
//!     x ← the state in OPEN with the lowest f             NbaSide::search
//!     skip x if it has left M; else take it out of M      has_left_m
//!     reject x if g(x) + F′ − h′(x) ≥ L                   is_rejected
//!     else relax the successors y of x                    Expander::expand
//!     for each y that the other side has labelled:        MeetingTable::meet
//!         L ← min(L, g(y) + g′(y))
//! ```
//!
//! Until the sides have met, nothing can be rejected, so each runs `astar::search`. They look for a
//! meeting after each turn of [`AlternatingSides`], which is up to 32 expansions.

use std::io;

use super::astar;
use super::prelude::meeting::{AlternatingSides, CoarseBitmap, MeetingTable};
use super::prelude::*;
use crate::runtime::RunRecord;
use crate::search::problem::SearchDirection;
use crate::store::table::Closing;
use crate::sync::CachePadded;
use crate::sync::atomic::{AtomicU64, Ordering};

struct NbaSide<'a, 's, P: Problem> {
    frontier: Frontier<'a, P, MeetingTable<'s, P>>,
    opened: Vec<Keyed<P::State>>,
    other_estimator: Estimator<'a, P>,
    /// F, or `INFINITY` once this side has ended the search. Relaxed: F only rises, and a stale one
    /// rejects fewer states.
    own_min_f: &'a AtomicU64,
    other_min_f: &'a AtomicU64,
}

impl<P: Problem> NbaSide<'_, '_, P> {
    /// The main loop, until the budget is spent.
    fn search(&mut self, budget: &mut Budget, other_min_f: Cost) {
        // Until the sides are known to have met, nothing can be rejected.
        if budget.bound == INFINITY {
            return astar::search(&mut self.frontier, budget);
        }
        let Frontier { expander, open, .. } = &mut self.frontier;
        let encoding = expander.estimator.problem.encoding();
        while budget.left() > 0
            && let Some(Keyed { entry, .. }) = open.pop_below(budget.bound)
        {
            let Entry { g, ref state } = entry;
            let closing = expander.table.close(state, g);
            let has_left_m = || {
                expander
                    .table
                    .other
                    .label(state)
                    .is_some_and(|it| it.closed)
            };
            // g(x) + F′ − h′(x) ≥ L. A sum that has overflowed tells nothing.
            let is_rejected = || {
                let least =
                    encoding.add(budget.bound, self.other_estimator.estimate_foreign(state));
                encoding.add(g, other_min_f) >= least && least <= encoding.max_path()
            };
            if closing == Closing::Stale || has_left_m() || is_rejected() {
                continue;
            }
            expander.count_expansion(closing, state);
            let action = expander.test_goal(&entry, &mut budget.bound);
            if !budget.spend(action) {
                break;
            }
            expander.expand(&entry, &mut self.opened);
            open.push_all(&mut self.opened);
        }
    }
}

impl<P: Problem> Worker for NbaSide<'_, '_, P> {
    fn work(&mut self, most: usize, _: &mut Outgoing) -> Slice {
        let context = self.frontier.expander.context;
        let other_min_f = self.other_min_f.load(Ordering::Relaxed);
        if other_min_f == INFINITY {
            return Slice::below(0, 0, INFINITY, 0);
        }
        let mut budget = Budget::new(most, context.bound());
        self.search(&mut budget, other_min_f);
        (self.frontier.expander.table).meet(context, &mut budget.bound);
        let slice = self.frontier.report(&budget);
        self.own_min_f.store(slice.min_f, Ordering::Relaxed);
        slice
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Heuristic },
    is_two_sided: true,
    defaults: |options| options.prefer_exact_order(),
    derive: |options| options.buckets = options.buckets.exact(),
    ..EngineSpec::SEQUENTIAL
};

pub fn run<P: Problem>((context, memory, _): EngineArgs<P>) -> Searched<P> {
    run_with(context, memory, &mut |forward, backward| {
        runtime::run_alone(
            context.control,
            &mut AlternatingSides::new(forward, backward),
        )
    })
}

/// Runs the forward and the backward side to their end.
type Drive<'a> = &'a mut dyn FnMut(&mut dyn Worker, &mut dyn Worker) -> io::Result<RunRecord>;

/// Sets up both sides, and lets `drive` run them.
pub fn run_with<P: Problem>(
    context: &SearchContext<P>,
    memory: &mut MemoryOf<P>,
    drive: Drive,
) -> Searched<P> {
    let (layout, [forward, backward]) = (context.layout(), &mut memory.stores);
    let bitmaps = CoarseBitmap::pair(layout);
    let tables = [
        forward.shared(layout, 1, Writers::ItsOwner),
        backward.shared(layout, 1, Writers::ItsOwner),
    ];
    let min_fs = [0, 0].map(AtomicU64::new).map(CachePadded::new);
    let mut lists = memory.lists.emptied(2, context.options.buckets).iter_mut();
    let mut side = |direction: SearchDirection| {
        let table = MeetingTable::new(direction, &tables, &bitmaps);
        let open = lists.next().expect("there is a list for each side");
        let (own_min_f, other_min_f) = direction.own_and_other(&*min_fs[0], &*min_fs[1]);
        NbaSide {
            frontier: Frontier::new(Expander::new(context, direction, table), open, &|_| true),
            opened: Vec::new(),
            other_estimator: direction.own_and_other(context.forward, context.backward).1,
            own_min_f,
            other_min_f,
        }
    };
    let mut sides = [
        side(SearchDirection::Forward),
        side(SearchDirection::Backward),
    ];
    let [forward, backward] = &mut sides;
    let record = drive(forward, backward)?;

    for side in &mut sides {
        (side.frontier.expander.table).meet(context, &mut context.bound());
    }
    let mut result = EngineResult::new(meeting::path_through(context, &tables), record);
    let mut greater_min_f = 0;
    for side in &mut sides {
        side.frontier.add_to(&mut result);
        greater_min_f = greater_min_f.max(side.frontier.open.min_f());
    }
    // Each side's lowest f bounds every path that is still to be found.
    result.min_f = greater_min_f;
    Ok(result)
}
