//! Whatever can answer a workload's queries against the clock.

use std::cell::OnceCell;
use std::fmt;
use std::time::{Duration, Instant};

use starloom::lab::batch::{QueryRunner, Verification};
use starloom::lab::{Config, Limits, Query, Workload};
use starloom::{Cancel, Engine, Searcher};

use crate::rivals;
use crate::workloads::BenchInput;

/// Every query once. Resetting between queries and building the paths are inside the time.
#[derive(Default)]
pub struct Sample {
    pub time: Duration,
    pub expanded: u64,
    pub costs: Vec<f64>,
}

/// Takes a sample at each call, and keeps what it can between them.
pub type Sampler<'a> = Box<dyn FnMut() -> Sample + 'a>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Candidate {
    /// An engine with its defaults, on so many threads.
    Ours(Engine, usize),
    /// `astar` on so many queries side by side.
    Batch(usize),
    Pathfinding,
    Petgraph,
}

impl fmt::Display for Candidate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ours(engine, threads) => write!(f, "{engine}/{threads}"),
            Self::Batch(threads) => write!(f, "batch/{threads}"),
            Self::Pathfinding => write!(f, "pathfinding/1"),
            Self::Petgraph => write!(f, "petgraph/1"),
        }
    }
}

/// A loaded input, which checks that all candidates give the same answers.
pub struct LoadedInput {
    input: BenchInput,
    workload: Workload,
    agreed: OnceCell<Vec<f64>>,
}

impl LoadedInput {
    pub fn new(input: BenchInput) -> Self {
        Self {
            input,
            workload: input.load(),
            agreed: OnceCell::new(),
        }
    }

    pub fn sampler(&self, candidate: Candidate) -> Sampler<'_> {
        self.checked(match candidate {
            Candidate::Ours(engine, threads) => {
                self.searching(Config::new(engine).threads(threads))
            }
            Candidate::Batch(threads) => self.batching(threads),
            Candidate::Pathfinding => rivals::pathfinding(&self.workload),
            Candidate::Petgraph => rivals::petgraph(&self.workload),
        })
    }

    fn checked<'a>(&'a self, mut sampler: Sampler<'a>) -> Sampler<'a> {
        Box::new(move || {
            let sample = sampler();
            let agreed = self.agreed.get_or_init(|| sample.costs.clone());
            assert_eq!(&sample.costs, agreed, "two candidates disagree");
            sample
        })
    }

    /// Dijkstra's algorithm takes no heuristic.
    fn options_for(&self, config: Config) -> Config {
        let adapted = self.input.adapt(config.clone());
        if adapted.check().is_ok() {
            adapted
        } else {
            config
        }
    }

    fn searching(&self, config: Config) -> Sampler<'_> {
        let options = self.options_for(config).search_options(&Limits::default());
        let mut searcher = Searcher::new(options.unwrap()).unwrap();
        let Workload {
            domain, queries, ..
        } = &self.workload;
        Box::new(move || {
            let started = Instant::now();
            let solve = |query: &Query| domain.solve(&mut searcher, query.from, query.to).unwrap();
            let answers = Vec::from_iter(queries.iter().map(solve));
            let mut sample = Sample {
                time: started.elapsed(),
                ..Sample::default()
            };
            for (query, found) in queries.iter().zip(answers) {
                assert!(found.optimal);
                query.check(domain, &found).unwrap();
                sample.expanded += found.expanded();
                sample.costs.push(found.cost.unwrap().as_f64());
            }
            sample
        })
    }

    /// As the command does it, so with fresh memory at each sample.
    fn batching(&self, threads: usize) -> Sampler<'_> {
        let config = self.options_for(Config::new(Engine::Astar).threads(threads));
        let batch = QueryRunner::new(&config, &Limits::default(), 1, Cancel::new()).unwrap();
        Box::new(move || {
            let answers = batch.run(&self.workload, &mut |_| {}).unwrap();
            let results = answers.results.iter();
            assert!(
                results
                    .clone()
                    .all(|result| result.verdict == Verification::Passed)
            );
            Sample {
                time: answers.wall_time,
                expanded: answers.totals.counts.expanded,
                costs: results
                    .map(|result| result.cost.unwrap().as_f64())
                    .collect(),
            }
        })
    }
}
