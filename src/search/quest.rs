//! What an engine is given, and what it gives back.

use std::time::Duration;

use super::Phase;
use super::guide::Guide;
use super::path::Path;
use super::plan::Plan;
use super::scribe::Account;
use crate::cost::Cost;
use crate::incumbent::Best;
use crate::space::problem::{Heading, Problem};
use crate::store::open::{Buckets, Open};
use crate::store::table::Store;
use crate::sync::atomic::{AtomicBool, Ordering};
use crate::team::{Control, Record};

pub(super) type Private<'s, P> =
    <<P as Problem>::Store as Store<<P as Problem>::State, <P as Problem>::Link>>::Private<'s>;
pub(super) type Shared<'s, P> =
    <<P as Problem>::Store as Store<<P as Problem>::State, <P as Problem>::Link>>::Shared<'s>;

/// One run of an engine, as all its workers see it.
#[repr(align(128))]
pub(super) struct Quest<'a, P: Problem> {
    pub(super) plan: &'a Plan,
    pub(super) control: &'a Control,
    pub(super) forward: Guide<'a, P>,
    /// The forward one again, unless the plan needs both ways.
    pub(super) backward: Guide<'a, P>,
    pub(super) best: Best<P::State>,
    /// Whether a table with room for greater costs stands by, on which the search can start again.
    pub(super) can_restart: bool,
    /// A state was left unexpanded because its g outgrew the table. Relaxed: it is read after the
    /// workers have been joined.
    pub(super) overflowed: AtomicBool,
}

impl<'a, P: Problem> Quest<'a, P> {
    pub(super) fn guide(&self, heading: Heading) -> Guide<'a, P> {
        heading.ends(self.forward, self.backward).0
    }

    /// The cost to beat. Workers read it once a slice, which is when a failed space ends the run.
    pub(super) fn bound(&self) -> Cost {
        if self.forward.problem.has_failed() {
            self.control.stop();
        }
        self.best.bound()
    }

    /// With no table to turn to, the search goes on: a worker may merely have run ahead, and a path
    /// that costs less than that state does not depend on it.
    #[cold]
    pub(super) fn overflow(&self) {
        self.overflowed.store(true, Ordering::Relaxed);
        if self.can_restart {
            self.control.stop();
        }
    }
}

/// What a searcher keeps between queries of one kind.
pub(super) struct Memory<S, T> {
    /// For each direction.
    pub(super) stores: [T; 2],
    pub(super) lists: Lists<S>,
}

pub(super) type MemoryOf<P> = Memory<<P as Problem>::State, <P as Problem>::Store>;

impl<S, T: Default> Default for Memory<S, T> {
    fn default() -> Self {
        Self {
            stores: Default::default(),
            lists: Lists(Vec::new()),
        }
    }
}

pub(super) struct Lists<S>(Vec<Open<S>>);

impl<S> Lists<S> {
    pub(super) fn emptied(&mut self, count: usize, buckets: Buckets) -> &mut [Open<S>] {
        if self.0.len() < count {
            self.0.resize_with(count, Open::default);
        }
        let lists = &mut self.0[..count];
        lists.iter_mut().for_each(|list| list.reset(buckets));
        lists
    }
}

/// What an engine found.
pub(super) struct Report<S> {
    /// To the incumbent; empty if there is none.
    pub(super) path: Path<S>,
    /// No path that is still to be found has a lower key.
    pub(super) floor: Cost,
    /// One for each worker.
    pub(super) accounts: Vec<Account<S>>,
    pub(super) record: Record,
    pub(super) phases: Vec<(Phase, Duration)>,
}

impl<S> Report<S> {
    /// Of so many workers that had nothing to do.
    pub(super) fn of_nothing(workers: usize) -> Self {
        let accounts = (0..workers).map(|_| Account::default());
        Self::new(Vec::new().into(), [], accounts, Record::new(Vec::new()))
    }

    /// `floors` are those of the open lists; batches still under way are counted here.
    pub(super) fn new(
        path: Path<S>,
        floors: impl IntoIterator<Item = Cost>,
        accounts: impl IntoIterator<Item = Account<S>>,
        record: Record,
    ) -> Self {
        Self {
            path,
            floor: floors.into_iter().fold(record.undelivered, Cost::min),
            accounts: accounts.into_iter().collect(),
            record,
            phases: Vec::new(),
        }
    }
}
