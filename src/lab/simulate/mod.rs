//! Predicts `hda` on more workers than there are cores, and holds that against real runs.

mod calibrate;
mod report;

use std::time::Duration;

use serde::Serialize;

use super::units::Seconds;
use super::{
    Config, Event, LabError, Label, Machine, Results, Row, RowStatus, Runner, Tally, Workload,
};
use crate::sync::Arc;
pub use crate::team::simulator::Costs;
use crate::team::simulator::Simulator;
use crate::{Engine, Limit, Searcher};

/// The costs that the user gave. The others are measured, unless the first three are all given.
#[derive(Clone, Copy, Debug, Default)]
pub struct GivenCosts {
    /// See [`Costs::expansion`].
    pub expansion: Option<Seconds>,
    /// See [`Costs::message`].
    pub message: Option<Seconds>,
    /// See [`Costs::latency`].
    pub latency: Option<Seconds>,
    /// See [`Costs::batch`].
    pub batch: Option<Seconds>,
    /// See [`Costs::routing`].
    pub routing: Option<Seconds>,
}

impl GivenCosts {
    fn all(&self) -> [Option<Seconds>; 5] {
        [
            self.expansion,
            self.routing,
            self.message,
            self.batch,
            self.latency,
        ]
    }

    fn check(&self) -> Result<(), LabError> {
        if self
            .all()
            .into_iter()
            .flatten()
            .any(|cost| cost.0 > Duration::from_secs(1))
        {
            Err(LabError::new("a cost or a latency can be at most 1 s"))
        } else if self.expansion.is_some_and(|cost| cost.0.is_zero()) {
            Err(LabError::new("`--expansion-cost` must be at least 1 ns"))
        } else {
            Ok(())
        }
    }

    /// Whether nothing is left to be measured.
    pub fn are_complete(&self) -> bool {
        self.expansion.and(self.message).and(self.latency).is_some()
    }

    fn or(&self, others: Costs) -> Costs {
        let pick = |given: Option<Seconds>, other| given.map_or(other, |given| given.0);
        Costs {
            expansion: pick(self.expansion, others.expansion),
            routing: pick(self.routing, others.routing),
            message: pick(self.message, others.message),
            batch: pick(self.batch, others.batch),
            latency: pick(self.latency, others.latency),
        }
    }
}

/// What was predicted, from what, and what was measured beside it.
#[derive(Debug, Default)]
pub struct Forecast {
    /// The simulated rows, after one for `astar` at the same cost for an expansion.
    pub results: Results,
    /// What the simulated machine takes.
    pub costs: Costs,
    /// Real runs of the configurations that have no more workers than this machine has cores.
    pub checks: Vec<Check>,
}

/// A prediction beside a real run on threads.
#[derive(Clone, Debug, Serialize)]
pub struct Check {
    /// The simulated time.
    pub predicted_seconds: f64,
    /// The simulated time over the real one, less 1.
    pub error: f64,
    /// The real run.
    pub measured: Row,
}

/// Fails if a configuration or a cost cannot be used.
pub fn check(runner: &Runner, configs: &[Config], given: &GivenCosts) -> Result<(), LabError> {
    given.check()?;
    runner.check(configs)
}

/// Simulates configurations of `hda` that differ only in threads, partition, batch size and
/// window. If no cost is given, those that fit this machine also run on real threads.
pub fn run(
    runner: &Runner,
    workload: &Workload,
    configs: &[Config],
    given: &GivenCosts,
    watch: &mut dyn FnMut(Event<'_>),
) -> Result<Forecast, LabError> {
    check(runner, configs, given)?;
    let first = configs
        .first()
        .ok_or_else(|| LabError::new("there is nothing to simulate"))?;
    let sequential = Config {
        heuristic: first.heuristic,
        open: first.open,
        ..Config::new(Engine::Astar)
    };
    let is_this_machine = given.all().iter().all(Option::is_none);
    let fits = |config: &&Config| is_this_machine && config.threads <= Some(Machine::this().cores);
    let real = [&sequential].into_iter().chain(configs.iter().filter(fits));
    let repetitions = if given.are_complete() {
        1
    } else {
        runner.repetitions
    };
    let timer = Runner {
        repetitions,
        warm_up: !given.are_complete(),
        ..runner.clone()
    };
    let mut real = timer.run(workload, &Vec::from_iter(real.cloned()), watch)?;

    let mut baseline = real.remove(0);
    let mut forecast = Forecast {
        results: Results::new(runner.seed),
        ..Forecast::default()
    };
    if baseline.status == RowStatus::Failed {
        return Err(LabError::new(baseline.cause.unwrap_or_default()));
    } else if baseline.status != RowStatus::Verified {
        forecast.results.rows.push(baseline);
        return Ok(forecast);
    }
    forecast.costs = given.or(match given.are_complete() {
        true => Costs::default(),
        false => calibrate::costs(runner, workload, &baseline)?,
    });
    let time = forecast.costs.expansion.as_secs_f64() * baseline.counts.expanded as f64;
    baseline.set_samples(vec![time]);
    baseline.label(Label::Simulated);
    baseline.peak_memory_bytes = None;

    let rows = &mut forecast.results.rows;
    rows.push(baseline);
    for (done, config) in configs.iter().enumerate() {
        if runner.cancel.is_cancelled() {
            break;
        }
        watch(Event::Starting {
            config,
            done,
            total: configs.len(),
        });
        let row = Virtual::new(runner, workload, config, forecast.costs)?
            .run(runner, workload, &rows[0])?
            .0;
        rows.push(row);
    }
    super::relate_to_baselines(rows);
    let beside = |measured: Row| {
        let simulated = rows
            .iter()
            .find(|row| row.requested == measured.requested)?;
        let predicted_seconds = simulated.median_seconds?;
        let error = predicted_seconds / measured.median_seconds? - 1.0;
        Some(Check {
            predicted_seconds,
            error,
            measured,
        })
    };
    // A real run that went wrong is no check, but must not go unseen.
    let (sound, unsound): (Vec<_>, _) = real
        .into_iter()
        .partition(|row| row.status != RowStatus::Wrong);
    forecast.checks = sound.into_iter().filter_map(beside).collect();
    rows.extend(unsound);
    Ok(forecast)
}

/// A searcher whose workers are virtual.
struct Virtual {
    config: Config,
    simulator: Arc<Simulator>,
    searcher: Searcher,
}

impl Virtual {
    fn new(
        runner: &Runner,
        workload: &Workload,
        config: &Config,
        costs: Costs,
    ) -> Result<Self, LabError> {
        let simulator = Arc::new(Simulator::new(costs));
        let mut options = config.search_options(&runner.limits)?.seed(runner.seed);
        options.simulator = Some(simulator.clone());
        let options = super::budget::fit_verified(options, workload)?;
        let searcher = Searcher::new(options.cancel(runner.cancel.clone()))?;
        Ok(Self {
            config: config.clone(),
            simulator,
            searcher,
        })
    }

    /// Answers and verifies every query. Also returns the real time that the workers took.
    fn run(
        &mut self,
        runner: &Runner,
        workload: &Workload,
        baseline: &Row,
    ) -> Result<(Row, Duration), LabError> {
        let (mut tally, mut spent, mut cause) = (Tally::default(), Duration::ZERO, None);
        let mut adopted = 0;
        for query in workload.queries.iter().filter(|query| !query.blocked) {
            let mut found = workload
                .world
                .solve(&mut self.searcher, query.from, query.to)?;
            let readings = std::mem::take(&mut *self.simulator.readings.lock());
            adopted += readings.adopted;
            (found.search_time, spent) = (readings.predicted, spent + readings.spent);
            tally.add(&found);
            match query.verify(&workload.world, &found, &runner.cancel) {
                Some(verdict) => cause = verdict.err(),
                None => tally.limit = Some(Limit::Cancelled),
            }
            if cause.is_some() || tally.limit.is_some() {
                break;
            }
        }
        let queued = tally
            .counts
            .workers
            .iter()
            .map(|worker| worker.queued)
            .sum::<u64>();
        let (kept, sent) = (queued - adopted, tally.counts.messages);
        let mut row = Row {
            sent_away: (kept + sent > 0).then(|| sent as f64 / (kept + sent) as f64),
            workload: baseline.workload.clone(),
            queries: baseline.queries,
            labels: baseline.labels.clone(),
            least_cost: baseline.least_cost,
            load_seconds: baseline.load_seconds,
            requested: self.config.clone(),
            // The model has none of these seams.
            configuration: Config {
                comm: None,
                termination: None,
                incumbent: None,
                ..tally.configuration
            },
            status: match (&cause, tally.limit) {
                (Some(_), _) => RowStatus::Wrong,
                (None, Some(_)) => RowStatus::Limit,
                (None, None) => RowStatus::Verified,
            },
            cause,
            limit: tally.limit,
            cut_off_seconds: tally.limit.map(|_| tally.time.as_secs_f64()),
            counts: tally.counts,
            ..Row::default()
        };
        if row.status == RowStatus::Verified {
            row.set_samples(vec![tally.time.as_secs_f64()]);
        }
        Ok((row, spent))
    }
}
