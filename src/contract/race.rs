//! Times a protocol against the built-in ones. `starloom compare` is the thorough form of this.

use std::fmt;
use std::time::Duration;

use crate::comm::Comm;
use crate::space::{Cell, Grid, Moves};
use crate::termination::Termination;
use crate::{Engine, Options, SearchError, Searcher, rounds, sync};

/// An unoptimised build shows only that the answers are right.
const SIDE: u32 = match (cfg!(debug_assertions), sync::VIRTUAL) {
    (true, _) => 128,
    // A simulation takes many times as long as the search itself.
    (false, true) => 256,
    (false, false) => 1024,
};
const ROUNDS: usize = 7;

/// The standings of a race. It displays as a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Race {
    /// How many workers `hda` ran with: one a core, and at least two.
    pub threads: usize,
    /// Each protocol's name and search times. Both protocols and times are in order, fastest first.
    pub standings: Vec<(&'static str, Vec<Duration>)>,
    challenger: &'static str,
    cores: usize,
    is_simulated: bool,
}

/// Races `hda` over this back-end and over each built-in one, in interleaved rounds, across a
/// weighted grid.
///
/// # Panics
///
/// If a protocol's cost is not that of `astar`.
pub fn race_comm(comm: Comm) -> Result<Race, SearchError> {
    race(comm, Comm::ALL, Comm::name, Options::comm)
}

/// As [`race_comm`], for a termination scheme.
pub fn race_termination(scheme: Termination) -> Result<Race, SearchError> {
    let built_in = Termination::ALL;
    race(scheme, built_in, Termination::name, Options::termination)
}

fn race<Seam: Copy + PartialEq>(
    challenger: Seam,
    built_in: &[Seam],
    name: fn(Seam) -> &'static str,
    choose: fn(Options, Seam) -> Options,
) -> Result<Race, SearchError> {
    let grid = Grid::from_fn(SIDE, SIDE, Moves::Four, |_| true)?.with_random_weights(100, 1)?;
    let (from, to) = (Cell::new(0, 0), Cell::new(SIDE - 1, SIDE - 1));
    let mut astar = Searcher::new(Options::new(Engine::Astar))?;
    let least = astar.solve_grid(&grid, from, to)?.cost;

    let threads = sync::cores().max(2);
    let others = built_in.iter().filter(|&&other| other != challenger);
    let mut searchers = Vec::new();
    for &seam in others.chain([&challenger]) {
        let options = choose(Options::new(Engine::Hda).threads(threads), seam);
        searchers.push((name(seam), Searcher::new(options)?));
    }
    let samples = rounds::sample(searchers.len(), ROUNDS, &mut |index| {
        let (name, searcher) = &mut searchers[index];
        let outcome = searcher.solve_grid(&grid, from, to)?;
        assert_eq!(outcome.cost, least, "`{name}` gave a wrong cost");
        Ok::<_, SearchError>(outcome.search_time)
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
    })
}

impl fmt::Display for Race {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (threads, cores) = (self.threads, self.cores);
        let kind = if self.is_simulated { "simulated " } else { "" };
        writeln!(
            f,
            "hda, {threads} threads on {cores} {kind}cores, {SIDE}×{SIDE} grid: \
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
