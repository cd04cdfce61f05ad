//! Parallel BFS over bags (Leiserson and Schardl, "A work-efficient parallel breadth-first search
//! algorithm").
//!
//! ```text
//! V_0 ← {v_0}
//! while V_d is not empty: V_d+1 ← PROCESS-LAYER(V_d)   run
//!
//! PROCESS-LAYER(in-bag):                               LayerProcessor::process
//!     if BAG-SIZE(in-bag) > GRAINSIZE:
//!         new-bag ← BAG-SPLIT(in-bag)                  Bag::split
//!         process both bags in parallel                rayon_core::join
//!         return the BAG-UNION of the results          Bag::union
//!     for each u in in-bag, and each v in Adj[u]:
//!         if v is unvisited: BAG-INSERT(out-bag, v)    Bitmap::claim, Bag::insert
//!     return out-bag
//! ```
//!
//! The paper lets two threads both insert a node, by a data race that Rust forbids. Here an atomic
//! claim picks one of them.

use std::io;

use super::prelude::*;
#[cfg(not(any(starloom_loom, starloom_shuttle, starloom_virtual)))]
use crate::{store::bag::Bag, sync::contention, traverse::kernel};

pub(super) const SPEC: TraversalSpec =
    TraversalSpec::new(BreadthFirst, &[Threads, Grain]).default_grain(128);

#[cfg(not(any(starloom_loom, starloom_shuttle, starloom_virtual)))]
pub(super) fn run(input: &impl TraversalInput, cx: &mut TraversalContext) -> RunResult {
    let (topology, threads) = (input.outgoing(), cx.threads);
    let start = || {
        rayon_core::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
    };
    let pool = cx.pools.rayon.take().map_or_else(start, Ok);
    let pool = pool.map_err(io::Error::other)?;
    let processor = LayerProcessor {
        topology,
        visited: cx.visited_source(),
        parents: cx.parents,
        grain: cx.grain,
    };
    let mut layer = processor.empty_bag();
    layer.insert(cx.tree.source);
    pool.install(|| {
        while cx.enter_level(layer.len()) {
            cx.tree.work.shared_rounds += u64::from(cx.threads > 1 && layer.len() > cx.grain);
            let examined;
            (layer, examined) = processor.process(layer);
            cx.tree.work.arcs_examined += examined;
        }
    });
    for contention in pool.broadcast(|_| contention::take()) {
        cx.tree.work.add_contention(contention);
    }
    cx.pools.rayon = Some(pool);
    Ok(())
}

#[cfg(not(any(starloom_loom, starloom_shuttle, starloom_virtual)))]
struct LayerProcessor<'a, T> {
    topology: &'a T,
    visited: kernel::Bitmap,
    parents: &'a kernel::SharedParents,
    grain: usize,
}

#[cfg(not(any(starloom_loom, starloom_shuttle, starloom_virtual)))]
impl<T: Topology> LayerProcessor<'_, T> {
    /// No block exceeds the grain, so a bag that exceeds the grain can always be split.
    fn empty_bag(&self) -> Bag {
        /// The most graph nodes in one block, which is one node of a pennant.
        const MAX_BLOCK: usize = 256;
        Bag::new(self.grain.min(MAX_BLOCK))
    }

    /// Returns the bag of nodes claimed from this layer, and how many arcs were examined.
    fn process(&self, mut layer: Bag) -> (Bag, u64) {
        if layer.len() > self.grain {
            let half = layer.split();
            let (one, other) = rayon_core::join(|| self.process(layer), || self.process(half));
            return (one.0.union(other.0), one.1 + other.1);
        }
        let (mut next, mut examined) = (self.empty_bag(), 0);
        layer.for_each_block(|tails| {
            for &tail in tails {
                examined += u64::from(self.topology.degree(tail));
                for head in self.topology.heads(tail) {
                    if self.visited.claim(head) {
                        self.parents.set(head, tail);
                        next.insert(head);
                    }
                }
            }
        });
        (next, examined)
    }
}

#[cfg(any(starloom_loom, starloom_shuttle, starloom_virtual))]
pub(super) fn run(_: &impl TraversalInput, _: &mut TraversalContext) -> RunResult {
    Err(io::Error::other(
        "`bag-bfs` needs rayon, which runs neither under a checker nor on virtual cores",
    )
    .into())
}
