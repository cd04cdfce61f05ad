//! Lists of engines and of options' values, which are crossed into configurations.

use super::config::{Algorithm, Config, ConfigOption, OPTIONS};
use crate::lab::LabError;
use crate::lab::lists::{distinct, to_vec};

/// Lists of engines and of options' values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    /// What runs.
    pub engines: Vec<Algorithm>,
    /// Each option that is set in one of these adds a value to that option's list.
    pub values: Vec<Config>,
}

impl Matrix {
    /// Adds values to the list of the option that `set` sets.
    #[must_use]
    pub fn vary<T: Copy>(mut self, set: fn(Config, T) -> Config, values: &[T]) -> Self {
        for &value in values {
            self.values.push(set(Config::default(), value));
        }
        self
    }

    /// The list of one option, as configurations in which it is set.
    pub fn list(&self, option: &ConfigOption) -> Vec<&Config> {
        to_vec(self.values.iter().filter(|it| (option.slot)(it).is_set()))
    }

    /// The configuration of an engine with the last value of each list. It is not checked.
    pub fn config(&self, engine: Algorithm) -> Config {
        let mut config = Config::new(engine);
        for option in OPTIONS {
            if let Some(value) = self.list(option).pop() {
                (option.copy)(&mut config, value);
            }
        }
        config
    }

    /// Each engine with every combination of the values that it takes. It is an error if no engine
    /// takes some value.
    pub fn configs(&self) -> Result<Vec<Config>, LabError> {
        let mut configs = distinct(self.engines.iter().map(|&engine| Config::new(engine)));
        for option in OPTIONS {
            let values = self.list(option);
            let with = |config: &Config, value: &Config| {
                let mut varied = config.clone();
                (option.copy)(&mut varied, value);
                option.is_taken(&varied).then_some(varied)
            };
            for value in &values {
                if configs.iter().all(|config| with(config, value).is_none()) {
                    return Err(option.not_taken(value, &configs));
                }
            }
            for config in std::mem::take(&mut configs) {
                let mut varied = distinct(values.iter().filter_map(|value| with(&config, value)));
                if varied.is_empty() {
                    configs.push(config);
                }
                configs.append(&mut varied);
            }
        }
        Ok(configs)
    }
}
