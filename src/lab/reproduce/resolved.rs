//! A plan whose inputs have been found, and the measured figure at each place of its tables.

use std::collections::BTreeMap;

use super::experiment::{Experiment, TableCell, Trial};
use super::input::PlanInput;
use super::metric::Metric;
use super::progress::ProgressFile;
use super::{Plan, PlanOptions};
use crate::lab::lists::distinct;
use crate::lab::report::Estimate;
use crate::lab::report::picture::Colouring;
use crate::lab::{LabError, Row, RowStatus};

#[derive(Debug)]
pub(super) struct ResolvedPlan {
    pub(super) plan: Plan,
    /// The inputs that its experiments use, by their ids.
    pub(super) sources: BTreeMap<String, PlanInput>,
}

impl ResolvedPlan {
    /// Finds every fault that shows without building an input.
    pub(super) fn new(plan: Plan, options: &PlanOptions) -> Result<Self, LabError> {
        let unfit = |place: String, cause: String| {
            LabError::new(format!("{}: {place}: {cause}", plan.name))
        };
        let mut sources = BTreeMap::new();
        for experiment in &plan.experiments {
            for Trial {
                input: id, config, ..
            } in experiment.trials()
            {
                if !sources.contains_key(id) {
                    let source =
                        PlanInput::new(id, &plan.inputs[id], plan.home.as_deref(), options);
                    let source = source.map_err(|cause| unfit(format!("input `{id}`"), cause))?;
                    sources.insert(id.clone(), source);
                }
                let checked = sources[id].runner.check(std::slice::from_ref(config));
                checked.map_err(|error| {
                    unfit(format!("experiment `{}`", experiment.id), error.to_string())
                })?;
            }
        }
        Ok(Self { plan, sources })
    }

    /// Each once, in the order of the tables.
    pub(super) fn trials(&self) -> Vec<&Trial> {
        distinct(self.plan.experiments.iter().flat_map(Experiment::trials))
    }

    pub(super) fn source(&self, trial: &Trial) -> &PlanInput {
        &self.sources[&trial.input]
    }

    pub(super) fn row<'j>(&self, trial: &Trial, progress: &'j ProgressFile) -> Option<&'j Row> {
        progress.row(&self.source(trial).key_of(trial))
    }

    pub(super) fn runs_left(&self, trial: &Trial, progress: &ProgressFile) -> usize {
        let wanted = self.source(trial).runner.repetitions;
        match self.row(trial, progress) {
            None => wanted,
            Some(row) if row.status == RowStatus::Verified => {
                wanted.saturating_sub(row.samples.len())
            }
            Some(_) => 0,
        }
    }

    pub(super) fn picture_key(&self, trial: &Trial, colouring: Colouring) -> String {
        format!("{} {colouring}", self.source(trial).key_of(trial))
    }

    pub(super) fn views<'a>(
        &'a self,
        progress: &'a ProgressFile,
    ) -> impl Iterator<Item = ExperimentView<'a>> {
        (self.plan.experiments.iter()).map(move |experiment| ExperimentView {
            resolved: self,
            experiment,
            progress,
        })
    }
}

/// An experiment with what has been measured for it.
#[derive(Clone, Copy)]
pub(super) struct ExperimentView<'a> {
    pub(super) resolved: &'a ResolvedPlan,
    pub(super) experiment: &'a Experiment,
    pub(super) progress: &'a ProgressFile,
}

impl<'a> ExperimentView<'a> {
    pub(super) fn rows(self) -> std::ops::Range<usize> {
        0..self.experiment.row_names().len()
    }

    /// The places of one row, a series each.
    pub(super) fn across(self, row: usize) -> impl Iterator<Item = TableCell> + Clone {
        (0..self.experiment.series.len()).map(move |series| TableCell { series, row })
    }

    pub(super) fn row(self, place: TableCell) -> Option<&'a Row> {
        self.resolved
            .row(self.experiment.trial(place)?, self.progress)
    }

    pub(super) fn is_stand_in(self, place: TableCell) -> bool {
        let trial = self.experiment.trial(place);
        trial.is_some_and(|trial| self.resolved.source(trial).stands_in.is_some())
    }

    /// What the place's speed-up is measured against.
    pub(super) fn baseline(self, place: TableCell) -> Option<TableCell> {
        Some(self.experiment.series[place.series].against?.at(place.row))
    }

    pub(super) fn measured(self, metric: Metric, place: TableCell) -> Option<Estimate> {
        let time = |place| self.measured(Metric::Seconds, place);
        match metric {
            Metric::SpeedUp => {
                let baseline = self.baseline(place)?;
                let ratio = time(baseline)?.over(time(place)?);
                let is_itself = self.experiment.trial(baseline) == self.experiment.trial(place);
                Some(if is_itself {
                    Estimate::exact(1.0)
                } else {
                    ratio
                })
            }
            Metric::FileSize => {
                let summary = self
                    .progress
                    .summary(self.resolved.source(self.experiment.trial(place)?).key())?;
                Some(Estimate::exact(summary.file_bytes? as f64))
            }
            _ => metric.of(self.row(place)?),
        }
    }

    /// What people call a row: `FLA`, `4 threads` or `greedy`.
    pub(super) fn row_title(self, row: usize) -> String {
        let (key, names) = &self.experiment.headings[0];
        match (key.as_str(), names[row].as_str()) {
            ("input", id) => (self.resolved.sources.get(id))
                .map_or(id, |source| &source.label)
                .to_owned(),
            ("threads", "1") => "1 thread".to_owned(),
            ("threads", count) => format!("{count} threads"),
            (key, number) if number.parse::<f64>().is_ok() => format!("{key} {number}"),
            (_, name) => name.to_owned(),
        }
    }

    /// What a series' speed-ups are measured against, in words.
    pub(super) fn baseline_title(self, series: usize) -> Option<String> {
        let against = self.experiment.series[series].against?;
        let name = &self.experiment.series[against.series].name;
        Some(match against.row {
            Some(row) if against.series == series => format!("its row for {}", self.row_title(row)),
            Some(row) => format!("{name}, {}", self.row_title(row)),
            None => name.clone(),
        })
    }
}
