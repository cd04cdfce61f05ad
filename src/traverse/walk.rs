//! What every engine works with: its threads, the tree so far, its counts and its limits.

use std::io;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::bitmap::Bitmap;
use super::parents::SharedParents;
use super::topology::Network;
use super::tree::Work;
use crate::Limit;
use crate::sync::{Pool, contention};
use crate::team::Control;

/// How many nodes an engine without levels handles between looks at its limits.
pub(super) const STEPS_PER_CHECK: usize = 4096;

/// One traversal under way.
pub(super) struct Walk<'a> {
    pub(super) source: u32,
    pub(super) threads: usize,
    pub(super) grain: usize,
    pub(super) parents: &'a SharedParents,
    pub(super) pool: &'a mut Pool,
    pub(super) control: &'a Control,

    pub(super) reached: usize,
    pub(super) level_sizes: Vec<usize>,
    pub(super) preorder: Vec<u32>,
    pub(super) work: Work,
    pub(super) stop: Option<Limit>,
    /// Time spent on the graph itself, which later traversals will not spend.
    pub(super) preparation: Duration,
}

impl Walk<'_> {
    /// A visited set that holds the source.
    pub(super) fn visited_source(&self) -> Bitmap {
        let visited = Bitmap::new(self.parents.nodes());
        visited.claim_alone(self.source);
        visited
    }

    /// Records a level of `size` nodes, and says whether to expand it.
    pub(super) fn enter_level(&mut self, size: usize) -> bool {
        if size == 0 {
            return false;
        }
        self.level_sizes.push(size);
        self.reached += size;
        let go_on = self.may_go_on();
        self.work.rounds += u64::from(go_on);
        go_on
    }

    /// Looks at the limits, and records the one that has been reached.
    pub(super) fn may_go_on(&mut self) -> bool {
        self.stop = self.stop.or_else(|| self.control.exceeded(Instant::now()));
        self.stop.is_none()
    }

    /// Calls `job(index, item)` for all items at once, a thread each, and waits for them.
    #[inline]
    pub(super) fn share<T: Send>(
        &mut self,
        items: &mut [T],
        job: impl Fn(usize, &mut T) + Sync,
    ) -> io::Result<()> {
        if let [only] = items {
            job(0, only);
            return Ok(());
        }
        self.work.shared_rounds += 1;
        let mut hands = Vec::from_iter(items.iter_mut().map(|item| (item, Default::default())));
        self.pool.run(&mut hands, |index, (item, met)| {
            job(index, item);
            *met = contention::take();
        })?;
        hands
            .into_iter()
            .for_each(|(_, met)| self.work.add_contention(met));
        Ok(())
    }

    /// The arcs turned round, with the clock stopped while they are built.
    pub(super) fn incoming<'n, N: Network>(&mut self, network: &'n N) -> &'n N::Arcs {
        let start = Instant::now();
        let incoming = network.incoming();
        self.preparation += start.elapsed();
        incoming
    }
}

/// The part of `0..len` that falls to one of `owners`.
pub(super) fn portion(len: usize, owner: usize, owners: usize) -> Range<usize> {
    let edge = |owner: usize| (len as u64 * owner as u64 / owners as u64) as usize;
    edge(owner)..edge(owner + 1)
}
