//! `compare`: which value of each option is the fastest, by how much, and why.
//!
//! A [`Comparison`] runs configurations in rounds, until their order is settled or its time is up.
//! It then adds a [`Finding`] for each option that varied. `paired` has the statistics.

mod against;
mod cause;
mod factor;
pub(super) mod latency;
mod paired;
mod questions;

use std::time::{Duration, Instant};

pub use against::{LEAST_CHANGE, changes};
pub use latency::{busy_share, usual_range};
pub use paired::{ERROR_RATE, MARGIN};
pub use questions::Question;

use super::lists::{distinct, sort_by_key, to_vec};
use super::statistics::median;
use super::{
    Choice, Config, Control, Finding, LabError, Ratio, Results, Row, RunEvent, Runner, Workload,
};
use crate::sync::ThreadPool;
use cause::MeanCounts;
use factor::{ENGINE, Factor, logarithms};
use paired::{Difference, Differences, LOOKS};

/// No order counts as settled before this time, or a third of all. A machine stays in one state for
/// many short rounds, and the order may hold in that state alone.
const LEAST_SPAN: Duration = Duration::from_secs(4);
/// A seam whose choices differ by more than this ratio was exercised, whatever the counts say.
const EVIDENT_RATIO: f64 = 1.25;
/// Runs that are shorter than this are profiled after a warm-up, and several times.
const SHORT_RUN: f64 = 0.05;

/// How many rounds a comparison has.
#[derive(Clone, Copy, Debug)]
pub enum Rounds {
    /// The runner's repetitions, for every configuration.
    Fixed,
    /// At least the runner's repetitions. More follow for the configurations whose order is still
    /// open, as long as they fit in this time.
    Within(Duration),
}

/// Configurations that are to be compared on a workload.
pub struct Comparison<'a> {
    /// How each is run.
    pub runner: &'a Runner,
    /// What they run on.
    pub workload: &'a Workload,
    /// The candidates and their baselines.
    pub configs: &'a [Config],
    /// How often they run.
    pub rounds: Rounds,
    /// With a built-in question, only its seam gets findings.
    pub question: Option<Question>,
}

/// What a comparison has measured.
struct Measured {
    rows: Vec<Row>,
    /// A row's index, and the second row of its configuration.
    control: Option<(usize, Row)>,
    /// Before each timed round.
    latencies: Vec<f64>,
}

impl Comparison<'_> {
    /// Measures, and adds the rows and what follows from them to `results`. `watch` is told of
    /// each run, with the share of the work that is done.
    pub fn run(
        &self,
        results: &mut Results,
        watch: &mut dyn FnMut(&Config, f64),
    ) -> Result<(), LabError> {
        let Measured {
            mut rows,
            control,
            mut latencies,
        } = self.measure(watch)?;
        let (factors, first) = (self.factors(&rows), results.rows.len());
        let error = self.error(&factors);
        let profiled = match factors.is_empty() || self.runner.profile {
            true => rows.clone(),
            false => self.profile(&rows)?,
        };
        for factor in &factors {
            let mut finding = self.finding(factor, &rows, &latencies, error);
            explain(&mut finding, &rows, &profiled);
            for choice in &mut finding.choices {
                choice.rows.iter_mut().for_each(|row| *row += first);
            }
            results.findings.push(finding);
        }
        if let Some((row, again)) = control.filter(|_| !factors.is_empty()) {
            let difference =
                Difference::paired(&logarithms(&again), &logarithms(&rows[row]), error);
            results.controls.push(Control {
                row: first + row,
                ratio: ratio(difference),
                separated: difference.is_slower() || difference.is_faster(),
            });
            // A wrong answer must be reported, even if only the second candidate gave it.
            if again.cause.is_some() && rows[row].cause.is_none() {
                rows.push(again);
            }
        }
        super::relate_to_baselines(&mut rows);
        results.rows.append(&mut rows);
        results.core_latency_ns.append(&mut latencies);
        Ok(())
    }

    fn factors(&self, rows: &[Row]) -> Vec<Factor> {
        let mut factors = Factor::all(rows);
        factors.retain(|it| {
            self.question
                .is_none_or(|question| it.seam == question.seam())
        });
        factors
    }

    /// The chance of a miss that each interval may have. The control has one too.
    fn error(&self, factors: &[Factor]) -> f64 {
        let pairs: usize = factors.iter().map(|factor| factor.pairs).sum();
        paired::error_of_each(pairs + 1, matches!(self.rounds, Rounds::Within(_)))
    }

    fn measure(&self, watch: &mut dyn FnMut(&Config, f64)) -> Result<Measured, LabError> {
        let (count, mut configs) = (self.configs.len(), self.configs.to_vec());
        let is_baseline = |config: &Config| config.engine == config.engine.baseline().engine;
        let twin = (count > 1).then(|| configs.iter().position(|it| !is_baseline(it)).unwrap_or(0));
        configs.extend(twin.map(|twin| self.configs[twin].clone()));

        let mut runner = self.runner.clone();
        if let Rounds::Within(_) = self.rounds {
            runner.repetitions = LOOKS[LOOKS.len() - 1].max(runner.repetitions);
        }
        let started = Instant::now();
        let mut watch = |event: RunEvent<'_>| {
            if let RunEvent::Starting {
                config,
                done,
                total,
            } = event
            {
                watch(
                    config,
                    match self.rounds {
                        Rounds::Fixed => done as f64 / total as f64,
                        Rounds::Within(time) => started.elapsed().div_duration_f64(time).min(1.0),
                    },
                );
            }
        };
        let probe = |pool: &mut ThreadPool| twin.and_then(|_| latency::probe(pool));
        let (mut latencies, mut round_began) = (Vec::new(), started);
        latencies.extend(
            (!runner.warm_up)
                .then(|| probe(&mut ThreadPool::default()))
                .flatten(),
        );
        let mut review = |rows: &[Row], is_wanted: &mut [bool], pool: &mut ThreadPool| {
            let rounds = rows.iter().map(|row| row.samples.len()).max().unwrap_or(0);
            if let (Rounds::Within(time), true) = (self.rounds, rounds >= self.runner.repetitions) {
                let is_late = started.elapsed() + round_began.elapsed() > time;
                let nothing_varies =
                    rounds == self.runner.repetitions && self.factors(&rows[..count]).is_empty();
                if is_late || nothing_varies {
                    is_wanted.fill(false);
                } else if LOOKS.contains(&rounds) && started.elapsed() >= LEAST_SPAN.min(time / 3) {
                    self.keep_open(&rows[..count], &mut is_wanted[..count]);
                    if let Some(twin) = twin {
                        is_wanted[count] = is_wanted[twin];
                    }
                }
            }
            round_began = Instant::now();
            if is_wanted.contains(&true) && rounds < runner.repetitions {
                latencies.extend(probe(pool));
            }
        };
        let mut rows = runner.run_while(self.workload, &configs, &mut watch, &mut review)?;
        let control = twin.zip(rows.split_off(count).pop());
        Ok(Measured {
            rows,
            control,
            latencies,
        })
    }

    /// Clears the flag of each row whose place in every order is settled. Baselines go on as long
    /// as anything does, so that each run has one in its round.
    fn keep_open(&self, rows: &[Row], is_wanted: &mut [bool]) {
        let factors = self.factors(rows);
        let mut is_open = vec![false; rows.len()];
        for factor in &factors {
            let series = to_vec(factor.levels.iter().map(|level| level.series(rows)));
            let differences = Differences::new(&series, self.error(&factors));
            for (index, level) in factor.levels.iter().enumerate() {
                if differences.is_open(index) {
                    level
                        .rows
                        .iter()
                        .for_each(|&row| is_open[row] |= is_wanted[row]);
                }
            }
        }
        let goes_on = is_open.contains(&true);
        for (index, row) in rows.iter().enumerate() {
            let engine = row.requested.engine;
            is_wanted[index] &= is_open[index] || (goes_on && engine == engine.baseline().engine);
        }
    }

    /// Runs the parallel searches again with a profile, which would have slowed the timed runs.
    fn profile(&self, rows: &[Row]) -> Result<Vec<Row>, LabError> {
        let is_parallel = |row: &Row| row.counts.workers.len() > 1 && !row.samples.is_empty();
        let indices = to_vec((0..rows.len()).filter(|&index| is_parallel(&rows[index])));
        let is_short = indices
            .iter()
            .all(|&index| rows[index].median_seconds < Some(SHORT_RUN));
        let runner = Runner {
            profile: true,
            warm_up: is_short,
            repetitions: if is_short { 3 } else { 1 },
            ..self.runner.clone()
        };
        let configs = to_vec(indices.iter().map(|&index| rows[index].requested.clone()));
        let mut profiled = rows.to_vec();
        for (index, row) in
            indices
                .into_iter()
                .zip(runner.run(self.workload, &configs, &mut |_| {})?)
        {
            profiled[index] = row;
        }
        Ok(profiled)
    }

    fn finding(&self, factor: &Factor, rows: &[Row], latencies: &[f64], error: f64) -> Finding {
        let series = to_vec(factor.levels.iter().map(|level| level.series(rows)));
        let differences = Differences::new(&series, error);
        let reversals = reversals(&series, latencies, error);
        let depends_on_latency =
            |one, other| reversals.contains(&(one, other)) || reversals.contains(&(other, one));
        let unsteady = to_vec(ordered_pairs(series.len()).filter(|&(slow, fast)| {
            differences.between(slow, fast).is_slower()
                && !depends_on_latency(slow, fast)
                && paired::is_faster_for_a_stretch(&series[slow], &series[fast], error)
        }));
        let mut tiers = differences.tiers(&|slow, fast| {
            depends_on_latency(slow, fast) || unsteady.contains(&(slow, fast))
        });
        let fastest = tiers[0][0];
        for tier in &mut tiers {
            sort_by_key(tier, |&it| {
                (it != fastest, differences.between(it, fastest).value)
            });
        }
        let name = |level: usize| factor.levels[level].name.clone();
        let within = |tier: &Vec<usize>| {
            let pairs = tier
                .iter()
                .flat_map(|&one| tier.iter().map(move |&other| (one, other)));
            let widest = pairs.fold(0.0, |most, (one, other)| {
                differences.between(one, other).within().max(most)
            });
            (tier.len() > 1 && widest.is_finite()).then_some(widest)
        };
        let choice = |&level: &usize| Choice {
            name: name(level),
            rows: factor.levels[level].rows.clone(),
            rounds: series[level].len(),
            seconds: median(&series[level]).unwrap_or(0.0).exp(),
            ratio: ratio(differences.between(level, fastest)),
        };
        let reversal = |&(near, far): &(usize, usize)| {
            let (near, far) = (name(near), name(far));
            format!("{near} beats {far} at low core-to-core latency, and loses to it at high")
        };
        let change = |&(slow, fast): &(usize, usize)| {
            let (slow, fast) = (name(slow), name(fast));
            format!("{fast} beat {slow} in most rounds, but lost to it for a stretch of them")
        };
        let members = factor.levels.iter().flat_map(|level| &level.rows);
        Finding {
            seam: factor.seam.clone(),
            tiers: to_vec(
                tiers
                    .iter()
                    .map(|tier| to_vec(tier.iter().map(|&level| name(level)))),
            ),
            equal_within: to_vec(tiers.iter().map(within)),
            question: match self.question {
                Some(question) => question.title().to_owned(),
                None if factor.seam == ENGINE => "Which engine, each at its best?".to_owned(),
                None => format!("Which --{}?", factor.seam),
            },
            workload: self.workload.name.clone(),
            batch_size: factor.batch_size,
            threads: distinct(members.filter_map(|&row| rows[row].configuration.threads)),
            choices: to_vec(tiers.iter().flatten().map(choice)),
            least_rounds: paired::least_rounds(error),
            cause: String::new(),
            caveats: to_vec((reversals.iter().map(reversal)).chain(unsteady.iter().map(change))),
        }
    }
}

/// The pairs of series of which the first is faster in the rounds of low latency, and slower in
/// those of high latency.
fn reversals(series: &[Vec<f64>], latencies: &[f64], error: f64) -> Vec<(usize, usize)> {
    let Some(threshold) = latency::threshold(latencies) else {
        return Vec::new();
    };
    let [low, high] = [false, true].map(|is_high| {
        let part = |all: &Vec<f64>| {
            let rounds = all.iter().zip(latencies);
            to_vec(
                rounds
                    .filter(|it| (*it.1 > threshold) == is_high)
                    .map(|it| *it.0),
            )
        };
        Differences::new(&to_vec(series.iter().map(part)), error)
    });
    to_vec(ordered_pairs(series.len()).filter(|&(one, other)| {
        low.between(one, other).high < 0.0 && high.between(one, other).low > 0.0
    }))
}

fn ordered_pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |one| (0..count).map(move |other| (one, other)))
}

/// Adds what the counts say.
fn explain(finding: &mut Finding, rows: &[Row], profiled: &[Row]) {
    let (fastest, slowest) = (
        &finding.choices[0],
        &finding.choices[finding.choices.len() - 1],
    );
    let [fast, slow] = [fastest, slowest].map(|it| MeanCounts::new(&it.rows, rows, profiled));
    let contrast = fast.contrast(&slow, &finding.seam);
    finding.cause = format!("{} / {}: {contrast}", fastest.name, slowest.name);
    let idleness =
        |choice: &Choice| MeanCounts::new(&choice.rows, rows, profiled).idleness(&finding.seam);
    let is_evident = finding.tiers.len() > 1 && slowest.ratio.value > EVIDENT_RATIO;
    if !is_evident && finding.choices.iter().all(|it| idleness(it).is_some()) {
        finding.caveats.extend(idleness(fastest));
    }
}

/// One candidate's time over another's in the same rounds, with a 95% interval for this pair alone.
pub fn paired_ratio(one: &[f64], other: &[f64]) -> Ratio {
    let [one, other] = [one, other].map(paired::series);
    ratio(Difference::paired(&one, &other, ERROR_RATE))
}

fn ratio(difference: Difference) -> Ratio {
    let Difference { value, low, high } = difference;
    Ratio {
        value: value.exp(),
        interval: low.is_finite().then(|| (low.exp(), high.exp())),
    }
}

#[cfg(test)]
mod tests;
