//! One owner's share of a table for numbered states.
//!
//! An array for all states would be resident as a whole, since every page holds some of each
//! owner's. Here an owner's states get consecutive slots, 64 numbers at a time and on first use.
//! The index costs a quarter of a byte for each state, against eight bytes for a label.

use std::any::Any;

use super::hashed::Key;
use super::table::{Label, Table, Visit};
use crate::cost::Cost;

pub(crate) struct Compact<T, F> {
    /// Holds labels by slot, and has at least one slot more than there are states.
    table: T,
    is_mine: F,
    /// For each 64 numbers: a bit for each that is this owner's, and the slot of the first.
    index: Vec<[u64; 2]>,
    slots: u64,
    states: usize,
}

/// The engines do not know that a state with a layout is a `u32`. The check is compiled away.
#[inline(always)]
fn cast<A: 'static, B: Key>(value: &A) -> B {
    let same = (value as &dyn Any).downcast_ref::<B>();
    same.expect("only numbered states have a layout").clone()
}

impl<T, F> Compact<T, F> {
    /// `is_mine` may be asked about any number below `states`.
    pub(crate) fn new(table: T, states: usize, is_mine: F) -> Self {
        let index = vec![[0; 2]; states.div_ceil(64)];
        Self {
            table,
            is_mine,
            index,
            slots: 0,
            states,
        }
    }

    /// Whether the state has a slot, and that or else some other.
    #[inline(always)]
    fn slot<S: Key>(&self, state: &S) -> (bool, S) {
        let number: u32 = cast(state);
        let ([mine, first], bit) = (self.index[number as usize / 64], 1 << (number % 64));
        let slot = first as u32 + (mine & (bit - 1)).count_ones();
        (mine & bit != 0, cast(&slot))
    }

    /// Gives slots to one of this owner's states and to its others nearby.
    #[cold]
    fn admit<S: Key>(&mut self, state: &S) -> S
    where
        F: Fn(&S) -> bool,
    {
        let word = cast::<S, u32>(state) as usize / 64;
        let numbers = word * 64..self.states.min(word * 64 + 64);
        let mine = numbers.filter(|&number| (self.is_mine)(&cast(&(number as u32))));
        let mine = mine.fold(0_u64, |bits, number| bits | 1 << (number % 64));
        self.index[word] = [mine, self.slots];
        self.slots += u64::from(mine.count_ones());
        self.slot(state).1
    }
}

impl<S: Key, L, T: Table<S, L>, F: Fn(&S) -> bool + Send> Table<S, L> for Compact<T, F> {
    #[inline(always)]
    fn may_improve(&self, state: &S, g: Cost) -> bool {
        let (has_slot, slot) = self.slot(state);
        !has_slot | self.table.may_improve(&slot, g)
    }

    #[inline(always)]
    fn is_stale(&self, state: &S, g: Cost) -> bool {
        self.table.is_stale(&self.slot(state).1, g)
    }

    #[inline(always)]
    fn improve(&mut self, state: &S, g: Cost, link: L, h: impl FnOnce() -> Cost) -> Option<Cost> {
        let slot = match self.slot(state) {
            (true, slot) => slot,
            (false, _) => self.admit(state),
        };
        self.table.improve(&slot, g, link, h)
    }

    #[inline(always)]
    fn close(&mut self, state: &S, g: Cost) -> Visit {
        self.table.close(&self.slot(state).1, g)
    }

    fn label(&self, state: &S) -> Option<Label<L>> {
        let (has_slot, slot) = self.slot(state);
        self.table.label(&slot).filter(|_| has_slot)
    }

    #[inline(always)]
    fn prefetch(&self, state: &S) {
        // A hint may name any number.
        if (cast::<S, u32>(state) as usize) < self.states {
            self.table.prefetch(&self.slot(state).1);
        }
    }

    fn max_g(&self) -> Cost {
        self.table.max_g()
    }

    fn bytes(&self) -> usize {
        let used = self.table.bytes() / (self.states + 1) * self.slots as usize;
        used + size_of_val(&*self.index)
    }
}
