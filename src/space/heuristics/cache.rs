//! What a graph computes for its searches and keeps, each part on first use.

use std::sync::OnceLock;

use super::embedding::{DistanceMetric, Embedding};
use super::landmarks::Landmarks;
use super::regions::regions;
use crate::cost::Cost;
use crate::space::Graph;
use crate::space::graph::LocalCopy;

const LANDMARKS: usize = 16;
const LANDMARK_SEED: u64 = 1;
/// The most arcs for each node in a graph that counts as sparse.
const SPARSE_DEGREE: usize = 8;

#[derive(Default)]
pub(crate) struct PreprocessingCache {
    /// One for each [`DistanceMetric`].
    embeddings: [OnceLock<Embedding>; 4],
    landmarks: OnceLock<Landmarks>,
    typical_arc: OnceLock<Cost>,
    local_copy: OnceLock<Box<LocalCopy>>,
}

impl Graph {
    /// The median cost in a sample of the arcs with non-zero cost. Unlike the mean, it is not
    /// swayed by a few huge arcs.
    pub(crate) fn typical_arc(&self) -> Cost {
        *self.cache.typical_arc.get_or_init(|| {
            let sample = (0..self.arc_count()).step_by((self.arc_count() / 1000) | 1);
            let costs = sample.map(|arc| self.forward().cost(arc));
            let mut costs = Vec::from_iter(costs.filter(|&cost| cost > 0));
            costs.sort_unstable();
            costs.get(costs.len() / 2).copied().unwrap_or(1)
        })
    }

    /// `None` if there are no coordinates.
    pub(crate) fn embedding(&self, metric: DistanceMetric) -> Option<&Embedding> {
        let coordinates = self.coordinates()?;
        let embed = || Embedding::new(self.forward(), coordinates, metric);
        Some(self.cache.embeddings[metric as usize].get_or_init(embed))
    }

    pub(crate) fn landmarks(&self) -> &Landmarks {
        let choose = || Landmarks::new(self.forward(), self.backward(), LANDMARKS, LANDMARK_SEED);
        self.cache.landmarks.get_or_init(choose)
    }

    /// What a search would still have to prepare. `None` is the default heuristic.
    #[cfg(feature = "cli")]
    pub(crate) fn preparation(
        &self,
        heuristic: Option<super::Heuristic>,
        is_two_sided: bool,
    ) -> crate::space::graph::Footprint {
        use super::Heuristic::{Landmarks, Zero};
        use crate::space::graph::Footprint;

        let for_each_node = |kept: u64, scratch: u64| Footprint {
            kept: kept * self.node_count() as u64,
            scratch: scratch * self.node_count() as u64,
        };
        let has_points = self.coordinates().is_some();
        let searched = (self.cache.local_copy.get()).map_or(self, |copy| &copy.graph);
        let (mut all, mut reversal) = (Footprint::default(), searched.reversal());
        if self.is_sparse() && self.cache.local_copy.get().is_none() {
            all = for_each_node(if has_points { 24 } else { 8 }, 4);
            all.kept += self.arc_bytes();
            reversal = self.first_reversal();
        }
        if is_two_sided || heuristic == Some(Landmarks) {
            all = all.then(reversal);
        }
        let cache = &searched.cache;
        let is_embedded =
            heuristic.is_none() && cache.embeddings.iter().any(|it| it.get().is_some());
        all.then(match heuristic {
            Some(Landmarks) if cache.landmarks.get().is_none() => {
                for_each_node(8 * LANDMARKS as u64, 48)
            }
            Some(Landmarks | Zero) => Footprint::default(),
            _ if has_points && !is_embedded => for_each_node(12, 12),
            _ => Footprint::default(),
        })
    }

    fn is_sparse(&self) -> bool {
        self.arc_count() <= SPARSE_DEGREE * self.node_count()
    }

    /// The copy that searches run on. `None` for a dense graph, where no order keeps neighbours
    /// together.
    pub(crate) fn local_copy(&self) -> Option<&LocalCopy> {
        let renumber = || {
            // The boxes of a k-d tree nest, so small ones serve any number of workers. Regions
            // grown by BFS do not nest.
            let size = if self.coordinates().is_some() { 8 } else { 256 };
            let regions = regions(self.forward(), self.coordinates(), size);
            // All regions but the last are full, so region r starts at node r × size.
            let starts = (0..self.node_count() as u32).step_by(size);
            let mut next = Vec::from_iter(starts);
            let place = |region: u32| {
                next[region as usize] += 1;
                next[region as usize] - 1
            };
            Box::new(LocalCopy::new(
                self,
                regions.into_iter().map(place).collect(),
            ))
        };
        self.is_sparse()
            .then(|| &**self.cache.local_copy.get_or_init(renumber))
    }
}
