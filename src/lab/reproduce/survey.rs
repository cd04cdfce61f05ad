//! A plan with its inputs found, and the way from a place in its tables to a figure.

use std::collections::BTreeMap;

use super::experiment::{Experiment, Place, Trial};
use super::journal::Journal;
use super::metric::Metric;
use super::source::Source;
use super::{Plan, Terms};
use crate::lab::picture::Colouring;
use crate::lab::report::Estimate;
use crate::lab::{LabError, Row, RowStatus};

#[derive(Debug)]
pub(super) struct Survey {
    pub(super) plan: Plan,
    /// The inputs that its experiments use, by their ids.
    pub(super) sources: BTreeMap<String, Source>,
}

impl Survey {
    /// Finds every fault that shows without building an input.
    pub(super) fn new(plan: Plan, terms: &Terms) -> Result<Self, LabError> {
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
                    let source = Source::new(id, &plan.inputs[id], plan.home.as_deref(), terms);
                    sources.insert(
                        id.clone(),
                        source.map_err(|cause| unfit(format!("input `{id}`"), cause))?,
                    );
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

    pub(super) fn source(&self, trial: &Trial) -> &Source {
        &self.sources[&trial.input]
    }

    pub(super) fn row<'j>(&self, trial: &Trial, journal: &'j Journal) -> Option<&'j Row> {
        journal.row(&self.source(trial).key_of(trial))
    }

    pub(super) fn runs_left(&self, trial: &Trial, journal: &Journal) -> usize {
        let wanted = self.source(trial).runner.repetitions;
        match self.row(trial, journal) {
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

    pub(super) fn sheets<'a>(&'a self, journal: &'a Journal) -> impl Iterator<Item = Sheet<'a>> {
        (self.plan.experiments.iter()).map(move |experiment| Sheet {
            survey: self,
            experiment,
            journal,
        })
    }
}

pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut firsts = Vec::new();
    for item in items {
        if !firsts.contains(&item) {
            firsts.push(item);
        }
    }
    firsts
}

/// An experiment with what has been measured for it.
#[derive(Clone, Copy)]
pub(super) struct Sheet<'a> {
    pub(super) survey: &'a Survey,
    pub(super) experiment: &'a Experiment,
    pub(super) journal: &'a Journal,
}

impl<'a> Sheet<'a> {
    pub(super) fn rows(self) -> std::ops::Range<usize> {
        0..self.experiment.row_names().len()
    }

    /// The places of one row, a series each.
    pub(super) fn across(self, row: usize) -> impl Iterator<Item = Place> + Clone {
        (0..self.experiment.series.len()).map(move |series| Place { series, row })
    }

    pub(super) fn row(self, place: Place) -> Option<&'a Row> {
        self.survey.row(self.experiment.trial(place)?, self.journal)
    }

    pub(super) fn is_stand_in(self, place: Place) -> bool {
        let trial = self.experiment.trial(place);
        trial.is_some_and(|trial| self.survey.source(trial).stands_in.is_some())
    }

    /// What the place's speed-up is measured against.
    pub(super) fn baseline(self, place: Place) -> Option<Place> {
        Some(self.experiment.series[place.series].against?.at(place.row))
    }

    pub(super) fn measured(self, metric: Metric, place: Place) -> Option<Estimate> {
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
                let facts = self
                    .journal
                    .facts(self.survey.source(self.experiment.trial(place)?).key())?;
                Some(Estimate::exact(facts.file_bytes? as f64))
            }
            _ => metric.of(self.row(place)?),
        }
    }

    /// What people call a row: `FLA`, `4 threads` or `greedy`.
    pub(super) fn row_title(self, row: usize) -> String {
        let (key, names) = &self.experiment.headings[0];
        match (key.as_str(), names[row].as_str()) {
            ("input", id) => (self.survey.sources.get(id))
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
