//! Runs the simulated threads as coroutines, on the real thread that called [`run`].

use std::cell::{Cell, RefCell};
use std::io;
use std::mem::ManuallyDrop;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;
use std::rc::Rc;

use corosensei::stack::{DefaultStack, Stack};
use corosensei::{Coroutine, CoroutineResult, Yielder};

use super::Machine;
use super::scheduler::ThreadId;
use super::simulation::Simulation;
use crate::sync::STACK_BYTES;
use crate::sync::contention::{self, Contention};

/// A simulated thread that has not ended. One that is left over when the run ends is leaked, since
/// the others may still refer to its stack.
struct Suspended {
    coroutine: ManuallyDrop<Coroutine<(), (), ()>>,
    stack: Range<usize>,
    /// Its own counts, while another coroutine has the real thread's.
    contention: Contention,
}

struct Executor {
    simulation: Simulation,
    /// The threads that have been started since the last switch.
    started: Vec<(ThreadId, Suspended)>,
    /// Whether the caller is inside [`uncharged`].
    is_paused: bool,
}

thread_local! {
    // It has no destructor, because the allocator looks at it.
    static EXECUTOR: RefCell<Option<ManuallyDrop<Box<Executor>>>> = const { RefCell::new(None) };
    /// That of the coroutine which is running, if any is.
    static YIELDER: Cell<*const Yielder<(), ()>> = const { Cell::new(ptr::null()) };
}

/// Every simulated thread was asleep, and nothing was left to wake any of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("deadlock: every simulated thread is asleep, and nothing will wake it")]
pub struct Deadlock;

/// Runs `work` as the first thread of a simulated machine. The same machine, seed and work give the
/// same run. A searcher or a traverser must be made and dropped inside `work`, with its threads.
///
/// # Panics
///
/// If `work` does, if it is called inside another `run`, or if there is no memory for a stack.
pub fn run<T: 'static>(
    machine: &Machine,
    seed: u64,
    work: impl FnOnce() -> T + 'static,
) -> Result<T, Deadlock> {
    let result = Rc::new(Cell::new(None));
    let slot = Rc::clone(&result);
    let first = move || slot.set(Some(catch_unwind(AssertUnwindSafe(work))));
    let first = Suspended::new(Box::new(first)).expect("there is memory for a stack");
    let executor = Box::new(Executor {
        simulation: Simulation::new(machine, seed),
        started: vec![(0, first)],
        is_paused: false,
    });
    assert!(EXECUTOR.with_borrow(Option::is_none), "`run` does not nest");
    EXECUTOR.with_borrow_mut(|slot| *slot = Some(ManuallyDrop::new(executor)));
    switch_until_first_ends();
    drop((EXECUTOR.with_borrow_mut(Option::take)).map(ManuallyDrop::into_inner));
    let ended = result.take().ok_or(Deadlock)?;
    Ok(ended.unwrap_or_else(|panic| resume_unwind(panic)))
}

fn switch_until_first_ends() {
    let mut threads = Vec::<Option<Suspended>>::new();
    loop {
        let next = with_executor(|executor| {
            while let Some((id, thread)) = executor.started.pop() {
                threads.resize_with(threads.len().max(id + 1), || None);
                threads[id] = Some(thread);
            }
            executor.simulation.scheduler.next()
        });
        let Some(id) = next.flatten() else { return };
        let thread = threads[id].as_mut().expect("it has not ended");
        let outer = contention::replace(thread.contention);
        let resumed = thread.coroutine.resume(());
        YIELDER.set(ptr::null());
        thread.contention = contention::replace(outer);
        if resumed == CoroutineResult::Return(())
            && let Some(ended) = threads[id].take()
        {
            drop(ManuallyDrop::into_inner(ended.coroutine));
            forget(ended.stack);
            with(|simulation| simulation.scheduler.end());
            if id == 0 {
                return;
            }
        }
    }
}

impl Suspended {
    /// `work` must not unwind.
    fn new(work: Box<dyn FnOnce()>) -> io::Result<Self> {
        let memory = DefaultStack::new(STACK_BYTES)?;
        let stack = memory.limit().get()..memory.base().get();
        let coroutine = Coroutine::with_stack(memory, |yielder: &Yielder<(), ()>, ()| {
            YIELDER.set(yielder);
            work();
            with_turn(|simulation| simulation.hold_turn());
        });
        Ok(Self {
            coroutine: ManuallyDrop::new(coroutine),
            stack,
            contention: Contention::default(),
        })
    }
}

/// Starts a simulated thread. `work` must not unwind.
pub(super) fn spawn(work: Box<dyn FnOnce()>) -> io::Result<()> {
    let thread = Suspended::new(work)?;
    if let Some(id) = with_turn(|it| it.hold_turn().map(|()| it.scheduler.spawn())) {
        with_executor(|executor| executor.started.push((id, thread)));
    }
    Ok(())
}

/// Lets the earliest thread run, which may be the caller.
pub(super) fn switch() {
    let yielder = YIELDER.get();
    // SAFETY: the pointer is null, or the running coroutine has set it to its own yielder, which
    // lives as long as the coroutine. It is cleared whenever a coroutine stops running.
    if let Some(yielder) = unsafe { yielder.as_ref() } {
        yielder.suspend(());
    }
    YIELDER.set(yielder);
}

#[inline]
fn with_executor<R>(step: impl FnOnce(&mut Executor) -> R) -> Option<R> {
    EXECUTOR.with_borrow_mut(|executor| executor.as_mut().map(|executor| step(executor)))
}

/// Takes a step of the simulation that the caller is part of. `None` if there is none.
#[inline]
pub(super) fn with<R>(step: impl FnOnce(&mut Simulation) -> R) -> Option<R> {
    with_executor(|it| (!it.is_paused).then(|| step(&mut it.simulation)))?
}

/// As [`with`], for a step that gives `None` until it is the caller's turn.
#[inline]
pub(super) fn with_turn<R>(mut step: impl FnMut(&mut Simulation) -> Option<R>) -> Option<R> {
    loop {
        match with(&mut step)? {
            Some(done) => return Some(done),
            None => switch(),
        }
    }
}

/// Does work that takes no virtual time. It must not wait for a simulated thread.
#[cfg(feature = "cli")]
pub(crate) fn uncharged<T>(work: impl FnOnce() -> T) -> T {
    let pause = |to| with_executor(|it| std::mem::replace(&mut it.is_paused, to));
    let was_paused = pause(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    pause(was_paused == Some(true));
    result.unwrap_or_else(|panic| resume_unwind(panic))
}

/// Tells the simulation that memory has been freed.
#[inline]
pub(super) fn forget(bytes: Range<usize>) {
    EXECUTOR.with(|executor| {
        // If it is borrowed, the simulation is freeing memory of its own, which has no lines.
        if let Ok(Some(executor)) = executor.try_borrow_mut().as_deref_mut() {
            executor.simulation.directory.forget(bytes);
        }
    });
}
