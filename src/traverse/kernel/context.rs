//! What every engine works with: its options, threads and limits, and the tree so far.

use std::io;
use std::ops::Range;
use std::time::Duration;

use super::{Bitmap, SharedParents, TraversalInput};
use crate::runtime::RunControl;
use crate::sync::{Instant, ThreadPool, contention};
use crate::traverse::Options;
use crate::traverse::tree::RawTree;

/// How many nodes an engine without levels handles between two checks of its limits.
pub(crate) const STEPS_PER_CHECK: usize = 4096;

type ErasedJob<'a> = Box<dyn FnMut() + Send + 'a>;

/// The threads that a traverser keeps between runs. They start on first use.
#[derive(Default)]
pub(crate) struct ThreadPools {
    pub(crate) workers: ThreadPool,
    /// For nested fork-join, which `workers` cannot run.
    #[cfg(not(any(starloom_loom, starloom_shuttle, starloom_virtual)))]
    pub(crate) rayon: Option<rayon_core::ThreadPool>,
}

/// One traversal in progress.
pub(crate) struct TraversalContext<'a> {
    pub(crate) options: &'a Options,
    /// The option of this name, or 1 if the engine does not take it.
    pub(crate) threads: usize,
    /// The option of this name, or 1 if the engine does not take it.
    pub(crate) grain: usize,
    pub(crate) parents: &'a SharedParents,
    pub(crate) pools: &'a mut ThreadPools,
    pub(crate) control: &'a RunControl,
    /// The result so far. Its parents and time are filled in after the engine returns.
    pub(crate) tree: RawTree,
    /// Time spent on reversing the graph, which later traversals will not spend.
    pub(crate) untimed: Duration,
}

impl TraversalContext<'_> {
    /// A visited set that holds the source.
    pub(crate) fn visited_source(&self) -> Bitmap {
        let visited = Bitmap::new(self.parents.nodes());
        visited.claim_exclusive(self.tree.source);
        visited
    }

    /// Records a level of `size` nodes, and says whether to expand it.
    pub(crate) fn enter_level(&mut self, size: usize) -> bool {
        if size == 0 {
            return false;
        }
        self.tree.level_sizes.push(size);
        self.tree.reached += size;
        let within_limits = self.within_limits();
        self.tree.work.rounds += u64::from(within_limits);
        within_limits
    }

    /// Returns whether the run may continue. If a limit has been reached, records which.
    pub(crate) fn within_limits(&mut self) -> bool {
        self.tree.stop = self
            .tree
            .stop
            .or_else(|| self.control.exceeded(Instant::now()));
        self.tree.stop.is_none()
    }

    /// Calls `job(index, item)` for all items at once, a thread each, and waits for them.
    #[inline]
    pub(crate) fn run_parallel<T: Send>(
        &mut self,
        items: &mut [T],
        job: impl Fn(usize, &mut T) + Sync,
    ) -> io::Result<()> {
        if let [only] = items {
            job(0, only);
            return Ok(());
        }
        let (job, mut tasks) = (&job, Vec::<ErasedJob>::with_capacity(items.len()));
        for (index, item) in items.iter_mut().enumerate() {
            tasks.push(Box::new(move || job(index, item)));
        }
        self.run_tasks(tasks)
    }

    /// The part of [`run_parallel`](Self::run_parallel) that is compiled once.
    fn run_tasks(&mut self, tasks: Vec<ErasedJob>) -> io::Result<()> {
        self.tree.work.shared_rounds += 1;
        let mut tasks = Vec::from_iter(tasks.into_iter().map(|task| (task, Default::default())));
        self.pools.workers.run(&mut tasks, |_, (task, counted)| {
            task();
            *counted = contention::take();
        })?;
        for (_, counted) in tasks {
            self.tree.work.add_contention(counted);
        }
        Ok(())
    }

    /// The reversed arcs. The time to build them is left out of the traversal's.
    pub(crate) fn incoming<'n, N: TraversalInput>(&mut self, input: &'n N) -> &'n N::Arcs {
        let start = Instant::now();
        let incoming = input.incoming();
        self.untimed += start.elapsed();
        incoming
    }
}

/// Splits `0..len` into `owners` nearly equal blocks, and returns the block of `owner`.
pub(crate) fn block_range(len: usize, owner: usize, owners: usize) -> Range<usize> {
    let edge = |owner: usize| (len as u64 * owner as u64 / owners as u64) as usize;
    edge(owner)..edge(owner + 1)
}
