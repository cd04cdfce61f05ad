//! Vertex-centric BFS (Ducoffe, "Advanced Programming Techniques: Parallel search").
//!
//! Each thread owns a range of the nodes. In every round each unvisited node asks whether one of
//! its tails has been visited, and then all threads meet. There is no queue, but a graph of
//! depth D costs D passes over its unvisited part.

use std::io;

use super::bitmap::Bitmap;
use super::bottom_up::{BottomUp, Haul};
use super::topology::{Network, Topology};
use super::walk::{Walk, portion};

pub(super) fn run(network: &impl Network, walk: &mut Walk<'_>) -> io::Result<()> {
    let incoming = walk.incoming(network);
    let (mut before, mut after) = (walk.visited_source(), Bitmap::new(incoming.nodes()));
    let (words, owners) = (before.words(), walk.threads.min(before.words()));
    let mut hauls = vec![Haul::default(); owners];
    let mut size = 1;
    while walk.enter_level(size) {
        let round = BottomUp {
            outgoing: network.outgoing(),
            incoming,
            before: &before,
            after: &after,
            parents: walk.parents,
        };
        walk.share(&mut hauls, |owner, haul| {
            *haul = round.sweep(portion(words, owner, owners));
        })?;
        let haul: Haul = hauls.iter().copied().sum();
        walk.work.arcs_examined += haul.examined;
        walk.work.bottom_up_rounds += 1;
        size = haul.found;
        std::mem::swap(&mut before, &mut after);
    }
    Ok(())
}
