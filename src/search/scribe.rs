//! The steps that every engine takes with a state, whatever its open list: label it, give it a
//! key, check that it is still worth expanding, and count the expansion.
//!
//! Rare paths take copies. A reference would force every entry out of the registers.

use super::guide::Guide;
use super::quest::Quest;
use super::{Expansion, WorkerStats};
use crate::cost::{Cost, Encoding};
use crate::space::problem::{Heading, Problem, Visitor};
use crate::store::open::{Entry, Keyed};
use crate::store::table::{Table, Visit};

/// What one worker has done.
pub(super) struct Account<S> {
    pub(super) stats: WorkerStats,
    /// Their `worker` is filled in later.
    pub(super) expansions: Vec<Expansion<S>>,
}

impl<S> Default for Account<S> {
    fn default() -> Self {
        Self {
            stats: WorkerStats::default(),
            expansions: Vec::new(),
        }
    }
}

impl<S> Account<S> {
    /// Adds the work of a sequential search.
    pub(super) fn add(&mut self, mut other: Self) {
        self.stats.expanded += other.stats.expanded;
        self.stats.reexpanded += other.stats.reexpanded;
        self.stats.queued += other.stats.queued;
        self.expansions.append(&mut other.expansions);
    }
}

/// A way to a state, which its table has yet to judge.
pub(super) struct Successor<S, L> {
    pub(super) g: Cost,
    pub(super) state: S,
    pub(super) link: L,
}

pub(super) type SuccessorOf<P> = Successor<<P as Problem>::State, <P as Problem>::Link>;

/// What is to be done with an entry that has left an open list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Turn {
    /// Nothing: it is stale, or cannot beat the bound.
    Skip,
    /// It is a goal, and has been offered as the incumbent. That counts as an expansion.
    Goal,
    Expand,
}

#[repr(align(128))]
pub(super) struct Scribe<'a, P: Problem, T> {
    pub(super) quest: &'a Quest<'a, P>,
    pub(super) guide: Guide<'a, P>,
    /// For averaged potentials: the guide the other way, and what rounds a half the right way.
    averaged_with: Option<(Guide<'a, P>, i64)>,
    pub(super) table: T,
    pub(super) account: Account<P::State>,
    slack: Cost,
    max_g: Cost,
    records: bool,
}

impl<'a, P: Problem, T: Table<P::State, P::Link>> Scribe<'a, P, T> {
    pub(super) fn new(quest: &'a Quest<'a, P>, heading: Heading, table: T) -> Self {
        Self {
            quest,
            guide: quest.guide(heading),
            averaged_with: None,
            max_g: match quest.plan.scale.encoding {
                Encoding::Ticks => table.max_g(),
                floats => floats.max_g(),
            },
            table,
            account: Account::default(),
            slack: quest.plan.buckets().slack(),
            records: quest.plan.record_expansions,
        }
    }

    pub(super) fn forward(quest: &'a Quest<'a, P>, table: T) -> Self {
        Self::new(quest, Heading::Forward, table)
    }

    /// Its estimate is half of this way's less the other way's. The forward half is rounded down
    /// and the backward half up, so that the two cancel at every state.
    pub(super) fn averaged(quest: &'a Quest<'a, P>, heading: Heading, table: T) -> Self {
        let other = heading.ends((quest.backward, 0), (quest.forward, 1)).0;
        Self {
            averaged_with: Some(other),
            ..Self::new(quest, heading, table)
        }
    }

    /// Labels a state, and returns its entry unless as cheap a way is known.
    #[inline(always)]
    pub(super) fn relax(
        &mut self,
        state: P::State,
        g: Cost,
        link: P::Link,
    ) -> Option<Keyed<P::State>> {
        self.relax_in(self.guide.problem, state, g, link)
    }

    /// As `relax`, for a caller that has this scribe's problem at hand.
    #[inline(always)]
    pub(super) fn relax_in(
        &mut self,
        problem: &P,
        state: P::State,
        g: Cost,
        link: P::Link,
    ) -> Option<Keyed<P::State>> {
        let (guide, other) = (
            &Guide {
                problem,
                ..self.guide
            },
            &self.averaged_with,
        );
        let estimate = (self.table).improve(
            &state,
            g,
            link,
            #[inline(always)]
            || estimate(guide, other, &state),
        )?;
        Some(self.enter(state, g, estimate))
    }

    /// As `relax`, with an estimate that has been made elsewhere.
    pub(super) fn relax_with(
        &mut self,
        Successor { g, state, link }: SuccessorOf<P>,
        estimate: Cost,
    ) -> Option<Keyed<P::State>> {
        let estimate = self.table.improve(&state, g, link, || estimate)?;
        Some(self.enter(state, g, estimate))
    }

    /// Labels the starts that `is_mine` accepts, and returns their entries.
    pub(super) fn start(&mut self, is_mine: impl Fn(&P::State) -> bool) -> Vec<Keyed<P::State>> {
        let starts = self.guide.problem.starts().into_iter();
        let mine = starts.filter(|(state, _)| is_mine(state));
        (mine.filter_map(|(state, link)| self.relax(state, 0, link))).collect()
    }

    /// Decides an entry's turn, counts it, and lowers `bound` if it is a goal.
    #[inline(always)]
    pub(super) fn admit(&mut self, keyed: &Keyed<P::State>, bound: &mut Cost) -> Turn {
        self.admit_at(keyed.key, &keyed.entry, bound)
    }

    /// As `admit`, for an entry that came out at `floor`.
    #[inline(always)]
    pub(super) fn admit_at(
        &mut self,
        floor: Cost,
        entry: &Entry<P::State>,
        bound: &mut Cost,
    ) -> Turn {
        let Entry { g, ref state } = *entry;
        if floor + self.slack >= *bound && self.is_beaten(floor, g, state.clone(), *bound) {
            return Turn::Skip;
        }
        let visit = self.table.close(state, g);
        if visit == Visit::Stale {
            return Turn::Skip;
        }
        self.count(visit, entry, bound)
    }

    /// The rest of `admit`, for an entry whose state has been closed.
    #[inline(always)]
    pub(super) fn count(
        &mut self,
        visit: Visit,
        entry: &Entry<P::State>,
        bound: &mut Cost,
    ) -> Turn {
        self.account.stats.expanded += 1;
        if visit == Visit::Again {
            std::hint::cold_path();
            self.account.stats.reexpanded += 1;
        }
        if self.records {
            self.record(entry.state.clone());
        }
        if self.guide.problem.is_goal(&entry.state) {
            self.quest.best.offer(entry.g, entry.state.clone());
            *bound = entry.g.min(*bound);
            Turn::Goal
        } else if entry.g > self.max_g {
            self.quest.overflow();
            Turn::Goal
        } else {
            Turn::Expand
        }
    }

    /// Labels an entry's successors, and hands the entries of those that improved to `push`.
    #[inline(always)]
    pub(super) fn expand(&mut self, entry: &Entry<P::State>, push: impl FnMut(Keyed<P::State>)) {
        let problem = self.guide.problem;
        problem.expand(&entry.state, entry.g, &mut Relaxing(self, push));
    }

    pub(super) fn take_account(&mut self) -> Account<P::State> {
        std::mem::take(&mut self.account)
    }

    #[inline(always)]
    fn enter(&mut self, state: P::State, g: Cost, estimate: Cost) -> Keyed<P::State> {
        self.account.stats.queued += 1;
        let key = self.guide.problem.encoding().f(g, estimate);
        let entry = Entry { g, state };
        Keyed { key, entry }
    }

    /// In the bucket that holds the bound, the floor does not tell.
    #[cold]
    fn is_beaten(&self, floor: Cost, g: Cost, state: P::State, bound: Cost) -> bool {
        let h = || estimate(&self.guide, &self.averaged_with, &state);
        floor >= bound || self.guide.problem.encoding().f(g, h()) >= bound
    }

    #[cold]
    fn record(&mut self, state: P::State) {
        self.account.expansions.push(Expansion {
            state,
            worker: 0,
            at: self.quest.control.started.elapsed(),
        });
    }
}

/// An averaged estimate may be negative.
#[inline(always)]
fn estimate<P: Problem>(
    guide: &Guide<P>,
    averaged_with: &Option<(Guide<P>, i64)>,
    state: &P::State,
) -> Cost {
    let own = guide.estimate(state);
    match averaged_with {
        None => own,
        Some((other, rounding)) => {
            let encoding = guide.problem.encoding();
            encoding.half_difference(own, other.estimate_foreign(state), *rounding)
        }
    }
}

struct Relaxing<'s, 'a, P: Problem, T, F>(&'s mut Scribe<'a, P, T>, F);

impl<P, T, F> Visitor<P::State, P::Link> for Relaxing<'_, '_, P, T, F>
where
    P: Problem,
    T: Table<P::State, P::Link>,
    F: FnMut(Keyed<P::State>),
{
    #[inline(always)]
    fn wants(&self, state: &P::State, g: Cost) -> bool {
        self.0.table.may_improve(state, g)
    }

    #[inline(always)]
    fn visit(&mut self, state: P::State, g: Cost, link: P::Link) {
        if let Some(keyed) = self.0.relax(state, g, link) {
            (self.1)(keyed);
        }
    }
}
