//! Parked threads that run borrowed closures, so that a kept searcher spawns each thread once.

use std::any::Any;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::{Arc, Mutex, Parker, thread};

type Task<'a> = Box<dyn FnOnce() + Send + 'a>;
type Panic = Box<dyn Any + Send>;

/// Users' closures run on these threads, so each gets as much stack as a main thread.
pub(crate) const STACK_BYTES: usize = if cfg!(starloom_loom) {
    1 << 15
} else {
    8 << 20
};

/// What the pool shares with one of its threads.
struct TaskSlot {
    /// The pool fills `task` and unparks `assigned`. If `task` is empty then, the thread exits.
    task: Mutex<Option<Task<'static>>>,
    assigned: Parker,
    /// The thread fills `panic`, if there was one, and unparks `finished`.
    panic: Mutex<Option<Panic>>,
    finished: Parker,
}

impl TaskSlot {
    fn serve(&self) {
        loop {
            self.assigned.park();
            let Some(task) = self.task.lock().take() else {
                return;
            };
            if let Err(panic) = catch_unwind(AssertUnwindSafe(task)) {
                *self.panic.lock() = Some(panic);
            }
            self.finished.unpark();
        }
    }
}

/// Threads that are started on first use and joined on drop.
#[derive(Default)]
pub struct ThreadPool {
    helpers: Vec<(Arc<TaskSlot>, thread::JoinHandle<()>)>,
}

impl ThreadPool {
    /// Calls `job(index, item)` for all items at once, each on its own thread, the first on the
    /// caller's. Returns when all have ended, and then resumes a panic if any of them had one.
    ///
    /// Fails, having run nothing, if the system refuses a thread.
    pub fn run<T: Send>(
        &mut self,
        items: &mut [T],
        job: impl Fn(usize, &mut T) + Sync,
    ) -> io::Result<()> {
        let Some((first, rest)) = items.split_first_mut() else {
            return Ok(());
        };
        let job = &job;
        let tasks = (1..).zip(rest);
        let tasks = tasks.map(|(index, item)| Box::new(move || job(index, item)) as Task<'_>);
        self.run_tasks(&mut || job(0, first), tasks.collect())
    }

    /// As `run`, but it cannot fail, because the threads have been [spawned](Self::spawn) before.
    pub(crate) fn run_spawned<T: Send>(
        &mut self,
        items: &mut [T],
        job: impl Fn(usize, &mut T) + Sync,
    ) {
        self.run(items, job).expect("no thread has to be started");
    }

    /// How many threads the pool has started.
    pub fn threads_started(&self) -> usize {
        self.helpers.len()
    }

    fn run_tasks(&mut self, own: &mut dyn FnMut(), tasks: Vec<Task<'_>>) -> io::Result<()> {
        self.spawn(tasks.len())?;
        let helpers = &self.helpers[..tasks.len()];
        for ((slot, _), task) in helpers.iter().zip(tasks) {
            // SAFETY: only the lifetime changes. The task is consumed before `finished` is
            // unparked, and this function neither returns nor unwinds until it has waited for that.
            let task = unsafe { std::mem::transmute::<Task<'_>, Task<'static>>(task) };
            *slot.task.lock() = Some(task);
            slot.assigned.unpark();
        }
        let mut panics = Vec::from_iter(catch_unwind(AssertUnwindSafe(own)).err());
        for (slot, _) in helpers {
            slot.finished.park();
            panics.extend(slot.panic.lock().take());
        }
        match panics.into_iter().next() {
            Some(panic) => resume_unwind(panic),
            None => Ok(()),
        }
    }

    /// Starts threads until there are `helpers` of them besides the caller's.
    pub(crate) fn spawn(&mut self, helpers: usize) -> io::Result<()> {
        while self.helpers.len() < helpers {
            let slot = Arc::new(TaskSlot {
                task: Mutex::new(None),
                assigned: Parker::new(helpers + 1),
                panic: Mutex::new(None),
                finished: Parker::new(helpers + 1),
            });
            let theirs = Arc::clone(&slot);
            let handle = thread::Builder::new()
                .name(format!("starloom-{}", self.helpers.len() + 1))
                .stack_size(STACK_BYTES)
                .spawn(move || theirs.serve())?;
            self.helpers.push((slot, handle));
        }
        Ok(())
    }
}

impl Drop for ThreadPool {
    fn drop(&mut self) {
        for (slot, _) in &self.helpers {
            slot.assigned.unpark();
        }
        for (_, handle) in self.helpers.drain(..) {
            // `serve` catches every panic, so there is no failure to report.
            let _ = handle.join();
        }
    }
}
