//! What a comparison concludes from its rows. These are stored with the results.

use serde::{Deserialize, Serialize};

/// One time over another, with its confidence interval. Too few rounds give no interval.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Ratio {
    /// The median over the rounds.
    pub value: f64,
    /// The lower end and the upper end.
    pub interval: Option<(f64, f64)>,
}

/// The order of the values of one option, or of the engines, on one workload.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Finding {
    /// The option as the command line names it, or `engine`.
    pub seam: String,
    /// The values, fastest first. Each is slower than all those of the tiers before its own.
    pub tiers: Vec<Vec<String>>,
    /// For each tier, the share within which its members are equal, if that is known.
    pub equal_within: Vec<Option<f64>>,
    /// The question in words.
    pub question: String,
    /// The workload's name.
    pub workload: String,
    /// The batch size, if the back-ends were compared at several.
    pub batch_size: Option<usize>,
    /// The counts of threads that ran.
    pub threads: Vec<usize>,
    /// The values in the order of the tiers.
    pub choices: Vec<Choice>,
    /// The fewest rounds that can put two values in order.
    pub least_rounds: usize,
    /// The counts that differ most between the fastest value and the slowest.
    pub cause: String,
    /// Why the order may mislead.
    pub caveats: Vec<String>,
}

/// One value of a [`Finding`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Choice {
    /// The value.
    pub name: String,
    /// The indices of the rows that ran with it. Its time is their geometric mean.
    pub rows: Vec<usize>,
    /// The rounds that it ran in.
    pub rounds: usize,
    /// Its median time.
    pub seconds: f64,
    /// Its time over that of the first value.
    pub ratio: Ratio,
}

/// A configuration that ran twice in each round, as two candidates. If the statistics put the two
/// in order, they cannot be trusted on this machine.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Control {
    /// The index of its row.
    pub row: usize,
    /// The second candidate's time over the first's.
    pub ratio: Ratio,
    /// Whether the two were put in order.
    pub separated: bool,
}

/// How a row's time, over its baseline's, has changed since earlier results.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Change {
    /// The index of the row.
    pub row: usize,
    /// Now over then.
    pub ratio: Ratio,
    /// Whether that is beyond the noise.
    pub changed: bool,
}

impl Finding {
    /// The tier of a value, from 0.
    pub fn tier_of(&self, name: &str) -> Option<usize> {
        self.tiers
            .iter()
            .position(|tier| tier.iter().any(|it| it == name))
    }

    /// Whether there were enough rounds to put values in order.
    pub fn has_intervals(&self) -> bool {
        self.choices
            .iter()
            .all(|choice| choice.ratio.interval.is_some())
    }
}
