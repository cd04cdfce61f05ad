//! The command line of `cargo loom` and `cargo shuttle`.

use std::num::NonZero;
use std::str::FromStr;

pub const USAGE: &str = "\
Usage: cargo loom|shuttle [OPTIONS] [FILTER]...

Runs the models whose names contain any FILTER, or all.

  --list            Print their names, and run nothing
  --deep            Use the deeper bounds, and add the biggest models
  --steps           Print each hazard's failing interleaving
  --exact           A FILTER must be a whole name
  --fail-fast       Start no model after a failure
  --preemptions N   loom: this bound for every model
  --seed N          shuttle: another set of schedules [default: 1]
  --jobs N          Models at a time [default: one a core]
  --timeout S       Fail a model that takes more seconds [default: 900]";

#[derive(Default)]
pub struct Options {
    filters: Vec<String>,
    exact: bool,
    pub help: bool,
    pub list: bool,
    pub deep: bool,
    pub steps: bool,
    pub fail_fast: bool,
    pub preemptions: Option<usize>,
    pub seed: Option<u64>,
    pub jobs: Option<NonZero<usize>>,
    pub timeout: Option<u64>,
    /// The one model that this process is to explore for its parent.
    pub child: Option<String>,
}

impl Options {
    pub fn parse(mut words: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut options = Self::default();
        while let Some(word) = words.next() {
            match word.as_str() {
                "--help" | "-h" => options.help = true,
                "--list" => options.list = true,
                "--deep" => options.deep = true,
                "--steps" => options.steps = true,
                "--exact" => options.exact = true,
                "--fail-fast" => options.fail_fast = true,
                "--preemptions" if cfg!(starloom_loom) => {
                    options.preemptions = Some(value::<u8>(&word, words.next())?.into());
                }
                "--seed" if cfg!(starloom_shuttle) => {
                    options.seed = Some(value(&word, words.next())?);
                }
                "--jobs" => options.jobs = Some(value(&word, words.next())?),
                "--timeout" => options.timeout = Some(value(&word, words.next())?),
                "--child" => options.child = Some(value(&word, words.next())?),
                _ if word.starts_with('-') => {
                    return Err(format!("this checker has no option `{word}`"));
                }
                _ => options.filters.push(word),
            }
        }
        Ok(options)
    }

    pub fn selects(&self, name: &str) -> bool {
        let matches = |filter: &String| name == filter || !self.exact && name.contains(filter);
        match &self.child {
            Some(only) => name == only,
            None => self.filters.is_empty() || self.filters.iter().any(matches),
        }
    }
}

fn value<T: FromStr>(option: &str, word: Option<String>) -> Result<T, String> {
    let word = word.ok_or_else(|| format!("`{option}` needs a value"))?;
    (word.parse()).map_err(|_| format!("`{word}` is no value for `{option}`"))
}
