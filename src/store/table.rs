//! What engines ask of a table of best costs.

use crate::cost::{Cost, MAX_COST};

/// The best that is known of a state.
#[derive(Clone, Debug)]
pub(crate) struct Label<L> {
    pub(crate) g: Cost,
    /// The way back to the parent.
    pub(crate) link: L,
    /// Whether the state has been expanded, at this cost or a higher one.
    pub(crate) closed: bool,
}

impl<L> Label<L> {
    pub(crate) fn close(&mut self, g: Cost) -> Visit {
        if self.g < g {
            Visit::Stale
        } else if std::mem::replace(&mut self.closed, true) {
            Visit::Again
        } else {
            Visit::First
        }
    }
}

/// What an entry from an open list turns out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Visit {
    /// A cheaper way to its state is known.
    Stale,
    First,
    Again,
}

/// One worker's handle on a table of states `S` with links `L`.
pub(crate) trait Table<S, L>: Send {
    /// False only if `improve` would fail. It may be asked about another worker's state.
    #[inline(always)]
    fn may_improve(&self, _state: &S, _g: Cost) -> bool {
        true
    }

    /// True only if `close` would find the entry stale.
    #[inline(always)]
    fn is_stale(&self, _state: &S, _g: Cost) -> bool {
        false
    }

    /// Records a way to the state, unless one as cheap is known, and returns the state's estimate.
    /// A table that has room keeps the estimate, and asks for it only once.
    fn improve(
        &mut self,
        state: &S,
        g: Cost,
        link: L,
        estimate: impl FnOnce() -> Cost,
    ) -> Option<Cost>;

    /// Marks the state as expanded, unless the entry is stale.
    fn close(&mut self, state: &S, g: Cost) -> Visit;

    fn label(&self, state: &S) -> Option<Label<L>>;

    #[inline(always)]
    fn prefetch(&self, _state: &S) {}

    /// The greatest g whose successors it can hold.
    fn max_g(&self) -> Cost {
        MAX_COST
    }

    /// This handle's share of the memory.
    fn bytes(&self) -> usize;
}

/// What a table needs to know beforehand, where states are numbered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Layout {
    pub(crate) nodes: usize,
    /// One more than the greatest link.
    pub(crate) links: u64,
    pub(crate) max_arc: Cost,
}

/// Who may write a state's label in a shared table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Writers {
    ItsOwner,
    Anyone,
}

/// The memory behind tables, which a searcher keeps between queries. Each call empties it.
pub(crate) trait Store<S, L>: Default + Send + 'static {
    /// Holds the states that one worker owns.
    type Private<'s>: Table<S, L>;
    /// Holds all states, for all to see.
    type Shared<'s>: Table<S, L> + Clone;

    fn private(&mut self, layout: Layout, workers: usize) -> Vec<Self::Private<'_>>;

    /// A handle to be cloned for each of `workers`.
    fn shared(&mut self, layout: Layout, workers: usize, writers: Writers) -> Self::Shared<'_>;
}
