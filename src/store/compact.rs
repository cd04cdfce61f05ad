//! One owner's share of a table for numbered states.
//!
//! An array indexed by state would be resident as a whole, since every page holds states of every
//! owner. Here an owner's states get consecutive slots, assigned on first use for 64 state numbers
//! at a time. The index costs a quarter of a byte for each state, against eight bytes for a label.

use std::any::Any;

use super::private_map::Storable;
use super::table::{Closing, Label, LabelTable};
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

/// Converts between a numbered state and `u32`, which the engines do not know to be one type. The
/// check is compiled away.
#[inline(always)]
fn cast<A: 'static, B: Storable>(value: &A) -> B {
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

    /// Whether the state has a slot, and that slot. If it has none, the slot is some valid other
    /// one.
    #[inline(always)]
    fn slot<S: Storable>(&self, state: &S) -> (bool, S) {
        let number: u32 = cast(state);
        let ([mine, first], bit) = (self.index[number as usize / 64], 1 << (number % 64));
        let slot = first as u32 + (mine & (bit - 1)).count_ones();
        (mine & bit != 0, cast(&slot))
    }

    /// Gives slots to this state and to the owner's other states among the same 64 numbers.
    #[cold]
    fn assign_slots<S: Storable>(&mut self, state: &S) -> S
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

impl<S: Storable, L, T: LabelTable<S, L>, F: Fn(&S) -> bool + Send> LabelTable<S, L>
    for Compact<T, F>
{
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
    fn improve(&mut self, state: &S, g: Cost, parent: L, h: impl FnOnce() -> Cost) -> Option<Cost> {
        let slot = match self.slot(state) {
            (true, slot) => slot,
            (false, _) => self.assign_slots(state),
        };
        self.table.improve(&slot, g, parent, h)
    }

    #[inline(always)]
    fn close(&mut self, state: &S, g: Cost) -> Closing {
        self.table.close(&self.slot(state).1, g)
    }

    fn label(&self, state: &S) -> Option<Label<L>> {
        let (has_slot, slot) = self.slot(state);
        self.table.label(&slot).filter(|_| has_slot)
    }

    #[inline(always)]
    fn prefetch(&self, state: &S) {
        // A prefetch may be given a number that is out of range.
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
