//! Stand-ins for the DIMACS road networks: connected, near-planar, of degree 1 to 4.
//!
//! Junctions sit on a lattice, each moved by a random jitter. Every sixteenth row and column is a
//! main road. Each junction off the main roads has one street that leads towards the nearest main
//! road in its row or column, which makes the graph connected. Some further streets, chosen at
//! random, form cycles. Every choice is a function of the seed and the junction, so threads need
//! not communicate.

use std::fmt;

use super::{GeneratorError, Parameters};
use crate::mix;
use crate::space::graph::{ArcList, Decimal, Ids, JobPool};
use crate::space::{Direction, Geometry, Graph, GraphError};

/// Rows from one main road to the next.
const BLOCK: u32 = 16;
/// The percentage of the streets not needed for connectivity that exist.
const EXTRA_STREETS: u64 = 18;
/// Ids run down the columns of a band of this many rows, so neighbours' ids are mostly close.
const BAND: u32 = 32;
/// Longitude and latitude of the middle, and of one lattice step, in millionths of a degree.
const CENTRE: [f64; 2] = [-98e6, 38e6];
const STEP: [f64; 2] = [1400.0, 1100.0];
const DECIMETRES_PER_DEGREE: f64 = 1_111_949.3;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Road {
    nodes: u32,
}

impl Road {
    pub(super) const KEYS: &[&str] = &["nodes", "seed"];

    pub(super) fn new(params: &Parameters<'_>) -> Result<Self, GeneratorError> {
        let nodes = params.require("nodes", 1..=(Graph::MAX_ARCS / 4) as u32)?;
        Ok(Self { nodes })
    }

    pub(super) fn peak_bytes(&self) -> u64 {
        // A point, room in a list for two streets both ways, and the arcs that exist.
        (16 + 48 + 26) * u64::from(self.nodes)
    }

    pub(super) fn generate(&self, seed: u64, pool: &mut JobPool) -> Result<Graph, GraphError> {
        let count = self.nodes as usize;
        let lattice = RoadLattice {
            nodes: self.nodes,
            width: (self.nodes - 1).isqrt() + 1,
            seed,
        };
        let mut points = vec![[0.0; 2]; count];
        let parts = (0..).step_by(1 << 16).zip(points.chunks_mut(1 << 16));
        pool.map(parts.collect(), |(first, points)| {
            for (node, point) in (first..).zip(points) {
                *point = lattice.point(lattice.junction(node));
            }
        });
        let lists = pool.map(pool.ranges(count), |nodes| {
            let mut list = ArcList::new(2 * nodes.len(), Direction::Undirected);
            for node in nodes.start as u32..nodes.end as u32 {
                let at = lattice.junction(node);
                for axis in [0, 1] {
                    if let Some(next) = lattice.street(at, axis).map(|next| lattice.node(next)) {
                        let ends = [node, next].map(|end| points[end as usize]);
                        let bend = lattice.random(at, RandomChoice::Bend, axis);
                        list.push(node, next, length(ends, bend));
                    }
                }
            }
            list
        });
        let ids = Ids::Consecutive { first: 1, count };
        let graph = Graph::assemble(ids, Direction::Undirected, lists, pool)?;
        graph.with_coordinates(Geometry::Sphere, points)
    }
}

/// A street's length in decimetres: the straight line, plus up to an eighth for bends, though
/// usually far less.
fn length([from, to]: [[f64; 2]; 2], random: u64) -> Decimal {
    let east = (to[0] - from[0]) * from[1].to_radians().cos();
    let north = to[1] - from[1];
    let straight = (east * east + north * north).sqrt() * DECIMETRES_PER_DEGREE;
    let bend = fraction(random);
    Decimal::whole((straight * (1.0 + bend * bend * bend / 8.0)) as u64 + 1)
}

fn fraction(random: u64) -> f64 {
    f64::from((random >> 32) as u32) / f64::from(u32::MAX)
}

/// A junction's column and row. An *axis* is an index into this pair.
type Junction = [u32; 2];

/// The independent random choices at a junction.
#[derive(Clone, Copy)]
enum RandomChoice {
    Jitter,
    Exit,
    Street,
    Bend,
}

/// The first `nodes` junctions, row by row, of a lattice.
struct RoadLattice {
    nodes: u32,
    width: u32,
    seed: u64,
}

impl RoadLattice {
    fn exists(&self, [x, y]: Junction) -> bool {
        x < self.width && y * self.width + x < self.nodes
    }

    /// Whether this row-major index, or this node, lies in a complete band.
    fn is_banded(&self, index: u32) -> bool {
        index < self.nodes - self.nodes % (BAND * self.width)
    }

    fn node(&self, [x, y]: Junction) -> u32 {
        match y * self.width + x {
            index if self.is_banded(index) => (y / BAND * self.width + x) * BAND + y % BAND,
            index => index,
        }
    }

    fn junction(&self, node: u32) -> Junction {
        if self.is_banded(node) {
            let column = node / BAND;
            [
                column % self.width,
                column / self.width * BAND + node % BAND,
            ]
        } else {
            [node % self.width, node / self.width]
        }
    }

    fn random(&self, [x, y]: Junction, choice: RandomChoice, axis: usize) -> u64 {
        let index = u64::from(y * self.width + x);
        mix::keyed(self.seed, index << 3 | (choice as u64) << 1 | axis as u64)
    }

    fn point(&self, at: Junction) -> [f64; 2] {
        [0, 1].map(|axis| {
            let jitter = 0.8 * fraction(self.random(at, RandomChoice::Jitter, axis));
            let steps = f64::from(at[axis]) + jitter - f64::from(self.width) / 2.0;
            (CENTRE[axis] + steps * STEP[axis]).round() / 1e6
        })
    }

    /// The neighbour by which a junction off the main roads reaches them.
    fn exit(&self, at: Junction) -> Option<Junction> {
        if at.iter().any(|at| at.is_multiple_of(BLOCK)) {
            return None;
        }
        let axis = (self.random(at, RandomChoice::Exit, 0) & 1) as usize;
        let (mut main_road, mut exit) = (at, at);
        main_road[axis] = at[axis].next_multiple_of(BLOCK);
        if at[axis] % BLOCK > BLOCK / 2 && self.exists(main_road) {
            exit[axis] += 1;
        } else {
            exit[axis] -= 1;
        }
        Some(exit)
    }

    /// The next junction along an axis, if a street leads there.
    fn street(&self, at: Junction, axis: usize) -> Option<Junction> {
        let mut next = at;
        next[axis] += 1;
        let is_built = || {
            at[1 - axis].is_multiple_of(BLOCK)
                || self.exit(at) == Some(next)
                || self.exit(next) == Some(at)
                || mix::below(self.random(at, RandomChoice::Street, axis), 100) < EXTRA_STREETS
        };
        (self.exists(next) && is_built()).then_some(next)
    }
}

impl fmt::Display for Road {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "nodes={}", self.nodes)
    }
}
