//! All the work on one input: building it, drawing on it, and racing on it.

use std::fs;

use super::Step;
use super::experiment::Trial;
use super::journal::{Entry, Journal};
use super::source::{Facts, Source};
use super::survey::{Survey, distinct};
use crate::lab::budget;
use crate::lab::picture::{Colouring, Picture};
use crate::lab::{
    Algorithm, Config, Event, LabError, Limits, Row, RowStatus, Runner, Workload, World,
};
use crate::{Limit, Searcher};

/// The longer side of a picture, of which two fit side by side.
const PICTURE_SIDE: u32 = 616;

pub(super) struct Visit<'a> {
    pub(super) survey: &'a Survey,
    pub(super) input: &'a str,
    pub(super) source: &'a Source,
    pub(super) journal: &'a mut Journal,
    pub(super) watch: &'a mut dyn FnMut(Step),
    /// How many configurations of the whole campaign have been measured.
    pub(super) done: usize,
}

impl<'a> Visit<'a> {
    pub(super) fn measure(mut self) -> Result<(), LabError> {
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
        self.survey.runs_left(trial, self.journal)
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
        self.prepare(workload, &configs);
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

    /// Has a graph build its heuristic and regions now, which would otherwise use up the time
    /// limit of whichever search came first. What fails here fails again in the race, which tells.
    fn prepare(&self, workload: &Workload, configs: &[Config]) {
        let (World::Graph(_), [query, ..]) = (&workload.world, &workload.queries[..]) else {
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
                let _ = workload.world.solve(&mut searcher, query.from, query.to);
            }
        }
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
        let options = budget::fit_verified(options, workload)?;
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
