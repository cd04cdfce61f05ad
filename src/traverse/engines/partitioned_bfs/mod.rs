//! BFS by 1-D partitioning (Ducoffe, "Advanced Programming Techniques: Parallel search").
//!
//! ```text
//! each worker owns a range of nodes, with their arcs and parents   NodeRanges
//! the source's owner puts it in NS                                 BfsWorker::new
//! loop:                                                            run
//!     on every worker: FS ← NS; NS ← {}                            BfsWorker::advance
//!     if FS = {} on all workers: stop                              TraversalContext::enter_level
//!     for each u in FS, and each head v of u:                      BfsWorker::work
//!         if another worker owns v: send it (u, v)                 BfsWorker::follow
//!         else if v is unvisited: P[v] ← u; add v to NS
//!     treat each arc received in the same way                      BfsWorker::receive
//!     wait until all are idle and no batch is in flight            the termination scheme
//! ```
//!
//! FS is a worker's part of the frontier, and NS its part of the next. This file runs the workers
//! on threads, and `mpi.rs` runs one in each process.

#[cfg(feature = "mpi")]
pub(crate) mod mpi;
#[cfg(feature = "mpi")]
mod mpi_verify;

use std::ops::Range;

use super::prelude::*;
use crate::comm::{Batch, Comm};
use crate::cost::INFINITY;
use crate::runtime::{self, Outboxes, Outgoing, RunControl, Slice, Team, Worker};
use crate::sync::{self, MODEL};
use crate::traverse::kernel::{Bitmap, members};

/// The most nodes that a worker expands between two looks at its inbox.
pub(super) const LONGEST_SLICE: usize = if MODEL { 2 } else { 1024 };

pub(super) const SPEC: TraversalSpec = TraversalSpec::new(
    BreadthFirst,
    &[Threads, Setting::Comm, Termination, BatchSize],
);

pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let (topology, options) = (input.outgoing(), cx.options);

    let ranges = NodeRanges::new(topology.nodes(), cx.threads);
    let (heads, batch_size) = (|tail| topology.heads(tail), options.batch_size.unwrap_or(1));
    let owner = |me| BfsWorker::new(me, ranges, heads, cx.tree.source, batch_size);
    let mut owners = Vec::from_iter((0..cx.threads).map(owner));
    while cx.enter_level(owners.iter_mut().map(BfsWorker::advance).sum()) {
        run_level(runtime::erase(&mut owners), cx)?;
    }
    let parents = cx.parents;
    cx.run_parallel(&mut owners, |_, owner| {
        let reached = owner.reached_pairs();
        reached.for_each(|(node, parent)| parents.set(node, parent));
    })?;
    let work = &mut cx.tree.work;
    work.arcs_examined = owners.iter().map(|owner| owner.examined).sum();
    work.shared_rounds = if cx.threads > 1 { work.rounds } else { 0 };
    Ok(())
}

/// Runs the workers until all are idle and every batch has been received.
fn run_level(workers: Vec<&mut dyn Worker>, cx: &mut TraversalContext) -> RunResult {
    let team = Team {
        comm: cx.options.comm.unwrap_or(Comm::MUTEX),
        termination: cx.options.termination.unwrap_or_default(),
        longest_slice: LONGEST_SLICE,
        groups: Vec::new(),
    };
    // The limits apply only between levels, so that a stopped tree holds whole levels.
    let unlimited = RunControl::new(Default::default());
    let record = team.run(&mut cx.pools.workers, &unlimited, workers)?;
    record.check_delivery(team.comm)?;
    record.check_end(team.termination, record.busy_workers > 0)?;
    for traffic in &record.traffic {
        cx.tree.work.messages += traffic.messages_sent;
    }
    Ok(())
}

/// Assigns the nodes to owners in equal ranges, of which the last may be short or empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeRanges {
    nodes: usize,
    owners: usize,
    length: u32,
}

impl NodeRanges {
    pub(crate) fn new(nodes: usize, owners: usize) -> Self {
        let length = nodes.div_ceil(owners) as u32;
        Self {
            nodes,
            owners,
            length,
        }
    }

    pub(crate) fn of(self, owner: usize) -> Range<u32> {
        let edge = |owner: usize| (owner * self.length as usize).min(self.nodes) as u32;
        edge(owner)..edge(owner + 1)
    }

    #[inline]
    pub(crate) fn owner(self, node: u32) -> usize {
        (node / self.length) as usize
    }
}

/// An arc on its way to the owner of its head: tail, then head.
pub(crate) type ArcMessage = [u32; 2];

/// One worker. It holds no thread, and no data about a node that it does not own.
///
/// A driver calls [`advance`](Self::advance) on every worker, and runs them all until none has work
/// and no batch is in flight. It repeats that until all frontiers are empty.
#[repr(align(128))]
pub(crate) struct BfsWorker<H> {
    ranges: NodeRanges,
    first: u32,
    heads: H,
    /// `visited` and `parents` are indexed by `node - first`.
    visited: Bitmap,
    parents: Box<[u32]>,
    frontier: Vec<u32>,
    next: Vec<u32>,
    outboxes: Outboxes<ArcMessage>,
    /// Empty between calls; kept for its memory.
    received: Vec<ArcMessage>,
    pub(crate) examined: u64,
}

impl<H> BfsWorker<H> {
    /// `heads(tail)` lists the heads of a node, and is asked only about those in `ranges.of(me)`.
    pub(crate) fn new(
        me: usize,
        ranges: NodeRanges,
        heads: H,
        source: u32,
        batch_size: usize,
    ) -> Self {
        let own = ranges.of(me);
        let mut owner = Self {
            ranges,
            first: own.start,
            heads,
            visited: Bitmap::new(own.len()),
            parents: sync::zeroed_words(own.len()),
            frontier: Vec::new(),
            next: Vec::new(),
            received: Vec::new(),
            outboxes: Outboxes::new(ranges.owners, batch_size),
            examined: 0,
        };
        if own.contains(&source) {
            owner.follow([source, source]);
        }
        owner
    }

    /// Makes the nodes claimed since the last call its frontier, and counts them.
    pub(crate) fn advance(&mut self) -> usize {
        debug_assert!(self.frontier.is_empty());
        std::mem::swap(&mut self.frontier, &mut self.next);
        self.frontier.len()
    }

    /// Each of its nodes that has been reached, with its parent.
    pub(crate) fn reached_pairs(&self) -> impl Iterator<Item = (u32, u32)> {
        let words = 0..self.visited.words();
        let reached = words.flat_map(|index| members(index, self.visited.word(index)));
        reached.map(|own| (self.first + own, self.parents[own as usize]))
    }

    #[inline]
    fn follow(&mut self, [tail, head]: ArcMessage) {
        let own = head.wrapping_sub(self.first);
        if own as usize >= self.parents.len() {
            self.outboxes.push(self.ranges.owner(head), [tail, head], 0);
        } else if !self.visited.contains(own) {
            self.visited.claim_exclusive(own);
            self.parents[own as usize] = tail;
            self.next.push(head);
        }
    }
}

impl<H: Fn(u32) -> I + Send, I: Iterator<Item = u32>> Worker for BfsWorker<H> {
    fn receive(&mut self, batch: Batch) {
        let mut arcs = std::mem::take(&mut self.received);
        self.outboxes.unpack(batch, &mut arcs);
        arcs.drain(..).for_each(|arc| self.follow(arc));
        self.received = arcs;
    }

    fn work(&mut self, budget: usize, post: &mut Outgoing) -> Slice {
        let steps = budget.min(self.frontier.len());
        let waiting = self.frontier.len() - steps;
        for index in waiting..self.frontier.len() {
            let tail = self.frontier[index];
            for head in (self.heads)(tail) {
                self.examined += 1;
                self.follow([tail, head]);
            }
        }
        self.frontier.truncate(waiting);
        self.outboxes.flush(post);
        let min_f = if waiting == 0 { INFINITY } else { 0 };
        Slice {
            steps,
            min_f,
            width: waiting,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn owners_need_no_threads_and_only_their_own_arcs() {
        let rows: [&[u32]; 7] = [&[6], &[], &[5], &[0, 4], &[3, 2], &[5, 1], &[]];
        let ranges = NodeRanges::new(rows.len(), 3);
        let mut owners = Vec::from_iter((0..3).map(|me| {
            let own = ranges.of(me);
            let own_rows = &rows[own.start as usize..own.end as usize];
            let heads = move |tail: u32| own_rows[(tail - own.start) as usize].iter().copied();
            BfsWorker::new(me, ranges, heads, 3, 2)
        }));
        let (mut sizes, mut post) = (Vec::new(), Outgoing::new());
        while let size @ 1.. = owners.iter_mut().map(BfsWorker::advance).sum::<usize>() {
            sizes.push(size);
            for owner in &mut owners {
                while !owner.work(1, &mut post).is_idle() {}
            }
            for (to, batch) in post.drain() {
                owners[to].receive(batch);
            }
        }
        assert_eq!(sizes, [1, 2, 2, 1, 1]);
        let reached_pairs = Vec::from_iter(owners.iter().flat_map(BfsWorker::reached_pairs));
        assert_eq!(
            reached_pairs,
            [(0, 3), (1, 5), (2, 4), (3, 3), (4, 3), (5, 2), (6, 0)]
        );
    }
}
