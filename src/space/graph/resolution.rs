//! How the decimal weights of a file become whole numbers of ticks.
//!
//! A tick is one unit of a decimal place, chosen so that a path through all nodes still fits a
//! [`Cost`]. Usually that keeps every place of every weight. If it does not, weights are *rounded*.
//! If a few huge weights, such as 1e17 for a closed road, would leave the others too few digits, the
//! huge ones are *capped* instead. A search then sees them as lighter than they are, so a path that
//! avoids them is still the cheapest.

use super::{ArcList, Csr, Decimal, Graph, NodeId};
use crate::cost::{Cost, Distance, MAX_COST};

/// Rounding is harmless if it changes a cost by less than one part in this many.
const PRECISION: Cost = 1_000_000;
/// The cap is at least this many times the median weight.
const HEADROOM: Cost = 10_000;
/// From this value on, the greatest weight may be a stand-in for infinity.
const LEAST_STAND_IN: f64 = 1e9;
const SAMPLE_ARCS: usize = 1 << 10;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Resolution {
    /// A tick is `10^-places`.
    pub(super) places: u32,
    /// No arc costs more ticks.
    pub(super) cap: Cost,
    is_rounded: bool,
    /// Rounding could matter to a path that costs fewer ticks.
    least_reliable: Cost,
    /// The true weights of the capped arcs, each after its arc's index, in ascending order of that.
    /// Until [`Self::locate`] has run, each follows its arc's tail instead.
    capped: Vec<(u32, Decimal)>,
}

impl Resolution {
    pub(super) fn of(lists: &[ArcList], nodes: usize) -> Self {
        let extremes = Vec::from_iter(lists.iter().flat_map(ArcList::extremes));
        let room = MAX_COST / nodes.max(1) as u64;
        let wanted = extremes
            .iter()
            .map(|weight| weight.places)
            .max()
            .unwrap_or(0);
        let most_places = |weights: &[Decimal], room| {
            let fits = |&places: &u32| weights.iter().all(|weight| weight.ticks(places) <= room);
            (0..=wanted).rev().find(fits).unwrap_or(0)
        };
        let (mut places, mut cap) = (most_places(&extremes, room), Cost::MAX);
        if places < wanted
            && let Some(median) = median(lists, &extremes)
            && median.ticks(places) < 10 * PRECISION
            && let finer = most_places(&[median], room / HEADROOM)
            && finer > places
        {
            (places, cap) = (finer, room);
        }
        let mut rounded = extremes.iter().filter(|weight| weight.places > places);
        let is_rounded = places < wanted;
        // Each arc is off by at most half a tick, and a path has fewer arcs than there are nodes.
        let is_coarse = rounded.any(|weight| weight.ticks(places) < PRECISION);
        let least_reliable = if is_coarse {
            PRECISION * nodes as u64
        } else {
            0
        };
        let mut capped = Vec::new();
        for list in lists.iter().filter(|_| cap < Cost::MAX) {
            let weights = list
                .arcs
                .iter()
                .map(|&[tail, _, packed]| (tail, list.weight(packed)));
            capped.extend(weights.filter(|(_, weight)| weight.ticks(places) >= cap));
        }
        Self {
            places,
            cap,
            is_rounded,
            least_reliable,
            capped,
        }
    }

    /// Finds the capped arcs in the finished rows, where each tail's arcs keep their order.
    pub(super) fn locate(mut self, csr: &Csr) -> Self {
        if !self.capped.is_empty() {
            let mut next = csr.offsets.clone();
            let mut located = std::collections::BTreeMap::new();
            for &(tail, weight) in &self.capped {
                let arc = &mut next[tail as usize];
                while csr.cost(*arc as usize) < self.cap {
                    *arc += 1;
                }
                located.insert(*arc, weight);
                *arc += 1;
            }
            self.capped = located.into_iter().collect();
        }
        self
    }

    /// For a copy whose arcs are renumbered, and whose true weights nobody asks for.
    pub(super) fn without_capped(&self) -> Self {
        Self {
            capped: Vec::new(),
            ..*self
        }
    }
}

/// The median of a sample of the weights above 0. A huge greatest weight is left out, since it may
/// mark most arcs as closed.
fn median(lists: &[ArcList], extremes: &[Decimal]) -> Option<Decimal> {
    let greatest = extremes
        .iter()
        .map(|weight| weight.as_f64())
        .fold(0.0, f64::max);
    let is_ordinary = |weight: &Decimal| {
        weight.digits > 0 && (greatest < LEAST_STAND_IN || weight.as_f64() < greatest)
    };
    let arcs: usize = lists.iter().map(|list| list.arcs.len()).sum();
    let weights = lists
        .iter()
        .flat_map(|list| list.arcs.iter().map(|arc| list.weight(arc[2])));
    let sample = Vec::from_iter(
        weights
            .step_by((arcs / SAMPLE_ARCS) | 1)
            .filter(is_ordinary),
    );
    // The bits of floats that are not negative have the order of their values.
    let mut values = Vec::from_iter(sample.iter().map(|weight| weight.as_f64().to_bits()));
    values.sort_unstable();
    let middle = *values.get(values.len().saturating_sub(1) / 2)?;
    sample
        .into_iter()
        .find(|weight| weight.as_f64().to_bits() == middle)
}

impl Graph {
    /// The decimal places that the weights keep.
    pub(crate) fn places(&self) -> u32 {
        self.resolution.places
    }

    /// Whether some weight had more places.
    pub(crate) fn is_rounded(&self) -> bool {
        self.resolution.is_rounded
    }

    pub(crate) fn has_capped_arcs(&self) -> bool {
        !self.resolution.capped.is_empty()
    }

    pub(crate) fn distance(&self, ticks: Cost) -> Distance {
        Distance::decimal(ticks, self.places())
    }

    fn capped_weight(&self, arc: usize) -> Option<Decimal> {
        let capped = &self.resolution.capped;
        let index = capped.binary_search_by_key(&(arc as u32), |entry| entry.0);
        index.ok().map(|index| capped[index].1)
    }

    /// An arc's weight, which for a capped arc is more than its cost.
    pub(crate) fn weight(&self, arc: usize) -> Decimal {
        let stored = || Decimal::new(self.forward.cost(arc), self.places());
        self.capped_weight(arc).unwrap_or_else(stored)
    }

    /// The same as a distance.
    pub(crate) fn length(&self, arc: usize) -> Distance {
        let stored = || self.distance(self.forward.cost(arc));
        self.capped_weight(arc)
            .map_or_else(stored, Decimal::distance)
    }

    /// Whether rounding could change a path's cost of so many ticks by over a millionth.
    pub(crate) fn is_too_coarse_for(&self, ticks: Cost) -> bool {
        ticks < self.resolution.least_reliable
    }

    /// If the path takes a capped arc, the sum of its true weights.
    pub(crate) fn uncapped_cost(&self, path: &[NodeId]) -> Option<f64> {
        let (mut sum, mut is_capped) = (0.0, false);
        for step in path.windows(2).filter(|_| self.has_capped_arcs()) {
            let (tail, head) = (self.node(step[0]).ok()?, self.node(step[1]).ok()?);
            let parallel = self
                .forward
                .arcs_of(tail)
                .filter(|&arc| self.forward.heads[arc] == head);
            let arc = parallel.min_by_key(|&arc| self.length(arc).as_f64().to_bits())?;
            is_capped |= self.capped_weight(arc).is_some();
            sum += self.length(arc).as_f64();
        }
        is_capped.then_some(sum)
    }
}

impl Distance {
    /// A float to 15 significant digits. It is `None` if it is too great for a cost.
    pub(crate) fn from_f64(value: f64) -> Option<Self> {
        Decimal::from_scientific(&format!("{value:.14e}")).map(Decimal::distance)
    }
}
