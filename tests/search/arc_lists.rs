//! Random lists of arcs, as closures see them.

use std::collections::HashMap;

use pathfinding::prelude::dijkstra_all;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseResult, TestRng, TestRunner};

#[derive(Clone, Debug)]
pub struct Case {
    pub nodes: u32,
    pub arcs: Vec<(u32, u32, u64)>,
    pub starts: Vec<u32>,
    pub goals: Vec<u32>,
}

/// Checks seeded cases: sparse to dense, and with free, tied or widely spread costs.
pub fn for_each_case(check: impl Fn(Case) -> TestCaseResult) {
    let costs = prop::sample::select(vec![0..3, 1..3, 1..1000, 1..1_u64 << 40]);
    let cases = (1..250_u32, 1..7_usize, costs).prop_flat_map(|(nodes, degree, costs)| {
        let arcs = prop::collection::vec((0..nodes, 0..nodes, costs), nodes as usize * degree);
        let some_nodes = || prop::collection::vec(0..nodes, 1..4);
        (arcs, some_nodes(), some_nodes()).prop_map(move |(arcs, starts, goals)| Case {
            nodes,
            arcs,
            starts,
            goals,
        })
    });
    let config = Config {
        cases: 100,
        failure_persistence: None,
        ..Config::default()
    };
    let seed = TestRng::deterministic_rng(RngAlgorithm::XorShift);
    TestRunner::new_with_rng(config, seed)
        .run(&cases, check)
        .unwrap();
}

pub fn noise(key: u64) -> u64 {
    let word = (key + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (word ^ word >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 24
}

impl Case {
    pub fn arcs_from(&self, node: u32) -> Vec<(u32, u64)> {
        let leaving = self.arcs.iter().filter(|arc| arc.0 == node);
        leaving.map(|arc| (arc.1, arc.2)).collect()
    }

    /// By `pathfinding`, the cost from the nearest start to each node that can be reached.
    pub fn distances(&self) -> HashMap<u32, u64> {
        let successors = |node: &Option<u32>| {
            let free_arcs = || self.starts.iter().map(|&start| (start, 0)).collect();
            let arcs = node.map_or_else(free_arcs, |node| self.arcs_from(node));
            arcs.into_iter().map(|(head, cost)| (Some(head), cost))
        };
        let found = dijkstra_all(&None, successors).into_iter();
        found
            .map(|(node, (_, cost))| (node.unwrap(), cost))
            .collect()
    }

    /// For each node, all or some or none of its distance to a goal.
    pub fn inconsistent_estimates(&self) -> Vec<u64> {
        let reverse = Self {
            arcs: self.arcs.iter().map(|arc| (arc.1, arc.0, arc.2)).collect(),
            starts: self.goals.clone(),
            ..self.clone()
        };
        let left = reverse.distances();
        let estimate = |node: u32| left.get(&node).unwrap_or(&7) * (noise(node.into()) % 3) / 2;
        (0..self.nodes).map(estimate).collect()
    }

    /// The cost of a path from a start; `None` if it is none.
    pub fn cost_of(&self, path: &[u32]) -> Option<u64> {
        let cheapest = |ends: &[u32]| {
            let arcs = self.arcs_from(ends[0]).into_iter();
            arcs.filter(|arc| arc.0 == ends[1]).map(|arc| arc.1).min()
        };
        path.first().filter(|start| self.starts.contains(start))?;
        path.windows(2).map(cheapest).sum()
    }
}
