//! Runs plans, an input at a time, so that each is built once and only one is in memory.

use std::fs;
use std::path::PathBuf;

use super::journal::Journal;
use super::survey::{Survey, distinct};
use super::visit::Visit;
use super::{Plan, export, tables};
use crate::Cancel;
use crate::lab::report::{self, Folder, Report};
use crate::lab::{LabError, Limits, Results, RowStatus};

/// What the command line says about a run of plans.
#[derive(Clone, Debug)]
pub struct Terms {
    /// Whether small stand-ins, few runs and short limits are used.
    pub quick: bool,
    /// Where the plans' files are looked for, at any depth up to four.
    pub data: Option<PathBuf>,
    /// The ids of the experiments to be run; if there are none, all are.
    pub only: Vec<String>,
    /// In place of the plans' own.
    pub repetitions: Option<usize>,
    /// In place of the plans' own.
    pub limits: Limits,
    /// Seeds random queries, weights and choices.
    pub seed: u64,
    /// Whether searches measure latencies and waits.
    pub profile: bool,
    /// Ends the run early, keeping what was measured.
    pub cancel: Cancel,
}

impl Default for Terms {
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

/// News of a run.
#[derive(Clone, Debug)]
pub enum Step {
    /// Something is about to be done.
    Starting {
        /// What, in a few words.
        what: String,
        /// How many of the configurations have been measured, in this run or an earlier one.
        done: usize,
    },
    /// The user should be told this.
    Warning(String),
}

/// How a run ended. A configuration that a limit cut off is a result like any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// All was measured.
    Complete,
    /// It was cancelled, and can go on.
    Interrupted,
    /// Some configuration could not run.
    Failed,
    /// Some answer failed verification.
    Wrong,
}

/// Plans, and what has been measured for them.
#[derive(Debug)]
pub struct Campaign {
    name: String,
    surveys: Vec<Survey>,
    journal: Journal,
    setting: Results,
    is_quick: bool,
    folder: Option<Folder>,
}

impl Campaign {
    /// Checks the plans against the terms, and looks for their files. `name` names the report's.
    pub fn new(name: &str, mut plans: Vec<Plan>, terms: &Terms) -> Result<Self, LabError> {
        if let Some(data) = &terms.data {
            let unreadable = |error| format!("cannot read the folder {}: {error}", data.display());
            fs::read_dir(data).map_err(|error| LabError::new(unreadable(error)))?;
        }
        let experiments = plans.iter().flat_map(|plan| &plan.experiments);
        let ids = distinct(experiments.map(|experiment| experiment.id.as_str()));
        if let Some(id) = terms.only.iter().find(|id| !ids.contains(&id.as_str())) {
            let cause = format!(
                "there is no experiment `{id}`: choose from {}",
                ids.join(", ")
            );
            return Err(LabError::new(cause));
        }
        let mut name = name.replace(|letter: char| !letter.is_alphanumeric(), "-");
        name += if terms.quick { "-quick" } else { "" };
        if !terms.only.is_empty() {
            name += "-part";
            for plan in &mut plans {
                plan.experiments
                    .retain(|experiment| terms.only.contains(&experiment.id));
            }
            plans.retain(|plan| !plan.experiments.is_empty());
        }
        let surveys = plans.into_iter().map(|plan| Survey::new(plan, terms));
        let setting = Results::new(terms.seed);
        Ok(Self {
            name,
            surveys: surveys.collect::<Result<_, _>>()?,
            journal: Journal::new(&setting),
            setting,
            is_quick: terms.quick,
            folder: None,
        })
    }

    /// Has the results saved as they come, and takes over those of an interrupted run that
    /// measured the same. Returns the path that the HTML page will have.
    pub fn save_in(&mut self, folder: Folder) -> Result<PathBuf, LabError> {
        self.journal.open(&folder.file(&self.name, "progress"))?;
        Ok(self.folder.insert(folder).file(&self.name, "html"))
    }

    /// How many configurations have been measured, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        let trials = self.surveys.iter().flat_map(|survey| {
            (survey.trials().into_iter()).map(|trial| survey.runs_left(trial, &self.journal))
        });
        trials.fold((0, 0), |(done, all), left| {
            (done + usize::from(left == 0), all + 1)
        })
    }

    /// Measures all that is still missing.
    pub fn run(&mut self, watch: &mut dyn FnMut(Step)) -> Result<Ending, LabError> {
        for index in 0..self.surveys.len() {
            let plan = &self.surveys[index].plan;
            for experiment in &plan.experiments {
                let place = format!("{}: experiment `{}`", plan.name, experiment.id);
                (experiment.skipped.iter())
                    .for_each(|note| watch(Step::Warning(format!("{place}: {note}"))));
            }
            let inputs = self.surveys[index]
                .trials()
                .into_iter()
                .map(|trial| trial.input.clone());
            for input in distinct(inputs) {
                let (done, survey) = (self.progress().0, &self.surveys[index]);
                let (source, journal) = (&survey.sources[&input], &mut self.journal);
                let measured = Visit {
                    survey,
                    input: &input,
                    source,
                    journal,
                    watch,
                    done,
                }
                .measure();
                let place = format!("{}: input `{input}`", survey.plan.name);
                if let Some(folder) = &self.folder {
                    folder.save(&self.name, &self.report())?;
                }
                measured.map_err(|error| LabError::new(format!("{place}: {error}")))?;
                if source.runner.cancel.is_cancelled() {
                    return Ok(self.worst(Ending::Interrupted));
                }
            }
        }
        self.journal.close()?;
        Ok(self.worst(Ending::Complete))
    }

    fn worst(&self, ending: Ending) -> Ending {
        let rows = self.surveys.iter().flat_map(|survey| {
            (survey.trials().into_iter()).filter_map(|trial| survey.row(trial, &self.journal))
        });
        let statuses = Vec::from_iter(rows.map(|row| row.status));
        match ending {
            _ if statuses.contains(&RowStatus::Wrong) => Ending::Wrong,
            Ending::Complete if statuses.contains(&RowStatus::Failed) => Ending::Failed,
            _ => ending,
        }
    }

    /// The tables and verdicts, as far as they have been measured.
    pub fn report(&self) -> Report {
        let (surveys, journal) = (&self.surveys, &self.journal);
        let mut sections = Vec::from_iter(tables::summary(surveys, journal));
        for survey in surveys {
            let stem = match surveys.len() {
                1 => self.name.clone(),
                _ => format!("{}-{}", self.name, survey.plan.name),
            };
            sections.extend(tables::sections(
                survey,
                journal,
                &stem,
                self.setting.machine.cores,
            ));
        }
        let mut facts = report::facts(&self.setting);
        if self.is_quick {
            let warning = "the inputs are far smaller than the plans ask, so verdicts may differ at full size";
            facts.push(("Quick run".to_owned(), warning.to_owned()));
        }
        let (done, all) = self.progress();
        if done < all {
            facts.push((
                "Unfinished".to_owned(),
                format!("{done} of {all} configurations are measured"),
            ));
        }
        Report {
            title: "starloom: experiments and verdicts".to_owned(),
            facts,
            sections,
            records: export::records(surveys, journal),
            json: export::json(self.setting.clone(), surveys, journal),
        }
    }
}
