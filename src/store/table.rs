//! What engines ask of a table of best costs.

use crate::cost::{Cost, MAX_COST};

/// A state's *label*: the cheapest way to it that is known.
#[derive(Clone, Debug)]
pub(crate) struct Label<L> {
    pub(crate) g: Cost,
    /// What the problem needs to find the state's parent.
    pub(crate) parent: L,
    /// Whether the state has been expanded, at this cost or a higher one.
    pub(crate) closed: bool,
}

impl<L> Label<L> {
    pub(crate) fn close(&mut self, g: Cost) -> Closing {
        if self.g < g {
            Closing::Stale
        } else if std::mem::replace(&mut self.closed, true) {
            Closing::Again
        } else {
            Closing::First
        }
    }
}

/// The result of closing a state that was popped from an open list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Closing {
    /// A cheaper way to its state is known.
    Stale,
    First,
    Again,
}

/// One worker's handle on a table of labels, for states `S` with parents `L`.
pub(crate) trait LabelTable<S, L>: Send {
    /// False only if `improve` would fail. It may be asked about another worker's state.
    fn may_improve(&self, _state: &S, _g: Cost) -> bool {
        true
    }

    /// True only if `close` would find the entry stale.
    fn is_stale(&self, _state: &S, _g: Cost) -> bool {
        false
    }

    /// Records a way to the state and returns the state's estimate, or `None` if a way as cheap is
    /// known. A table that has room for the estimate keeps it, and calls `estimate` only once.
    fn improve(
        &mut self,
        state: &S,
        g: Cost,
        parent: L,
        estimate: impl FnOnce() -> Cost,
    ) -> Option<Cost>;

    /// Marks the state as expanded, unless the entry is stale.
    fn close(&mut self, state: &S, g: Cost) -> Closing;

    fn label(&self, state: &S) -> Option<Label<L>>;

    fn prefetch(&self, _state: &S) {}

    /// The greatest g of a state whose successors' labels still fit in the table.
    fn max_g(&self) -> Cost {
        MAX_COST
    }

    /// This handle's share of the memory.
    fn bytes(&self) -> usize;
}

/// What a table needs to know beforehand, where states are numbered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TableLayout {
    pub(crate) nodes: usize,
    /// One more than the greatest value of a label's `parent`.
    pub(crate) parents: u64,
    pub(crate) max_arc: Cost,
}

/// Who may write a state's label in a shared table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Writers {
    ItsOwner,
    Anyone,
}

/// The memory behind tables, which a searcher keeps between queries. Each method empties it.
pub(crate) trait Store<S, L>: Default + Send + 'static {
    /// Holds the states that one worker owns.
    type Private<'s>: LabelTable<S, L>;
    /// Holds all states, for all to see.
    type Shared<'s>: LabelTable<S, L> + Clone;

    fn private(&mut self, layout: TableLayout, workers: usize) -> Vec<Self::Private<'_>>;

    /// A handle to be cloned for each of `workers`.
    fn shared(&mut self, layout: TableLayout, workers: usize, writers: Writers)
    -> Self::Shared<'_>;
}
