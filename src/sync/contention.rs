//! Per-thread counts of lock waits, lost CAS races and offers to the incumbent.
//! Only slow paths touch them.

use std::cell::Cell;

thread_local! {
    static LOCK_WAITS: Cell<u64> = const { Cell::new(0) };
    static CAS_RETRIES: Cell<u64> = const { Cell::new(0) };
    static OFFERS: Cell<u64> = const { Cell::new(0) };
}

#[cold]
pub(crate) fn count_offer() {
    OFFERS.set(OFFERS.get() + 1);
}

#[cold]
pub(crate) fn count_lock_wait() {
    LOCK_WAITS.set(LOCK_WAITS.get() + 1);
}

#[cold]
pub(crate) fn count_cas_retry() {
    CAS_RETRIES.set(CAS_RETRIES.get() + 1);
}

/// What one thread has counted.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Contention {
    pub(crate) lock_waits: u64,
    pub(crate) cas_retries: u64,
    pub(crate) offers: u64,
}

/// Returns this thread's counts and starts them again from zero.
pub(crate) fn take() -> Contention {
    Contention {
        lock_waits: LOCK_WAITS.take(),
        cas_retries: CAS_RETRIES.take(),
        offers: OFFERS.take(),
    }
}

/// Exchanges this thread's counts for others. Virtual threads all run on one real one.
#[cfg(starloom_virtual)]
#[inline]
pub(super) fn replace(counts: Contention) -> Contention {
    Contention {
        lock_waits: LOCK_WAITS.replace(counts.lock_waits),
        cas_retries: CAS_RETRIES.replace(counts.cas_retries),
        offers: OFFERS.replace(counts.offers),
    }
}
