//! Raises an embedding's scale by shortening the arcs with the lowest *ratio* of cost to length.
//!
//! The iteration need not converge, because the scale is always measured afresh on the points as
//! they are stored.

use std::collections::VecDeque;

use super::{LatticeMetric, LatticePoint};
use crate::cost::Cost;
use crate::mix;
use crate::space::graph::Csr;

/// The target is the ratio that one arc in this many falls below.
const OUTLIER_RARITY: usize = 25;
const SAMPLED_NODES: u64 = 2048;
/// Each round scans all arcs once.
const ROUNDS: usize = 5;
/// An arc is shortened only once its ratio is this fraction below the target, so that the iteration
/// dies out.
const FIRST_TOLERANCE: f64 = 0.003;

/// Moves the points where that helps, and returns the greatest scale at which no arc is longer
/// than its cost.
pub(super) fn raise_scale(
    csr: &Csr,
    lattice: &LatticeMetric,
    points: &mut Vec<LatticePoint>,
) -> f64 {
    let mut relaxation = Relaxation {
        csr,
        lattice,
        points: points.clone(),
        worklist: VecDeque::new(),
        is_queued: vec![false; points.len()],
    };
    let target = relaxation.low_ratio();
    let mut tolerance = FIRST_TOLERANCE;
    let mut best = relaxation.scan(target * (1.0 - tolerance));
    for _ in 0..ROUNDS {
        if relaxation.worklist.is_empty() {
            break;
        }
        if !relaxation.relax(target * (1.0 - tolerance), target * (1.0 - tolerance / 2.0)) {
            tolerance *= 3.0;
        }
        let scale = relaxation.scan(target * (1.0 - tolerance));
        if scale > best {
            best = scale;
            points.clone_from(&relaxation.points);
        }
    }
    // Where no arc has a length, the coordinates say nothing about costs.
    if best.is_finite() { best } else { 0.0 }
}

/// A working copy of the points, which are moved to shorten arcs.
struct Relaxation<'a> {
    csr: &'a Csr,
    lattice: &'a LatticeMetric,
    points: Vec<LatticePoint>,
    /// The nodes whose arcs may be too long.
    worklist: VecDeque<u32>,
    is_queued: Vec<bool>,
}

impl Relaxation<'_> {
    #[inline]
    fn max_difference(&self, tail: u32, head: u32) -> f64 {
        let (tail, head) = (self.points[tail as usize], self.points[head as usize]);
        self.lattice.max_difference(tail, head)
    }

    /// Calls `visit` with the ratio of each arc that leaves the node and has a non-zero length.
    #[inline]
    fn for_each_ratio(&self, tail: u32, mut visit: impl FnMut(f64)) {
        self.csr.for_each_arc(tail, |head, cost| {
            let max_difference = self.max_difference(tail, head);
            if max_difference > 0.0 {
                visit(cost as f64 / max_difference);
            }
        });
    }

    /// A low percentile of the arcs' ratios, from a sample.
    fn low_ratio(&self) -> f64 {
        let nodes = self.points.len() as u64;
        let mut ratios = Vec::new();
        for sample_index in 0..SAMPLED_NODES.min(nodes) {
            let tail = mix::below(mix::mix(sample_index), nodes) as u32;
            self.for_each_ratio(tail, |ratio| ratios.push(ratio));
        }
        if ratios.is_empty() {
            return 0.0;
        }
        let rank = ratios.len() / OUTLIER_RARITY;
        *ratios.select_nth_unstable_by(rank, f64::total_cmp).1
    }

    /// Returns the least ratio of all, and queues the tails of the arcs below `threshold`.
    fn scan(&mut self, threshold: f64) -> f64 {
        self.worklist.clear();
        self.is_queued.fill(false);
        let mut least = f64::INFINITY;
        for tail in 0..self.points.len() as u32 {
            let mut own = f64::INFINITY;
            self.for_each_ratio(tail, |ratio| own = own.min(ratio));
            if own < threshold {
                self.enqueue(tail);
            }
            least = least.min(own);
        }
        least
    }

    fn enqueue(&mut self, node: u32) {
        if !std::mem::replace(&mut self.is_queued[node as usize], true) {
            self.worklist.push_back(node);
        }
    }

    /// Shortens each arc whose ratio is below `threshold` until it reaches `target`. Returns
    /// whether the worklist emptied within about the work of one scan.
    fn relax(&mut self, threshold: f64, target: f64) -> bool {
        let csr = self.csr;
        let mut budget = csr.heads.len().max(1 << 16);
        while let Some(tail) = self.worklist.pop_front() {
            self.is_queued[tail as usize] = false;
            csr.for_each_arc(tail, |head, cost| {
                if (cost as f64) < threshold * self.max_difference(tail, head) {
                    self.shorten(tail, head, cost, target);
                }
            });
            budget = budget.saturating_sub(csr.arcs_of(tail).len());
            if budget == 0 {
                return false;
            }
        }
        true
    }

    fn shorten(&mut self, tail: u32, head: u32, cost: Cost, target: f64) {
        // Rounding to the lattice may undo a few steps of the move.
        let allowed = (cost as f64 / target - 4.0).max(0.0);
        let share = (1.0 - allowed / self.max_difference(tail, head)) / 2.0;
        let ends = [tail, head].map(|node| self.points[node as usize].map(f64::from));
        for (node, from, to) in [(tail, ends[0], ends[1]), (head, ends[1], ends[0])] {
            let place = [0, 1, 2].map(|axis| (1.0 - share) * from[axis] + share * to[axis]);
            if let Some(point) = self.lattice.snap_to_lattice(place) {
                self.points[node as usize] = point;
                self.enqueue(node);
            }
        }
    }
}
