//! NBA* (Pijls and Post, "Yet another bidirectional algorithm for shortest paths").
//!
//! Each side is an A* in exact order. A state that either side has closed has left the middle set
//! M, and the other side passes it over. A state is also *rejected* if no path through it can beat
//! the incumbent L, judging by the other side's lowest key F. The search ends when either side
//! has nothing left below L.

use std::io;

use super::frontier::Frontier;
use super::guide::Guide;
use super::meeting::{self, Alternating, Footprint, Watched};
use super::quest::{MemoryOf, Quest, Report};
use super::scribe::{Scribe, Turn};
use crate::cost::{Cost, INFINITY};
use crate::space::problem::{Heading, Problem};
use crate::store::open::Entry;
use crate::store::table::{Store, Table, Visit, Writers};
use crate::sync::CachePadded;
use crate::sync::atomic::{AtomicU64, Ordering};
use crate::team::{self, Post, Record, Slice, Worker};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
) -> io::Result<Report<P::State>> {
    run_with(quest, memory, |sides| {
        team::run_alone(quest.control, &mut Alternating::new(sides))
    })
}

/// Sets up both sides, and lets `drive` run them to their end.
pub(super) fn run_with<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    drive: impl FnOnce(&mut [Side<P>; 2]) -> io::Result<Record>,
) -> io::Result<Report<P::State>> {
    let layout = quest.forward.problem.layout();
    let footprints = Footprint::pair(layout);
    let tables = (memory.stores.each_mut()).map(|it| it.shared(layout, 1, Writers::ItsOwner));
    let lowest = [0, 0].map(|key| CachePadded::new(AtomicU64::new(key)));
    let mut lists = memory.lists.emptied(2, quest.plan.buckets()).iter_mut();
    let mut sides = [Heading::Forward, Heading::Backward].map(|heading| {
        let table = Watched::new(heading, &tables, &footprints);
        let open = lists.next().expect("there is a list for each side");
        let (own_lowest, other_lowest) = heading.ends(&*lowest[0], &*lowest[1]);
        Side {
            frontier: Frontier::new(Scribe::new(quest, heading, table), open).start(|_| true),
            other_guide: heading.ends(quest.forward, quest.backward).1,
            own_lowest,
            other_lowest,
        }
    });
    let record = drive(&mut sides)?;

    let floors = sides.each_mut().map(|side| {
        side.frontier.scribe.table.meet(quest, &mut quest.bound());
        side.frontier.floor()
    });
    let path = meeting::path_through(quest, &tables);
    let accounts = sides.map(|mut side| side.frontier.scribe.take_account());
    let floor = floors[0].max(floors[1]);
    Ok(Report::new(path, [floor], accounts, record))
}

pub(super) struct Side<'a, 's, P: Problem> {
    frontier: Frontier<'a, P, Watched<'s, P>>,
    other_guide: Guide<'a, P>,
    /// F, or `INFINITY` once a side has ended the search. Relaxed: F only rises, and a stale one
    /// rejects less.
    own_lowest: &'a AtomicU64,
    other_lowest: &'a AtomicU64,
}

impl<P: Problem> Side<'_, '_, P> {
    /// Takes up to `budget` turns, and returns how many.
    fn advance(&mut self, budget: usize, bound: &mut Cost, other_lowest: Cost) -> usize {
        // Until the sides are known to have met, nothing can be rejected.
        if *bound == INFINITY {
            return self.frontier.advance_alone(budget, bound);
        }
        let mut steps = 0;
        while steps < budget
            && let Some(keyed) = self.frontier.open.pop_below(*bound)
        {
            let Frontier { scribe, open, .. } = &mut self.frontier;
            let Entry { g, ref state } = keyed.entry;
            let visit = scribe.table.close(state, g);
            if visit == Visit::Stale {
                continue;
            }
            let has_left_m = scribe.table.other.label(state).is_some_and(|it| it.closed);
            let other_estimate = || self.other_guide.estimate_foreign(state);
            let encoding = self.other_guide.problem.encoding();
            // The paper's test, g(x) + F − h′(x) ≥ L. A sum that has overflowed tells nothing.
            let is_rejected = || {
                let least = encoding.add(*bound, other_estimate());
                encoding.add(g, other_lowest) >= least && least <= encoding.max_path()
            };
            if has_left_m || is_rejected() {
                continue;
            }
            steps += 1;
            match scribe.count(visit, &keyed.entry, bound) {
                Turn::Expand => scribe.expand(&keyed.entry, |successor| open.push(successor)),
                Turn::Goal | Turn::Skip => break,
            }
        }
        steps
    }
}

impl<P: Problem> Worker for Side<'_, '_, P> {
    fn work(&mut self, budget: usize, _: &mut Post) -> Slice {
        let quest = self.frontier.scribe.quest;
        let other_lowest = self.other_lowest.load(Ordering::Relaxed);
        if other_lowest == INFINITY {
            return Slice::below(0, 0, INFINITY, 0);
        }
        let mut bound = quest.bound();
        let steps = self.advance(budget, &mut bound, other_lowest);
        self.frontier.scribe.table.meet(quest, &mut bound);
        let slice = self.frontier.slice(steps, bound);
        self.own_lowest.store(slice.floor, Ordering::Relaxed);
        slice
    }

    fn bytes(&self) -> usize {
        self.frontier.bytes()
    }
}
