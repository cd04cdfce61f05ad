//! Seeded random inputs and configurations on real threads, for the faults that need more workers
//! or more steps than a model checker can afford.
//!
//! A seed fixes a *case*: an input, a configuration and a few queries for one kept searcher. It
//! cannot fix the schedule, so a replay runs the case many times.

mod case;
mod jitter;
mod pool;

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use serde::Serialize;

pub use pool::Pool;

use super::{Algorithm, LabError};
use crate::traverse::Traverser;
use crate::{Cancel, SearchError, Searcher, Status};
use case::Case;

/// Which cases run.
#[derive(Clone, Copy, Debug)]
pub enum Seeds {
    /// This one, and those after it.
    From(u64),
    /// This one, over and over.
    Only(u64),
}

/// How to soak. It ends at the first failure.
#[derive(Clone, Debug)]
pub struct Soak {
    /// What the configurations are drawn from.
    pub pool: Pool,
    /// Which cases run.
    pub seeds: Seeds,
    /// No case starts after this long.
    pub time: Option<Duration>,
    /// No case starts after so many searches; or traversals, if the pool holds nothing else.
    pub count: Option<u64>,
    /// How long one search may take before it counts as hung.
    pub watchdog: Duration,
    /// Ends the soak early.
    pub cancel: Cancel,
}

/// What a soak did.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Report {
    /// The cases begun.
    pub cases: u64,
    /// The searches that passed.
    pub searches: u64,
    /// Those of them that had no path.
    pub unreachable: u64,
    /// Those of them that a limit ended, on purpose.
    pub at_a_limit: u64,
    /// The traversals that passed.
    pub traversals: u64,
    /// States and arcs that passed between workers.
    pub messages: u64,
    /// Sends that found a back-end full.
    pub full_sends: u64,
    /// How long it has run.
    pub seconds: f64,
    /// What ended it, if something broke.
    pub failure: Option<Failure>,
}

/// A wrong answer, an error, a panic or a hang.
#[derive(Clone, Debug, Serialize)]
pub struct Failure {
    /// The seed of the case.
    pub seed: u64,
    /// Its input and configuration.
    pub case: String,
    /// What went wrong.
    pub cause: String,
}

/// What the soaking thread tells the watchdog.
enum News {
    /// A case has begun, and this is how it would fail by hanging.
    Began(Failure),
    Counted(Report),
    Failed(String),
}

impl Soak {
    /// Soaks on another thread, and watches it from this one. A hung thread is left behind.
    pub fn run(&self, watch: &mut dyn FnMut(&Report)) -> Result<Report, LabError> {
        // A thread that cannot start would count as a failure of its case.
        super::budget::check_threads("a soak", self.pool.most_threads())?;
        let (teller, news) = mpsc::channel();
        let (soak, started) = (self.clone(), Instant::now());
        let soaking = thread::Builder::new().spawn(move || soak.soak(&teller));
        let soaking = soaking.map_err(SearchError::from)?;
        let (mut report, mut at_stake) = (Report::default(), None);
        loop {
            match news.recv_timeout(self.watchdog) {
                Ok(News::Began(hang)) => at_stake = Some(hang),
                Ok(News::Counted(counted)) => report = counted,
                Ok(News::Failed(cause)) => {
                    report.failure = at_stake.take().map(|case| Failure { cause, ..case });
                }
                Err(RecvTimeoutError::Timeout) => report.failure = at_stake.take(),
                Err(RecvTimeoutError::Disconnected) => {
                    soaking
                        .join()
                        .unwrap_or_else(|cause| panic::resume_unwind(cause));
                    return Ok(report);
                }
            }
            report.seconds = started.elapsed().as_secs_f64();
            if report.failure.is_some() {
                return Ok(report);
            }
            watch(&report);
        }
    }

    /// From 0 to 1, by time or by count, whichever is further.
    pub fn share_done(&self, report: &Report) -> f64 {
        let counted = if self.pool.has_searches() {
            report.searches
        } else {
            report.traversals
        };
        let by_count = self
            .count
            .map_or(0.0, |count| counted as f64 / count as f64);
        let by_time = self
            .time
            .map_or(0.0, |time| report.seconds / time.as_secs_f64());
        by_count.max(by_time).min(1.0)
    }

    fn soak(&self, teller: &Sender<News>) {
        let (mut report, started) = (Report::default(), Instant::now());
        let tell = |news| teller.send(news).is_ok();
        while self.share_done(&report) < 1.0 && !self.cancel.is_cancelled() {
            let seed = match self.seeds {
                Seeds::From(first) => first.wrapping_add(report.cases),
                Seeds::Only(seed) => seed,
            };
            let case = Case::draw(seed, &self.pool);
            let cause = format!("no end within {:?}", self.watchdog);
            report.cases += 1;
            if !tell(News::Began(Failure {
                seed,
                case: case.to_string(),
                cause,
            })) {
                return;
            }
            let run = AssertUnwindSafe(|| run(&case, &mut report, teller));
            let ending = panic::catch_unwind(run).unwrap_or_else(|_| Err(LabError::new("a panic")));
            if let Err(cause) = ending {
                tell(News::Failed(cause.to_string()));
                return;
            }
            report.seconds = started.elapsed().as_secs_f64();
        }
    }
}

fn run(case: &Case, report: &mut Report, teller: &Sender<News>) -> Result<(), LabError> {
    let Case { world, queries, .. } = case;
    let config = jitter::inject(case.config.clone(), report.cases);
    let tell = |report: &Report| teller.send(News::Counted(report.clone())).is_ok();
    if let Algorithm::Traversal(_) = config.engine {
        let mut traverser = Traverser::new(config.traversal_options(&case.limits)?)?;
        for query in queries {
            let tree = world.traverse(&mut traverser, query.from)?;
            if let Some(flaw) = tree.flaw() {
                return Err(LabError::new(format!("from {}: {flaw}", query.from)));
            }
            report.traversals += 1;
            report.messages += tree.work.messages;
            tell(report);
        }
        return Ok(());
    }
    let mut searcher = Searcher::new(config.search_options(&case.limits)?.seed(case.seed))?;
    for query in queries {
        let found = world.solve(&mut searcher, query.from, query.to)?;
        // Given the least cost beforehand, the check also holds a lower bound at a limit to it.
        query.find_least_cost(world, &Cancel::new());
        if let Some(Err(fault)) = query.verify(world, &found, &Cancel::new()) {
            return Err(LabError::new(format!(
                "{} to {}: {fault}",
                query.from, query.to
            )));
        }
        if found.status == Status::Limit && case.limits == Default::default() {
            return Err(LabError::new("it stopped at a limit, though none was set"));
        }
        report.searches += 1;
        report.unreachable += u64::from(found.status == Status::Unreachable);
        report.at_a_limit += u64::from(found.status == Status::Limit);
        report.messages += found.messages();
        report.full_sends += found
            .workers
            .iter()
            .map(|worker| worker.full_sends)
            .sum::<u64>();
        tell(report);
    }
    Ok(())
}
