//! Times configurations on a workload, in interleaved rounds. Each configuration keeps its memory
//! and threads from round to round.

use super::solver::{MemoryProbe, RunResult, Solver};
use super::{Config, Counts, Limits, Machine, Row, RowLabel, RowStatus};
use crate::lab::lists::to_vec;
use crate::lab::{LabError, Workload};
use crate::sync::{ThreadPool, VIRTUAL};
use crate::{Cancel, Limit, Profile, memory, rounds};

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

/// What a [`Runner`] tells its caller as it goes.
#[derive(Clone, Copy, Debug)]
pub enum RunEvent<'a> {
    /// A run is about to start.
    Starting {
        /// What runs.
        config: &'a Config,
        /// How many runs are over or will be left out.
        done: usize,
        /// How many the race has.
        total: usize,
    },
    /// A round is over, and these are the rows so far.
    Round(&'a [Row]),
}

/// Is called after each round. It gets the rows, a flag for each that it clears if the row needs no
/// more runs, and the threads that the next search will run on.
type Review<'a> = dyn FnMut(&[Row], &mut [bool], &mut ThreadPool) + 'a;

/// A row, and what its configuration keeps between runs.
struct RowState {
    row: Row,
    solver: Option<Solver>,
    /// The timed runs, fastest first.
    timed: Vec<(f64, Counts)>,
    profile: Option<Profile>,
}

impl Runner {
    /// Fails if a configuration has an option that is out of range, or that it does not take.
    pub fn check(&self, configs: &[Config]) -> Result<(), LabError> {
        if self.repetitions == 0 {
            return Err(LabError::new("a race needs at least 1 repetition"));
        }
        (configs.iter()).try_for_each(|config| self.solver(config).map(drop))
    }

    fn solver(&self, config: &Config) -> Result<Solver, LabError> {
        Solver::new(
            config,
            &self.limits,
            self.seed,
            self.profile,
            self.cancel.clone(),
        )
    }

    /// Gives a row for each configuration, in their order. What goes wrong with one of them after
    /// [`check`](Self::check) is in its row, and does not stop the others.
    pub fn run(
        &self,
        workload: &Workload,
        configs: &[Config],
        watch: &mut dyn FnMut(RunEvent<'_>),
    ) -> Result<Vec<Row>, LabError> {
        self.run_while(workload, configs, watch, &mut |_, _, _| {})
    }

    /// As [`run`](Self::run), until `review` wants no more runs.
    pub(in crate::lab) fn run_while(
        &self,
        workload: &Workload,
        configs: &[Config],
        watch: &mut dyn FnMut(RunEvent<'_>),
        review: &mut Review<'_>,
    ) -> Result<Vec<Row>, LabError> {
        self.check(configs)?;
        let mut states = to_vec(configs.iter().map(|config| RowState::new(workload, config)));
        let rounds = self.repetitions.saturating_add(usize::from(self.warm_up));
        let total = rounds.saturating_mul(states.len());
        let headroom = MemoryHeadroom::now();
        let (mut is_wanted, mut last) = (vec![true; states.len()], 0);
        for (done, turn) in rounds::turns(states.len(), rounds, self.seed).enumerate() {
            let (index, config) = (turn.candidate, &configs[turn.candidate]);
            if is_wanted[index] && states[index].is_active() && !self.cancel.is_cancelled() {
                watch(RunEvent::Starting {
                    config,
                    done,
                    total,
                });
                if let Ok([own, last]) = states.get_disjoint_mut([index, last])
                    && let (Some(own), Some(last)) = (&mut own.solver, &mut last.solver)
                {
                    own.take_over(last);
                }
                states[index].run_once(self, workload, turn.round);
                release_if_short(&mut states, &headroom);
                last = index;
            }
            if (done + 1) % states.len() == 0 {
                let rows = rows(&states);
                watch(RunEvent::Round(&rows));
                let pool = match &mut states[last].solver {
                    Some(Solver::Searcher(searcher)) => searcher.pool(),
                    _ => &mut ThreadPool::default(),
                };
                review(&rows, &mut is_wanted, pool);
                let goes_on = (0..rows.len()).any(|it| is_wanted[it] && states[it].is_active());
                if !goes_on || self.cancel.is_cancelled() {
                    break;
                }
            }
        }
        Ok(rows(&states))
    }
}

/// Adds in front each baseline that is missing: one for each kind of algorithm and each heuristic.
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

/// What the solvers may keep between their runs.
struct MemoryHeadroom {
    /// A quarter of the least limit.
    resident: u64,
    /// What could still be mapped before the race, if that has a limit.
    unmapped: Option<u64>,
}

impl MemoryHeadroom {
    fn now() -> Self {
        Self {
            resident: Machine::this().memory_bytes.map_or(u64::MAX, |all| all / 4),
            unmapped: memory::mapping_limits().map(|it| it.left()).min(),
        }
    }

    /// Stacks and untouched arrays are not resident, so mappings are looked at too.
    fn is_outgrown(&self, resident: u64) -> bool {
        let is_short = |before| memory::mapping_limits().any(|it| it.left() < before / 4 * 3);
        resident > self.resident || self.unmapped.is_some_and(is_short)
    }
}

/// If the solvers cannot all keep their memory, none does, which is fair to all.
fn release_if_short(states: &mut [RowState], headroom: &MemoryHeadroom) {
    let active = || states.iter().filter(|state| state.is_active());
    let peaks = || active().filter_map(|state| state.row.peak_memory_bytes);
    let is_fresh = states[0].row.is(RowLabel::FreshMemory);
    if is_fresh || (active().count() > 1 && headroom.is_outgrown(peaks().sum())) {
        for state in states {
            state.solver = None;
            state.row.label(RowLabel::FreshMemory);
        }
    }
}

fn rows(states: &[RowState]) -> Vec<Row> {
    let mut rows = to_vec(states.iter().map(|state| state.row.clone()));
    super::relate_to_baselines(&mut rows);
    rows
}

impl RowState {
    fn new(workload: &Workload, config: &Config) -> Self {
        let labels = [
            workload.stand_in.then_some(RowLabel::StandIn),
            VIRTUAL.then_some(RowLabel::Simulated),
        ];
        let row = Row {
            workload: workload.name.clone(),
            queries: workload.open_queries().count(),
            requested: config.clone(),
            configuration: config.clone(),
            labels: to_vec(labels.into_iter().flatten()),
            load_seconds: workload.load_time.as_secs_f64(),
            ..Row::default()
        };
        Self {
            row,
            solver: None,
            timed: Vec::new(),
            profile: None,
        }
    }

    fn is_active(&self) -> bool {
        matches!(self.row.status, RowStatus::Pending | RowStatus::Verified)
    }

    fn run_once(&mut self, runner: &Runner, workload: &Workload, round: usize) {
        let memory = if round == 0 {
            MemoryProbe::Measured
        } else {
            MemoryProbe::Ignored
        };
        let run = match self.run(runner, workload, memory) {
            Ok(run) if run.totals.limit == Some(Limit::Cancelled) && run.fault.is_none() => return,
            Ok(run) => run,
            Err(LabError::Wrong(cause)) => return self.retire(RowStatus::Wrong, Some(cause)),
            Err(error) => return self.retire(RowStatus::Failed, Some(error.to_string())),
        };
        self.describe(&run, workload);
        let seconds = run.totals.time.as_secs_f64();
        if run.fault.is_some() {
            self.retire(RowStatus::Wrong, run.fault);
        } else if run.totals.limit.is_some() {
            (self.row.limit, self.row.cut_off_seconds) = (run.totals.limit, Some(seconds));
            self.retire(RowStatus::Limit, None);
        } else if round > 0 || !runner.warm_up {
            self.record(seconds, run);
        }
    }

    fn run(
        &mut self,
        runner: &Runner,
        workload: &Workload,
        memory: MemoryProbe,
    ) -> Result<RunResult, LabError> {
        let solver = match &mut self.solver {
            Some(kept) => kept,
            none => none.insert(runner.solver(&self.row.requested)?.fitted_to(workload)?),
        };
        solver.run(workload, memory, &runner.cancel)
    }

    /// Notes what any run tells, timed or not.
    fn describe(&mut self, run: &RunResult, workload: &Workload) {
        let (row, totals) = (&mut self.row, &run.totals);
        row.configuration = totals.configuration.clone();
        row.counts = totals.counts.clone();
        row.peak_memory_bytes = row.peak_memory_bytes.or(run.peak_memory);
        row.preparation_seconds += totals.preparation.as_secs_f64();
        if row.configuration.threads > Some(crate::sync::cores()) {
            row.label(RowLabel::Oversubscribed);
        }
        if totals.is_inexact {
            row.label(RowLabel::Inexact);
            let least = workload
                .open_queries()
                .filter_map(|query| query.least_cost());
            row.least_cost = totals.limit.is_none().then(|| least.sum());
        }
    }

    fn record(&mut self, seconds: f64, run: RunResult) {
        if let Some(profile) = &run.totals.profile {
            self.profile.get_or_insert_default().add(profile);
        }
        let rank = self.timed.partition_point(|other| other.0 <= seconds);
        self.timed.insert(rank, (seconds, run.totals.counts));
        let row = &mut self.row;
        row.status = RowStatus::Verified;
        row.counts = self.timed[self.timed.len() / 2].1.clone();
        row.profile = self.profile.as_ref().map(Into::into);
        row.set_samples([&row.samples[..], &[seconds]].concat());
    }

    fn retire(&mut self, status: RowStatus, cause: Option<String>) {
        self.solver = None;
        (self.row.status, self.row.cause) = (status, cause);
        self.row.set_samples(Vec::new());
    }
}
