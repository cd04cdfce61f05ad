//! What a graph prepares for its searches, each part on first use.

use std::sync::OnceLock;

use super::embedding::{Embedding, Metric};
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
pub(crate) struct GraphGuides {
    /// One for each [`Metric`].
    embeddings: [OnceLock<Embedding>; 4],
    landmarks: OnceLock<Landmarks>,
    typical_arc: OnceLock<Cost>,
    local_copy: OnceLock<Box<LocalCopy>>,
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
        let searched = (self.guides.local_copy.get()).map_or(self, |copy| &copy.graph);
        let (mut all, mut reversal) = (Footprint::default(), searched.reversal());
        if self.is_sparse() && self.guides.local_copy.get().is_none() {
            all = for_each_node(if has_points { 24 } else { 8 }, 4);
            all.kept += self.arc_bytes();
            reversal = self.first_reversal();
        }
        if is_two_sided || heuristic == Some(Landmarks) {
            all = all.then(reversal);
        }
        let guides = &searched.guides;
        let is_embedded =
            heuristic.is_none() && guides.embeddings.iter().any(|it| it.get().is_some());
        all.then(match heuristic {
            Some(Landmarks) if guides.landmarks.get().is_none() => {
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
            // Boxes nest, so small ones serve any number of workers. Grown regions do not.
            let size = if self.coordinates().is_some() { 8 } else { 256 };
            let regions = regions(self.forward(), self.coordinates(), size);
            // All regions but the last are full, so each knows where it starts.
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
            .then(|| &**self.guides.local_copy.get_or_init(renumber))
    }
}
