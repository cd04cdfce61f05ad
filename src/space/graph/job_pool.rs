//! A parallel map over independent jobs, for reading, generating and building graphs.
//!
//! It is the crate's only one. It runs on [`ThreadPool`] and not on rayon, because graphs are also built
//! under the model checkers, which cannot run rayon, and because it starts no more threads than
//! there are jobs.

use std::ops::Range;

use crate::memory;
use crate::sync::{MAX_THREADS, MODEL, Mutex, ThreadPool, VIRTUAL};

/// Each thread claims about this many groups of jobs, so that a slow thread delays the others
/// little.
const CLAIMS: usize = 8;
/// Fewer nodes or arcs than this are not worth a thread.
const MIN_RANGE: usize = 1 << 12;

/// `None` once a thread has taken it.
type PendingJob<'a> = Option<Box<dyn FnOnce() + Send + 'a>>;

/// Up to a fixed number of threads, started when there is work for them.
pub(crate) struct JobPool {
    pool: ThreadPool,
    threads: usize,
}

impl JobPool {
    pub(crate) fn new(threads: usize) -> Self {
        // On virtual cores loading and preparing are not charged, so threads would gain nothing.
        let threads = threads.clamp(1, if MODEL || VIRTUAL { 1 } else { MAX_THREADS });
        Self {
            pool: ThreadPool::default(),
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

    /// Cuts `0..len` into ranges of about equal length, enough to keep all threads busy.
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
        let mut results = Vec::new();
        results.resize_with(items.len(), || None);
        let (job, mut jobs) = (&job, Vec::<PendingJob>::with_capacity(items.len()));
        for (item, result) in items.into_iter().zip(&mut results) {
            jobs.push(Some(Box::new(move || *result = Some(job(item)))));
        }
        self.run_all(jobs);
        let finished = |result: Option<R>| result.expect("every job has run");
        results.into_iter().map(finished).collect()
    }

    /// The part of [`map`](Self::map) that is compiled once.
    fn run_all(&mut self, mut jobs: Vec<PendingJob>) {
        let threads = self.threads.min(jobs.len());
        if threads > 1 {
            let claim = jobs.len().div_ceil(threads * CLAIMS);
            let unclaimed = Mutex::new(jobs.chunks_mut(claim));
            let next = || unclaimed.lock().next();
            // If the system refuses a thread, no job has run, and this thread runs them all below.
            let _ = self.pool.run(&mut vec![(); threads], |_, _| {
                let claimed = std::iter::from_fn(next).flatten();
                claimed.filter_map(Option::take).for_each(|job| job());
            });
        }
        jobs.into_iter().flatten().for_each(|job| job());
    }
}
