//! Threads that share out a list of independent jobs.

use std::ops::Range;

use crate::memory;
use crate::sync::{MAX_THREADS, MODEL, Mutex, Pool};

/// A thread claims about this many times, so that a slow one holds nobody up for long.
const CLAIMS: usize = 8;
/// Fewer nodes or arcs than this are not worth a thread.
const MIN_RANGE: usize = 1 << 12;

/// Up to a fixed number of threads, started when there is work for them.
pub(crate) struct Crew {
    pool: Pool,
    threads: usize,
}

impl Crew {
    pub(crate) fn new(threads: usize) -> Self {
        let threads = threads.clamp(1, if MODEL { 1 } else { MAX_THREADS });
        Self {
            pool: Pool::default(),
            threads: memory::affordable_threads(threads),
        }
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    /// Fails if so many bytes do not fit beside the stacks of the threads that are yet to start.
    pub(crate) fn check_memory(&self, bytes: u64) -> Result<(), memory::Shortage> {
        memory::check_beside_threads(bytes, self.threads - 1 - self.pool.threads_started())
    }

    /// Cuts `0..len` into ranges of about equal length, enough to keep the crew busy.
    pub(crate) fn ranges(&self, len: usize) -> Vec<Range<usize>> {
        let wanted = if self.threads == 1 {
            1
        } else {
            self.threads * 2
        };
        let step = len.div_ceil(wanted).max(MIN_RANGE);
        let starts = (0..len).step_by(step);
        starts.map(|start| start..len.min(start + step)).collect()
    }

    /// The result of `job` for each item, in the items' order.
    pub(crate) fn map<T: Send, R: Send>(
        &mut self,
        items: Vec<T>,
        job: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let threads = self.threads.min(items.len());
        if threads <= 1 {
            return items.into_iter().map(job).collect();
        }
        let mut slots: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
        let claim = slots.len().div_ceil(threads * CLAIMS);
        let unclaimed = Mutex::new(slots.chunks_mut(claim));
        let next = || unclaimed.lock().next();
        let work = || {
            for (item, result) in std::iter::from_fn(next).flatten() {
                *result = item.take().map(&job);
            }
        };
        if self
            .pool
            .run(&mut vec![(); threads], |_, _| work())
            .is_err()
        {
            // The system has no thread to spare, and the result does not depend on them.
            work();
        }
        slots.into_iter().filter_map(|slot| slot.1).collect()
    }
}
