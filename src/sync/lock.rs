//! Locks that count their waits and ignore poison.
//!
//! A panic stops the whole search and reaches the caller, so a poisoned lock has nothing to add.

use std::sync::{PoisonError, TryLockError, TryLockResult};
use std::time::Duration;

use super::primitives::sync::{self as raw, MutexGuard, RwLockReadGuard, RwLockWriteGuard};
use super::{MODEL, contention};

/// Takes a lock, counting a wait if the first attempt fails. The models skip that attempt, which
/// would only multiply their schedules.
#[inline]
fn acquire<G>(attempt: impl FnOnce() -> Option<G>, wait: impl FnOnce() -> G) -> G {
    if !MODEL {
        if let Some(guard) = attempt() {
            return guard;
        }
        contention::count_lock_wait();
    }
    wait()
}

/// The guard of a lock that was free, poisoned or not.
#[inline]
fn if_free<G>(attempt: TryLockResult<G>) -> Option<G> {
    match attempt {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}

/// A mutual-exclusion lock.
#[derive(Debug, Default)]
pub struct Mutex<T>(raw::Mutex<T>);

impl<T> Mutex<T> {
    /// Wraps a value.
    pub fn new(value: T) -> Self {
        Self(raw::Mutex::new(value))
    }

    /// Blocks until the lock is free.
    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, T> {
        acquire(
            || self.try_lock(),
            || self.0.lock().unwrap_or_else(PoisonError::into_inner),
        )
    }

    /// Takes the lock only if it is free now.
    #[inline]
    pub fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        if_free(self.0.try_lock())
    }

    /// Unwraps the value.
    pub fn into_inner(self) -> T {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A condition variable for [`Mutex`].
#[derive(Debug, Default)]
pub struct Condvar(raw::Condvar);

impl Condvar {
    /// Makes one that nobody waits on.
    pub fn new() -> Self {
        Self::default()
    }

    /// Releases the lock, sleeps until notified, and takes the lock again. May wake for no reason.
    pub fn wait<'a, T>(&self, guard: MutexGuard<'a, T>) -> MutexGuard<'a, T> {
        self.0.wait(guard).unwrap_or_else(PoisonError::into_inner)
    }

    /// As `wait`, for at most so long.
    pub(crate) fn wait_timeout<'a, T>(
        &self,
        guard: MutexGuard<'a, T>,
        most: Duration,
    ) -> MutexGuard<'a, T> {
        let woken = self.0.wait_timeout(guard, most);
        woken.unwrap_or_else(PoisonError::into_inner).0
    }

    /// Wakes one waiter.
    pub fn notify_one(&self) {
        self.0.notify_one();
    }

    /// Wakes every waiter.
    pub fn notify_all(&self) {
        self.0.notify_all();
    }
}

/// A readers-writers lock.
pub(crate) struct RwLock<T>(raw::RwLock<T>);

impl<T> RwLock<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(raw::RwLock::new(value))
    }

    pub(crate) fn read(&self) -> RwLockReadGuard<'_, T> {
        acquire(
            || if_free(self.0.try_read()),
            || self.0.read().unwrap_or_else(PoisonError::into_inner),
        )
    }

    pub(crate) fn write(&self) -> RwLockWriteGuard<'_, T> {
        acquire(
            || if_free(self.0.try_write()),
            || self.0.write().unwrap_or_else(PoisonError::into_inner),
        )
    }
}
