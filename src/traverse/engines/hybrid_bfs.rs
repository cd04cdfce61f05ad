//! Direction-optimising BFS (Beamer, Asanović and Patterson, "Direction-optimizing breadth-first
//! search").
//!
//! ```text
//! frontier ← {source}
//! while the frontier is not empty:                                run
//!     m_f ← arcs that leave the frontier
//!     m_u, n_u ← unexplored arcs, unvisited nodes
//!     if m_f > m_u / α + n_u / 8 + words of the bitmap:
//!         each unvisited node seeks a parent in the frontier      HybridBfs::bottom_up
//!     else if m_f is above 2 × words, and 8 grains or more:
//!         each thread marks heads in its own copy of the bitmap   HybridBfs::wide_top_down
//!     else:
//!         each frontier node claims its unvisited heads           HybridBfs::top_down
//! ```
//!
//! A level too small to share runs on the caller's thread, with the same code as
//! [`bfs`](super::bfs), so roads and grids lose nothing to threads.

use std::io;
use std::ops::Range;

use super::prelude::*;
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{CachePadded, MODEL, reached};
use crate::traverse::kernel::{
    BfsFrontier, Bitmap, BottomUp, StepCounts, TopDown, WORD_NODES, members,
};

pub(super) const SPEC: TraversalSpec = TraversalSpec::new(BreadthFirst, &[Threads, Grain])
    .default_grain(4096)
    .reads_backward();

pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let outgoing = input.outgoing();
    let mut search = HybridBfs {
        outgoing,
        visited: cx.visited_source(),
        scratch: Vec::new(),
        frontier: BfsFrontier::of(cx.tree.source, outgoing),
        next_parts: Vec::from_iter((0..cx.threads).map(|_| CachePadded::default())),
    };
    let words = search.visited.words() as u64;
    let (mut unvisited, mut unexplored) = (outgoing.nodes() as u64, outgoing.arcs());
    let mut size = 1;
    while cx.enter_level(size) {
        let arcs = search.frontier.arcs;
        unvisited -= size as u64;
        unexplored -= arcs;
        size = if arcs > unexplored / ALPHA + unvisited / NODES_PER_ARC + words {
            search.bottom_up(cx.incoming(input), cx)?
        } else if arcs > ARCS_PER_WORD * words && arcs >= MIN_PARALLEL_GRAINS * cx.grain as u64 {
            search.wide_top_down(cx)?
        } else {
            search.top_down(cx)?
        };
    }
    Ok(())
}

/// One arc followed top-down costs about as much as this many unexplored arcs add to a bottom-up
/// step.
const ALPHA: u64 = if MODEL { 2 } else { 30 };
/// The same ratio for unvisited nodes.
const NODES_PER_ARC: u64 = 8;
/// If a top-down level has more arcs than this for each word of the bitmap, a pass over the whole
/// bitmap pays.
const ARCS_PER_WORD: u64 = 2;
/// A level of fewer grains than this ends before a second thread repays the cost of waking it.
const MIN_PARALLEL_GRAINS: u64 = if MODEL { 2 } else { 8 };

/// The state between levels. Each step returns the size of the next level.
struct HybridBfs<'a, T> {
    outgoing: &'a T,
    visited: Bitmap,
    /// Bitmaps for the steps to write. The first holds the visited set as it was before the last
    /// [`sweep`](Self::sweep).
    scratch: Vec<Bitmap>,
    /// After a sweep its list of nodes is empty. The nodes are then `visited` minus `scratch[0]`.
    frontier: BfsFrontier,
    /// Each thread's part of the next frontier.
    next_parts: Vec<CachePadded<BfsFrontier>>,
}

impl<T: Topology> HybridBfs<'_, T> {
    fn top_down(&mut self, cx: &mut TraversalContext) -> io::Result<usize> {
        self.list_frontier(cx);
        let step = TopDown::new(self.outgoing, &self.visited, cx.parents);
        let tails = &self.frontier.nodes;
        let threads = threads_for(self.frontier.arcs, cx).min(tails.len());
        if threads == 1 {
            step.expand_exclusive(tails, &mut self.next_parts[0]);
        } else {
            let chunks = self.tail_chunks(cx);
            cx.run_parallel(&mut self.next_parts[..threads], |_, next| {
                chunks.for_each_claimed(|chunk| step.expand_shared(&tails[chunk], next));
            })?;
        }
        self.frontier.clear();
        std::mem::swap(&mut self.frontier, &mut self.next_parts[0]);
        for part in &mut self.next_parts[1..threads] {
            self.frontier.append(part);
        }
        Ok(self.frontier.nodes.len())
    }

    /// A top-down step for a level with several arcs for each word of the bitmap. Claims would move
    /// the bitmap's cache lines between cores, so each thread marks its own copy, and a sweep
    /// unites the copies. Two threads may both set a node's parent, and either parent is right.
    fn wide_top_down(&mut self, cx: &mut TraversalContext) -> io::Result<usize> {
        self.list_frontier(cx);
        let max_copies = (self.frontier.arcs / self.visited.words() as u64) as usize;
        let tails = self.frontier.nodes.len();
        let threads = threads_for(self.frontier.arcs, cx)
            .min(max_copies)
            .min(tails);
        reached!(BitmapCopies if threads > 1);
        self.ensure_scratch(threads);
        let (chunks, topology, parents) = (self.tail_chunks(cx), self.outgoing, cx.parents);
        cx.run_parallel(&mut self.scratch[..threads], |_, visited| {
            visited.copy_from(&self.visited);
            let step = TopDown::new(topology, visited, parents);
            chunks.for_each_claimed(|chunk| step.mark_exclusive(&self.frontier.nodes[chunk]));
        })?;
        self.sweep(cx, |search, words| {
            let (copies, mut counts) = (&search.scratch[..threads], StepCounts::default());
            for index in words {
                let united = copies.iter().fold(0, |bits, copy| bits | copy.word(index));
                copies[0].set_word(index, united);
                let found = members(index, united & !search.visited.word(index));
                found.for_each(|node| counts.count(node, topology));
            }
            counts
        })
    }

    fn bottom_up(&mut self, incoming: &T, cx: &mut TraversalContext) -> io::Result<usize> {
        cx.tree.work.bottom_up_rounds += 1;
        reached!(BottomUp);
        self.ensure_scratch(1);
        let parents = cx.parents;
        self.sweep(cx, |search, words| {
            let step = BottomUp {
                outgoing: search.outgoing,
                incoming,
                before: &search.visited,
                after: &search.scratch[0],
                parents,
            };
            step.sweep(words)
        })
    }

    /// Calls `fill` in parallel to write every word of `scratch[0]`, which then becomes the visited
    /// set.
    fn sweep(
        &mut self,
        cx: &mut TraversalContext,
        fill: impl Fn(&Self, Range<usize>) -> StepCounts + Sync,
    ) -> io::Result<usize> {
        let chunks = ChunkCounter::new(self.visited.words(), cx.grain / WORD_NODES as usize);
        let mut parts = vec![StepCounts::default(); threads_for(self.outgoing.nodes() as u64, cx)];
        cx.run_parallel(&mut parts, |_, counts| {
            chunks.for_each_claimed(|words| *counts = counts.plus(&fill(self, words)))
        })?;
        let counts = parts.iter().fold(StepCounts::default(), StepCounts::plus);
        cx.tree.work.arcs_examined += counts.examined;
        std::mem::swap(&mut self.visited, &mut self.scratch[0]);
        self.frontier.clear();
        self.frontier.arcs = counts.arcs;
        Ok(counts.found)
    }

    /// Readies the frontier for a top-down step, which examines all of its arcs.
    fn list_frontier(&mut self, cx: &mut TraversalContext) {
        cx.tree.work.arcs_examined += self.frontier.arcs;
        if self.frontier.nodes.is_empty() {
            for index in 0..self.visited.words() {
                let fresh = self.visited.word(index) & !self.scratch[0].word(index);
                self.frontier.nodes.extend(members(index, fresh));
            }
        }
    }

    /// Pieces of the frontier with about a grain of arcs each.
    fn tail_chunks(&self, cx: &TraversalContext) -> ChunkCounter {
        let tails = self.frontier.nodes.len();
        let size = tails as u64 * cx.grain as u64 / self.frontier.arcs;
        ChunkCounter::new(tails, size as usize)
    }

    fn ensure_scratch(&mut self, count: usize) {
        let (count, nodes) = (count.max(self.scratch.len()), self.outgoing.nodes());
        self.scratch.resize_with(count, || Bitmap::new(nodes));
    }
}

/// How many threads to use for a step over this many arcs or nodes.
fn threads_for(items: u64, cx: &TraversalContext) -> usize {
    let grains = items / cx.grain as u64;
    let useful = (2 * grains / MIN_PARALLEL_GRAINS).min(cx.threads as u64);
    useful.max(1) as usize
}

/// Hands out `0..len` in chunks, each to whichever thread asks next.
struct ChunkCounter {
    /// `Relaxed` is enough: it hands out numbers, and publishes nothing.
    next: CachePadded<AtomicUsize>,
    len: usize,
    size: usize,
}

impl ChunkCounter {
    fn new(len: usize, size: usize) -> Self {
        Self {
            next: CachePadded::new(AtomicUsize::new(0)),
            len,
            size: size.clamp(1, len),
        }
    }

    fn for_each_claimed(&self, mut job: impl FnMut(Range<usize>)) {
        loop {
            let start = self.next.fetch_add(self.size, Ordering::Relaxed);
            if start >= self.len {
                return;
            }
            job(start..self.len.min(start + self.size));
        }
    }
}
