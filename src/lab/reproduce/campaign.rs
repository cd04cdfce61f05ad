//! Runs plans, an input at a time, so that each is built once and only one is in memory.

use std::fs;
use std::path::PathBuf;

use super::experiment::Trial;
use super::journal::{Entry, Journal};
use super::source::{Facts, Source};
use super::survey::{Survey, distinct};
use super::{Plan, export, tables};
use crate::lab::picture::{Colouring, Picture};
use crate::lab::report::{self, Folder, Report};
use crate::lab::{Algorithm, Event, LabError, Limits, Results, Row, RowStatus, Runner, Workload};
use crate::{Cancel, Limit, Searcher};

/// The longer side of a picture, of which two fit side by side.
const PICTURE_SIDE: u32 = 616;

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
            (survey.trials().into_iter()).map(|trial| runs_left(survey, trial, &self.journal))
        });
        trials.fold((0, 0), |(done, all), left| {
            (done + usize::from(left == 0), all + 1)
        })
    }

    /// Measures all that is still missing.
    pub fn run(&mut self, watch: &mut dyn FnMut(Step)) -> Result<Ending, LabError> {
        for index in 0..self.surveys.len() {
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

fn runs_left(survey: &Survey, trial: &Trial, journal: &Journal) -> usize {
    let wanted = survey.source(trial).runner.repetitions;
    match survey.row(trial, journal) {
        None => wanted,
        Some(row) if row.status == RowStatus::Verified => wanted.saturating_sub(row.samples.len()),
        Some(_) => 0,
    }
}

/// All the work on one input.
struct Visit<'a> {
    survey: &'a Survey,
    input: &'a str,
    source: &'a Source,
    journal: &'a mut Journal,
    watch: &'a mut dyn FnMut(Step),
    done: usize,
}

impl<'a> Visit<'a> {
    fn measure(mut self) -> Result<(), LabError> {
        let (survey, source) = (self.survey, self.source);
        let reads = |trial: &Trial| trial.config.engine == Algorithm::Read;
        let pictures = survey
            .plan
            .experiments
            .iter()
            .flat_map(|experiment| &experiment.pictures);
        let pictures = Vec::from_iter(pictures.filter(|(trial, colouring, _)| {
            trial.input == self.input
                && self
                    .journal
                    .png(&survey.picture_key(trial, *colouring))
                    .is_none()
        }));
        if self.is_over() || (pictures.is_empty() && self.missing(survey.trials()).is_empty()) {
            return Ok(());
        }
        self.announce(format!("building {}", source.origin()));
        let workload = source.load()?;
        (workload.warnings.iter()).for_each(|warning| (self.watch)(Step::Warning(warning.clone())));
        let mut facts = self
            .journal
            .facts(source.key())
            .cloned()
            .unwrap_or_else(|| Facts::of(&workload));
        self.journal
            .add(source.key(), Entry::Facts(facts.clone()))?;
        for (trial, colouring, _) in pictures {
            self.draw(&workload, trial, *colouring)?;
        }
        self.race_each_table(&workload, &|trial| !reads(trial))?;

        if !self.is_over() && self.missing(survey.trials()).into_iter().any(reads) {
            self.announce("writing the file to be read".to_owned());
            let (mut workload, _folder) = source.for_reading(workload)?;
            let file = workload
                .file
                .iter()
                .flat_map(|(path, _)| fs::metadata(path))
                .next();
            facts.file_bytes = file.map(|file| file.len());
            self.journal.add(source.key(), Entry::Facts(facts))?;
            self.race_each_table(&workload, &|trial| reads(trial) && !trial.reversed)?;
            workload.name += ", and reversed";
            (workload.file.iter_mut()).for_each(|(_, options)| options.reversed = true);
            self.race_each_table(&workload, &|trial| trial.reversed)?;
        }
        Ok(())
    }

    fn is_over(&self) -> bool {
        self.source.runner.cancel.is_cancelled()
    }

    fn announce(&mut self, what: String) {
        let what = format!("{}, {}: {what}", self.survey.plan.name, self.source.label);
        (self.watch)(Step::Starting {
            what,
            done: self.done,
        });
    }

    fn runs_left(&self, trial: &Trial) -> usize {
        runs_left(self.survey, trial, self.journal)
    }

    /// Those of the trials that are on this input and still need runs.
    fn missing(&self, trials: impl IntoIterator<Item = &'a Trial>) -> Vec<&'a Trial> {
        let is_missing = |trial: &&Trial| trial.input == self.input && self.runs_left(trial) > 0;
        distinct(trials.into_iter().filter(is_missing))
    }

    fn race_each_table(
        &mut self,
        workload: &Workload,
        fits: &dyn Fn(&Trial) -> bool,
    ) -> Result<(), LabError> {
        for experiment in &self.survey.plan.experiments {
            let mut trials = self.missing(experiment.trials().filter(|trial| fits(trial)));
            trials.sort_by_key(|trial| self.runs_left(trial));
            let runs = Vec::from_iter(
                trials
                    .into_iter()
                    .map(|trial| (self.runs_left(trial), trial)),
            );
            // Single runs cannot be interleaved, so they need not hold their memory side by side.
            for rivals in runs.chunk_by(|one, other| one.0 == other.0 && one.0 > 1) {
                self.race(
                    workload,
                    rivals[0].0,
                    &Vec::from_iter(rivals.iter().map(|rival| rival.1)),
                )?;
            }
        }
        Ok(())
    }

    /// Adds so many runs to those that an interrupted run left, and saves after each round.
    fn race(
        &mut self,
        workload: &Workload,
        repetitions: usize,
        trials: &[&Trial],
    ) -> Result<(), LabError> {
        let configs = Vec::from_iter(trials.iter().map(|trial| trial.config.clone()));
        let keys = Vec::from_iter(trials.iter().map(|trial| self.source.key_of(trial)));
        let samples = |key: &String| {
            self.journal
                .row(key)
                .map_or_else(Vec::new, |row| row.samples.clone())
        };
        let earlier = Vec::from_iter(keys.iter().map(samples));
        let runner = Runner {
            repetitions,
            ..self.source.runner.clone()
        };
        let mut saved = Ok(());
        runner.run(workload, &configs, &mut |event| match event {
            Event::Starting { config, .. } => self.announce(config.to_string()),
            Event::Round(rows) if saved.is_ok() => {
                let mut rows = rows.iter().zip(&keys).zip(&earlier);
                saved =
                    rows.try_for_each(|((row, key), earlier)| self.save(key, row.clone(), earlier));
            }
            Event::Round(_) => {}
        })?;
        self.done += trials
            .iter()
            .filter(|trial| self.runs_left(trial) == 0)
            .count();
        saved
    }

    fn save(&mut self, key: &str, mut row: Row, earlier: &[f64]) -> Result<(), LabError> {
        match row.status {
            RowStatus::Pending => return Ok(()),
            RowStatus::Verified => row.set_samples([earlier, &row.samples].concat()),
            _ if self
                .journal
                .row(key)
                .is_some_and(|known| known.status == row.status) =>
            {
                return Ok(());
            }
            _ => {}
        }
        if let Some(cause) = &row.cause {
            (self.watch)(Step::Warning(format!(
                "{}, {}: {cause}",
                row.workload, row.requested
            )));
        }
        self.journal.add(key, Entry::Row(row.into()))
    }

    /// Runs the first query once more, apart from the timed runs, and notes its expansions.
    fn draw(
        &mut self,
        workload: &Workload,
        trial: &Trial,
        colouring: Colouring,
    ) -> Result<(), LabError> {
        self.announce(format!("drawing {}", trial.config));
        let (runner, world, query) = (&self.source.runner, &workload.world, &workload.queries[0]);
        let mut options = trial.config.search_options(&runner.limits)?;
        options.record_expansions = true;
        let mut searcher = Searcher::new(options.seed(runner.seed).cancel(runner.cancel.clone()))?;
        Picture::check(world)?;
        let found = world.solve(&mut searcher, query.from, query.to)?;
        if found.limit == Some(Limit::Cancelled) {
            return Ok(());
        }
        let png = Picture::of(world, &found, colouring, PICTURE_SIDE)?.png();
        self.journal.add(
            &self.survey.picture_key(trial, colouring),
            Entry::picture(&png),
        )
    }
}
