//! How `auto` chooses. The rules follow the benchmarks in `results/`.
//!
//! Nothing tells beforehand how hard a query is, so `astar` tries it first. If that has not
//! finished after about the time that waking a thread takes, a parallel engine starts afresh.

use super::plan::Plan;
use super::query::Terrain;
use super::{Engine, Options};
use crate::space::heuristics::Heuristic;
use crate::sync::{self, MODEL};

/// Threads never pay on an input with fewer states.
const SMALL_INPUT: usize = if MODEL { 4 } else { 1 << 14 };
/// The length of the trial where states are numbered, and so cheap.
const SHORT_TRIAL: usize = if MODEL { 2 } else { 512 };
/// Its length where they are not. Such searches are either tiny or far longer than this.
const LONG_TRIAL: usize = if MODEL { 3 } else { 8192 };
/// Its length when each estimate is slow.
const SLOW_TRIAL: usize = if MODEL { 1 } else { 4 };

/// The plan to try first, and the one to follow if that gives up.
pub(super) fn plans(options: &Options, terrain: &Terrain) -> (Plan, Option<Engine>) {
    let mut astar = Plan::new(Engine::Astar, options, terrain);
    let threads = options.threads.unwrap_or_else(sync::cores);
    let is_slow = options.heuristic.is_some_and(Heuristic::is_expensive);
    let is_small = terrain.states.is_some_and(|states| states < SMALL_INPUT);
    if threads == 1 || is_small && !is_slow {
        return (astar, None);
    }
    let is_exact = astar.caveats.is_empty();
    let (trial, engine) = match terrain.states {
        _ if is_slow => (SLOW_TRIAL, Engine::Kpbfs),
        Some(_) if terrain.suits_two_sides && is_exact => (SHORT_TRIAL, Engine::Bidirectional),
        Some(_) => (SHORT_TRIAL, Engine::Hda),
        None => (LONG_TRIAL, Engine::Hda),
    };
    astar.trial = Some(trial);
    (astar, Some(engine))
}
