//! `partitioned-bfs` over its seams.

use proptest::prelude::*;
use starloom::comm::Comm;
use starloom::space::{Direction, NodeId};
use starloom::termination::Termination;
use starloom::traverse::{Traversal, Traverser};

use crate::properties::{assert_right, graph_distances, graphs, seeded};
use crate::{generated, graph, hub, options, traverser};

fn over_every_seam(threads: usize, batch_size: usize) -> impl Iterator<Item = Traverser> {
    let comms = Comm::ALL.iter().filter(|comm| comm.carries_messages());
    comms.flat_map(move |&comm| {
        Termination::ALL.iter().map(move |&termination| {
            let mut options = options(Traversal::PartitionedBfs, threads, None);
            options.comm = Some(comm);
            options.termination = Some(termination);
            options.batch_size = Some(batch_size);
            Traverser::new(options).unwrap()
        })
    })
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn every_seam_is_right((graph, source) in graphs(), threads in 1..=16usize, batch_size in 1..9usize) {
        let distances = graph_distances(&graph, source);
        for mut traverser in over_every_seam(threads, batch_size) {
            assert_right(&traverser.on_graph(&graph, source).unwrap(), &distances, traverser);
        }
    }
}

#[test]
fn full_back_ends_lose_nothing() {
    let graph = generated("kronecker:scale=10");
    let distances = graph_distances(&graph, hub(&graph));
    for mut traverser in over_every_seam(3, 1) {
        assert_right(
            &traverser.on_graph(&graph, hub(&graph)).unwrap(),
            &distances,
            traverser,
        );
    }
}

#[test]
fn only_arcs_between_owners_are_sent() {
    let ring = graph(
        12,
        Direction::Undirected,
        (0..12).map(|node| (node, (node + 1) % 12)),
    );
    for (threads, messages) in [(1, 0), (2, 4), (3, 6), (12, 24), (16, 24)] {
        let mut traverser = traverser(Traversal::PartitionedBfs, threads, None);
        let work = traverser.on_graph(&ring, NodeId(0)).unwrap().work();
        assert_eq!(
            (work.messages, work.arcs_examined, work.rounds),
            (messages, 24, 7)
        );
    }
}

#[test]
fn a_back_end_without_messages_is_refused() {
    let mut options = options(Traversal::PartitionedBfs, 2, None);
    options.comm = Some(Comm::SHARED_OPEN);
    assert_eq!(
        Traverser::new(options).unwrap_err().to_string(),
        "`partitioned-bfs` needs a back-end that carries messages, and `shared-open` does not"
    );
}
