//! What a soak draws its configurations from.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use crate::comm::Comm;
use crate::lab::{Algorithm, Config, LabError, Matrix, Runner};
use crate::termination::Termination;
use crate::{Dealing, Incumbent, OpenList, Partition, Window};

const MOST_THREADS: usize = 16;

/// Each engine with every count of threads, back-end and scheme that it may run with.
#[derive(Clone, Debug)]
pub struct Pool(Vec<Vec<Config>>);

impl Pool {
    /// Every search and every traversal.
    pub fn all_engines() -> Vec<Algorithm> {
        let mut engines = Algorithm::all();
        engines.retain(|&engine| engine != Algorithm::Read);
        engines
    }

    /// An empty list stands for all. Any other leaves out the engines that take nothing of it.
    pub fn new(
        engines: Vec<Algorithm>,
        threads: Vec<usize>,
        comms: Vec<Comm>,
        terminations: Vec<Termination>,
    ) -> Result<Self, LabError> {
        let asked = Matrix {
            engine: if engines.is_empty() {
                Self::all_engines()
            } else {
                engines
            },
            threads,
            comm: comms,
            termination: terminations,
            ..Matrix::default()
        };
        let mut configs = asked.configs()?;
        configs.retain(|config| {
            (asked.threads.is_empty() || config.threads.is_some())
                && (asked.comm.is_empty() || config.comm.is_some())
                && (asked.termination.is_empty() || config.termination.is_some())
        });
        Runner::default().check(&configs)?;
        if configs.is_empty() || asked.engine.contains(&Algorithm::Read) {
            return Err(LabError::new(
                "no search or traversal takes all that was asked for",
            ));
        }
        let engines = configs.chunk_by(|one, other| one.engine == other.engine);
        Ok(Self(engines.map(Vec::from).collect()))
    }

    /// The most threads that a case can have.
    pub(super) fn most_threads(&self) -> usize {
        let threads = self
            .0
            .iter()
            .flatten()
            .map(|config| config.threads.unwrap_or(MOST_THREADS));
        threads.max().unwrap_or(1)
    }

    pub(super) fn has_searches(&self) -> bool {
        self.0.iter().any(|configs| is_search(&configs[0]))
    }

    /// An exact configuration. Engines that send each other states come up the most often, since
    /// they have the most protocols to get wrong.
    pub(super) fn draw(&self, random: &mut Pcg64Mcg) -> Config {
        let tickets = |configs: &Vec<Config>| {
            let sends = Config::new(configs[0].engine)
                .comm(Comm::MUTEX)
                .check()
                .is_ok();
            [1, 4][usize::from(sends)] * [1, 3][usize::from(is_search(&configs[0]))]
        };
        let urn = self
            .0
            .iter()
            .flat_map(|configs| vec![configs; tickets(configs)]);
        let configs = pick(random, &Vec::from_iter(urn));
        let config = configs[random.random_range(0..configs.len())].clone();

        let mut draft = Draft { config, random };
        if draft.config.threads.is_none() {
            draft.vary(Config::threads, &Vec::from_iter(1..=MOST_THREADS));
        }
        if draft.config.comm.is_none() {
            draft.vary(Config::comm, Comm::ALL);
        }
        if draft.config.termination.is_none() {
            draft.vary(Config::termination, Termination::ALL);
        }
        let threads = draft.config.threads.unwrap_or(1);
        draft.vary(Config::incumbent, Incumbent::ALL);
        draft.vary(Config::partition, Partition::ALL);
        draft.vary(Config::open, OpenList::ALL);
        draft.vary(Config::batch_size, &[1, 1, 2, 5, 64]);
        draft.vary(Config::window, Window::ALL);
        draft.vary(Config::dealing, Dealing::ALL);
        draft.vary(Config::seed_size, &[1, 4, 40]);
        draft.vary(Config::queues, &[threads, 2 * threads, 4 * threads + 1]);
        draft.vary(Config::give_threshold, &[0.0, 0.5, 4.0]);
        draft.vary(Config::take_threshold, &[0.0, 0.5, 4.0]);
        draft.vary(Config::grain, &[1, 3, 32]);
        draft.config
    }
}

fn is_search(config: &Config) -> bool {
    matches!(config.engine, Algorithm::Search(_))
}

pub(super) fn pick<T: Copy>(random: &mut Pcg64Mcg, choices: &[T]) -> T {
    choices[random.random_range(0..choices.len())]
}

/// A configuration that is being drawn.
pub(super) struct Draft<'a> {
    pub(super) config: Config,
    pub(super) random: &'a mut Pcg64Mcg,
}

impl Draft<'_> {
    /// Sets the option to one of those values that the engine takes, if there are any.
    pub(super) fn vary<T: Copy>(&mut self, set: fn(Config, T) -> Config, values: &[T]) {
        let varied = values.iter().map(|&value| set(self.config.clone(), value));
        let mut taken = Vec::from_iter(varied.filter(|config| config.check().is_ok()));
        if !taken.is_empty() {
            self.config = taken.swap_remove(self.random.random_range(0..taken.len()));
        }
    }
}
