//! BFS by 1-D partitioning (Ducoffe, "Advanced Programming Techniques: Parallel search").
//!
//! Each worker owns a range of the nodes, with their arcs, parents and frontiers. It claims the
//! heads that it owns, and mails each other arc to the owner of its head. A level is over when the
//! termination scheme finds every frontier expanded and no mail under way. Then all advance, until
//! every frontier is empty.

use std::ops::Range;

use super::TraversalError;
use super::bitmap::{Bitmap, members};
use super::options::Options;
use super::topology::Topology;
use super::walk::Walk;
use crate::comm::{Batch, Comm};
use crate::cost::INFINITY;
use crate::sync;
use crate::sync::MODEL;
use crate::team::{self, Control, Outboxes, Post, Slice, Team, Worker};

/// The most nodes that a worker expands between two looks at its inbox.
pub(super) const LONGEST_SLICE: usize = if MODEL { 2 } else { 1024 };

pub(super) fn run(
    topology: &impl Topology,
    walk: &mut Walk<'_>,
    options: &Options,
) -> Result<(), TraversalError> {
    let team = Team {
        comm: options.comm.unwrap_or(Comm::MUTEX),
        termination: options.termination.unwrap_or_default(),
        longest_slice: LONGEST_SLICE,
        squads: Vec::new(),
    };
    let ranges = Ranges::new(topology.nodes(), walk.threads);
    let (heads, batch_size) = (|tail| topology.heads(tail), options.batch_size.unwrap_or(1));
    let owner = |me| Owner::new(me, ranges, heads, walk.source, batch_size);
    let mut owners = Vec::from_iter((0..walk.threads).map(owner));
    while walk.enter_level(owners.iter_mut().map(Owner::advance).sum()) {
        // The limits apply between levels, so that a stopped tree holds whole ones.
        let unlimited = Control::new(Default::default());
        let record = team.run(walk.pool, &unlimited, team::enrol(&mut owners))?;
        record.check_delivery(team.comm)?;
        record.check_end(team.termination, record.busy_workers > 0)?;
        walk.work.messages += record
            .traffic
            .iter()
            .map(|traffic| traffic.messages_sent)
            .sum::<u64>();
    }
    let parents = walk.parents;
    walk.share(&mut owners, |_, owner| {
        owner
            .links()
            .for_each(|(node, parent)| parents.set(node, parent));
    })?;
    walk.work.arcs_examined = owners.iter().map(|owner| owner.examined).sum();
    walk.work.shared_rounds = if walk.threads > 1 {
        walk.work.rounds
    } else {
        0
    };
    Ok(())
}

/// Deals the nodes to owners in equal ranges, of which the last may be short or empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranges {
    nodes: usize,
    owners: usize,
    length: u32,
}

impl Ranges {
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
pub(crate) type Message = [u32; 2];

/// One worker. It holds no thread, and nothing about a node that it does not own.
///
/// A driver calls [`advance`](Self::advance) on every owner, runs them all until none has work or
/// mail, and repeats that until the sizes sum to zero.
#[repr(align(128))]
pub(crate) struct Owner<H> {
    ranges: Ranges,
    first: u32,
    heads: H,
    /// These two number its nodes from 0.
    visited: Bitmap,
    parents: Box<[u32]>,
    frontier: Vec<u32>,
    next: Vec<u32>,
    outboxes: Outboxes<Message>,
    pub(crate) examined: u64,
}

impl<H> Owner<H> {
    /// `heads(tail)` lists the heads of a node, and is asked only about those in `ranges.of(me)`.
    pub(crate) fn new(me: usize, ranges: Ranges, heads: H, source: u32, batch_size: usize) -> Self {
        let own = ranges.of(me);
        let mut owner = Self {
            ranges,
            first: own.start,
            heads,
            visited: Bitmap::new(own.len()),
            parents: sync::zeroed_words(own.len()),
            frontier: Vec::new(),
            next: Vec::new(),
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
    pub(crate) fn links(&self) -> impl Iterator<Item = (u32, u32)> {
        let words = 0..self.visited.words();
        let reached = words.flat_map(|index| members(index, self.visited.word(index)));
        reached.map(|own| (self.first + own, self.parents[own as usize]))
    }

    #[inline]
    fn follow(&mut self, [tail, head]: Message) {
        let own = head.wrapping_sub(self.first);
        if own as usize >= self.parents.len() {
            self.outboxes.push(self.ranges.owner(head), [tail, head], 0);
        } else if !self.visited.contains(own) {
            self.visited.claim_alone(own);
            self.parents[own as usize] = tail;
            self.next.push(head);
        }
    }
}

impl<H: Fn(u32) -> I + Send, I: Iterator<Item = u32>> Worker for Owner<H> {
    fn receive(&mut self, mut batch: Batch) {
        batch.buffer().drain(..).for_each(|arc| self.follow(arc));
        self.outboxes.recycle(batch);
    }

    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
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
        let floor = if waiting == 0 { INFINITY } else { 0 };
        Slice {
            steps,
            floor,
            waiting,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn owners_need_no_threads_and_only_their_own_arcs() {
        let rows: [&[u32]; 7] = [&[6], &[], &[5], &[0, 4], &[3, 2], &[5, 1], &[]];
        let ranges = Ranges::new(rows.len(), 3);
        let mut owners = Vec::from_iter((0..3).map(|me| {
            let own = ranges.of(me);
            let share = &rows[own.start as usize..own.end as usize];
            let heads = move |tail: u32| share[(tail - own.start) as usize].iter().copied();
            Owner::new(me, ranges, heads, 3, 2)
        }));
        let (mut sizes, mut post) = (Vec::new(), Post::new());
        while let size @ 1.. = owners.iter_mut().map(Owner::advance).sum::<usize>() {
            sizes.push(size);
            for owner in &mut owners {
                while !owner.work(1, &mut post).is_idle() {}
            }
            for (to, batch) in post.drain(..) {
                owners[to].receive(batch);
            }
        }
        assert_eq!(sizes, [1, 2, 2, 1, 1]);
        let links = Vec::from_iter(owners.iter().flat_map(Owner::links));
        assert_eq!(
            links,
            [(0, 3), (1, 5), (2, 4), (3, 3), (4, 3), (5, 2), (6, 0)]
        );
    }
}
