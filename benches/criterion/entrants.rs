//! Whatever can answer a workload's queries against the clock.

use std::cell::OnceCell;
use std::fmt;
use std::time::{Duration, Instant};

use starloom::lab::batch::{Batch, Verdict};
use starloom::lab::{Config, Limits, Query, Workload};
use starloom::{Cancel, Engine, Searcher};

use crate::rivals;
use crate::workloads::Course;

/// Every query once. Resetting between queries and building the paths are inside the time.
#[derive(Default)]
pub struct Lap {
    pub time: Duration,
    pub expanded: u64,
    pub costs: Vec<f64>,
}

/// Runs a lap at each call, and keeps what it can between them.
pub type Laps<'a> = Box<dyn FnMut() -> Lap + 'a>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entrant {
    /// An engine with its defaults, on so many threads.
    Ours(Engine, usize),
    /// `astar` on so many queries side by side.
    Batch(usize),
    Pathfinding,
    Petgraph,
}

impl fmt::Display for Entrant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ours(engine, threads) => write!(f, "{engine}/{threads}"),
            Self::Batch(threads) => write!(f, "batch/{threads}"),
            Self::Pathfinding => write!(f, "pathfinding/1"),
            Self::Petgraph => write!(f, "petgraph/1"),
        }
    }
}

/// A loaded course, which holds all entrants to the same answers.
pub struct Track {
    course: Course,
    workload: Workload,
    agreed: OnceCell<Vec<f64>>,
}

impl Track {
    pub fn new(course: Course) -> Self {
        Self {
            course,
            workload: course.load(),
            agreed: OnceCell::new(),
        }
    }

    pub fn enter(&self, entrant: Entrant) -> Laps<'_> {
        self.checked(match entrant {
            Entrant::Ours(engine, threads) => self.searching(Config::new(engine).threads(threads)),
            Entrant::Batch(threads) => self.batching(threads),
            Entrant::Pathfinding => rivals::pathfinding(&self.workload),
            Entrant::Petgraph => rivals::petgraph(&self.workload),
        })
    }

    pub fn enter_config(&self, config: Config) -> Laps<'_> {
        self.checked(self.searching(config))
    }

    fn checked<'a>(&'a self, mut laps: Laps<'a>) -> Laps<'a> {
        Box::new(move || {
            let lap = laps();
            let agreed = self.agreed.get_or_init(|| lap.costs.clone());
            assert_eq!(&lap.costs, agreed, "two entrants disagree");
            lap
        })
    }

    /// Dijkstra's algorithm takes no heuristic.
    fn options_for(&self, config: Config) -> Config {
        let adapted = self.course.adapt(config.clone());
        if adapted.check().is_ok() {
            adapted
        } else {
            config
        }
    }

    fn searching(&self, config: Config) -> Laps<'_> {
        let options = self.options_for(config).search_options(&Limits::default());
        let mut searcher = Searcher::new(options.unwrap()).unwrap();
        let Workload { world, queries, .. } = &self.workload;
        Box::new(move || {
            let started = Instant::now();
            let solve = |query: &Query| world.solve(&mut searcher, query.from, query.to).unwrap();
            let answers = Vec::from_iter(queries.iter().map(solve));
            let mut lap = Lap {
                time: started.elapsed(),
                ..Lap::default()
            };
            for (query, found) in queries.iter().zip(answers) {
                assert!(found.optimal);
                query.check(world, &found).unwrap();
                lap.expanded += found.expanded();
                lap.costs.push(found.cost.unwrap().as_f64());
            }
            lap
        })
    }

    /// As the command does it, so with fresh memory at each lap.
    fn batching(&self, threads: usize) -> Laps<'_> {
        let config = self.options_for(Config::new(Engine::Astar).threads(threads));
        let batch = Batch::new(&config, &Limits::default(), 1, Cancel::new()).unwrap();
        Box::new(move || {
            let answers = batch.run(&self.workload, &mut |_| {}).unwrap();
            let replies = answers.replies.iter();
            assert!(
                replies
                    .clone()
                    .all(|reply| reply.verdict == Verdict::Passed)
            );
            Lap {
                time: answers.wall_time,
                expanded: answers.tally.counts.expanded,
                costs: replies.map(|reply| reply.cost.unwrap().as_f64()).collect(),
            }
        })
    }
}
