//! Straight-line estimates that are consistent on any graph, whatever its units.
//!
//! Each node is stored as a point on an integer lattice. The estimate is a metric on those points
//! times a *scale*: the least ratio of an arc's cost to its length. The triangle inequality then
//! makes it consistent. Rounding in the input gives a few short arcs a very low ratio, so the
//! points are first [nudged](nudge) until no arc is far below the others.

mod nudge;

use std::f64::consts::SQRT_2;

use super::components;
use crate::cost::{Cost, MAX_COST};
use crate::space::graph::{Coordinates, Csr, Geometry, Weights};
use crate::sync;

/// How the distance between two points is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Metric {
    /// On a sphere, in a flat projection.
    Manhattan,
    /// On a sphere, along the chord.
    Euclidean,
    /// On a sphere, in a flat projection.
    Octile,
    /// Along the great circle; in a plane, that is the straight line.
    Haversine,
}

type Point = [i32; 3];

/// Lattice steps from the middle of the points to their edge. Differences fit an `i32` with room
/// to spare.
const REACH: f64 = 1e9;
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
struct Ruler {
    metric: Metric,
    /// `1 / 24r²` for [`Metric::Haversine`], and otherwise zero.
    bend: f64,
    /// Of the sphere, for [`Metric::Haversine`].
    radius: f64,
    centre: [f64; 3],
}

impl Ruler {
    #[inline]
    fn between(&self, one: Point, other: Point) -> f64 {
        let gap = |axis: usize| f64::from(one[axis] - other[axis]).abs();
        match self.metric {
            Metric::Manhattan => gap(0) + gap(1),
            Metric::Octile => gap(0).max(gap(1)) + (SQRT_2 - 1.0) * gap(0).min(gap(1)),
            // Two terms of the arcsine's series, which grow no faster than the arc itself.
            Metric::Euclidean | Metric::Haversine => {
                let squared = squared_chord(one, other);
                squared.sqrt() * (1.0 + self.bend * squared)
            }
        }
    }

    /// The most by which the lengths from these two points to any third can differ.
    #[inline]
    fn span(&self, one: Point, other: Point) -> f64 {
        if one == other {
            return 0.0;
        }
        if self.metric != Metric::Haversine {
            return self.between(one, other) + ROUNDING_SLACK;
        }
        let chord = squared_chord(one, other).sqrt() + CHORD_SLACK;
        let arc = if chord < self.radius / 64.0 {
            // Twice the series' second term exceeds all the terms after the first.
            chord * (1.0 + 2.0 * self.bend * chord * chord)
        } else {
            2.0 * self.radius * (chord / self.radius / 2.0).min(1.0).asin()
        };
        arc + SPHERE_SLACK
    }

    /// The lattice point for a place, on the sphere if there is one; `None` if out of reach.
    fn settle(&self, mut place: [f64; 3]) -> Option<Point> {
        if self.metric == Metric::Haversine {
            let ray = [0, 1, 2].map(|axis| place[axis] - self.centre[axis]);
            let stretch = self.radius / ray.iter().map(|part| part * part).sum::<f64>().sqrt();
            place = [0, 1, 2].map(|axis| self.centre[axis] + ray[axis] * stretch);
        }
        let in_reach = place.iter().all(|part| part.abs() < 1.05 * REACH);
        in_reach.then(|| place.map(nearest))
    }
}

#[inline]
fn squared_chord(one: Point, other: Point) -> f64 {
    let square = |axis: usize| f64::from(one[axis] - other[axis]).powi(2);
    square(0) + square(1) + square(2)
}

#[inline]
fn nearest(steps: f64) -> i32 {
    (steps + 0.5_f64.copysign(steps)) as i32
}

/// A symmetric, consistent estimate from a graph's coordinates.
pub(crate) struct Embedding {
    points: Vec<Point>,
    ruler: Ruler,
    /// Ticks a lattice step.
    scale: f64,
}

impl Embedding {
    pub(crate) fn new(csr: &Csr, coordinates: &Coordinates, metric: Metric) -> Self {
        let (mut points, ruler) = lay_out(coordinates, metric);
        let scale = if (0..csr.heads.len()).all(|arc| csr.cost(arc) > 0) {
            nudge::raise_scale(csr, &ruler, &mut points)
        } else {
            // A free arc of any length would force the scale to zero, so its ends share a point.
            let leaders = components::leaders(csr, |cost| cost == 0);
            let scale = nudge::raise_scale(&contract(csr, &leaders), &ruler, &mut points);
            points = Vec::from_iter(leaders.iter().map(|&leader| points[leader as usize]));
            scale
        };
        Self {
            points,
            ruler,
            scale,
        }
    }

    /// A lower bound on the cost between two nodes, either way.
    #[inline]
    pub(crate) fn estimate(&self, from: u32, to: u32) -> Cost {
        let (from, to) = (self.points[from as usize], self.points[to as usize]);
        // Costs are whole ticks, so rounding to the nearest keeps the estimate consistent.
        let ticks = self.scale * self.ruler.between(from, to) + 0.5;
        (ticks as i64 as Cost).min(MAX_COST)
    }

    #[inline]
    pub(crate) fn prefetch(&self, node: u32) {
        sync::prefetch(&self.points, node as usize);
    }
}

/// The graph with each arc's ends replaced by their leaders.
fn contract(csr: &Csr, leaders: &[u32]) -> Csr {
    let mut arcs = Vec::with_capacity(csr.heads.len());
    for (tail, &leader) in (0..).zip(leaders) {
        csr.for_each_arc(tail, |head, cost| {
            arcs.push((leader, leaders[head as usize], cost));
        });
    }
    arcs.sort_by_key(|arc| arc.0);
    let first_arc = |node| arcs.partition_point(|arc| (arc.0 as usize) < node) as u32;
    Csr {
        offsets: (0..=leaders.len()).map(first_arc).collect(),
        heads: arcs.iter().map(|arc| arc.1).collect(),
        weights: Weights::Wide(arcs.iter().map(|arc| arc.2).collect()),
    }
}

/// Places the nodes on the finest lattice that holds them all.
fn lay_out(coordinates: &Coordinates, metric: Metric) -> (Vec<Point>, Ruler) {
    let given = coordinates.points.iter();
    let (places, metric): (Vec<_>, _) = match (coordinates.geometry, metric) {
        (Geometry::Sphere, Metric::Euclidean | Metric::Haversine) => {
            (given.map(on_unit_sphere).collect(), metric)
        }
        (Geometry::Sphere, _) => (flattened(&coordinates.points), metric),
        (Geometry::Plane, Metric::Haversine) => return lay_out(coordinates, Metric::Euclidean),
        (Geometry::Plane, _) => (given.map(|&[x, y]| [x, y, 0.0]).collect(), metric),
    };
    let (mut low, mut high) = ([f64::MAX; 3], [f64::MIN; 3]);
    for place in &places {
        low = [0, 1, 2].map(|axis| low[axis].min(place[axis]));
        high = [0, 1, 2].map(|axis| high[axis].max(place[axis]));
    }
    // Halving first keeps the greatest floats from overflowing.
    let middle = [0, 1, 2].map(|axis| low[axis] / 2.0 + high[axis] / 2.0);
    let reaches = [0, 1, 2].map(|axis| (high[axis] - middle[axis]).max(middle[axis] - low[axis]));
    let curved = metric == Metric::Haversine;
    let finest = if curved {
        FINEST_STEP_ON_SPHERE
    } else {
        f64::MIN_POSITIVE
    };
    let step = reaches
        .map(|reach| reach / REACH)
        .into_iter()
        .fold(finest, f64::max);
    let point =
        |place: &[f64; 3]| [0, 1, 2].map(|axis| nearest((place[axis] - middle[axis]) / step));
    let ruler = Ruler {
        metric,
        bend: if curved { step * step / 24.0 } else { 0.0 },
        radius: step.recip(),
        centre: middle.map(|part| -part / step),
    };
    (places.iter().map(point).collect(), ruler)
}

fn on_unit_sphere(&[longitude, latitude]: &[f64; 2]) -> [f64; 3] {
    let (east, ahead) = longitude.to_radians().sin_cos();
    let (north, girth) = latitude.to_radians().sin_cos();
    [girth * ahead, girth * east, north]
}

/// An equirectangular projection around the first point, which keeps a map whole across the
/// date line.
fn flattened(points: &[[f64; 2]]) -> Vec<[f64; 3]> {
    let [meridian, parallel] = points.first().copied().unwrap_or_default();
    let girth = parallel.to_radians().cos();
    let east = |longitude: f64| (longitude % 360.0 - meridian % 360.0 + 180.0).rem_euclid(360.0);
    let flatten = |&[longitude, latitude]: &[f64; 2]| [girth * east(longitude), latitude, 0.0];
    points.iter().map(flatten).collect()
}

#[cfg(test)]
mod tests {
    use super::super::samples::{Dice, assert_consistent, lattice, tangle};
    use super::*;

    const METRICS: [Metric; 4] = [
        Metric::Manhattan,
        Metric::Euclidean,
        Metric::Octile,
        Metric::Haversine,
    ];

    #[test]
    fn is_consistent_whatever_the_costs_and_coordinates() {
        for seed in 0..240 {
            let mut dice = Dice::new(seed);
            let graph = tangle(&mut dice);
            let spread = [0.0, 1e-300, 1e-6, 1.0, 45.0, 4e307][seed as usize % 6];
            let mut part = || spread * (dice.below(9) as f64 - 4.0);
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
        let embedding = Embedding::new(graph.forward(), &coordinates, Metric::Manhattan);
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
            let embedding = Embedding::new(graph.forward(), &coordinates, Metric::Euclidean);
            assert_consistent(graph.forward(), |from, to| embedding.estimate(from, to));
            let straightened = embedding.estimate(0, 899) as f64 * SQRT_2;
            assert!(straightened > f64::from(least), "{straightened}");
        }
    }
}
