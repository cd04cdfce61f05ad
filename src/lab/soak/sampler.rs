//! What a soak draws its configurations from.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use crate::comm::Comm;
use crate::lab::lists::to_vec;
use crate::lab::{Algorithm, Config, LabError, Limits, Matrix, OPTIONS, Runner};
use crate::termination::Termination;

const MOST_THREADS: usize = 16;

/// Each engine with every count of threads, back-end and scheme that it may run with.
#[derive(Clone, Debug)]
pub struct ConfigSampler(Vec<Vec<Config>>);

impl ConfigSampler {
    /// Every search and every traversal.
    pub fn all_engines() -> Vec<Algorithm> {
        let mut engines = Algorithm::all();
        engines.retain(|&engine| engine != Algorithm::Read);
        engines
    }

    /// An empty list stands for all values. Any other list leaves out the engines that take none of
    /// its values.
    pub fn new(mut asked: Matrix) -> Result<Self, LabError> {
        if asked.engines.is_empty() {
            asked.engines = Self::all_engines();
        }
        let mut configs = asked.configs()?;
        for option in OPTIONS
            .iter()
            .filter(|option| !asked.list(option).is_empty())
        {
            configs.retain(|config| option.text(config).is_some());
        }
        Runner::default().check(&configs)?;
        if configs.is_empty() || asked.engines.contains(&Algorithm::Read) {
            return Err(LabError::new(
                "no search or traversal takes all that was asked for",
            ));
        }
        let engines = configs.chunk_by(|one, other| one.engine == other.engine);
        Ok(Self(to_vec(engines.map(Vec::from))))
    }

    /// The most threads that a case can have.
    pub(super) fn most_threads(&self) -> usize {
        let configs = self.0.iter().flatten();
        configs.fold(1, |most, it| it.threads.unwrap_or(MOST_THREADS).max(most))
    }

    pub(super) fn has_searches(&self) -> bool {
        self.0.iter().any(|configs| configs[0].engine.is_search())
    }

    /// An exact configuration. Engines that send each other states come up the most often, since
    /// they have the most protocols to get wrong.
    pub(super) fn draw(&self, random: &mut Pcg64Mcg) -> Config {
        let mut weighted = Vec::new();
        for configs in &self.0 {
            let engine = configs[0].engine;
            let sends = Config::new(engine).comm(Comm::MUTEX).check().is_ok();
            let weight = if sends { 4 } else { 1 } * if engine.is_search() { 3 } else { 1 };
            weighted.resize(weighted.len() + weight, configs);
        }
        let configs = pick(random, &weighted);
        let mut config = configs[random.random_range(0..configs.len())].clone();
        if config.threads.is_none() {
            let counts = to_vec(1..=MOST_THREADS);
            vary(&mut config, random, Config::threads, &counts);
        }
        if let Ok(options) = config.search_options(&Limits::default()) {
            return Config::from(&options.sampled(&mut |count| random.random_range(0..count)));
        }
        if config.comm.is_none() {
            vary(&mut config, random, Config::comm, Comm::ALL);
        }
        if config.termination.is_none() {
            vary(&mut config, random, Config::termination, Termination::ALL);
        }
        vary(&mut config, random, Config::batch_size, &[1, 1, 2, 5, 64]);
        vary(&mut config, random, Config::grain, &[1, 3, 32]);
        config
    }
}

pub(super) fn pick<T: Copy>(random: &mut Pcg64Mcg, choices: &[T]) -> T {
    choices[random.random_range(0..choices.len())]
}

/// Sets an option to one of those values that the engine takes, if there are any.
pub(super) fn vary<T: Copy>(
    config: &mut Config,
    random: &mut Pcg64Mcg,
    set: fn(Config, T) -> Config,
    values: &[T],
) {
    let mut taken = to_vec(values.iter().map(|&value| set(config.clone(), value)));
    taken.retain(|config| config.check().is_ok());
    if !taken.is_empty() {
        *config = taken.swap_remove(random.random_range(0..taken.len()));
    }
}
