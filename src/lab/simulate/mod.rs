//! Predicts `hda` on more workers than there are cores, and compares that with real runs.

mod calibrate;
mod report;

use std::time::Duration;

use serde::Serialize;

use super::lists::to_vec;
use super::units::Seconds;
use super::{
    Config, LabError, Machine, Results, Row, RowLabel, RowStatus, RunEvent, Runner, Totals,
    Workload,
};
pub use crate::runtime::simulator::Costs;
use crate::runtime::simulator::Simulator;
use crate::sync::Arc;
use crate::{Engine, Limit, Searcher};

/// The costs that the user gave. The others are measured, unless the first three are all given.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(about = None, long_about = None)]
#[command(
    next_help_heading = "Costs (with the first three nothing is measured, and the others default to 0)"
)]
pub struct GivenCosts {
    /// One expansion, such as 50ns
    #[arg(long = "expansion-cost", value_name = "TIME")]
    pub expansion: Option<Seconds>,
    /// Passing on one state
    #[arg(long = "message-cost", value_name = "TIME")]
    pub message: Option<Seconds>,
    /// From a send until the recipient can see it
    #[arg(long, value_name = "TIME")]
    pub latency: Option<Seconds>,
    /// Passing on one batch, whatever its size
    #[arg(long = "batch-cost", value_name = "TIME")]
    pub batch: Option<Seconds>,
    /// What an expansion takes besides when there are several workers
    #[arg(long = "routing-cost", value_name = "TIME")]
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
            .iter()
            .any(|cost| cost.is_some_and(|cost| cost.0 > Duration::from_secs(1)))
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
pub struct Prediction {
    /// The simulated rows, after one for `astar` at the same cost for an expansion.
    pub results: Results,
    /// What the simulated machine takes.
    pub costs: Costs,
    /// Real runs of the configurations that have no more workers than this machine has cores.
    pub checks: Vec<Validation>,
}

/// A prediction beside a real run on threads.
#[derive(Clone, Debug, Serialize)]
pub struct Validation {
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
    watch: &mut dyn FnMut(RunEvent<'_>),
) -> Result<Prediction, LabError> {
    check(runner, configs, given)?;
    let first = configs
        .first()
        .ok_or_else(|| LabError::new("there is nothing to simulate"))?;
    let mut sequential = Config::new(Engine::Astar);
    (sequential.heuristic, sequential.open) = (first.heuristic, first.open);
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
    let mut real = timer.run(workload, &to_vec(real.cloned()), watch)?;

    let mut baseline = real.remove(0);
    let mut prediction = Prediction {
        results: Results::new(runner.seed),
        ..Prediction::default()
    };
    if baseline.status == RowStatus::Failed {
        return Err(LabError::new(baseline.cause.unwrap_or_default()));
    } else if baseline.status != RowStatus::Verified {
        prediction.results.rows.push(baseline);
        return Ok(prediction);
    }
    prediction.costs = given.or(match given.are_complete() {
        true => Costs::default(),
        false => calibrate::costs(runner, workload, &baseline)?,
    });
    let time = prediction.costs.expansion.as_secs_f64() * baseline.counts.expanded as f64;
    baseline.set_samples(vec![time]);
    baseline.label(RowLabel::Simulated);
    baseline.peak_memory_bytes = None;

    let rows = &mut prediction.results.rows;
    rows.push(baseline);
    for (done, config) in configs.iter().enumerate() {
        if runner.cancel.is_cancelled() {
            break;
        }
        watch(RunEvent::Starting {
            config,
            done,
            total: configs.len(),
        });
        let row = SimulatedSearcher::new(runner, workload, config, prediction.costs)?
            .run(runner, workload, &rows[0])?
            .0;
        rows.push(row);
    }
    super::relate_to_baselines(rows);
    for measured in real {
        let simulated = rows.iter().find(|row| row.requested == measured.requested);
        let predicted = simulated.and_then(|row| row.median_seconds);
        if let Some((predicted_seconds, seconds)) = predicted.zip(measured.median_seconds) {
            let error = predicted_seconds / seconds - 1.0;
            prediction.checks.push(Validation {
                predicted_seconds,
                error,
                measured,
            });
        } else if measured.status == RowStatus::Wrong {
            // A real run that went wrong validates nothing, but must be reported.
            rows.push(measured);
        }
    }
    Ok(prediction)
}

/// A searcher whose workers are virtual.
struct SimulatedSearcher {
    config: Config,
    simulator: Arc<Simulator>,
    searcher: Searcher,
}

impl SimulatedSearcher {
    fn new(
        runner: &Runner,
        workload: &Workload,
        config: &Config,
        costs: Costs,
    ) -> Result<Self, LabError> {
        let simulator = Arc::new(Simulator::new(costs));
        let mut options = config.search_options(&runner.limits)?.seed(runner.seed);
        // All virtual workers run on one real thread.
        let on_one_thread = super::budget::fit_verified(options.clone().threads(1), workload)?;
        options.max_memory = on_one_thread.max_memory;
        let executor = crate::runtime::Executor::Simulator(simulator.clone());
        let searcher = Searcher::with_executor(options.cancel(runner.cancel.clone()), executor)?;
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
        let (mut totals, mut spent, mut cause) = (Totals::default(), Duration::ZERO, None);
        let mut opened_from_others = 0;
        for query in workload.open_queries() {
            let mut found = workload
                .domain
                .solve(&mut self.searcher, query.from, query.to)?;
            let stats = std::mem::take(&mut *self.simulator.stats.lock());
            opened_from_others += stats.opened_from_others;
            (found.search_time, spent) = (stats.predicted, spent + stats.spent);
            totals.add(&found);
            match query.verify(&workload.domain, &found, &runner.cancel) {
                Some(verdict) => cause = verdict.err(),
                None => totals.limit = Some(Limit::Cancelled),
            }
            if cause.is_some() || totals.limit.is_some() {
                break;
            }
        }
        let queued: u64 = totals.counts.workers.iter().map(|it| it.queued).sum();
        let (kept, sent) = (queued - opened_from_others, totals.counts.messages);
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
                ..totals.configuration
            },
            status: match (&cause, totals.limit) {
                (Some(_), _) => RowStatus::Wrong,
                (None, Some(_)) => RowStatus::Limit,
                (None, None) => RowStatus::Verified,
            },
            cause,
            limit: totals.limit,
            cut_off_seconds: totals.limit.map(|_| totals.time.as_secs_f64()),
            counts: totals.counts,
            ..Row::default()
        };
        if row.status == RowStatus::Verified {
            row.set_samples(vec![totals.time.as_secs_f64()]);
        }
        Ok((row, spent))
    }
}
