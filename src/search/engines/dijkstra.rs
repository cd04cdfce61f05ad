//! Dijkstra's algorithm ("A Note on Two Problems in Connexion with Graphs").
//!
//! ```text
//! run A* with h(n) = 0 for every n                        astar::search
//! ```

pub use super::astar::run;
use super::prelude::*;
use crate::space::heuristics::Heuristic;

pub const SPEC: EngineSpec = EngineSpec {
    settings: &[],
    defaults: |options| {
        options.heuristic = Some(Heuristic::Zero);
        options.prefer_exact_order();
    },
    ..EngineSpec::SEQUENTIAL
};
