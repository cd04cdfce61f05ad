//! Seeded random inputs and configurations on real threads, for the faults that need more workers
//! or more steps than a model checker can afford.
//!
//! A seed fixes a *case*: an input, a configuration and a few queries for one kept searcher. It
//! cannot fix the schedule, so a replay runs the case many times.

mod case;
mod jitter;
mod sampler;

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use serde::Serialize;

pub use sampler::ConfigSampler;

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
    pub sampler: ConfigSampler,
    /// Which cases run.
    pub seeds: Seeds,
    /// No case starts after this long.
    pub time: Option<Duration>,
    /// No case starts after so many searches; or traversals, if the sampler holds nothing else.
    pub count: Option<u64>,
    /// How long one search may take before it counts as hung.
    pub watchdog: Duration,
    /// Ends the soak early.
    pub cancel: Cancel,
}

/// What a soak did.
#[derive(Clone, Debug, Default, Serialize)]
pub struct SoakTotals {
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
    pub failure: Option<CaseFailure>,
}

/// A wrong answer, an error, a panic or a hang.
#[derive(Clone, Debug, Serialize)]
pub struct CaseFailure {
    /// The seed of the case.
    pub seed: u64,
    /// Its input and configuration.
    pub case: String,
    /// What went wrong.
    pub cause: String,
}

/// What the soaking thread tells the watchdog.
enum SoakMessage {
    /// A case has begun. This is the failure to report if it hangs.
    Began(CaseFailure),
    Counted(SoakTotals),
    Failed(String),
}

impl Soak {
    /// Soaks on another thread, and watches it from this one. A hung thread is left behind.
    pub fn run(&self, watch: &mut dyn FnMut(&SoakTotals)) -> Result<SoakTotals, LabError> {
        // A thread that cannot start would count as a failure of its case.
        crate::lab::budget::check_threads("a soak", self.sampler.most_threads())?;
        let (sender, messages) = mpsc::channel();
        let (soak, started) = (self.clone(), Instant::now());
        let soaking = thread::Builder::new().spawn(move || soak.soak(&sender));
        let soaking = soaking.map_err(SearchError::from)?;
        let (mut totals, mut current) = (SoakTotals::default(), None);
        loop {
            match messages.recv_timeout(self.watchdog) {
                Ok(SoakMessage::Began(hang)) => current = Some(hang),
                Ok(SoakMessage::Counted(counted)) => totals = counted,
                Ok(SoakMessage::Failed(cause)) => {
                    totals.failure = current.take().map(|case| CaseFailure { cause, ..case });
                }
                Err(RecvTimeoutError::Timeout) => totals.failure = current.take(),
                Err(RecvTimeoutError::Disconnected) => {
                    soaking
                        .join()
                        .unwrap_or_else(|cause| panic::resume_unwind(cause));
                    return Ok(totals);
                }
            }
            totals.seconds = started.elapsed().as_secs_f64();
            if totals.failure.is_some() {
                return Ok(totals);
            }
            watch(&totals);
        }
    }

    /// From 0 to 1, by time or by count, whichever is further.
    pub fn share_done(&self, totals: &SoakTotals) -> f64 {
        let counted = if self.sampler.has_searches() {
            totals.searches
        } else {
            totals.traversals
        };
        let by_count = self
            .count
            .map_or(0.0, |count| counted as f64 / count as f64);
        let by_time = self
            .time
            .map_or(0.0, |time| totals.seconds / time.as_secs_f64());
        by_count.max(by_time).min(1.0)
    }

    fn soak(&self, sender: &Sender<SoakMessage>) {
        let (mut totals, started) = (SoakTotals::default(), Instant::now());
        let tell = |messages| sender.send(messages).is_ok();
        while self.share_done(&totals) < 1.0 && !self.cancel.is_cancelled() {
            let seed = match self.seeds {
                Seeds::From(first) => first.wrapping_add(totals.cases),
                Seeds::Only(seed) => seed,
            };
            let case = Case::draw(seed, &self.sampler);
            let cause = format!("no end within {:?}", self.watchdog);
            totals.cases += 1;
            if !tell(SoakMessage::Began(CaseFailure {
                seed,
                case: case.to_string(),
                cause,
            })) {
                return;
            }
            let run = AssertUnwindSafe(|| run(&case, &mut totals, sender));
            let ending = panic::catch_unwind(run).unwrap_or_else(|_| Err(LabError::new("a panic")));
            if let Err(cause) = ending {
                tell(SoakMessage::Failed(cause.to_string()));
                return;
            }
            totals.seconds = started.elapsed().as_secs_f64();
        }
    }
}

fn run(case: &Case, totals: &mut SoakTotals, sender: &Sender<SoakMessage>) -> Result<(), LabError> {
    let Case {
        domain, queries, ..
    } = case;
    let config = jitter::inject(case.config.clone(), totals.cases);
    let tell = |totals: &SoakTotals| sender.send(SoakMessage::Counted(totals.clone())).is_ok();
    if let Algorithm::Traversal(_) = config.engine {
        let mut traverser = Traverser::new(config.traversal_options(&case.limits)?)?;
        for query in queries {
            let tree = domain.traverse(&mut traverser, query.from)?;
            if let Some(flaw) = tree.flaw() {
                return Err(LabError::new(format!("from {}: {flaw}", query.from)));
            }
            totals.traversals += 1;
            totals.messages += tree.work.messages;
            tell(totals);
        }
        return Ok(());
    }
    let mut searcher = Searcher::new(config.search_options(&case.limits)?.seed(case.seed))?;
    for query in queries {
        let found = domain.solve(&mut searcher, query.from, query.to)?;
        // Given the least cost beforehand, the check also covers the lower bound of a search that
        // stopped at a limit.
        query.find_least_cost(domain, &Cancel::new());
        if let Some(Err(fault)) = query.verify(domain, &found, &Cancel::new()) {
            return Err(LabError::new(format!("{query}: {fault}")));
        }
        if found.status == Status::Limit && case.limits == Default::default() {
            return Err(LabError::new("it stopped at a limit, though none was set"));
        }
        totals.searches += 1;
        totals.unreachable += u64::from(found.status == Status::Unreachable);
        totals.at_a_limit += u64::from(found.status == Status::Limit);
        totals.messages += found.messages();
        totals.full_sends += found.workers.iter().fold(0, |sum, it| sum + it.full_sends);
        tell(totals);
    }
    Ok(())
}
