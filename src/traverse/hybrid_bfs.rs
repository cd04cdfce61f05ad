//! Direction-optimising BFS (Beamer, Asanović and Patterson, "Direction-optimizing breadth-first
//! search").
//!
//! A level goes [bottom-up](super::bottom_up) where its arcs are a large share of those not yet
//! explored, and [top-down](super::frontier) otherwise. A level too small to share runs on the
//! caller's thread, by the very code of [`bfs`](super::bfs), so roads and grids lose nothing to
//! threads.

use std::io;
use std::ops::Range;

use super::bitmap::{Bitmap, WORD_NODES, members};
use super::bottom_up::{BottomUp, Haul};
use super::frontier::{Frontier, TopDown};
use super::topology::{Network, Topology};
use super::walk::Walk;
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{CachePadded, MODEL, reached};

/// An arc followed top-down costs about as much as this many unexplored arcs add to a bottom-up
/// step (the paper's α), or this many unvisited nodes.
const ARCS_PER_ARC: u64 = if MODEL { 2 } else { 30 };
const NODES_PER_ARC: u64 = 8;
/// From this many arcs for each word of the bitmap, a top-down level is worth a pass over it.
const ARCS_PER_WORD: u64 = 2;
/// A level of fewer grains is over before another thread has earned its keep.
const GRAINS_TO_SHARE: u64 = if MODEL { 2 } else { 8 };

pub(super) fn run(network: &impl Network, walk: &mut Walk<'_>) -> io::Result<()> {
    let outgoing = network.outgoing();
    let mut search = Hybrid {
        outgoing,
        visited: walk.visited_source(),
        spares: Vec::new(),
        frontier: Frontier::of(walk.source, outgoing),
        shares: Vec::from_iter((0..walk.threads).map(|_| CachePadded::default())),
    };
    let words = search.visited.words() as u64;
    let (mut unvisited, mut unexplored) = (outgoing.nodes() as u64, outgoing.arcs());
    let mut size = 1;
    while walk.enter_level(size) {
        let arcs = search.frontier.arcs;
        unvisited -= size as u64;
        unexplored -= arcs;
        size = if arcs > unexplored / ARCS_PER_ARC + unvisited / NODES_PER_ARC + words {
            search.bottom_up(walk.incoming(network), walk)?
        } else if arcs > ARCS_PER_WORD * words && arcs >= GRAINS_TO_SHARE * walk.grain as u64 {
            search.wide_top_down(walk)?
        } else {
            search.top_down(walk)?
        };
    }
    Ok(())
}

/// Each step returns the size of the next level.
struct Hybrid<'a, T> {
    outgoing: &'a T,
    visited: Bitmap,
    /// The first holds what was visited before the last [`sweep`](Self::sweep).
    spares: Vec<Bitmap>,
    /// After a sweep it lists no nodes: they are the difference of the two bitmaps.
    frontier: Frontier,
    /// Each thread's part of the next frontier.
    shares: Vec<CachePadded<Frontier>>,
}

impl<T: Topology> Hybrid<'_, T> {
    fn top_down(&mut self, walk: &mut Walk<'_>) -> io::Result<usize> {
        self.list_frontier(walk);
        let step = TopDown {
            topology: self.outgoing,
            visited: &self.visited,
            parents: walk.parents,
        };
        let tails = &self.frontier.nodes;
        let hands = hands_for(self.frontier.arcs, walk).min(tails.len());
        if hands == 1 {
            step.expand_alone(tails, &mut self.shares[0]);
        } else {
            let chunks = self.tail_chunks(walk);
            walk.share(&mut self.shares[..hands], |_, next| {
                chunks.take_each(|chunk| step.expand_shared(&tails[chunk], next));
            })?;
        }
        self.frontier.clear();
        std::mem::swap(&mut self.frontier, &mut self.shares[0]);
        for share in &mut self.shares[1..hands] {
            self.frontier.append(share);
        }
        Ok(self.frontier.nodes.len())
    }

    /// With several arcs a word, claims would pass the bitmap's cache lines to and fro. So each
    /// thread marks a copy of its own, and a sweep unites the copies. Two threads may both set a
    /// node's parent, and either parent is right.
    fn wide_top_down(&mut self, walk: &mut Walk<'_>) -> io::Result<usize> {
        self.list_frontier(walk);
        let worth_a_copy = (self.frontier.arcs / self.visited.words() as u64) as usize;
        let tails = self.frontier.nodes.len();
        let hands = hands_for(self.frontier.arcs, walk)
            .min(worth_a_copy)
            .min(tails);
        reached!(BitmapCopies if hands > 1);
        self.provide_spares(hands);
        let (chunks, topology, parents) = (self.tail_chunks(walk), self.outgoing, walk.parents);
        walk.share(&mut self.spares[..hands], |_, visited| {
            visited.copy_from(&self.visited);
            let step = TopDown {
                topology,
                visited,
                parents,
            };
            chunks.take_each(|chunk| step.mark_alone(&self.frontier.nodes[chunk]));
        })?;
        self.sweep(walk, |search, words| {
            let (copies, mut haul) = (&search.spares[..hands], Haul::default());
            for index in words {
                let united = copies.iter().fold(0, |bits, copy| bits | copy.word(index));
                copies[0].set_word(index, united);
                let found = members(index, united & !search.visited.word(index));
                found.for_each(|node| haul.count(node, topology));
            }
            haul
        })
    }

    fn bottom_up(&mut self, incoming: &T, walk: &mut Walk<'_>) -> io::Result<usize> {
        walk.work.bottom_up_rounds += 1;
        reached!(BottomUp);
        self.provide_spares(1);
        let parents = walk.parents;
        self.sweep(walk, |search, words| {
            let step = BottomUp {
                outgoing: search.outgoing,
                incoming,
                before: &search.visited,
                after: &search.spares[0],
                parents,
            };
            step.sweep(words)
        })
    }

    /// Has `fill` write every word of the first spare, which then becomes the visited set.
    fn sweep(
        &mut self,
        walk: &mut Walk<'_>,
        fill: impl Fn(&Self, Range<usize>) -> Haul + Sync,
    ) -> io::Result<usize> {
        let chunks = Chunks::new(self.visited.words(), walk.grain / WORD_NODES as usize);
        let mut hauls = vec![Haul::default(); hands_for(self.outgoing.nodes() as u64, walk)];
        walk.share(&mut hauls, |_, haul| {
            chunks.take_each(|words| *haul += fill(self, words))
        })?;
        let haul: Haul = hauls.into_iter().sum();
        walk.work.arcs_examined += haul.examined;
        std::mem::swap(&mut self.visited, &mut self.spares[0]);
        self.frontier.clear();
        self.frontier.arcs = haul.arcs;
        Ok(haul.found)
    }

    /// Readies the frontier for a top-down step, which examines all of its arcs.
    fn list_frontier(&mut self, walk: &mut Walk<'_>) {
        walk.work.arcs_examined += self.frontier.arcs;
        if self.frontier.nodes.is_empty() {
            for index in 0..self.visited.words() {
                let fresh = self.visited.word(index) & !self.spares[0].word(index);
                self.frontier.nodes.extend(members(index, fresh));
            }
        }
    }

    /// Pieces of the frontier with about a grain of arcs each.
    fn tail_chunks(&self, walk: &Walk<'_>) -> Chunks {
        let tails = self.frontier.nodes.len();
        Chunks::new(
            tails,
            (tails as u64 * walk.grain as u64 / self.frontier.arcs) as usize,
        )
    }

    fn provide_spares(&mut self, count: usize) {
        let (count, nodes) = (count.max(self.spares.len()), self.outgoing.nodes());
        self.spares.resize_with(count, || Bitmap::new(nodes));
    }
}

/// How many threads a step over this many arcs or nodes deserves.
fn hands_for(items: u64, walk: &Walk<'_>) -> usize {
    let grains = items / walk.grain as u64;
    let deserved = (2 * grains / GRAINS_TO_SHARE).min(walk.threads as u64);
    deserved.max(1) as usize
}

/// Deals out `0..len` in pieces, to whichever thread asks next.
struct Chunks {
    /// `Relaxed` is enough: it hands out numbers, and publishes nothing.
    next: CachePadded<AtomicUsize>,
    len: usize,
    size: usize,
}

impl Chunks {
    fn new(len: usize, size: usize) -> Self {
        Self {
            next: CachePadded::new(AtomicUsize::new(0)),
            len,
            size: size.clamp(1, len),
        }
    }

    fn take_each(&self, mut job: impl FnMut(Range<usize>)) {
        loop {
            let start = self.next.fetch_add(self.size, Ordering::Relaxed);
            if start >= self.len {
                return;
            }
            job(start..self.len.min(start + self.size));
        }
    }
}
