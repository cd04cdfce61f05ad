//! How a thread with nothing to do waits: it spins, yields, and then sleeps until it is unparked.

use std::time::Duration;

use super::atomic::{AtomicU32, Ordering};
use super::{Condvar, MODEL, Mutex, cores, hint, thread};

const EMPTY: u32 = 0;
const NOTIFIED: u32 = 1;
const PARKED: u32 = 2;

/// About a microsecond of spinning, which is what a thread on another core usually needs.
const SPINS: u32 = 48;
/// Yielding lets a descheduled thread run, at far less cost than a sleep and a wake-up.
const YIELDS: u32 = 2000;
/// How long `park_unless` sleeps between two calls of its condition.
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Lets one thread, its owner, wait for a *token*. `unpark` leaves the token until the owner takes
/// it, so a wake-up cannot be lost. What a thread did before `unpark` is visible to the owner once
/// it has taken the token.
pub struct Parker {
    /// Anyone writes `NOTIFIED`; only the owner writes `EMPTY` and `PARKED`. Every write is a
    /// read-modify-write, so taking the token acquires all the calls of `unpark` before it.
    state: AtomicU32,
    lock: Mutex<()>,
    condvar: Condvar,
    spins: u32,
}

impl Parker {
    /// A parker for one of `threads` threads. Spinning pays only while each has a core.
    pub fn new(threads: usize) -> Self {
        Self {
            state: AtomicU32::new(EMPTY),
            lock: Mutex::new(()),
            condvar: Condvar::new(),
            spins: if threads <= cores() { SPINS } else { 0 },
        }
    }

    /// Leaves the token, and wakes the owner if it sleeps.
    pub fn unpark(&self) {
        // Release: pairs with the Acquire in `take_token` and `sleep`.
        if self.state.swap(NOTIFIED, Ordering::Release) == PARKED {
            // The owner holds the lock from writing PARKED until it waits, so it cannot miss this.
            drop(self.lock.lock());
            self.condvar.notify_one();
        }
    }

    /// Takes the token if it is there. This may overlook a recent one; `park` never does.
    #[inline]
    pub fn take_token(&self) -> bool {
        self.state.load(Ordering::Relaxed) == NOTIFIED
            && self.state.swap(EMPTY, Ordering::Acquire) == NOTIFIED
    }

    /// Blocks until the token is there, and takes it.
    pub fn park(&self) {
        if MODEL || !self.spin() {
            self.sleep(None);
        }
    }

    /// As `park`, but it returns without the token once `gives_up` is true. A model checker has no
    /// clock, so there `gives_up` is never called.
    pub(crate) fn park_unless(&self, gives_up: &dyn Fn() -> bool) {
        if MODEL || !self.spin() {
            self.sleep((!MODEL).then_some(gives_up));
        }
    }

    /// Spins and then yields for a while, and says whether it took the token.
    fn spin(&self) -> bool {
        (0..self.spins + YIELDS).any(|attempt| {
            let has_token = self.take_token();
            match (has_token, attempt < self.spins) {
                (true, _) => {}
                (false, true) => hint::spin_loop(),
                (false, false) => thread::yield_now(),
            }
            has_token
        })
    }

    fn sleep(&self, gives_up: Option<&dyn Fn() -> bool>) {
        let mut guard = self.lock.lock();
        while self.state.swap(PARKED, Ordering::Relaxed) != NOTIFIED {
            guard = match gives_up {
                None => self.condvar.wait(guard),
                Some(gives_up) if gives_up() => return,
                Some(_) => self.condvar.wait_timeout(guard, POLL_INTERVAL),
            };
        }
        drop(guard);
        self.state.swap(EMPTY, Ordering::Acquire);
    }
}
