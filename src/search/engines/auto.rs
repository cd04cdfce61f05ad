//! How `auto` chooses an engine. The rules follow the benchmarks in `results/`.
//!
//! On a user's space it runs a [`tree`](crate::search::tree) instead, if that serves its options.
//!
//! Nothing tells beforehand how hard a query is, so `astar` tries it first, for about the time that
//! waking a thread takes.
//!
//! ```text
//! with one thread, or on a small input: run astar         choose
//! else run astar for a fixed number of expansions         Searcher::answer
//! if it has not finished, start afresh with
//!     kpbfs           if the heuristic is slow
//!     bidirectional   on a grid or graph, if the search is exact
//!     hda             otherwise
//! on a grid or graph, the last two get at most √states / 20 threads
//! ```

pub use super::astar::run;
use super::prelude::*;
use crate::search::Engine;
use crate::search::input::InputInfo;
use crate::search::options::ResolvedOptions;

/// Threads never pay on an input with fewer states.
const SMALL_INPUT: usize = if MODEL { 4 } else { 1 << 14 };
/// The trial's expansions where states are numbered, and so cheap.
const SHORT_TRIAL: usize = if MODEL { 2 } else { 512 };
/// The trial's expansions where they are not. Such searches are either tiny or far longer.
const LONG_TRIAL: usize = if MODEL { 3 } else { 8192 };
/// The trial's expansions when each estimate is slow.
const SLOW_TRIAL: usize = if MODEL { 1 } else { 4 };
/// The frontier of a map holds about √states. A thread with less of it than this mostly waits, or
/// expands states too early.
const FRONTIER_PER_THREAD: usize = 20;

/// Sets the length of the trial in `astar`, and returns the engine that follows it, with its number
/// of threads. It returns `None` if `astar` is to run to the end.
pub fn choose(
    astar: &mut ResolvedOptions,
    threads: usize,
    info: &InputInfo,
) -> Option<(Engine, usize)> {
    let is_slow = astar.has_slow_heuristic();
    let is_small = info.states.is_some_and(|states| states < SMALL_INPUT);
    if threads == 1 || is_small && !is_slow {
        return None;
    }
    let (trial, engine) = match info.states {
        _ if is_slow => (SLOW_TRIAL, Engine::Kpbfs),
        Some(_) if astar.caveats.is_empty() => (SHORT_TRIAL, Engine::Bidirectional),
        Some(_) => (SHORT_TRIAL, Engine::Hda),
        None => (LONG_TRIAL, Engine::Hda),
    };
    astar.trial = Some(trial);
    let useful = match info.states {
        Some(states) if !is_slow && !MODEL => states.isqrt() / FRONTIER_PER_THREAD,
        _ => threads,
    };
    Some((engine, threads.min(useful)))
}

pub const SPEC: EngineSpec = EngineSpec {
    open_lists: &[],
    ..EngineSpec::PARALLEL
};
