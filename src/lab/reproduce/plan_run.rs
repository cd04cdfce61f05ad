//! Runs plans, an input at a time, so that each is built once and only one is in memory.

use std::fs;
use std::path::PathBuf;

use super::input_run::InputRun;
use super::progress::ProgressFile;
use super::resolved::ResolvedPlan;
use super::{Plan, PlanEvent, PlanOptions, export, tables};
use crate::lab::lists::{distinct, to_vec};
use crate::lab::report::{self, Folder, Report};
use crate::lab::{LabError, Results, RowStatus};

/// How a run ended. A configuration that a limit cut off is a result like any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlanStatus {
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
pub struct PlanRun {
    name: String,
    plans: Vec<ResolvedPlan>,
    progress: ProgressFile,
    setting: Results,
    is_quick: bool,
    folder: Option<Folder>,
}

impl PlanRun {
    /// Checks the plans against the options, and looks for their files. `name` is the stem of the
    /// report's files.
    pub fn new(name: &str, mut plans: Vec<Plan>, options: &PlanOptions) -> Result<Self, LabError> {
        if let Some(data) = &options.data {
            let unreadable = |error| format!("cannot read the folder {}: {error}", data.display());
            fs::read_dir(data).map_err(|error| LabError::new(unreadable(error)))?;
        }
        let experiments = plans.iter().flat_map(|plan| &plan.experiments);
        let ids = distinct(experiments.map(|experiment| experiment.id.as_str()));
        if let Some(id) = options.only.iter().find(|id| !ids.contains(&id.as_str())) {
            let ids = ids.join(", ");
            let cause = format!("there is no experiment `{id}`: choose from {ids}");
            return Err(LabError::new(cause));
        }
        let mut name = name.replace(|letter: char| !letter.is_alphanumeric(), "-");
        name += if options.quick { "-quick" } else { "" };
        if !options.only.is_empty() {
            name += "-part";
            for plan in &mut plans {
                plan.experiments
                    .retain(|experiment| options.only.contains(&experiment.id));
            }
            plans.retain(|plan| !plan.experiments.is_empty());
        }
        let mut resolved = Vec::new();
        for plan in plans {
            resolved.push(ResolvedPlan::new(plan, options)?);
        }
        let setting = Results::new(options.seed);
        Ok(Self {
            name,
            plans: resolved,
            progress: ProgressFile::new(&setting),
            setting,
            is_quick: options.quick,
            folder: None,
        })
    }

    /// Has the results saved as they come, and takes over those of an interrupted run that
    /// measured the same. Returns the path that the HTML page will have.
    pub fn save_in(&mut self, folder: Folder) -> Result<PathBuf, LabError> {
        self.progress.open(&folder.file(&self.name, "progress"))?;
        Ok(self.folder.insert(folder).file(&self.name, "html"))
    }

    /// How many configurations have been measured, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        let (mut done, mut all) = (0, 0);
        for resolved in &self.plans {
            for trial in resolved.trials() {
                done += usize::from(resolved.runs_left(trial, &self.progress) == 0);
                all += 1;
            }
        }
        (done, all)
    }

    /// Measures all that is still missing.
    pub fn run(&mut self, watch: &mut dyn FnMut(PlanEvent)) -> Result<PlanStatus, LabError> {
        for index in 0..self.plans.len() {
            let plan = &self.plans[index].plan;
            for experiment in &plan.experiments {
                let place = format!("{}: experiment `{}`", plan.name, experiment.id);
                (experiment.skipped.iter())
                    .for_each(|note| watch(PlanEvent::Warning(format!("{place}: {note}"))));
            }
            let trials = self.plans[index].trials();
            let inputs = trials.iter().map(|trial| trial.input.clone());
            for input in distinct(inputs) {
                let (done, resolved) = (self.progress().0, &self.plans[index]);
                let (source, progress) = (&resolved.sources[&input], &mut self.progress);
                let measured = InputRun {
                    resolved,
                    input: &input,
                    source,
                    progress,
                    watch,
                    done,
                }
                .measure();
                let place = format!("{}: input `{input}`", resolved.plan.name);
                if let Some(folder) = &self.folder {
                    folder.save(&self.name, &self.report())?;
                }
                measured.map_err(|error| LabError::new(format!("{place}: {error}")))?;
                if source.runner.cancel.is_cancelled() {
                    return Ok(self.worst(PlanStatus::Interrupted));
                }
            }
        }
        self.progress.close()?;
        Ok(self.worst(PlanStatus::Complete))
    }

    fn worst(&self, ending: PlanStatus) -> PlanStatus {
        let mut statuses = Vec::new();
        for resolved in &self.plans {
            for trial in resolved.trials() {
                statuses.extend(resolved.row(trial, &self.progress).map(|row| row.status));
            }
        }
        match ending {
            _ if statuses.contains(&RowStatus::Wrong) => PlanStatus::Wrong,
            PlanStatus::Complete if statuses.contains(&RowStatus::Failed) => PlanStatus::Failed,
            _ => ending,
        }
    }

    /// The tables and verdicts, as far as they have been measured.
    pub fn report(&self) -> Report {
        let (plans, progress) = (&self.plans, &self.progress);
        let mut sections = to_vec(tables::summary(plans, progress));
        for resolved in plans {
            let stem = match plans.len() {
                1 => self.name.clone(),
                _ => format!("{}-{}", self.name, resolved.plan.name),
            };
            let cores = self.setting.machine.cores;
            sections.append(&mut tables::sections(resolved, progress, &stem, cores));
        }
        let mut facts = report::facts(&self.setting);
        if self.is_quick {
            let warning = "the inputs are far smaller than the plans ask, so verdicts may differ at full size";
            facts.push(("Quick run".to_owned(), warning.to_owned()));
        }
        let (done, all) = self.progress();
        if done < all {
            let measured = format!("{done} of {all} configurations are measured");
            facts.push(("Unfinished".to_owned(), measured));
        }
        Report {
            title: "starloom: experiments and verdicts".to_owned(),
            facts,
            sections,
            records: export::records(plans, progress),
            json: export::json(self.setting.clone(), plans, progress),
        }
    }
}
