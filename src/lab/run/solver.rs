//! One run of one configuration: every query once, and then the checks.

use std::time::Instant;

use super::{Algorithm, Config, Limits, Totals, budget, machine};
use crate::lab::workload::unpack;
use crate::lab::{Domain, LabError, SearchOutcome, Workload};
use crate::sync::VIRTUAL;
use crate::traverse::Traverser;
use crate::{Cancel, Limit, Searcher, Status, formats};

/// What is kept between the runs of a configuration: its memory and its threads.
pub(super) enum Solver {
    Searcher(Box<Searcher>),
    Traverser(Box<Traverser>),
    Reader { threads: usize },
}

/// What came of a run.
#[derive(Default)]
pub(super) struct RunResult {
    pub(super) totals: Totals,
    /// Why an answer is wrong.
    pub(super) fault: Option<String>,
    pub(super) peak_memory: Option<u64>,
}

/// Whether a run's memory is measured. That disturbs the allocator, so it is done once.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum MemoryProbe {
    Measured,
    Ignored,
}

impl MemoryProbe {
    fn watch<T>(self, work: impl FnOnce() -> T) -> (T, Option<u64>) {
        match self {
            Self::Measured => machine::with_peak_memory(work),
            Self::Ignored => (work(), None),
        }
    }
}

impl Solver {
    /// Checks the options. It takes no memory and starts no thread yet.
    pub(super) fn new(
        config: &Config,
        limits: &Limits,
        seed: u64,
        profile: bool,
        cancel: Cancel,
    ) -> Result<Self, LabError> {
        Ok(match config.engine {
            Algorithm::Search(_) => {
                let mut options = config.search_options(limits)?;
                options.profile = profile;
                Self::Searcher(Searcher::new(options.seed(seed).cancel(cancel))?.into())
            }
            Algorithm::Traversal(_) => {
                let mut options = config.traversal_options(limits)?;
                options.cancel = Some(cancel);
                Self::Traverser(Traverser::new(options)?.into())
            }
            Algorithm::Read => {
                config.check()?;
                let threads = config.threads.unwrap_or_else(crate::sync::cores);
                Self::Reader { threads }
            }
        })
    }

    /// Limits a new solver to the memory that is left now.
    pub(super) fn fitted_to(self, workload: &Workload) -> Result<Self, LabError> {
        match &self {
            Self::Searcher(searcher) => {
                let options = budget::fit_verified(searcher.options().clone(), workload)?;
                return Ok(Self::Searcher(Searcher::new(options)?.into()));
            }
            Self::Traverser(traverser) => {
                budget::check_traversal(traverser.options(), &workload.domain)?
            }
            Self::Reader { .. } => {}
        }
        Ok(self)
    }

    /// Takes over the threads of the searcher that ran last, and its memory too if that is laid out
    /// alike. Where a solver's pages and threads happen to lie changes its speed by several percent
    /// for as long as it lives, which no number of rounds would average out. And the threads of the
    /// last run would otherwise still be spinning during this one.
    pub(super) fn take_over(&mut self, last: &mut Self) {
        let (Self::Searcher(own), Self::Searcher(last)) = (self, last) else {
            return;
        };
        let layout = |searcher: &Searcher| {
            let options = searcher.options();
            let shares_table = options.comm.is_some_and(|comm| !comm.carries_messages());
            (
                options.engine,
                options.threads,
                options.partition,
                options.open,
                shares_table,
            )
        };
        match layout(own) == layout(last) {
            true => own.swap_resources(last),
            false => std::mem::swap(own.pool(), last.pool()),
        }
    }

    /// Stops at the first limit or wrong answer.
    pub(super) fn run(
        &mut self,
        workload: &Workload,
        memory: MemoryProbe,
        cancel: &Cancel,
    ) -> Result<RunResult, LabError> {
        let run = || match self {
            Self::Searcher(searcher) => search(searcher, workload, memory, cancel),
            Self::Traverser(traverser) => traverse(traverser, workload, memory),
            Self::Reader { .. } if VIRTUAL => Err(LabError::new(
                "`read` does not run on virtual cores, which charge nothing for it",
            )),
            Self::Reader { threads } => read(*threads, workload, memory),
        };
        with_simulation(run)
    }
}

#[cfg(not(starloom_virtual))]
fn with_simulation(
    run: impl FnOnce() -> Result<RunResult, LabError>,
) -> Result<RunResult, LabError> {
    run()
}

/// Adds the report of the virtual cores, and drops what was measured of the real process.
#[cfg(starloom_virtual)]
fn with_simulation(
    run: impl FnOnce() -> Result<RunResult, LabError>,
) -> Result<RunResult, LabError> {
    use crate::sync::virtual_cores::take_report;
    take_report();
    let (mut run, report) = (run()?, take_report());
    (run.peak_memory, run.totals.counts.sleeps) = (None, Some(report.sleeps));
    run.totals.counts.simulation = Some(report);
    Ok(run)
}

/// The checks come after the last query, so that they do not let the workers fall asleep.
fn search(
    searcher: &mut Searcher,
    workload: &Workload,
    memory: MemoryProbe,
    cancel: &Cancel,
) -> Result<RunResult, LabError> {
    let mut answers: Vec<SearchOutcome> = Vec::new();
    let slept = machine::sleeps();
    let (searched, peak_memory) = memory.watch(|| {
        for query in workload.open_queries() {
            let found = workload.domain.solve(searcher, query.from, query.to)?;
            if answers.push_mut(found).status == Status::Limit {
                break;
            }
        }
        Ok::<_, LabError>(())
    });
    searched?;
    let mut run = RunResult {
        peak_memory,
        ..RunResult::default()
    };
    run.totals.counts.sleeps = machine::sleeps().zip(slept).map(|(now, then)| now - then);
    for (query, found) in workload.open_queries().zip(&answers) {
        run.totals.add(found);
        match query.verify(&workload.domain, found, cancel) {
            Some(Ok(())) => continue,
            Some(Err(fault)) => {
                run.fault = Some(format!("{}: {fault}", workload.domain.describe(query)))
            }
            None => run.totals.limit = Some(Limit::Cancelled),
        }
        break;
    }
    Ok(run)
}

fn traverse(
    traverser: &mut Traverser,
    workload: &Workload,
    memory: MemoryProbe,
) -> Result<RunResult, LabError> {
    let mut run = RunResult::default();
    let totals = &mut run.totals;
    totals.configuration = Config::from(traverser.options());
    for query in workload.open_queries() {
        let (tree, peak) = memory.watch(|| workload.domain.traverse(traverser, query.from));
        let tree = tree?;
        run.peak_memory = run.peak_memory.max(peak);
        totals.time += tree.elapsed;
        totals.limit = tree.limit;
        totals.counts.expanded += tree.reached as u64;
        totals.counts.messages += tree.work.messages;
        totals.counts.work.get_or_insert_default().add(&tree.work);
        run.fault = tree
            .flaw()
            .map(|flaw| format!("from {}: {flaw}", query.from));
        if totals.limit.is_some() || run.fault.is_some() {
            break;
        }
    }
    Ok(run)
}

fn read(threads: usize, workload: &Workload, memory: MemoryProbe) -> Result<RunResult, LabError> {
    let Some((path, options)) = workload.file.as_ref().filter(|(path, _)| path.is_file()) else {
        return Err(LabError::new("`read` needs a file that can be read again"));
    };
    let options = formats::ReadOptions {
        threads,
        ..options.clone()
    };
    let ((loaded, time), peak_memory) = memory.watch(|| {
        let started = Instant::now();
        (formats::read(path, &options), started.elapsed())
    });
    let is_same = match (&unpack(loaded?.input).0, &workload.domain) {
        (Domain::Graph(again), Domain::Graph(first)) => again == first,
        (Domain::Grid(again), Domain::Grid(first)) => {
            (again.width(), again.height()) == (first.width(), first.height())
                && first
                    .cells()
                    .all(|cell| again.is_open(cell) == first.is_open(cell))
        }
        _ => false,
    };
    let configuration = Config::new(Algorithm::Read).threads(threads);
    let mut run = RunResult {
        peak_memory,
        ..RunResult::default()
    };
    (run.totals.configuration, run.totals.time) = (configuration, time);
    run.fault = (!is_same).then(|| "it read something else than at first".to_owned());
    Ok(run)
}
