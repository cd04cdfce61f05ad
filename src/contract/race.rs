//! Times a protocol against the built-in ones. `starloom compare` is the thorough form of this.

use std::fmt;
use std::time::Duration;

use crate::comm::Comm;
use crate::space::{Cell, Grid, Moves};
use crate::termination::Termination;
use crate::{Engine, Options, SearchError, Searcher, sync};

/// An unoptimised build shows only that the answers are right.
const SIDE: u32 = if cfg!(debug_assertions) { 128 } else { 1024 };
const ROUNDS: usize = 7;

/// The standings of a race. It displays as a table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Race {
    /// How many workers `hda` ran with: one a core, and at least two.
    pub threads: usize,
    /// Each entrant's name and search times, both from the fastest.
    pub standings: Vec<(&'static str, Vec<Duration>)>,
    challenger: &'static str,
}

/// Races `hda` over this back-end and over each built-in one, in interleaved rounds, across a
/// weighted grid.
///
/// # Panics
///
/// If an entrant's cost is not that of `astar`.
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
    let mut judge = Searcher::new(Options::new(Engine::Astar))?;
    let least = judge.solve_grid(&grid, from, to)?.cost;

    let threads = sync::cores().max(2);
    let rivals = built_in.iter().filter(|&&rival| rival != challenger);
    let mut entrants = Vec::new();
    for &seam in rivals.chain([&challenger]) {
        let options = choose(Options::new(Engine::Hda).threads(threads), seam);
        entrants.push((name(seam), Searcher::new(options)?, Vec::new()));
    }
    // Round 0 starts the threads and maps the memory, and is not counted.
    for round in 0..=ROUNDS {
        for (name, searcher, times) in &mut entrants {
            let outcome = searcher.solve_grid(&grid, from, to)?;
            assert_eq!(outcome.cost, least, "`{name}` gave a wrong cost");
            times.extend((round > 0).then_some(outcome.search_time));
        }
    }
    let mut standings = Vec::from_iter(entrants.into_iter().map(|(name, _, mut times)| {
        times.sort_unstable();
        (name, times)
    }));
    standings.sort_by_key(|(_, times)| times[ROUNDS / 2]);
    Ok(Race {
        threads,
        standings,
        challenger: name(challenger),
    })
}

impl fmt::Display for Race {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (threads, cores) = (self.threads, sync::cores());
        writeln!(
            f,
            "hda, {threads} threads on {cores} cores, {SIDE}×{SIDE} grid: \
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
