//! Raises an embedding's scale by pulling together the ends of the arcs that hold it down.
//!
//! Nothing here needs to converge: the scale is always measured afresh on the points as stored.

use std::collections::VecDeque;

use super::{Point, Ruler};
use crate::cost::Cost;
use crate::mix;
use crate::space::graph::Csr;

/// The first aim is the ratio that one arc in this many falls below.
const OUTLIER_RARITY: usize = 25;
const SAMPLED_NODES: u64 = 2048;
/// Each round scans all arcs once.
const ROUNDS: usize = 5;
/// An arc is pulled once it falls this share below the aim, so that pulls die out.
const FIRST_TOLERANCE: f64 = 0.003;

/// Moves the points where that helps, and returns the greatest scale at which no arc is longer
/// than its cost.
pub(super) fn raise_scale(csr: &Csr, ruler: &Ruler, points: &mut Vec<Point>) -> f64 {
    let mut net = Net {
        csr,
        ruler,
        points: points.clone(),
        strained: VecDeque::new(),
        is_strained: vec![false; points.len()],
    };
    let aim = net.low_ratio();
    let mut tolerance = FIRST_TOLERANCE;
    let mut best = net.survey(aim * (1.0 - tolerance));
    for _ in 0..ROUNDS {
        if net.strained.is_empty() {
            break;
        }
        if !net.relax(aim * (1.0 - tolerance), aim * (1.0 - tolerance / 2.0)) {
            tolerance *= 3.0;
        }
        let scale = net.survey(aim * (1.0 - tolerance));
        if scale > best {
            best = scale;
            points.clone_from(&net.points);
        }
    }
    // Where no arc has a length, the coordinates say nothing about costs.
    if best.is_finite() { best } else { 0.0 }
}

/// Points tied together by arcs.
struct Net<'a> {
    csr: &'a Csr,
    ruler: &'a Ruler,
    points: Vec<Point>,
    /// The nodes whose arcs may be too long.
    strained: VecDeque<u32>,
    is_strained: Vec<bool>,
}

impl Net<'_> {
    #[inline]
    fn span(&self, tail: u32, head: u32) -> f64 {
        let (tail, head) = (self.points[tail as usize], self.points[head as usize]);
        self.ruler.span(tail, head)
    }

    /// Calls `visit` with the cost a step of each arc that leaves the node and has a length.
    #[inline]
    fn for_each_ratio(&self, tail: u32, mut visit: impl FnMut(f64)) {
        self.csr.for_each_arc(tail, |head, cost| {
            let span = self.span(tail, head);
            if span > 0.0 {
                visit(cost as f64 / span);
            }
        });
    }

    /// A low percentile of the arcs' ratios, from a sample.
    fn low_ratio(&self) -> f64 {
        let nodes = self.points.len() as u64;
        let mut ratios = Vec::new();
        for draw in 0..SAMPLED_NODES.min(nodes) {
            let tail = mix::below(mix::mix(draw), nodes) as u32;
            self.for_each_ratio(tail, |ratio| ratios.push(ratio));
        }
        if ratios.is_empty() {
            return 0.0;
        }
        let rank = ratios.len() / OUTLIER_RARITY;
        *ratios.select_nth_unstable_by(rank, f64::total_cmp).1
    }

    /// Returns the least ratio of all, and notes the tails of the arcs below `floor`.
    fn survey(&mut self, floor: f64) -> f64 {
        self.strained.clear();
        self.is_strained.fill(false);
        let mut least = f64::INFINITY;
        for tail in 0..self.points.len() as u32 {
            let mut own = f64::INFINITY;
            self.for_each_ratio(tail, |ratio| own = own.min(ratio));
            if own < floor {
                self.strain(tail);
            }
            least = least.min(own);
        }
        least
    }

    fn strain(&mut self, node: u32) {
        if !std::mem::replace(&mut self.is_strained[node as usize], true) {
            self.strained.push_back(node);
        }
    }

    /// Pulls arcs below `floor` up to `aim`. Says whether that ended within about a scan's work.
    fn relax(&mut self, floor: f64, aim: f64) -> bool {
        let csr = self.csr;
        let mut budget = csr.heads.len().max(1 << 16);
        while let Some(tail) = self.strained.pop_front() {
            self.is_strained[tail as usize] = false;
            csr.for_each_arc(tail, |head, cost| {
                if (cost as f64) < floor * self.span(tail, head) {
                    self.pull(tail, head, cost, aim);
                }
            });
            budget = budget.saturating_sub(csr.arcs_of(tail).len());
            if budget == 0 {
                return false;
            }
        }
        true
    }

    fn pull(&mut self, tail: u32, head: u32, cost: Cost, aim: f64) {
        // Rounding to the lattice may undo a few steps of the pull.
        let allowed = (cost as f64 / aim - 4.0).max(0.0);
        let share = (1.0 - allowed / self.span(tail, head)) / 2.0;
        let ends = [tail, head].map(|node| self.points[node as usize].map(f64::from));
        for (node, from, to) in [(tail, ends[0], ends[1]), (head, ends[1], ends[0])] {
            let place = [0, 1, 2].map(|axis| (1.0 - share) * from[axis] + share * to[axis]);
            if let Some(point) = self.ruler.settle(place) {
                self.points[node as usize] = point;
                self.strain(node);
            }
        }
    }
}
