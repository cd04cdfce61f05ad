//! A graph renumbered so that neighbours have near numbers.
//!
//! A search's frontier then lies on few cache lines and pages. A range of numbers is also a compact
//! region, so a worker that owns one shares few cache lines of labels with other workers.

use std::sync::OnceLock;

use super::{Coordinates, Csr, Graph, Ids, Weights};

pub(crate) struct LocalCopy {
    pub(crate) graph: Graph,
    /// For each node of the original, its number here.
    pub(crate) places: Vec<u32>,
    /// For each node here, its number in the original.
    pub(crate) originals: Vec<u32>,
}

impl LocalCopy {
    /// `places` must be a permutation of the nodes.
    pub(crate) fn new(original: &Graph, places: Vec<u32>) -> Self {
        let mut originals = vec![0; places.len()];
        for (node, &place) in (0..).zip(&places) {
            originals[place as usize] = node;
        }
        let csr = original.forward();
        let mut offsets = Vec::with_capacity(places.len() + 1);
        offsets.push(0);
        for &node in &originals {
            offsets.push(offsets[offsets.len() - 1] + csr.arcs_of(node).len() as u32);
        }
        let forward = Csr {
            offsets,
            heads: reordered(csr, &originals, |arc| places[csr.heads[arc] as usize]),
            weights: match &csr.weights {
                Weights::Unit => Weights::Unit,
                Weights::Narrow(costs) => {
                    Weights::Narrow(reordered(csr, &originals, |arc| costs[arc]))
                }
                Weights::Wide(costs) => Weights::Wide(reordered(csr, &originals, |arc| costs[arc])),
            },
        };
        let coordinates = original.coordinates().map(|it| Coordinates {
            geometry: it.geometry,
            points: Vec::from_iter(originals.iter().map(|&node| it.points[node as usize])),
        });
        let count = places.len();
        let graph = Graph {
            forward,
            backward: OnceLock::new(),
            max_arc: original.max_arc().into(),
            direction: original.direction,
            ids: Ids::Consecutive { first: 0, count },
            names: Default::default(),
            resolution: original.resolution.without_capped(),
            coordinates,
            cache: Default::default(),
        };
        Self {
            graph,
            places,
            originals,
        }
    }
}

/// A value for each arc of these nodes. The vector is sized at once, because one that grew by
/// doubling could map twice as much memory.
fn reordered<T>(csr: &Csr, nodes: &[u32], value: impl Fn(usize) -> T) -> Vec<T> {
    let mut values = Vec::with_capacity(csr.heads.len());
    (nodes.iter()).for_each(|&node| values.extend(csr.arcs_of(node).map(&value)));
    values
}
