//! All the work on one input: building it, drawing on it, and timing on it.

use std::fs;

use super::experiment::Trial;
use super::input::{InputSummary, PlanInput};
use super::progress::{ProgressFile, Saved};
use super::resolved::ResolvedPlan;
use crate::lab::lists::{distinct, sort_by_key, to_vec};
use crate::lab::report::picture::{Colouring, Picture};
use crate::lab::{
    Algorithm, Config, Domain, LabError, Limits, Row, RowStatus, RunEvent, Workload, budget,
};
use crate::{Limit, Searcher};

/// The longer side of a picture, of which two fit side by side.
const PICTURE_SIDE: u32 = 616;

/// What a run of plans tells its caller as it goes.
#[derive(Clone, Debug)]
pub enum PlanEvent {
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

/// Measures what is still missing on one input.
pub(super) struct InputRun<'a> {
    pub(super) resolved: &'a ResolvedPlan,
    pub(super) input: &'a str,
    pub(super) source: &'a PlanInput,
    pub(super) progress: &'a mut ProgressFile,
    pub(super) watch: &'a mut dyn FnMut(PlanEvent),
    /// How many configurations of all the plans have been measured.
    pub(super) done: usize,
}

impl<'a> InputRun<'a> {
    pub(super) fn measure(mut self) -> Result<(), LabError> {
        let (resolved, source) = (self.resolved, self.source);
        let reads = |trial: &Trial| trial.config.engine == Algorithm::Read;
        let pictures = resolved.plan.experiments.iter().flat_map(|it| &it.pictures);
        let pictures = to_vec(pictures.filter(|(trial, colouring, _)| {
            let png = || self.progress.png(&resolved.picture_key(trial, *colouring));
            trial.input == self.input && png().is_none()
        }));
        if self.is_over() || (pictures.is_empty() && self.missing(resolved.trials()).is_empty()) {
            return Ok(());
        }
        self.announce(format!("building {}", source.origin()));
        let workload = source.load()?;
        (workload.warnings.iter())
            .for_each(|warning| (self.watch)(PlanEvent::Warning(warning.clone())));
        let stored = self.progress.summary(source.key()).cloned();
        let mut summary = stored.unwrap_or_else(|| InputSummary::of(&workload));
        self.progress
            .add(source.key(), Saved::InputSummary(summary.clone()))?;
        for (trial, colouring, _) in pictures {
            self.draw(&workload, trial, *colouring)?;
        }
        self.race_each_table(&workload, &|trial| !reads(trial))?;

        if !self.is_over() && self.missing(resolved.trials()).into_iter().any(reads) {
            self.announce("writing the file to be read".to_owned());
            let (mut workload, _folder) = source.for_reading(workload)?;
            let file = (workload.file.as_ref()).and_then(|(path, _)| fs::metadata(path).ok());
            summary.file_bytes = file.map(|file| file.len());
            self.progress
                .add(source.key(), Saved::InputSummary(summary))?;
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
        let what = format!("{}, {}: {what}", self.resolved.plan.name, self.source.label);
        let done = self.done;
        (self.watch)(PlanEvent::Starting { what, done });
    }

    fn runs_left(&self, trial: &Trial) -> usize {
        self.resolved.runs_left(trial, self.progress)
    }

    /// Those of the trials that are on this input and still need runs.
    fn missing(&self, trials: Vec<&'a Trial>) -> Vec<&'a Trial> {
        let is_missing = |trial: &&Trial| trial.input == self.input && self.runs_left(trial) > 0;
        distinct(trials.into_iter().filter(is_missing))
    }

    fn race_each_table(
        &mut self,
        workload: &Workload,
        fits: &dyn Fn(&Trial) -> bool,
    ) -> Result<(), LabError> {
        for experiment in &self.resolved.plan.experiments {
            let mut trials = self.missing(experiment.trials());
            trials.retain(|trial| fits(trial));
            sort_by_key(&mut trials, |trial| self.runs_left(trial));
            let runs = to_vec(trials.iter().map(|&trial| (self.runs_left(trial), trial)));
            // Single runs cannot be interleaved, so they need not hold their memory side by side.
            for group in runs.chunk_by(|one, other| one.0 == other.0 && one.0 > 1) {
                self.race(workload, group[0].0, &to_vec(group.iter().map(|run| run.1)))?;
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
        let configs = to_vec(trials.iter().map(|trial| trial.config.clone()));
        let keys = to_vec(trials.iter().map(|trial| self.source.key_of(trial)));
        let samples = |key: &String| {
            self.progress
                .row(key)
                .map_or_else(Vec::new, |row| row.samples.clone())
        };
        let earlier = to_vec(keys.iter().map(samples));
        let mut runner = self.source.runner.clone();
        runner.repetitions = repetitions;
        self.prepare(workload, &configs);
        let mut saved = Ok(());
        runner.run(workload, &configs, &mut |event| match event {
            RunEvent::Starting { config, .. } => self.announce(config.to_string()),
            RunEvent::Round(rows) if saved.is_ok() => {
                let mut rows = rows.iter().zip(&keys).zip(&earlier);
                saved =
                    rows.try_for_each(|((row, key), earlier)| self.save(key, row.clone(), earlier));
            }
            RunEvent::Round(_) => {}
        })?;
        self.done += trials.iter().filter(|it| self.runs_left(it) == 0).count();
        saved
    }

    /// Has a graph build its heuristic and regions now, which would otherwise use up the time
    /// limit of whichever search came first. What fails here fails again in the race, which tells.
    fn prepare(&self, workload: &Workload, configs: &[Config]) {
        let (Domain::Graph(_), [query, ..]) = (&workload.domain, &workload.queries[..]) else {
            return;
        };
        let one_step = Limits {
            max_expansions: Some(1),
            ..Limits::default()
        };
        for options in configs
            .iter()
            .flat_map(|config| config.search_options(&one_step))
            .flat_map(|options| budget::fit_verified(options, workload))
        {
            let cancel = self.source.runner.cancel.clone();
            if let Ok(mut searcher) = Searcher::new(options.cancel(cancel)) {
                let _ = workload.domain.solve(&mut searcher, query.from, query.to);
            }
        }
    }

    fn save(&mut self, key: &str, mut row: Row, earlier: &[f64]) -> Result<(), LabError> {
        match row.status {
            RowStatus::Pending => return Ok(()),
            RowStatus::Verified => row.set_samples([earlier, &row.samples].concat()),
            _ if self
                .progress
                .row(key)
                .is_some_and(|known| known.status == row.status) =>
            {
                return Ok(());
            }
            _ => {}
        }
        if let Some(cause) = &row.cause {
            let warning = format!("{}, {}: {cause}", row.workload, row.requested);
            (self.watch)(PlanEvent::Warning(warning));
        }
        self.progress.add(key, Saved::Row(row.into()))
    }

    /// Runs the first query once more, apart from the timed runs, and notes its expansions.
    fn draw(
        &mut self,
        workload: &Workload,
        trial: &Trial,
        colouring: Colouring,
    ) -> Result<(), LabError> {
        self.announce(format!("drawing {}", trial.config));
        let (runner, domain, query) = (&self.source.runner, &workload.domain, &workload.queries[0]);
        let mut options = trial.config.search_options(&runner.limits)?;
        options.record_expansions = true;
        let options = budget::fit_verified(options, workload)?;
        let mut searcher = Searcher::new(options.seed(runner.seed).cancel(runner.cancel.clone()))?;
        Picture::check(domain)?;
        let found = domain.solve(&mut searcher, query.from, query.to)?;
        if found.limit == Some(Limit::Cancelled) {
            return Ok(());
        }
        let png = Picture::of(domain, &found, colouring, PICTURE_SIDE)?.png();
        let key = self.resolved.picture_key(trial, colouring);
        self.progress.add(&key, Saved::picture(&png))
    }
}
