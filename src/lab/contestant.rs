//! One run of one configuration: every query once, and then the checks.

use std::time::{Duration, Instant};

use super::workload::unpack;
use super::{
    Algorithm, Config, Counts, Found, LabError, Query, Runner, Workload, World, budget, machine,
};
use crate::traverse::Traverser;
use crate::{Cancel, Limit, Profile, Searcher, Status, formats};

/// What is kept between the runs of a configuration: its memory and its threads.
pub(super) enum Contestant {
    Searcher(Box<Searcher>),
    Traverser(Box<Traverser>),
    Reader { threads: usize },
}

/// Sums over the queries of one run.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// What ran on the last query.
    pub configuration: Config,
    /// The time that counts.
    pub time: Duration,
    /// The time spent before that on what a graph keeps.
    pub preparation: Duration,
    /// What was done.
    pub counts: Counts,
    /// Whether some answer came with a caveat.
    pub is_inexact: bool,
    /// The first limit that was reached.
    pub limit: Option<Limit>,
    /// If the searches were profiled.
    pub profile: Option<Profile>,
    /// What the workers would have expanded if each had matched the busiest of its query.
    capacity: u64,
}

impl Tally {
    /// Adds one search.
    pub fn add(&mut self, found: &Found) {
        self.configuration = Config::from(&found.options);
        self.time += found.search_time;
        self.preparation += found.preparation_time;
        self.is_inexact |= !found.caveats.is_empty();
        self.limit = self.limit.or(found.limit);
        if let Some(profile) = &found.profile {
            self.profile.get_or_insert_default().add(profile);
        }
        let counts = &mut self.counts;
        counts.expanded += found.expanded();
        counts.reexpanded += found.reexpanded();
        counts.messages += found.messages();
        if let Some(cost) = found.cost {
            *counts.cost.get_or_insert(0.0) += cost.as_f64();
        }
        let workers = found.workers.len();
        let busiest = found.workers.iter().map(|worker| worker.expanded).max();
        self.capacity += busiest.unwrap_or(0) * workers as u64;
        counts.load_balance = Some(self.capacity.max(1) as f64 / counts.expanded.max(1) as f64);
        (counts.workers).resize(counts.workers.len().max(workers), Default::default());
        (counts.workers.iter_mut().zip(&found.workers)).for_each(|(sum, worker)| sum.add(worker));
        let hands = found.workers.iter().filter(|worker| worker.dealt > 0);
        counts.dealt_priorities = (hands.map(|it| it.dealt_priority / it.dealt as f64)).collect();
        for &(phase, time) in &found.phases {
            match counts.phases.iter_mut().find(|known| known.0 == phase) {
                Some((_, seconds)) => *seconds += time.as_secs_f64(),
                None => counts.phases.push((phase, time.as_secs_f64())),
            }
        }
    }
}

/// What came of a run.
#[derive(Default)]
pub(super) struct Run {
    pub(super) tally: Tally,
    /// Why an answer is wrong.
    pub(super) fault: Option<String>,
    pub(super) peak_memory: Option<u64>,
}

/// Whether a run's memory is measured. That disturbs the allocator, so it is done once.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Memory {
    Measured,
    Ignored,
}

impl Memory {
    fn watch<T>(self, work: impl FnOnce() -> T) -> (T, Option<u64>) {
        match self {
            Self::Measured => machine::with_peak_memory(work),
            Self::Ignored => (work(), None),
        }
    }
}

impl Contestant {
    /// Checks the options. It takes no memory and starts no thread yet.
    pub(super) fn new(config: &Config, runner: &Runner) -> Result<Self, LabError> {
        let cancel = runner.cancel.clone();
        Ok(match config.engine {
            Algorithm::Search(_) => {
                let mut options = config.search_options(&runner.limits)?;
                options.profile = runner.profile;
                Self::Searcher(Searcher::new(options.seed(runner.seed).cancel(cancel))?.into())
            }
            Algorithm::Traversal(_) => {
                let mut options = config.traversal_options(&runner.limits)?;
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

    /// Holds a new contestant to the memory that is left now.
    pub(super) fn fitted_to(self, workload: &Workload) -> Result<Self, LabError> {
        match &self {
            Self::Searcher(searcher) => {
                let options = budget::fit_verified(searcher.options().clone(), workload)?;
                return Ok(Self::Searcher(Searcher::new(options)?.into()));
            }
            Self::Traverser(traverser) => {
                budget::check_traversal(traverser.options(), &workload.world)?
            }
            Self::Reader { .. } => {}
        }
        Ok(self)
    }

    /// Stops at the first limit or wrong answer.
    pub(super) fn run(
        &mut self,
        workload: &Workload,
        memory: Memory,
        cancel: &Cancel,
    ) -> Result<Run, LabError> {
        match self {
            Self::Searcher(searcher) => search(searcher, workload, memory, cancel),
            Self::Traverser(traverser) => traverse(traverser, workload, memory),
            Self::Reader { threads } => read(*threads, workload, memory),
        }
    }
}

fn open_queries(workload: &Workload) -> impl Iterator<Item = &Query> {
    workload.queries.iter().filter(|query| !query.blocked)
}

/// The checks come after the last query, so that they do not let the workers fall asleep.
fn search(
    searcher: &mut Searcher,
    workload: &Workload,
    memory: Memory,
    cancel: &Cancel,
) -> Result<Run, LabError> {
    let mut answers: Vec<Found> = Vec::new();
    let (searched, peak_memory) = memory.watch(|| {
        for query in open_queries(workload) {
            answers.push(workload.world.solve(searcher, query.from, query.to)?);
            if answers
                .last()
                .is_some_and(|found| found.status == Status::Limit)
            {
                break;
            }
        }
        Ok::<_, LabError>(())
    });
    searched?;
    let mut run = Run {
        peak_memory,
        ..Run::default()
    };
    for (query, found) in open_queries(workload).zip(&answers) {
        run.tally.add(found);
        match query.verify(&workload.world, found, cancel) {
            Some(Ok(())) => continue,
            Some(Err(fault)) => {
                run.fault = Some(format!("{} to {}: {fault}", query.from, query.to))
            }
            None => run.tally.limit = Some(Limit::Cancelled),
        }
        break;
    }
    Ok(run)
}

fn traverse(
    traverser: &mut Traverser,
    workload: &Workload,
    memory: Memory,
) -> Result<Run, LabError> {
    let mut run = Run::default();
    let tally = &mut run.tally;
    tally.configuration = Config::from(traverser.options());
    for query in open_queries(workload) {
        let (tree, peak) = memory.watch(|| workload.world.traverse(traverser, query.from));
        let tree = tree?;
        run.peak_memory = run.peak_memory.max(peak);
        tally.time += tree.elapsed;
        tally.limit = tree.limit;
        tally.counts.expanded += tree.reached as u64;
        tally.counts.messages += tree.work.messages;
        tally.counts.work.get_or_insert_default().add(&tree.work);
        run.fault = tree
            .flaw()
            .map(|flaw| format!("from {}: {flaw}", query.from));
        if tally.limit.is_some() || run.fault.is_some() {
            break;
        }
    }
    Ok(run)
}

fn read(threads: usize, workload: &Workload, memory: Memory) -> Result<Run, LabError> {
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
    let is_same = match (&unpack(loaded?.input).0, &workload.world) {
        (World::Graph(again), World::Graph(first)) => again == first,
        (World::Grid(again), World::Grid(first)) => {
            (again.width(), again.height()) == (first.width(), first.height())
                && first
                    .cells()
                    .all(|cell| again.is_open(cell) == first.is_open(cell))
        }
        _ => false,
    };
    let configuration = Config::new(Algorithm::Read).threads(threads);
    Ok(Run {
        tally: Tally {
            configuration,
            time,
            ..Tally::default()
        },
        fault: (!is_same).then(|| "it read something else than at first".to_owned()),
        peak_memory,
    })
}
