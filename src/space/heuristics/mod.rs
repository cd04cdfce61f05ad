//! Heuristics: estimates of the cost from a state to the goal, and the preprocessing behind them.

mod cache;
pub(crate) mod components;
pub(crate) mod embedding;
pub(crate) mod landmarks;
mod regions;
#[cfg(test)]
mod test_graphs;

pub(crate) use cache::PreprocessingCache;

use crate::named::named_enum;

named_enum! {
    /// An estimate of the cost from a state to the goal.
    ///
    /// On a graph the geometric ones take their scale from the arcs, and so are always admissible.
    pub enum Heuristic: "heuristic" {
        /// None, which makes A* Dijkstra's algorithm.
        Zero = "zero",
        /// The sum of the distances along each axis. It overestimates on a grid with 8 moves.
        Manhattan = "manhattan",
        /// The straight line.
        Euclidean = "euclidean",
        /// The shortest way by straight and diagonal moves.
        Octile = "octile",
        /// The great circle, for a graph with longitudes and latitudes.
        Haversine = "haversine",
        /// ALT, for any graph: the triangle inequality over distances to a few landmarks.
        Landmarks = "landmarks",
        /// The default (on a grid, `euclidean`) plus seeded noise of up to 10 typical arcs.
        Inadmissible = "inadmissible",
        /// The default (on a grid, `euclidean`), made slow.
        Expensive = "expensive",
        /// Both noisy and slow.
        ExpensiveInadmissible = "expensive-inadmissible",
    }
}

impl Heuristic {
    pub(crate) fn is_expensive(self) -> bool {
        matches!(self, Self::Expensive | Self::ExpensiveInadmissible)
    }

    pub(crate) fn is_noisy(self) -> bool {
        matches!(self, Self::Inadmissible | Self::ExpensiveInadmissible)
    }

    /// Whether it is a modification of another heuristic.
    pub(crate) fn is_derived(self) -> bool {
        self.is_expensive() || self.is_noisy()
    }
}
