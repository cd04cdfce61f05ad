//! Locks that count their waits and ignore poison.
//!
//! A panic stops the whole search and reaches the caller, so a poisoned lock has nothing to add.

use std::sync::PoisonError;

use super::runtime::sync::{self as raw, MutexGuard, RwLockReadGuard, RwLockWriteGuard};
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
        self.0.try_lock().ok()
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
            || self.0.try_read().ok(),
            || self.0.read().unwrap_or_else(PoisonError::into_inner),
        )
    }

    pub(crate) fn write(&self) -> RwLockWriteGuard<'_, T> {
        acquire(
            || self.0.try_write().ok(),
            || self.0.write().unwrap_or_else(PoisonError::into_inner),
        )
    }
}
