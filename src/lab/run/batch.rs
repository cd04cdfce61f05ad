//! Many independent queries: side by side where the engine is sequential, else one by one.

use std::time::Duration;

use crate::lab::budget::{self, MemoryUsers};
use crate::lab::lists::to_vec;
use crate::lab::{
    Algorithm, Config, Domain, LabError, Limits, Query, SearchOutcome, Totals, Workload,
};
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{Instant, MAX_THREADS, cores};
use crate::{Cancel, Caveat, Distance, Engine, Options, Searcher, Setting, Status};

/// The timer is stopped this often, so that paths can be checked and dropped.
const CHECK_INTERVAL: Duration = Duration::from_secs(1);

/// What a cost is compared with. The path is always checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CostCheck {
    /// Its published answer, if it has one.
    Published,
    /// Its published answer, or else that of a reference search.
    Reference,
}

/// How queries are answered.
#[derive(Debug)]
pub struct QueryRunner {
    /// The options of each searcher.
    pub options: Options,
    /// What the costs are compared with.
    pub check: CostCheck,
    /// The most searchers that work side by side.
    parallelism: usize,
    cancel: Cancel,
}

/// What the checks made of a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verification {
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
pub struct QueryResult {
    /// How its search ended.
    pub status: Status,
    /// The cost of its path.
    pub cost: Option<Distance>,
    /// Whether no path is cheaper.
    pub optimal: bool,
    /// The expansions of all workers.
    pub expanded: u64,
    /// Its search's time.
    pub time: Duration,
    /// What the checks made of it.
    pub verdict: Verification,
}

/// The answers to a workload.
#[derive(Debug, Default)]
pub struct BatchResults {
    /// One for each query, in order.
    pub results: Vec<QueryResult>,
    /// The sums over all searches.
    pub totals: Totals,
    /// Each caveat that some search had.
    pub caveats: Vec<Caveat>,
    /// How many searches ran at a time.
    pub side_by_side: usize,
    /// The time from the first search to the last, with any preparation but without the checks.
    pub wall_time: Duration,
}

impl QueryRunner {
    /// The threads of a sequential engine, or of `auto`, each get queries of their own.
    pub fn new(
        config: &Config,
        limits: &Limits,
        seed: u64,
        cancel: Cancel,
    ) -> Result<Self, LabError> {
        let mut config = config.clone();
        let parallelism = match config.engine {
            Algorithm::Search(Engine::Auto) => config.threads.take().unwrap_or_else(cores),
            Algorithm::Search(engine) if !engine.takes(Setting::Threads) => {
                config.threads.take().unwrap_or(1)
            }
            _ => 1,
        };
        if !(1..=MAX_THREADS).contains(&parallelism) {
            return Err(LabError::new(format!(
                "`threads` must be 1 to {MAX_THREADS}, not {parallelism}"
            )));
        }
        let options = config.search_options(limits)?;
        let options = options.seed(seed).cancel(cancel.clone());
        Searcher::new(options.clone())?;
        Ok(Self {
            options,
            check: CostCheck::Published,
            parallelism,
            cancel,
        })
    }

    /// BatchResults and checks every query. `watch` is told now and then how many are done.
    pub fn run(
        &self,
        workload: &Workload,
        watch: &mut dyn FnMut(usize),
    ) -> Result<BatchResults, LabError> {
        let Workload {
            domain, queries, ..
        } = workload;
        let mut searchers = self.searchers(domain, queries.len())?;
        let mut answers = BatchResults {
            results: to_vec(queries.iter().map(QueryResult::unsearched)),
            side_by_side: searchers.len(),
            ..BatchResults::default()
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
                    && (found.is_empty() || started.elapsed() < CHECK_INTERVAL)
                {
                    let index = next.fetch_add(1, Ordering::Relaxed);
                    match queries.get(index) {
                        Some(query) if query.blocked => {}
                        Some(query) => found.push((
                            index,
                            workload
                                .domain_of(query)
                                .solve(searcher, query.from, query.to)?,
                        )),
                        None => break,
                    }
                }
                Ok(found)
            });
            answers.wall_time += started.elapsed();
            let mut searched = searched?;
            let results = side_by_side(&mut searched, |found| {
                let result = |(index, found): &(usize, SearchOutcome)| {
                    self.result(
                        workload.domain_of(&queries[*index]),
                        &queries[*index],
                        found,
                    )
                };
                Ok(to_vec(found.iter().map(result)))
            })?;
            for ((index, found), result) in
                searched.iter().flatten().zip(results.into_iter().flatten())
            {
                answers.add(*index, found, result);
            }
        }
        Ok(answers)
    }

    /// With fewer queries than threads, `auto` may use the spare ones within a query.
    fn searchers(&self, domain: &Domain, queries: usize) -> Result<Vec<Searcher>, LabError> {
        let parallelism = self.parallelism.min(queries).max(1);
        let mut options = self.options.clone();
        if options.engine == Engine::Auto {
            options.threads = Some(self.parallelism / parallelism);
        }
        let users = MemoryUsers {
            searchers: parallelism,
            ..MemoryUsers::alone(self.check == CostCheck::Reference)
        };
        let options = budget::fit_search(options, domain, users)?;
        let mut searchers = Vec::new();
        for _ in 0..parallelism {
            searchers.push(Searcher::new(options.clone())?);
        }
        Ok(searchers)
    }

    fn result(&self, domain: &Domain, query: &Query, found: &SearchOutcome) -> QueryResult {
        let checked = match self.check {
            CostCheck::Published => Some(query.check(domain, found)),
            CostCheck::Reference => query.verify(domain, found, &self.cancel),
        };
        QueryResult {
            status: found.status,
            cost: found.cost,
            optimal: found.optimal,
            expanded: found.expanded(),
            time: found.search_time,
            verdict: match checked {
                Some(Ok(())) => Verification::Passed,
                Some(Err(fault)) => Verification::Wrong(fault),
                None => Verification::Interrupted,
            },
        }
    }
}

impl QueryResult {
    fn unsearched(query: &Query) -> Self {
        Self {
            status: Status::Limit,
            cost: None,
            optimal: false,
            expanded: 0,
            time: Duration::ZERO,
            verdict: if query.blocked {
                Verification::Blocked
            } else {
                Verification::Interrupted
            },
        }
    }
}

impl BatchResults {
    fn add(&mut self, index: usize, found: &SearchOutcome, result: QueryResult) {
        self.results[index] = result;
        self.totals.add(found);
        for caveat in &found.caveats {
            if !self.caveats.contains(caveat) {
                self.caveats.push(*caveat);
            }
        }
    }
}

/// Works on each item in a thread of its own. The first item gets the calling thread.
fn side_by_side<I: Send, T: Send>(
    items: &mut [I],
    work: impl Fn(&mut I) -> Result<T, LabError> + Sync,
) -> Result<Vec<T>, LabError> {
    let mut results = to_vec(items.iter().map(|_| None));
    let tasks = items.iter_mut().zip(&mut results);
    let work = &work;
    run_all(to_vec(tasks.map(|(item, result)| {
        Box::new(move || *result = Some(work(item))) as Task<'_>
    })))?;
    results.into_iter().flatten().collect()
}

type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

#[cfg(starloom_virtual)]
fn run_all(tasks: Vec<Task<'_>>) -> Result<(), crate::SearchError> {
    let run = |_, task: &mut Option<Task<'_>>| task.take().into_iter().for_each(|task| task());
    Ok(crate::sync::ThreadPool::default().run(&mut to_vec(tasks.into_iter().map(Some)), run)?)
}

/// These threads have the standard library's smaller stacks, which the memory budget relies on.
#[cfg(not(starloom_virtual))]
fn run_all(mut tasks: Vec<Task<'_>>) -> Result<(), crate::SearchError> {
    use std::thread;
    thread::scope(|scope| {
        for task in tasks.split_off(tasks.len().min(1)) {
            thread::Builder::new().spawn_scoped(scope, task)?;
        }
        tasks.into_iter().for_each(|task| task());
        Ok(())
    })
}
