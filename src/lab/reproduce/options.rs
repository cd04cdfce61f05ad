//! How plans are to be run.

use std::path::PathBuf;

use crate::Cancel;
use crate::lab::Limits;

/// What the command line says about a run of plans.
#[derive(Clone, Debug)]
pub struct PlanOptions {
    /// Whether small stand-ins, few runs and short limits are used.
    pub quick: bool,
    /// Where the plans' files are looked for, at any depth up to four.
    pub data: Option<PathBuf>,
    /// The ids of the experiments to be run; if there are none, all are.
    pub only: Vec<String>,
    /// Replaces the plans' numbers of timed runs.
    pub repetitions: Option<usize>,
    /// Each that is set replaces the plans' own limit.
    pub limits: Limits,
    /// Seeds random queries, weights and choices.
    pub seed: u64,
    /// Whether searches measure latencies and waits.
    pub profile: bool,
    /// Ends the run early, keeping what was measured.
    pub cancel: Cancel,
}

impl Default for PlanOptions {
    fn default() -> Self {
        Self {
            quick: false,
            data: None,
            only: Vec::new(),
            repetitions: None,
            limits: Limits::default(),
            seed: 1,
            profile: false,
            cancel: Cancel::new(),
        }
    }
}
