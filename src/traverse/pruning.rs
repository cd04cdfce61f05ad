//! Edge pruning (Ducoffe, "Advanced Programming Techniques: Parallel search").
//!
//! *Isolating* a node removes it from the list of each of its tails, so whatever is left in a list
//! is unvisited. The lists are a copy of the graph's, doubly linked, without loops or parallel
//! arcs. A node is therefore in each list at most once, and its removals touch different lists:
//! threads share them out with no lock. The fork and the join order them, so links are `Relaxed`.

use super::TraversalError;
use super::topology::Topology;
use super::walk::{STEPS_PER_CHECK, Walk, portion};
use crate::sync;
use crate::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Adjacency lists from which nodes can be removed.
///
/// Each list is a ring of *entries*: an anchor for the tail, then one for each arc.
pub(super) struct Lists {
    anchors: Vec<u32>,
    /// The head of each entry's arc.
    heads: Vec<u32>,
    /// The entry before and the entry after each entry.
    links: Box<[AtomicU32]>,
    /// The entries that lead to `node` are `mentions[starts[node]..starts[node + 1]]`.
    starts: Vec<u32>,
    mentions: Vec<u32>,
}

impl Lists {
    /// Copies the arcs and isolates the source. `None` if the walk was stopped first.
    pub(super) fn copy(
        topology: &impl Topology,
        walk: &mut Walk<'_>,
    ) -> Result<Option<Self>, TraversalError> {
        let nodes = topology.nodes();
        if topology.arcs() + nodes as u64 > u32::MAX.into() {
            return Err(TraversalError::TooLargeToCopy);
        }
        let (mut anchors, mut heads) = (Vec::with_capacity(nodes + 1), Vec::new());
        let mut starts = vec![0; nodes + 1];
        let mut last_tail = vec![u32::MAX; nodes];
        for tail in 0..nodes as u32 {
            if !may_copy(tail, walk) {
                return Ok(None);
            }
            anchors.push(heads.len() as u32);
            heads.push(tail);
            last_tail[tail as usize] = tail;
            for head in topology.heads(tail) {
                if std::mem::replace(&mut last_tail[head as usize], tail) != tail {
                    heads.push(head);
                    starts[head as usize] += 1;
                }
            }
        }
        anchors.push(heads.len() as u32);
        // Each start begins at the end of its range, and moves down as that is filled.
        for node in 1..=nodes {
            starts[node] += starts[node - 1];
        }
        let mut lists = Self {
            links: sync::zeroed_u32(2 * heads.len()),
            mentions: vec![0; heads.len() - nodes],
            anchors,
            heads,
            starts,
        };
        for tail in 0..nodes as u32 {
            if !may_copy(tail, walk) {
                return Ok(None);
            }
            lists.link_ring(tail as usize);
        }
        lists.isolate(walk.source, walk)?;
        Ok(Some(lists))
    }

    fn link_ring(&mut self, tail: usize) {
        let (anchor, end) = (self.anchors[tail], self.anchors[tail + 1]);
        for entry in anchor + 1..end {
            self.join(entry - 1, entry);
            let start = &mut self.starts[self.heads[entry as usize] as usize];
            *start -= 1;
            self.mentions[*start as usize] = entry;
        }
        self.join(end - 1, anchor);
    }

    /// Visits the first head left in a node's list: isolates it, and makes the node its parent.
    pub(super) fn visit_next(
        &self,
        tail: u32,
        walk: &mut Walk<'_>,
    ) -> Result<Option<u32>, TraversalError> {
        let anchor = self.anchors[tail as usize];
        let first = self.after(anchor).load(Relaxed);
        if first == anchor {
            return Ok(None);
        }
        let head = self.heads[first as usize];
        walk.parents.set(head, tail);
        self.isolate(head, walk)?;
        Ok(Some(head))
    }

    fn isolate(&self, node: u32, walk: &mut Walk<'_>) -> Result<(), TraversalError> {
        let node = node as usize;
        let entries = &self.mentions[self.starts[node] as usize..self.starts[node + 1] as usize];
        walk.work.arcs_examined += entries.len() as u64;
        let hands = (entries.len() / walk.grain).clamp(1, walk.threads);
        walk.share(&mut vec![(); hands], |hand, ()| {
            for &entry in &entries[portion(entries.len(), hand, hands)] {
                self.join(
                    self.before(entry).load(Relaxed),
                    self.after(entry).load(Relaxed),
                );
            }
        })?;
        Ok(())
    }

    #[inline]
    fn join(&self, first: u32, second: u32) {
        self.after(first).store(second, Relaxed);
        self.before(second).store(first, Relaxed);
    }

    #[inline]
    fn before(&self, entry: u32) -> &AtomicU32 {
        &self.links[2 * entry as usize]
    }

    #[inline]
    fn after(&self, entry: u32) -> &AtomicU32 {
        &self.links[2 * entry as usize + 1]
    }
}

fn may_copy(tail: u32, walk: &mut Walk<'_>) -> bool {
    !(tail as usize).is_multiple_of(STEPS_PER_CHECK) || walk.may_go_on()
}
