//! Threads, and the calls by which they wait. Outside a simulation they are the real ones.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::time::picoseconds;
use super::{Rate, Spent, count_waits_as, executor, with, with_turn};

/// A real thread cannot be woken by a simulated one, so it looks again after this time.
const REAL_POLL: Duration = Duration::from_micros(50);

/// Stands in for `std::thread::Builder`.
pub(crate) struct Builder(std::thread::Builder);

impl Builder {
    pub(crate) fn new() -> Self {
        Self(std::thread::Builder::new())
    }

    pub(crate) fn name(self, name: String) -> Self {
        Self(self.0.name(name))
    }

    pub(crate) fn stack_size(self, bytes: usize) -> Self {
        Self(self.0.stack_size(bytes))
    }

    pub(crate) fn spawn<T: Send + 'static>(
        self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> io::Result<JoinHandle<T>> {
        if super::cores().is_none() {
            return self.0.spawn(work).map(JoinHandle::Real);
        }
        let result = Arc::new(Mutex::new(None));
        let slot = Arc::clone(&result);
        executor::spawn(Box::new(move || {
            let ended = catch_unwind(AssertUnwindSafe(work));
            with_turn(|simulation| simulation.hold_turn());
            *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(ended);
            wake(Arc::as_ptr(&slot).addr(), 1);
        }))?;
        Ok(JoinHandle::Simulated(result))
    }
}

/// Stands in for `std::thread::JoinHandle`.
pub(crate) enum JoinHandle<T> {
    Real(std::thread::JoinHandle<T>),
    Simulated(Arc<Mutex<Option<std::thread::Result<T>>>>),
}

impl<T> JoinHandle<T> {
    pub(crate) fn join(self) -> std::thread::Result<T> {
        let slot = match self {
            Self::Real(handle) => return handle.join(),
            Self::Simulated(slot) => slot,
        };
        let result = || slot.lock().unwrap_or_else(PoisonError::into_inner);
        sleep_if(Arc::as_ptr(&slot).addr(), None, || result().is_none());
        let outlived = || Err(Box::new("the thread's simulation has ended") as _);
        result().take().unwrap_or_else(outlived)
    }
}

pub(crate) fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> JoinHandle<T> {
    Builder::new().spawn(work).expect("a thread can start")
}

pub(crate) fn spin_loop() {
    with(|simulation| simulation.wait(Rate::Spin)).unwrap_or_else(std::hint::spin_loop);
}

pub(crate) fn yield_now() {
    let is_core_wanted = with(|simulation| {
        simulation.wait(Rate::SystemCall);
        simulation.scheduler.is_core_wanted()
    });
    match is_core_wanted {
        None => std::thread::yield_now(),
        Some(false) => {}
        Some(true) => {
            with_turn(|simulation| {
                simulation.hold_turn()?;
                // Another core may have taken the queued thread before this one had its turn.
                if simulation.scheduler.is_core_wanted() {
                    let spent = simulation.scheduler.current().waits_as;
                    simulation.scheduler.requeue(spent);
                }
                Some(())
            });
            executor::switch();
        }
    }
}

/// A sleep stands for slow work, so it counts as work.
pub(crate) fn sleep(time: Duration) {
    if super::cores().is_none() {
        return std::thread::sleep(time);
    }
    let before = count_waits_as(Spent::Working);
    sleep_if(0, Some(time), || true);
    count_waits_as(before);
}

/// Linux's futex wait: if `must_wait`, sleeps until [`wake`] is called for the address, or for at
/// most `timeout`. No thread runs between the test and the sleep.
pub(super) fn sleep_if(address: usize, timeout: Option<Duration>, must_wait: impl Fn() -> bool) {
    with(|simulation| simulation.wait(Rate::SystemCall));
    if with_turn(|simulation| simulation.hold_turn()).is_none() {
        std::thread::sleep(REAL_POLL);
    } else if must_wait() {
        with(|simulation| {
            simulation.ledger.sleeps += 1;
            (simulation.scheduler).sleep(address, timeout.map(picoseconds));
        });
        executor::switch();
    }
}

/// Linux's futex wake. It says whether any thread was asleep on the address.
pub(super) fn wake(address: usize, most: usize) -> bool {
    with_turn(|it| it.hold_turn().map(|()| it.scheduler.wake(address, most))) == Some(true)
}
