//! Times a protocol against the built-in ones, on the kind of workload that `starloom compare` uses
//! for its seam. `compare` adds the statistics.

use std::fmt;
use std::time::Duration;

use crate::comm::Comm;
use crate::space::{Cell, Grid, Moves};
use crate::termination::Termination;
use crate::{Engine, Options, Partition, SearchError, Searcher, mix, rounds, sync};

/// The sides are prime, so `modulo` gives all the neighbours of a cell to other workers.
pub(crate) const COMM_GRID_SIDE: u32 = 127;
pub(crate) const TERMINATION_GRID_SIDE: u32 = 7;
/// The searches in one run of a termination scheme.
pub(crate) const SHORT_SEARCHES: usize = 100;
/// The workloads are short, and would leave more threads without work.
pub(crate) const MOST_THREADS: usize = 8;
/// An unoptimised build shows only that the answers are right.
const ROUNDS: usize = match (cfg!(debug_assertions), sync::VIRTUAL) {
    (true, _) => 3,
    // A simulation takes many times as long as the search itself.
    (false, true) => 7,
    (false, false) => 41,
};

/// The standings of a race. It displays as a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Race {
    /// How many workers `hda` ran with: one a core, but at least two and at most eight.
    pub threads: usize,
    /// Each protocol's name and search times. Both protocols and times are in order, fastest first.
    pub standings: Vec<(&'static str, Vec<Duration>)>,
    challenger: &'static str,
    cores: usize,
    is_simulated: bool,
    workload: String,
}

/// Races `hda` over this back-end and over each built-in one, in interleaved rounds, across a
/// weighted grid. Every successor is sent to another worker, in a batch of its own.
///
/// # Panics
///
/// If a protocol's cost is not that of `astar`.
pub fn race_comm(comm: Comm) -> Result<Race, SearchError> {
    let corners = [0, COMM_GRID_SIDE - 1].map(|at| Cell::new(at, at));
    race(
        comm,
        Comm::ALL,
        Comm::name,
        Options::comm,
        COMM_GRID_SIDE,
        &[corners],
    )
}

/// As [`race_comm`], for a termination scheme. The searches are so short that workers are often
/// idle.
pub fn race_termination(scheme: Termination) -> Result<Race, SearchError> {
    let (built_in, side) = (Termination::ALL, TERMINATION_GRID_SIDE);
    let random = |draw: usize| mix::below(mix::mix(draw as u64), side.into()) as u32;
    let cell = |draw: usize| Cell::new(random(2 * draw), random(2 * draw + 1));
    let queries = Vec::from_iter((0..SHORT_SEARCHES).map(|it| [2 * it, 2 * it + 1].map(cell)));
    race(
        scheme,
        built_in,
        Termination::name,
        Options::termination,
        side,
        &queries,
    )
}

fn race<Seam: Copy + PartialEq>(
    challenger: Seam,
    built_in: &[Seam],
    name: fn(Seam) -> &'static str,
    choose: fn(Options, Seam) -> Options,
    side: u32,
    queries: &[[Cell; 2]],
) -> Result<Race, SearchError> {
    let grid = Grid::from_fn(side, side, Moves::Four, |_| true)?.with_random_weights(100, 1)?;
    let mut astar = Searcher::new(Options::new(Engine::Astar))?;
    let mut least_costs = Vec::new();
    for &[from, to] in queries {
        least_costs.push(astar.solve_grid(&grid, from, to)?.cost);
    }

    let threads = sync::cores().clamp(2, MOST_THREADS);
    let others = built_in.iter().filter(|&&other| other != challenger);
    let mut searchers = Vec::new();
    for &seam in others.chain([&challenger]) {
        let hda = Options::new(Engine::Hda).threads(threads);
        let options = choose(hda.partition(Partition::Modulo).batch_size(1), seam);
        searchers.push((name(seam), Searcher::new(options)?));
    }
    let samples = rounds::sample(searchers.len(), ROUNDS, &mut |index| {
        let (name, searcher) = &mut searchers[index];
        let mut time = Duration::ZERO;
        for (&[from, to], least) in queries.iter().zip(&least_costs) {
            let outcome = searcher.solve_grid(&grid, from, to)?;
            assert_eq!(outcome.cost, *least, "`{name}` gave a wrong cost");
            time += outcome.search_time;
        }
        Ok::<_, SearchError>(time)
    })?;
    let mut standings: Vec<(_, Vec<_>)> = Vec::new();
    for ((name, _), mut times) in searchers.into_iter().zip(samples) {
        times.sort_unstable();
        let rank = standings.partition_point(|other| other.1[ROUNDS / 2] <= times[ROUNDS / 2]);
        standings.insert(rank, (name, times));
    }
    Ok(Race {
        threads,
        standings,
        challenger: name(challenger),
        cores: sync::cores(),
        is_simulated: sync::is_simulated(),
        workload: match queries.len() {
            1 => format!("a search of a {side}×{side} grid"),
            count => format!("{count} searches of a {side}×{side} grid"),
        },
    })
}

impl fmt::Display for Race {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (threads, cores, workload) = (self.threads, self.cores, &self.workload);
        let kind = if self.is_simulated { "simulated " } else { "" };
        writeln!(
            f,
            "hda, {threads} threads on {cores} {kind}cores, {workload}: \
             median (least to most) of {ROUNDS} runs"
        )?;
        for (name, times) in &self.standings {
            let ms = |rank: usize| {
                times
                    .get(rank)
                    .map_or(f64::NAN, |it| it.as_secs_f64() * 1e3)
            };
            let mark = if *name == self.challenger { '*' } else { ' ' };
            let (least, median, most) = (ms(0), ms(ROUNDS / 2), ms(ROUNDS - 1));
            writeln!(
                f,
                "{mark} {name:<16} {median:8.2} ms  ({least:.2} to {most:.2})"
            )?;
        }
        Ok(())
    }
}
