//! Shows loom a use after free, which it cannot see in plain heap memory.

use std::cell::Cell;

use super::UnsafeCell;

thread_local! {
    // loom runs all the threads of a model on one real thread.
    static FREED: Cell<usize> = const { Cell::new(0) };
}

/// A field whose drop counts as a write, so that loom reports any `touch` that races with it.
pub struct Witness(UnsafeCell<()>);

impl Witness {
    pub(crate) fn new() -> Self {
        let cell = UnsafeCell::new(());
        // Without an access, loom dates a new cell back to the thread's last fence or atomic.
        cell.with_mut(|_| ());
        Self(cell)
    }

    pub(crate) fn touch(&self) {
        self.0.with(|_| ());
    }

    /// How many witnesses this model's executions have dropped so far.
    pub fn freed() -> usize {
        FREED.get()
    }
}

impl Drop for Witness {
    fn drop(&mut self) {
        self.0.with_mut(|_| ());
        FREED.set(FREED.get() + 1);
    }
}
