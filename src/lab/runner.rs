//! Races configurations on a workload.
//!
//! The runs are interleaved, a round at a time, so that a change in the machine's mood falls on
//! all configurations alike. Each keeps its memory and threads from round to round.

use super::contestant::{Contestant, Memory, Run};
use super::{Config, Counts, LabError, Label, Limits, Machine, Row, RowStatus, Workload};
use crate::{Cancel, Limit, Profile, memory};

/// How a race is run.
#[derive(Clone, Debug)]
pub struct Runner {
    /// How many timed runs each configuration gets.
    pub repetitions: usize,
    /// Whether an untimed round comes first, which pays for page faults and starts the threads.
    pub warm_up: bool,
    /// For each search. A configuration that reaches one is not run again.
    pub limits: Limits,
    /// Seeds the engines' random choices and the heuristics' noise.
    pub seed: u64,
    /// Whether searches measure latencies and waits.
    pub profile: bool,
    /// Ends the race early. The rows keep the runs that were complete.
    pub cancel: Cancel,
}

impl Default for Runner {
    fn default() -> Self {
        Self {
            repetitions: 5,
            warm_up: true,
            limits: Limits::default(),
            seed: 1,
            profile: false,
            cancel: Cancel::new(),
        }
    }
}

/// News of a race.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// A run is about to start.
    Starting {
        /// Of what.
        config: &'a Config,
        /// How many runs are over or will be left out.
        done: usize,
        /// How many the race has.
        total: usize,
    },
    /// A round is over, and these are the rows so far.
    Round(&'a [Row]),
}

/// A configuration in the race.
struct Lane {
    row: Row,
    contestant: Option<Contestant>,
    timed: Vec<(f64, Counts)>,
    profile: Option<Profile>,
}

impl Runner {
    /// Fails if a configuration has an option that is out of range, or that it does not take.
    pub fn check(&self, configs: &[Config]) -> Result<(), LabError> {
        if self.repetitions == 0 {
            return Err(LabError::new("a race needs at least 1 repetition"));
        }
        (configs.iter()).try_for_each(|config| Contestant::new(config, self).map(drop))
    }

    /// Gives a row for each configuration, in their order. What goes wrong with one of them after
    /// [`check`](Self::check) is in its row, and does not stop the others.
    pub fn run(
        &self,
        workload: &Workload,
        configs: &[Config],
        watch: &mut dyn FnMut(Event<'_>),
    ) -> Result<Vec<Row>, LabError> {
        self.check(configs)?;
        let mut lanes = Vec::from_iter(configs.iter().map(|config| Lane::new(workload, config)));
        let rounds = self.repetitions.saturating_add(usize::from(self.warm_up));
        let total = rounds.saturating_mul(lanes.len());
        let room = Room::now();
        for round in 0..rounds {
            for turn in 0..lanes.len() {
                // Every other round goes backward, so that none always follows the same rival.
                let index = [turn, lanes.len() - 1 - turn][round % 2];
                if lanes[index].is_racing() && !self.cancel.is_cancelled() {
                    let (config, done) = (&configs[index], round * lanes.len() + turn);
                    watch(Event::Starting {
                        config,
                        done,
                        total,
                    });
                    lanes[index].take_turn(self, workload, round);
                    make_room(&mut lanes, &room);
                }
            }
            watch(Event::Round(&rows(&lanes)));
            if self.cancel.is_cancelled() {
                break;
            }
        }
        Ok(rows(&lanes))
    }
}

/// Puts in front the baselines that the configurations lack: one for each job and heuristic.
pub fn with_baselines(configs: Vec<Config>) -> Vec<Config> {
    let mut all = Vec::new();
    for config in &configs {
        let baseline = Config {
            heuristic: config.heuristic,
            heuristic_cost: config.heuristic_cost,
            heuristic_effort: config.heuristic_effort,
            ..config.engine.baseline()
        };
        let serves = |other: &Config| {
            let threads = other.threads.filter(|_| baseline.threads.is_some());
            baseline
                == Config {
                    threads,
                    open: None,
                    ..other.clone()
                }
        };
        if !all.iter().chain(&configs).any(serves) {
            all.push(baseline);
        }
    }
    all.extend(configs);
    all
}

/// What the contestants may keep between their runs.
struct Room {
    /// A quarter of the least limit.
    resident: u64,
    /// What could still be mapped before the race, if that has a limit.
    unmapped: Option<u64>,
}

impl Room {
    fn now() -> Self {
        Self {
            resident: Machine::this().memory_bytes.map_or(u64::MAX, |all| all / 4),
            unmapped: memory::mapping_allowances().map(|it| it.left()).min(),
        }
    }

    /// Stacks and untouched arrays are not resident, so mappings are looked at too.
    fn is_outgrown(&self, resident: u64) -> bool {
        let is_short = |before| memory::mapping_allowances().any(|it| it.left() < before / 4 * 3);
        resident > self.resident || self.unmapped.is_some_and(is_short)
    }
}

/// If the contestants cannot all keep their memory, none does, which is fair to all.
fn make_room(lanes: &mut [Lane], room: &Room) {
    let racing = || lanes.iter().filter(|lane| lane.is_racing());
    let peaks = || racing().filter_map(|lane| lane.row.peak_memory_bytes);
    let is_fresh = lanes[0].row.labels.contains(&Label::FreshMemory);
    if is_fresh || (racing().count() > 1 && room.is_outgrown(peaks().sum())) {
        for lane in lanes {
            lane.contestant = None;
            lane.row.label(Label::FreshMemory);
        }
    }
}

fn rows(lanes: &[Lane]) -> Vec<Row> {
    let mut rows = Vec::from_iter(lanes.iter().map(|lane| lane.row.clone()));
    super::relate_to_baselines(&mut rows);
    rows
}

impl Lane {
    fn new(workload: &Workload, config: &Config) -> Self {
        let row = Row {
            workload: workload.name.clone(),
            queries: workload
                .queries
                .iter()
                .filter(|query| !query.blocked)
                .count(),
            requested: config.clone(),
            configuration: config.clone(),
            labels: Vec::from_iter(workload.stand_in.then_some(Label::StandIn)),
            load_seconds: workload.load_time.as_secs_f64(),
            ..Row::default()
        };
        Self {
            row,
            contestant: None,
            timed: Vec::new(),
            profile: None,
        }
    }

    fn is_racing(&self) -> bool {
        matches!(self.row.status, RowStatus::Pending | RowStatus::Verified)
    }

    fn take_turn(&mut self, runner: &Runner, workload: &Workload, round: usize) {
        let memory = if round == 0 {
            Memory::Measured
        } else {
            Memory::Ignored
        };
        let run = match self.run(runner, workload, memory) {
            Ok(run) if run.tally.limit == Some(Limit::Cancelled) && run.fault.is_none() => return,
            Ok(run) => run,
            Err(error) => return self.retire(RowStatus::Failed, Some(error.to_string())),
        };
        self.describe(&run, workload);
        let seconds = run.tally.time.as_secs_f64();
        if run.fault.is_some() {
            self.retire(RowStatus::Wrong, run.fault);
        } else if run.tally.limit.is_some() {
            (self.row.limit, self.row.cut_off_seconds) = (run.tally.limit, Some(seconds));
            self.retire(RowStatus::Limit, None);
        } else if round > 0 || !runner.warm_up {
            self.record(seconds, run);
        }
    }

    fn run(
        &mut self,
        runner: &Runner,
        workload: &Workload,
        memory: Memory,
    ) -> Result<Run, LabError> {
        let contestant = match &mut self.contestant {
            Some(kept) => kept,
            none => none.insert(Contestant::new(&self.row.requested, runner)?.fitted_to(workload)?),
        };
        contestant.run(workload, memory, &runner.cancel)
    }

    /// Notes what any run tells, timed or not.
    fn describe(&mut self, run: &Run, workload: &Workload) {
        let (row, tally) = (&mut self.row, &run.tally);
        row.configuration = tally.configuration.clone();
        row.counts = tally.counts.clone();
        row.peak_memory_bytes = row.peak_memory_bytes.or(run.peak_memory);
        row.preparation_seconds += tally.preparation.as_secs_f64();
        if row.configuration.threads > Some(crate::sync::cores()) {
            row.label(Label::Oversubscribed);
        }
        if tally.is_inexact {
            row.label(Label::Inexact);
            let queries = workload.queries.iter().filter(|query| !query.blocked);
            let least = queries.filter_map(|query| query.least_cost());
            row.least_cost = tally.limit.is_none().then(|| least.sum());
        }
    }

    fn record(&mut self, seconds: f64, run: Run) {
        if let Some(profile) = &run.tally.profile {
            self.profile.get_or_insert_default().add(profile);
        }
        self.timed.push((seconds, run.tally.counts));
        self.timed.sort_by(|one, other| one.0.total_cmp(&other.0));
        let row = &mut self.row;
        row.status = RowStatus::Verified;
        row.counts = self.timed[self.timed.len() / 2].1.clone();
        row.profile = self.profile.as_ref().map(Into::into);
        row.set_samples([&row.samples[..], &[seconds]].concat());
    }

    fn retire(&mut self, status: RowStatus, cause: Option<String>) {
        self.contestant = None;
        (self.row.status, self.row.cause) = (status, cause);
        self.row.set_samples(Vec::new());
    }
}
