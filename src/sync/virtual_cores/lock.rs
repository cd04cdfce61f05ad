//! The locks of [`sync`](crate::sync), in virtual time.
//!
//! They behave like the standard library's on Linux: one word, which a waiter watches for a while
//! before it sleeps in the kernel, and no fairness. The word is a real atomic with real orderings, so
//! they also exclude real threads.

use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::panic::Location;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU32};
use std::time::Duration;

use super::thread::{sleep_if, spin_loop, wake};
use super::{Access, Site, Spent, count_waits_as, touch_bytes, touch_word, with};
use crate::sync::contention;

/// How often a waiter looks at the word before it sleeps.
const SPINS: u32 = 100;

/// A lock's state. Each access is charged to the place that takes the lock.
#[derive(Debug, Default)]
struct LockWord(AtomicU32);

impl LockWord {
    fn address(&self) -> usize {
        self.0.as_ptr().addr()
    }

    fn charged(&self, access: Access, site: Site) -> &AtomicU32 {
        touch_word(access, self.address(), site);
        &self.0
    }

    fn change(&self, from: u32, to: u32, site: Site) -> bool {
        let word = self.charged(Access::Update, site);
        word.compare_exchange(from, to, Acquire, Relaxed).is_ok()
    }

    /// Spins for a while, as long as the state is `worth_it`, and returns the last state.
    fn spin_while(&self, worth_it: impl Fn(u32) -> bool, site: Site) -> u32 {
        let mut state = self.charged(Access::Read, site).load(Relaxed);
        for _ in 0..SPINS {
            if !worth_it(state) {
                break;
            }
            spin_loop();
            state = self.charged(Access::Read, site).load(Relaxed);
        }
        state
    }

    fn sleep_at(&self, state: u32, queue: usize, timeout: Option<Duration>) {
        let is_unchanged = || self.0.load(Relaxed) == state;
        sleep_if(self.address() + queue, timeout, is_unchanged);
    }
}

/// Counts a wait for a lock, and its time.
fn wait_for_lock(wait: impl FnOnce()) {
    contention::count_lock_wait();
    let before = count_waits_as(Spent::LockWaits);
    wait();
    count_waits_as(before);
}

/// The value behind a lock.
#[derive(Debug, Default)]
struct Guarded<T>(UnsafeCell<T>);

impl<T> Guarded<T> {
    /// Charges a writer for the value's own lines. If the value owns memory, as a queue does, the
    /// simulation cannot see which part is used, and charges one line whenever the core changes.
    fn charge_writer(&self, last_core: &AtomicU8, site: Site) {
        touch_bytes(Access::Store, self.0.get().addr(), size_of::<T>(), site);
        if std::mem::needs_drop::<T>() {
            with(|simulation| {
                // It holds the core's number plus one, and zero before the first use.
                let core = simulation.scheduler.current().core as u8 + 1;
                let last = last_core.swap(core, Relaxed);
                if last != 0 && last != core {
                    simulation.transfer_from(usize::from(last - 1), site);
                }
            });
        }
    }
}

const FREE: u32 = 0;
const LOCKED: u32 = 1;
const LOCKED_WITH_SLEEPERS: u32 = 2;

/// A mutual-exclusion lock.
#[derive(Debug, Default)]
#[repr(C)]
pub struct Mutex<T> {
    word: LockWord,
    last_core: AtomicU8,
    value: Guarded<T>,
}

// SAFETY: only the holder of the one guard reaches the value.
unsafe impl<T: Send> Sync for Mutex<T> {}
impl<T> std::panic::RefUnwindSafe for Mutex<T> {}

/// Holds a [`Mutex`] until it is dropped.
#[derive(Debug)]
pub struct MutexGuard<'a, T> {
    mutex: &'a Mutex<T>,
    site: Site,
    /// The guard may be shared between threads only if the value may.
    lends: std::marker::PhantomData<&'a mut T>,
}

impl<T> Mutex<T> {
    /// Wraps a value.
    pub fn new(value: T) -> Self {
        Self {
            word: LockWord::default(),
            last_core: AtomicU8::new(0),
            value: Guarded(UnsafeCell::new(value)),
        }
    }

    /// Blocks until the lock is free.
    #[track_caller]
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.lock_at(Location::caller())
    }

    /// Takes the lock only if it is free now.
    #[track_caller]
    pub fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        let site = Location::caller();
        (self.word.change(FREE, LOCKED, site)).then(|| self.guard(site))
    }

    /// Unwraps the value.
    pub fn into_inner(self) -> T {
        self.value.0.into_inner()
    }

    fn lock_at(&self, site: Site) -> MutexGuard<'_, T> {
        if !self.word.change(FREE, LOCKED, site) {
            wait_for_lock(|| wait_for_mutex(&self.word, site));
        }
        self.guard(site)
    }

    fn guard(&self, site: Site) -> MutexGuard<'_, T> {
        self.value.charge_writer(&self.last_core, site);
        MutexGuard {
            mutex: self,
            site,
            lends: std::marker::PhantomData,
        }
    }
}

fn wait_for_mutex(word: &LockWord, site: Site) {
    // The ordinary build has only tried the lock so far, and now makes its real attempt.
    if word.change(FREE, LOCKED, site) {
        return;
    }
    let mut state = word.spin_while(|state| state == LOCKED, site);
    if state == FREE && word.change(FREE, LOCKED, site) {
        return;
    }
    while state == LOCKED_WITH_SLEEPERS
        || (word.charged(Access::Update, site)).swap(LOCKED_WITH_SLEEPERS, Acquire) != FREE
    {
        word.sleep_at(LOCKED_WITH_SLEEPERS, 0, None);
        state = word.spin_while(|state| state == LOCKED, site);
    }
}

impl<T> Drop for MutexGuard<'_, T> {
    fn drop(&mut self) {
        let word = &self.mutex.word;
        // Release: pairs with the Acquire of whoever takes the lock next.
        if word.charged(Access::Update, self.site).swap(FREE, Release) == LOCKED_WITH_SLEEPERS {
            wake(word.address(), 1);
        }
    }
}

impl<T> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the guard holds the lock.
        unsafe { &*self.mutex.value.0.get() }
    }
}

impl<T> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: the guard holds the lock.
        unsafe { &mut *self.mutex.value.0.get() }
    }
}

/// A condition variable for [`Mutex`]. Its word counts the notifications.
#[derive(Debug, Default)]
pub struct Condvar(LockWord);

impl Condvar {
    /// Makes one that nobody waits on.
    pub fn new() -> Self {
        Self::default()
    }

    /// Releases the lock, sleeps until notified, and takes the lock again. May wake for no reason.
    pub fn wait<'a, T>(&self, guard: MutexGuard<'a, T>) -> MutexGuard<'a, T> {
        self.sleep(guard, None)
    }

    /// As `wait`, for at most so long.
    pub(crate) fn wait_timeout<'a, T>(
        &self,
        guard: MutexGuard<'a, T>,
        most: Duration,
    ) -> MutexGuard<'a, T> {
        self.sleep(guard, Some(most))
    }

    /// Wakes one waiter.
    #[track_caller]
    pub fn notify_one(&self) {
        self.notify(1, Location::caller());
    }

    /// Wakes every waiter.
    #[track_caller]
    pub fn notify_all(&self) {
        self.notify(usize::MAX, Location::caller());
    }

    fn sleep<'a, T>(&self, guard: MutexGuard<'a, T>, most: Option<Duration>) -> MutexGuard<'a, T> {
        let MutexGuard { mutex, site, .. } = guard;
        let notifications = self.0.charged(Access::Load, site).load(Relaxed);
        drop(guard);
        self.0.sleep_at(notifications, 0, most);
        mutex.lock_at(site)
    }

    fn notify(&self, most: usize, site: Site) {
        self.0.charged(Access::Update, site).fetch_add(1, Relaxed);
        wake(self.0.address(), most);
    }
}

/// What a holder of a [`RwLock`] adds to its word.
const READER: u32 = 1;
const WRITER: u32 = 1 << 29;
const READERS_ASLEEP: u32 = 1 << 30;
const WRITERS_ASLEEP: u32 = 1 << 31;
const ASLEEP: u32 = READERS_ASLEEP | WRITERS_ASLEEP;
/// Readers and writers sleep in separate queues.
const READERS_QUEUE: usize = 0;
const WRITERS_QUEUE: usize = 1;

/// A readers-writers lock. A reader does not pass a thread that sleeps, and writers are woken first.
#[repr(C)]
pub(crate) struct RwLock<T> {
    word: LockWord,
    last_core: AtomicU8,
    value: Guarded<T>,
}

// SAFETY: the value is reached by one writer, or by readers that only share it.
unsafe impl<T: Send + Sync> Sync for RwLock<T> {}

/// Holds a [`RwLock`] as a `READER` or as the `WRITER`.
pub(crate) struct RwLockGuard<'a, T, const HOLDER: u32>(&'a RwLock<T>, Site);

impl<T> RwLock<T> {
    pub(crate) fn new(value: T) -> Self {
        Self {
            word: LockWord::default(),
            last_core: AtomicU8::new(0),
            value: Guarded(UnsafeCell::new(value)),
        }
    }

    #[track_caller]
    pub(crate) fn read(&self) -> RwLockGuard<'_, T, READER> {
        let site = Location::caller();
        acquire(&self.word, READER, site);
        touch_bytes(
            Access::Read,
            self.value.0.get().addr(),
            size_of::<T>(),
            site,
        );
        RwLockGuard(self, site)
    }

    #[track_caller]
    pub(crate) fn write(&self) -> RwLockGuard<'_, T, WRITER> {
        let site = Location::caller();
        acquire(&self.word, WRITER, site);
        self.value.charge_writer(&self.last_core, site);
        RwLockGuard(self, site)
    }
}

fn acquire(word: &LockWord, holder: u32, site: Site) {
    let (obstacles, asleep, queue) = match holder {
        READER => (WRITER | ASLEEP, READERS_ASLEEP, READERS_QUEUE),
        _ => (!ASLEEP, WRITERS_ASLEEP, WRITERS_QUEUE),
    };
    let state = word.charged(Access::Read, site).load(Relaxed);
    if state & obstacles == 0 && word.change(state, state + holder, site) {
        return;
    }
    wait_for_lock(|| {
        // A writer that has slept does not know whether others still do, so it says that they do.
        let mut others = 0;
        loop {
            let state = word.spin_while(|it| it & obstacles != 0 && it & ASLEEP == 0, site);
            if state & obstacles == 0 {
                if word.change(state, (state + holder) | others, site) {
                    return;
                }
            } else if state & asleep != 0 || word.change(state, state | asleep, site) {
                word.sleep_at(state | asleep, queue, None);
                others = asleep & WRITERS_ASLEEP;
            }
        }
    });
}

impl<T, const HOLDER: u32> Drop for RwLockGuard<'_, T, HOLDER> {
    fn drop(&mut self) {
        let (word, site) = (&self.0.word, self.1);
        // Release: pairs with the Acquire in `LockWord::change`.
        let state = word
            .charged(Access::Update, site)
            .fetch_sub(HOLDER, Release)
            - HOLDER;
        let clear =
            |bit: u32| word.charged(Access::Update, site).fetch_and(!bit, Relaxed) & bit != 0;
        if state != FREE
            && state & !ASLEEP == 0
            && !(clear(WRITERS_ASLEEP) && wake(word.address() + WRITERS_QUEUE, 1))
            && clear(READERS_ASLEEP)
        {
            wake(word.address() + READERS_QUEUE, usize::MAX);
        }
    }
}

impl<T, const HOLDER: u32> Deref for RwLockGuard<'_, T, HOLDER> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: no other thread holds the lock as its writer.
        unsafe { &*self.0.value.0.get() }
    }
}

impl<T> DerefMut for RwLockGuard<'_, T, WRITER> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: no other thread holds the lock.
        unsafe { &mut *self.0.value.0.get() }
    }
}
