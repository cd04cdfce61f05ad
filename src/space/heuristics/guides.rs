//! What a graph prepares for its searches, each part on first use.

use std::sync::OnceLock;

use super::embedding::{Embedding, Metric};
use super::landmarks::Landmarks;
use super::regions::regions;
use crate::cost::Cost;
use crate::mix;
use crate::space::Graph;

const LANDMARKS: usize = 16;
const LANDMARK_SEED: u64 = 1;
/// A region has up to 2 to this power nodes.
const MAX_REGION_SHIFT: u32 = 10;

#[derive(Default)]
pub(crate) struct GraphGuides {
    /// One for each [`Metric`].
    embeddings: [OnceLock<Embedding>; 4],
    landmarks: OnceLock<Landmarks>,
    typical_arc: OnceLock<Cost>,
    region_keys: [OnceLock<Vec<u16>>; MAX_REGION_SHIFT as usize + 1],
}

impl Graph {
    /// The median cost in a sample of the arcs that cost anything, which a few huge ones cannot sway.
    pub(crate) fn typical_arc(&self) -> Cost {
        *self.guides.typical_arc.get_or_init(|| {
            let sample = (0..self.arc_count()).step_by((self.arc_count() / 1000) | 1);
            let costs = sample.map(|arc| self.forward().cost(arc));
            let mut costs = Vec::from_iter(costs.filter(|&cost| cost > 0));
            costs.sort_unstable();
            costs.get(costs.len() / 2).copied().unwrap_or(1)
        })
    }

    /// `None` if there are no coordinates.
    pub(crate) fn embedding(&self, metric: Metric) -> Option<&Embedding> {
        let coordinates = self.coordinates()?;
        let embed = || Embedding::new(self.forward(), coordinates, metric);
        Some(self.guides.embeddings[metric as usize].get_or_init(embed))
    }

    pub(crate) fn landmarks(&self) -> &Landmarks {
        let choose = || Landmarks::new(self.forward(), self.backward(), LANDMARKS, LANDMARK_SEED);
        self.guides.landmarks.get_or_init(choose)
    }

    /// For each node, the random key of its region, of a size that suits so many workers.
    pub(crate) fn region_keys(&self, workers: usize) -> &[u16] {
        // Large regions keep successors local, but each worker needs many on the frontier.
        let size = self.node_count() / workers / 512;
        let shift = size.max(1).ilog2().min(MAX_REGION_SHIFT);
        self.guides.region_keys[shift as usize].get_or_init(|| {
            let regions = regions(self.forward(), self.coordinates(), 1 << shift);
            let key = |region: u32| mix::mix(region.into()) as u16;
            regions.into_iter().map(key).collect()
        })
    }
}
