//! Parked threads that run borrowed closures, so that a kept searcher spawns each thread once.

use std::any::Any;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::{Arc, Doorbell, Mutex, thread};

type Task<'a> = Box<dyn FnOnce() + Send + 'a>;
type Panic = Box<dyn Any + Send>;

/// Users' closures run on these threads, so they get what a main thread has.
pub(crate) const STACK_BYTES: usize = if cfg!(starloom_loom) {
    1 << 15
} else {
    8 << 20
};

/// Where the pool and one of its threads meet.
struct Desk {
    /// The pool fills `task` and rings `assigned`. A ring with no task dismisses the thread.
    task: Mutex<Option<Task<'static>>>,
    assigned: Doorbell,
    /// The thread fills `panic`, if there was one, and rings `finished`.
    panic: Mutex<Option<Panic>>,
    finished: Doorbell,
}

impl Desk {
    fn serve(&self) {
        loop {
            self.assigned.wait();
            let Some(task) = self.task.lock().take() else {
                return;
            };
            if let Err(panic) = catch_unwind(AssertUnwindSafe(task)) {
                *self.panic.lock() = Some(panic);
            }
            self.finished.ring();
        }
    }
}

/// Threads that are started on first use and joined on drop.
#[derive(Default)]
pub(crate) struct Pool {
    helpers: Vec<(Arc<Desk>, thread::JoinHandle<()>)>,
}

impl Pool {
    /// Calls `job(index, item)` for all items at once, each on its own thread, the first on the
    /// caller's. Returns when all have ended, and then resumes a panic if any of them had one.
    ///
    /// Fails, having run nothing, if the system refuses a thread.
    pub(crate) fn run<T: Send>(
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

    /// As `run`, on threads that have been [hired](Self::hire) before.
    pub(crate) fn run_hired<T: Send>(
        &mut self,
        items: &mut [T],
        job: impl Fn(usize, &mut T) + Sync,
    ) {
        self.run(items, job).expect("no thread has to be started");
    }

    /// How many threads the pool has started.
    pub(crate) fn threads_started(&self) -> usize {
        self.helpers.len()
    }

    fn run_tasks(&mut self, own: &mut dyn FnMut(), tasks: Vec<Task<'_>>) -> io::Result<()> {
        self.hire(tasks.len())?;
        let helpers = &self.helpers[..tasks.len()];
        for ((desk, _), task) in helpers.iter().zip(tasks) {
            // SAFETY: only the lifetime changes. The task is consumed before `finished` rings, and
            // this function neither returns nor unwinds until it has waited for that.
            let task = unsafe { std::mem::transmute::<Task<'_>, Task<'static>>(task) };
            *desk.task.lock() = Some(task);
            desk.assigned.ring();
        }
        let mut panics = Vec::from_iter(catch_unwind(AssertUnwindSafe(own)).err());
        for (desk, _) in helpers {
            desk.finished.wait();
            panics.extend(desk.panic.lock().take());
        }
        match panics.into_iter().next() {
            Some(panic) => resume_unwind(panic),
            None => Ok(()),
        }
    }

    /// Starts threads until there are so many besides the caller's.
    pub(crate) fn hire(&mut self, helpers: usize) -> io::Result<()> {
        while self.helpers.len() < helpers {
            let desk = Arc::new(Desk {
                task: Mutex::new(None),
                assigned: Doorbell::among(helpers + 1),
                panic: Mutex::new(None),
                finished: Doorbell::among(helpers + 1),
            });
            let theirs = Arc::clone(&desk);
            let handle = thread::Builder::new()
                .name(format!("starloom-{}", self.helpers.len() + 1))
                .stack_size(STACK_BYTES)
                .spawn(move || theirs.serve())?;
            self.helpers.push((desk, handle));
        }
        Ok(())
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        for (desk, _) in &self.helpers {
            desk.assigned.ring();
        }
        for (_, handle) in self.helpers.drain(..) {
            // `serve` catches every panic, so there is no failure to report.
            let _ = handle.join();
        }
    }
}
