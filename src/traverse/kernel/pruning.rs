//! Edge pruning (Ducoffe, "Advanced Programming Techniques: Parallel search").
//!
//! ```text
//! isolate(v):                                  PrunableLists::isolate
//!     for every u with an arc to v, in parallel:
//!         remove v from A[u]                   PrunableLists::join
//! ```
//!
//! `A[u]` is the adjacency list of u. Each node is isolated when it is visited, so whatever is left
//! in a list is unvisited. The lists are a copy of the graph's, doubly linked, without loops or
//! parallel arcs. A node is therefore in each list at most once, and its removals touch different
//! lists, so threads need no lock. The fork and the join order the removals, so every access is
//! `Relaxed`.

use super::{STEPS_PER_CHECK, Topology, TraversalContext, block_range};
use crate::sync;
use crate::sync::atomic::{AtomicU32, Ordering::Relaxed};
use crate::traverse::TraversalError;

/// Adjacency lists from which nodes can be removed.
///
/// Each list is a circle of *entries*: a sentinel for the tail, then one entry for each arc.
pub(crate) struct PrunableLists {
    sentinels: Vec<u32>,
    /// The head of each entry's arc.
    heads: Vec<u32>,
    /// The entry before and the entry after each entry.
    prev_next: Box<[AtomicU32]>,
    /// The entries that lead to `node` are `incoming[starts[node]..starts[node + 1]]`.
    starts: Vec<u32>,
    incoming: Vec<u32>,
}

impl PrunableLists {
    /// Copies the arcs and isolates the source. Returns `None` if a limit is reached first.
    pub(crate) fn copy(
        topology: &impl Topology,
        cx: &mut TraversalContext<'_>,
    ) -> Result<Option<Self>, TraversalError> {
        let nodes = topology.nodes();
        if topology.arcs() + nodes as u64 > u32::MAX.into() {
            return Err(TraversalError::TooLargeToCopy);
        }
        let (mut sentinels, mut heads) = (Vec::with_capacity(nodes + 1), Vec::new());
        let mut starts = vec![0; nodes + 1];
        let mut last_tail = vec![u32::MAX; nodes];
        for tail in 0..nodes as u32 {
            if !may_copy(tail, cx) {
                return Ok(None);
            }
            sentinels.push(heads.len() as u32);
            heads.push(tail);
            last_tail[tail as usize] = tail;
            for head in topology.heads(tail) {
                if std::mem::replace(&mut last_tail[head as usize], tail) != tail {
                    heads.push(head);
                    starts[head as usize] += 1;
                }
            }
        }
        sentinels.push(heads.len() as u32);
        // Each start begins at the end of its range, and moves down as that is filled.
        for node in 1..=nodes {
            starts[node] += starts[node - 1];
        }
        let mut lists = Self {
            prev_next: sync::zeroed_u32(2 * heads.len()),
            incoming: vec![0; heads.len() - nodes],
            sentinels,
            heads,
            starts,
        };
        for tail in 0..nodes as u32 {
            if !may_copy(tail, cx) {
                return Ok(None);
            }
            lists.link_list(tail as usize);
        }
        lists.isolate(cx.tree.source, cx)?;
        Ok(Some(lists))
    }

    fn link_list(&mut self, tail: usize) {
        let (sentinel, end) = (self.sentinels[tail], self.sentinels[tail + 1]);
        for entry in sentinel + 1..end {
            self.join(entry - 1, entry);
            let start = &mut self.starts[self.heads[entry as usize] as usize];
            *start -= 1;
            self.incoming[*start as usize] = entry;
        }
        self.join(end - 1, sentinel);
    }

    /// Visits the first head left in a node's list: isolates it, and makes the node its parent.
    pub(crate) fn visit_next(
        &self,
        tail: u32,
        cx: &mut TraversalContext<'_>,
    ) -> Result<Option<u32>, TraversalError> {
        let sentinel = self.sentinels[tail as usize];
        let first = self.next(sentinel).load(Relaxed);
        if first == sentinel {
            return Ok(None);
        }
        let head = self.heads[first as usize];
        cx.parents.set(head, tail);
        self.isolate(head, cx)?;
        Ok(Some(head))
    }

    fn isolate(&self, node: u32, cx: &mut TraversalContext<'_>) -> Result<(), TraversalError> {
        let node = node as usize;
        let entries = &self.incoming[self.starts[node] as usize..self.starts[node + 1] as usize];
        cx.tree.work.arcs_examined += entries.len() as u64;
        let threads = (entries.len() / cx.grain).clamp(1, cx.threads);
        cx.run_parallel(&mut vec![(); threads], |thread, ()| {
            for &entry in &entries[block_range(entries.len(), thread, threads)] {
                self.join(
                    self.prev(entry).load(Relaxed),
                    self.next(entry).load(Relaxed),
                );
            }
        })?;
        Ok(())
    }

    #[inline]
    fn join(&self, first: u32, second: u32) {
        self.next(first).store(second, Relaxed);
        self.prev(second).store(first, Relaxed);
    }

    #[inline]
    fn prev(&self, entry: u32) -> &AtomicU32 {
        &self.prev_next[2 * entry as usize]
    }

    #[inline]
    fn next(&self, entry: u32) -> &AtomicU32 {
        &self.prev_next[2 * entry as usize + 1]
    }
}

fn may_copy(tail: u32, cx: &mut TraversalContext<'_>) -> bool {
    !(tail as usize).is_multiple_of(STEPS_PER_CHECK) || cx.within_limits()
}
