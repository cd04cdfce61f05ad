//! Parallel BFS over bags (Leiserson and Schardl, "A work-efficient parallel breadth-first search
//! algorithm").
//!
//! A level is a [`Bag`]. It is split in two, again and again, down to the grain size; the halves
//! run under rayon's fork-join, and the bags that they fill are united as they join. The paper
//! lets two threads both insert a node, by a race that Rust forbids; here a claim picks one.

use std::io;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::bitmap::Bitmap;
use super::parents::SharedParents;
use super::topology::Topology;
use super::walk::Walk;
use crate::store::bag::Bag;
use crate::sync::contention;

/// The most nodes in one node of a pennant.
const MAX_BLOCK: usize = 256;

/// Rayon's threads, once they have been started.
pub(super) type ForkJoin = Option<ThreadPool>;

pub(super) fn run(
    topology: &impl Topology,
    walk: &mut Walk<'_>,
    kept: &mut ForkJoin,
) -> io::Result<()> {
    let start = || ThreadPoolBuilder::new().num_threads(walk.threads).build();
    let pool = kept
        .take()
        .map_or_else(start, Ok)
        .map_err(io::Error::other)?;
    let layers = Layers {
        topology,
        visited: walk.visited_source(),
        parents: walk.parents,
        grain: walk.grain,
    };
    let mut layer = layers.empty_bag();
    layer.insert(walk.source);
    pool.install(|| {
        while walk.enter_level(layer.len()) {
            walk.work.shared_rounds += u64::from(walk.threads > 1 && layer.len() > walk.grain);
            let examined;
            (layer, examined) = layers.process(layer);
            walk.work.arcs_examined += examined;
        }
    });
    for met in pool.broadcast(|_| contention::take()) {
        walk.work.add_contention(met);
    }
    *kept = Some(pool);
    Ok(())
}

struct Layers<'a, T> {
    topology: &'a T,
    visited: Bitmap,
    parents: &'a SharedParents,
    grain: usize,
}

impl<T: Topology> Layers<'_, T> {
    /// No block exceeds the grain, so a bag that does can always be split.
    fn empty_bag(&self) -> Bag {
        Bag::new(self.grain.min(MAX_BLOCK))
    }

    /// Returns the nodes that these claim, and how many arcs were examined.
    fn process(&self, mut layer: Bag) -> (Bag, u64) {
        if layer.len() > self.grain {
            let half = layer.split();
            let (one, other) = rayon::join(|| self.process(layer), || self.process(half));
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
