//! Straight-line estimates that are consistent on any graph, whatever its units.
//!
//! Each node is stored as a point on an integer lattice. The estimate is a metric on those points
//! times a *scale*: the least ratio of an arc's cost to its length. The triangle inequality then
//! makes it consistent. Rounding in the input gives a few short arcs a very low ratio, which would
//! make every estimate weak. So [`relaxation`] first moves the points until no arc's ratio is far
//! below the others.

mod relaxation;

use std::f64::consts::SQRT_2;

use super::components;
use crate::cost::{Cost, MAX_COST};
use crate::space::graph::{Coordinates, Csr, Geometry, Weights};
use crate::sync;

/// How the distance between two points is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DistanceMetric {
    /// On a sphere, in a flat projection.
    Manhattan,
    /// On a sphere, along the chord.
    Euclidean,
    /// On a sphere, in a flat projection.
    Octile,
    /// Along the great circle; in a plane, that is the straight line.
    Haversine,
}

type LatticePoint = [i32; 3];

/// Lattice steps from the middle of the points to their edge. Differences fit an `i32` with room
/// to spare.
const MAX_COORDINATE: f64 = 1e9;
/// The finest step on the unit sphere: far above the rounding of an `f64` near 1.
const FINEST_STEP_ON_SPHERE: f64 = 1e-12;
/// Added to each arc's length, in steps. It covers the rounding of two estimates, whose lengths
/// are below 2^33 steps.
const ROUNDING_SLACK: f64 = 1e-3;
/// Points lie up to one step off the sphere, so a chord is off by two steps, an estimate by three
/// and the difference of two estimates by six.
const CHORD_SLACK: f64 = 2.0;
const SPHERE_SLACK: f64 = 6.0;

/// Measures lengths in lattice steps.
#[derive(Clone, Copy, Debug)]
struct LatticeMetric {
    metric: DistanceMetric,
    /// `1 / 24r²` for [`DistanceMetric::Haversine`], and otherwise zero.
    curvature: f64,
    /// The radius of the sphere, for [`DistanceMetric::Haversine`].
    radius: f64,
    centre: [f64; 3],
}

impl LatticeMetric {
    #[inline]
    fn between(&self, one: LatticePoint, other: LatticePoint) -> f64 {
        let gap = |axis: usize| f64::from(one[axis] - other[axis]).abs();
        match self.metric {
            DistanceMetric::Manhattan => gap(0) + gap(1),
            DistanceMetric::Octile => gap(0).max(gap(1)) + (SQRT_2 - 1.0) * gap(0).min(gap(1)),
            // Two terms of the arcsine's series, which grow no faster than the arc itself.
            DistanceMetric::Euclidean | DistanceMetric::Haversine => {
                let squared = squared_chord(one, other);
                squared.sqrt() * (1.0 + self.curvature * squared)
            }
        }
    }

    /// The most by which the lengths from these two points to any third can differ.
    #[inline]
    fn max_difference(&self, one: LatticePoint, other: LatticePoint) -> f64 {
        if one == other {
            return 0.0;
        }
        if self.metric != DistanceMetric::Haversine {
            return self.between(one, other) + ROUNDING_SLACK;
        }
        let chord = squared_chord(one, other).sqrt() + CHORD_SLACK;
        let arc = if chord < self.radius / 64.0 {
            // Twice the series' second term exceeds all the terms after the first.
            chord * (1.0 + 2.0 * self.curvature * chord * chord)
        } else {
            2.0 * self.radius * (chord / self.radius / 2.0).min(1.0).asin()
        };
        arc + SPHERE_SLACK
    }

    /// The lattice point nearest to a position, which is first projected on the sphere if there is
    /// one. `None` if it is out of range.
    fn snap_to_lattice(&self, mut place: [f64; 3]) -> Option<LatticePoint> {
        if self.metric == DistanceMetric::Haversine {
            let ray = [0, 1, 2].map(|axis| place[axis] - self.centre[axis]);
            let stretch = self.radius / ray.iter().map(|part| part * part).sum::<f64>().sqrt();
            place = [0, 1, 2].map(|axis| self.centre[axis] + ray[axis] * stretch);
        }
        let in_range = place.iter().all(|part| part.abs() < 1.05 * MAX_COORDINATE);
        in_range.then(|| place.map(nearest))
    }
}

#[inline]
fn squared_chord(one: LatticePoint, other: LatticePoint) -> f64 {
    let square = |axis: usize| f64::from(one[axis] - other[axis]).powi(2);
    square(0) + square(1) + square(2)
}

#[inline]
fn nearest(steps: f64) -> i32 {
    (steps + 0.5_f64.copysign(steps)) as i32
}

/// A symmetric, consistent estimate from a graph's coordinates.
pub(crate) struct Embedding {
    points: Vec<LatticePoint>,
    lattice: LatticeMetric,
    /// The cost, in ticks, of one lattice step.
    scale: f64,
}

impl Embedding {
    pub(crate) fn new(csr: &Csr, coordinates: &Coordinates, metric: DistanceMetric) -> Self {
        let (mut points, lattice) = quantise(coordinates, metric);
        let scale = if (0..csr.heads.len()).all(|arc| csr.cost(arc) > 0) {
            relaxation::raise_scale(csr, &lattice, &mut points)
        } else {
            // An arc of cost 0 with any length would force the scale to 0, so its ends are merged.
            let roots = components::roots(csr, |cost| cost == 0);
            let scale = relaxation::raise_scale(&contract(csr, &roots), &lattice, &mut points);
            points = Vec::from_iter(roots.iter().map(|&root| points[root as usize]));
            scale
        };
        Self {
            points,
            lattice,
            scale,
        }
    }

    /// A lower bound on the cost between two nodes, either way.
    #[inline]
    pub(crate) fn estimate(&self, from: u32, to: u32) -> Cost {
        let (from, to) = (self.points[from as usize], self.points[to as usize]);
        // Costs are whole ticks, so rounding to the nearest keeps the estimate consistent.
        let ticks = self.scale * self.lattice.between(from, to) + 0.5;
        (ticks as i64 as Cost).min(MAX_COST)
    }

    #[inline]
    pub(crate) fn prefetch(&self, node: u32) {
        sync::prefetch(&self.points, node as usize);
    }
}

/// The graph with each arc's ends replaced by their roots.
fn contract(csr: &Csr, roots: &[u32]) -> Csr {
    let mut arcs = Vec::with_capacity(csr.heads.len());
    for (tail, &root) in (0..).zip(roots) {
        csr.for_each_arc(tail, |head, cost| {
            arcs.push((root, roots[head as usize], cost));
        });
    }
    arcs.sort_by_key(|arc| arc.0);
    let first_arc = |node| arcs.partition_point(|arc| (arc.0 as usize) < node) as u32;
    Csr {
        offsets: (0..=roots.len()).map(first_arc).collect(),
        heads: arcs.iter().map(|arc| arc.1).collect(),
        weights: Weights::Wide(arcs.iter().map(|arc| arc.2).collect()),
    }
}

/// Places the nodes on the finest lattice that holds them all.
fn quantise(
    coordinates: &Coordinates,
    metric: DistanceMetric,
) -> (Vec<LatticePoint>, LatticeMetric) {
    let given = coordinates.points.iter();
    let (places, metric): (Vec<_>, _) = match (coordinates.geometry, metric) {
        (Geometry::Sphere, DistanceMetric::Euclidean | DistanceMetric::Haversine) => {
            (given.map(on_unit_sphere).collect(), metric)
        }
        (Geometry::Sphere, _) => (flattened(&coordinates.points), metric),
        (Geometry::Plane, DistanceMetric::Haversine) => {
            return quantise(coordinates, DistanceMetric::Euclidean);
        }
        (Geometry::Plane, _) => (given.map(|&[x, y]| [x, y, 0.0]).collect(), metric),
    };
    let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
    for place in &places {
        low = [0, 1, 2].map(|axis| low[axis].min(place[axis]));
        high = [0, 1, 2].map(|axis| high[axis].max(place[axis]));
    }
    // Halving first keeps the greatest floats from overflowing.
    let middle = [0, 1, 2].map(|axis| low[axis] / 2.0 + high[axis] / 2.0);
    let extents = [0, 1, 2].map(|axis| (high[axis] - middle[axis]).max(middle[axis] - low[axis]));
    let curved = metric == DistanceMetric::Haversine;
    let finest = if curved {
        FINEST_STEP_ON_SPHERE
    } else {
        f64::MIN_POSITIVE
    };
    let step = extents
        .map(|extent| extent / MAX_COORDINATE)
        .into_iter()
        .fold(finest, f64::max);
    let point =
        |place: &[f64; 3]| [0, 1, 2].map(|axis| nearest((place[axis] - middle[axis]) / step));
    let lattice = LatticeMetric {
        metric,
        curvature: if curved { step * step / 24.0 } else { 0.0 },
        radius: step.recip(),
        centre: middle.map(|part| -part / step),
    };
    (places.iter().map(point).collect(), lattice)
}

fn on_unit_sphere(&[longitude, latitude]: &[f64; 2]) -> [f64; 3] {
    let (east, ahead) = longitude.to_radians().sin_cos();
    let (north, cos_latitude) = latitude.to_radians().sin_cos();
    [cos_latitude * ahead, cos_latitude * east, north]
}

/// An equirectangular projection around the first point, which keeps a map whole across the
/// date line.
fn flattened(points: &[[f64; 2]]) -> Vec<[f64; 3]> {
    let [meridian, parallel] = points.first().copied().unwrap_or_default();
    let cos_latitude = parallel.to_radians().cos();
    let east = |longitude: f64| (longitude % 360.0 - meridian % 360.0 + 180.0).rem_euclid(360.0);
    let flatten =
        |&[longitude, latitude]: &[f64; 2]| [cos_latitude * east(longitude), latitude, 0.0];
    points.iter().map(flatten).collect()
}

#[cfg(test)]
mod tests {
    use super::super::test_graphs::{TestRng, assert_consistent, lattice, random_graph};
    use super::*;

    const METRICS: [DistanceMetric; 4] = [
        DistanceMetric::Manhattan,
        DistanceMetric::Euclidean,
        DistanceMetric::Octile,
        DistanceMetric::Haversine,
    ];

    #[test]
    fn is_consistent_whatever_the_costs_and_coordinates() {
        for seed in 0..240 {
            let mut rng = TestRng::new(seed);
            let graph = random_graph(&mut rng);
            let spread = [0.0, 1e-300, 1e-6, 1.0, 45.0, 4e307][seed as usize % 6];
            let mut part = || spread * (rng.below(9) as f64 - 4.0);
            let points = Vec::from_iter(graph.nodes().map(|_| [part(), part()]));
            for &geometry in Geometry::ALL {
                let points = points.clone();
                let coordinates = Coordinates { geometry, points };
                for metric in METRICS {
                    let embedding = Embedding::new(graph.forward(), &coordinates, metric);
                    assert_consistent(graph.forward(), |from, to| embedding.estimate(from, to));
                }
            }
        }
    }

    #[test]
    fn is_consistent_where_every_arc_is_tight() {
        for degrees in [1e-7, 1e-3, 1.45] {
            let (graph, mut coordinates) = lattice(120, 1, |_, _| 1 << 52);
            coordinates.geometry = Geometry::Sphere;
            coordinates
                .points
                .iter_mut()
                .for_each(|point| point[0] *= degrees);
            for metric in METRICS {
                let embedding = Embedding::new(graph.forward(), &coordinates, metric);
                assert_consistent(graph.forward(), |from, to| embedding.estimate(from, to));
                assert!(embedding.estimate(10, 20) > 98 * (1 << 52) / 10);
            }
        }
    }

    #[test]
    fn manhattan_is_exact_on_a_lattice() {
        let (graph, coordinates) = lattice(30, 30, |_, _| 7);
        let embedding = Embedding::new(graph.forward(), &coordinates, DistanceMetric::Manhattan);
        assert_eq!(embedding.estimate(0, 899), 7 * 58);
    }

    #[test]
    fn one_cheap_or_free_arc_does_not_spoil_the_scale() {
        for (cheap, least) in [(700, 56_000), (0, 38_000)] {
            let cost = |tail, head| {
                if (tail, head) == (465, 466) {
                    cheap
                } else {
                    1000
                }
            };
            let (graph, coordinates) = lattice(30, 30, cost);
            let embedding =
                Embedding::new(graph.forward(), &coordinates, DistanceMetric::Euclidean);
            assert_consistent(graph.forward(), |from, to| embedding.estimate(from, to));
            let straightened = embedding.estimate(0, 899) as f64 * SQRT_2;
            assert!(straightened > f64::from(least), "{straightened}");
        }
    }
}
