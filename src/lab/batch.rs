//! Many independent queries: side by side where the engine is sequential, else one by one.

use std::time::{Duration, Instant};
use std::{panic, thread};

use super::budget::{self, Company};
use super::{Algorithm, Config, Found, LabError, Limits, Query, Tally, Workload, World};
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{MAX_THREADS, cores};
use crate::{Cancel, Caveat, Distance, Engine, Options, Searcher, Setting, Status};

/// The clock stops this often, so that paths can be checked and dropped.
const STRETCH: Duration = Duration::from_secs(1);

/// What a cost is held to. The path is always checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// Its published answer, if it has one.
    Published,
    /// That, or else a reference search.
    Reference,
}

/// How queries are answered.
#[derive(Debug)]
pub struct Batch {
    /// For each searcher.
    pub options: Options,
    /// What the costs are held to.
    pub check: Check,
    /// The most searchers that work side by side.
    lanes: usize,
    cancel: Cancel,
}

/// What the checks made of a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// They found no fault.
    Passed,
    /// They found this fault.
    Wrong(String),
    /// An end of it is a wall, so it was not searched.
    Blocked,
    /// A cancel came before its search, or before its check.
    Interrupted,
}

/// The answer to one query, without its path.
#[derive(Clone, Debug)]
pub struct Reply {
    /// How its search ended.
    pub status: Status,
    /// The cost of its path.
    pub cost: Option<Distance>,
    /// Whether no path is cheaper.
    pub optimal: bool,
    /// By all workers.
    pub expanded: u64,
    /// Its search's time.
    pub time: Duration,
    /// What the checks made of it.
    pub verdict: Verdict,
}

/// The answers to a workload.
#[derive(Debug, Default)]
pub struct Answers {
    /// One for each query, in order.
    pub replies: Vec<Reply>,
    /// The sums over all searches.
    pub tally: Tally,
    /// Each caveat that some search had.
    pub caveats: Vec<Caveat>,
    /// How many searches ran at a time.
    pub side_by_side: usize,
    /// The time from the first search to the last, with any preparation but without the checks.
    pub wall_time: Duration,
}

impl Batch {
    /// The threads of a sequential engine, or of `auto`, each get queries of their own.
    pub fn new(
        config: &Config,
        limits: &Limits,
        seed: u64,
        cancel: Cancel,
    ) -> Result<Self, LabError> {
        let mut config = config.clone();
        let lanes = match config.engine {
            Algorithm::Search(Engine::Auto) => config.threads.take().unwrap_or_else(cores),
            Algorithm::Search(engine) if !engine.takes(Setting::Threads) => {
                config.threads.take().unwrap_or(1)
            }
            _ => 1,
        };
        if !(1..=MAX_THREADS).contains(&lanes) {
            return Err(LabError::new(format!(
                "`threads` must be 1 to {MAX_THREADS}, not {lanes}"
            )));
        }
        let options = config
            .search_options(limits)?
            .seed(seed)
            .cancel(cancel.clone());
        Searcher::new(options.clone())?;
        Ok(Self {
            options,
            check: Check::Published,
            lanes,
            cancel,
        })
    }

    /// Answers and checks every query. `watch` hears now and then how many are done.
    pub fn run(
        &self,
        workload: &Workload,
        watch: &mut dyn FnMut(usize),
    ) -> Result<Answers, LabError> {
        let Workload { world, queries, .. } = workload;
        let mut searchers = self.searchers(world, queries.len())?;
        let mut answers = Answers {
            replies: queries.iter().map(Reply::unsearched).collect(),
            side_by_side: searchers.len(),
            ..Answers::default()
        };
        // It hands out numbers and carries no data, so `Relaxed` will do.
        let next = AtomicUsize::new(0);
        let done = || next.load(Ordering::Relaxed);
        while done() < queries.len() && !self.cancel.is_cancelled() {
            watch(done());
            let started = Instant::now();
            let searched = side_by_side(&mut searchers, |searcher| {
                let mut found = Vec::new();
                while !self.cancel.is_cancelled()
                    && (found.is_empty() || started.elapsed() < STRETCH)
                {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    match queries.get(index) {
                        Some(query) if query.blocked => {}
                        Some(query) => {
                            found.push((index, world.solve(searcher, query.from, query.to)?))
                        }
                        None => break,
                    }
                }
                Ok(found)
            });
            answers.wall_time += started.elapsed();
            let mut searched = searched?;
            let replies = side_by_side(&mut searched, |found| {
                let reply =
                    |(index, found): &(usize, Found)| self.reply(world, &queries[*index], found);
                Ok(Vec::from_iter(found.iter().map(reply)))
            })?;
            for ((index, found), reply) in
                searched.iter().flatten().zip(replies.into_iter().flatten())
            {
                answers.add(*index, found, reply);
            }
        }
        Ok(answers)
    }

    /// With fewer queries than threads, `auto` may use the spare ones within a query.
    fn searchers(&self, world: &World, queries: usize) -> Result<Vec<Searcher>, LabError> {
        let lanes = self.lanes.min(queries).max(1);
        let mut options = self.options.clone();
        if options.engine == Engine::Auto {
            options.threads = Some(self.lanes / lanes);
        }
        let company = Company {
            searchers: lanes,
            ..Company::alone(self.check == Check::Reference)
        };
        let options = budget::fit_search(options, world, company)?;
        (0..lanes)
            .map(|_| Ok(Searcher::new(options.clone())?))
            .collect()
    }

    fn reply(&self, world: &World, query: &Query, found: &Found) -> Reply {
        let checked = match self.check {
            Check::Published => Some(query.check(world, found)),
            Check::Reference => query.verify(world, found, &self.cancel),
        };
        Reply {
            status: found.status,
            cost: found.cost,
            optimal: found.optimal,
            expanded: found.expanded(),
            time: found.search_time,
            verdict: match checked {
                Some(Ok(())) => Verdict::Passed,
                Some(Err(fault)) => Verdict::Wrong(fault),
                None => Verdict::Interrupted,
            },
        }
    }
}

impl Reply {
    fn unsearched(query: &Query) -> Self {
        Self {
            status: Status::Limit,
            cost: None,
            optimal: false,
            expanded: 0,
            time: Duration::ZERO,
            verdict: if query.blocked {
                Verdict::Blocked
            } else {
                Verdict::Interrupted
            },
        }
    }
}

impl Answers {
    fn add(&mut self, index: usize, found: &Found, reply: Reply) {
        self.replies[index] = reply;
        self.tally.add(found);
        for caveat in &found.caveats {
            if !self.caveats.contains(caveat) {
                self.caveats.push(*caveat);
            }
        }
    }
}

/// Works on each item in a thread of its own; on the first, in this one.
fn side_by_side<I: Send, T: Send>(
    items: &mut [I],
    work: impl Fn(&mut I) -> Result<T, LabError> + Sync,
) -> Result<Vec<T>, LabError> {
    let Some((first, others)) = items.split_first_mut() else {
        return Ok(Vec::new());
    };
    thread::scope(|scope| {
        let spawn = |item| thread::Builder::new().spawn_scoped(scope, || work(item));
        let others: Result<Vec<_>, _> = others.iter_mut().map(spawn).collect();
        let others = others.map_err(crate::SearchError::from)?.into_iter();
        let others = others.map(|other| {
            other
                .join()
                .unwrap_or_else(|cause| panic::resume_unwind(cause))
        });
        [work(first)].into_iter().chain(others).collect()
    })
}
