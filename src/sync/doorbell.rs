//! How a thread with nothing to do waits: spin, yield, then sleep until somebody rings.

use std::time::Duration;

use super::atomic::{AtomicU32, Ordering};
use super::{Condvar, MODEL, Mutex, cores, hint, thread};

const SILENT: u32 = 0;
const RUNG: u32 = 1;
const ASLEEP: u32 = 2;

/// About a microsecond of spinning, which a neighbour on another core usually needs.
const SPINS: u32 = 48;
/// Yielding lets a descheduled neighbour run, at far less cost than a sleep and a wake-up.
const YIELDS: u32 = 2000;
/// How long a sleeper that may give up sleeps before it asks whether to.
const NAP: Duration = Duration::from_millis(20);

/// A wake-up call for one thread, its owner. A ring is remembered until it is answered, so it
/// cannot be lost, and what the ringer did before it is visible to the owner afterwards.
pub(crate) struct Doorbell {
    /// Anyone writes `RUNG`; only the owner writes `SILENT` and `ASLEEP`. Every write is a
    /// read-modify-write, so one answer acquires all the rings before it.
    state: AtomicU32,
    bed: Mutex<()>,
    alarm: Condvar,
    spins: u32,
}

impl Doorbell {
    /// A bell for one of `threads` threads. Spinning only pays while each has a core.
    pub(crate) fn among(threads: usize) -> Self {
        Self {
            state: AtomicU32::new(SILENT),
            bed: Mutex::new(()),
            alarm: Condvar::new(),
            spins: if threads <= cores() { SPINS } else { 0 },
        }
    }

    pub(crate) fn ring(&self) {
        // Release: pairs with the Acquire in `answer` and `sleep`.
        if self.state.swap(RUNG, Ordering::Release) == ASLEEP {
            // The owner holds `bed` from writing ASLEEP until it waits, so it cannot miss this.
            drop(self.bed.lock());
            self.alarm.notify_one();
        }
    }

    /// Consumes a ring, if one has come. It may overlook a recent one; `wait` never does.
    #[inline]
    pub(crate) fn answer(&self) -> bool {
        self.state.load(Ordering::Relaxed) == RUNG
            && self.state.swap(SILENT, Ordering::Acquire) == RUNG
    }

    /// Blocks until there is a ring, and consumes it.
    pub(crate) fn wait(&self) {
        if MODEL || !self.linger() {
            self.sleep(None);
        }
    }

    /// As `wait`, but it returns without a ring once `gives_up`. A model checker has no clock, so
    /// there it never asks.
    pub(crate) fn wait_unless(&self, gives_up: &dyn Fn() -> bool) {
        if MODEL || !self.linger() {
            self.sleep((!MODEL).then_some(gives_up));
        }
    }

    fn linger(&self) -> bool {
        (0..self.spins + YIELDS).any(|attempt| {
            let rung = self.answer();
            match (rung, attempt < self.spins) {
                (true, _) => {}
                (false, true) => hint::spin_loop(),
                (false, false) => thread::yield_now(),
            }
            rung
        })
    }

    fn sleep(&self, gives_up: Option<&dyn Fn() -> bool>) {
        let mut bed = self.bed.lock();
        while self.state.swap(ASLEEP, Ordering::Relaxed) != RUNG {
            bed = match gives_up {
                None => self.alarm.wait(bed),
                Some(gives_up) if gives_up() => return,
                Some(_) => self.alarm.wait_timeout(bed, NAP),
            };
        }
        drop(bed);
        self.state.swap(SILENT, Ordering::Acquire);
    }
}
