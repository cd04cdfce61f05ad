//! A plan's part of the report: published figures beside measured ones, and the verdicts.

use super::experiment::{Place, Series};
use super::journal::Journal;
use super::metric::Metric;
use super::survey::{Sheet, Survey, distinct};
use super::verdict::{Verdict, bounded};
use crate::lab::report::{self, Block, Column, Field, Image, Section, Table, Tone, figures};
use crate::lab::{Config, Label, relate_to_baselines};

/// How each plan's claims fared.
pub(super) fn summary(surveys: &[Survey], journal: &Journal) -> Option<Section> {
    let mut table = Table::new(["claims of"].into_iter().chain(Verdict::WORDS));
    let mut claims = 0;
    for survey in surveys {
        let judgements = survey.sheets(journal).flat_map(Sheet::judgements);
        let verdicts = Vec::from_iter(judgements.map(|judgement| judgement.verdict.words()));
        let count = |words| verdicts.iter().filter(|&&given| given == words).count() as f64;
        let mut fields = vec![Field::text(&survey.plan.title)];
        fields.extend(Verdict::WORDS.map(|words| Field::number(count(words), figures::amount)));
        table.rows.push(fields);
        claims += verdicts.len();
    }
    let method = "Each verdict is computed from the measurement, and is about this implementation \
        on this machine. Machines differ, so compare ratios. A claim holds, or does not, only if \
        the whole range that noise leaves lies on one side of it. A stand-in is a generated input \
        in place of a real one.";
    let blocks = vec![Block::Table(table), Block::Text(method.to_owned())];
    (claims > 0).then(|| Section::part("Verdicts", blocks))
}

/// `stem` begins the names of the pictures' files.
pub(super) fn sections(
    survey: &Survey,
    journal: &Journal,
    stem: &str,
    cores: usize,
) -> Vec<Section> {
    let plan = &survey.plan;
    let mut opening = Vec::from_iter(plan.about.clone().map(Block::Text));
    opening.push(Block::Table(inputs(survey, journal)));
    let mut sections = vec![Section::part(&plan.title, opening)];
    for sheet in survey.sheets(journal) {
        let experiment = sheet.experiment;
        let mut blocks = Vec::from_iter(experiment.about.clone().map(Block::Text));
        blocks.extend(experiment.skipped.iter().cloned().map(Block::Text));
        if experiment.is_matrix {
            let measured = experiment
                .trials()
                .filter_map(|trial| survey.row(trial, journal));
            let mut rows = Vec::from_iter(measured.cloned());
            relate_to_baselines(&mut rows);
            blocks.extend(report::ranking(&Vec::from_iter(&rows), cores));
        } else {
            blocks.extend([Block::Table(sheet.table()), Block::Aside(sheet.key())]);
            blocks.extend(sheet.chart(cores).map(Block::Chart));
        }
        blocks.extend(
            sheet
                .judgements()
                .map(|judgement| Block::Finding(sheet.finding(&judgement))),
        );
        for (number, (trial, colouring, caption)) in (1..).zip(&experiment.pictures) {
            let png = journal.png(&survey.picture_key(trial, *colouring));
            let stand_in = survey
                .source(trial)
                .stands_in
                .as_ref()
                .map_or("", |_| " (stand-in)");
            blocks.extend(png.map(|png| {
                let stem = format!("{stem}-{}-{number}", experiment.id);
                Block::Image(Image {
                    stem,
                    caption: format!("{caption}{stand_in}"),
                    png,
                })
            }));
        }
        sections.push(Section::topic(&experiment.title, blocks));
    }
    sections
}

fn inputs(survey: &Survey, journal: &Journal) -> Table {
    let mut table = Table::new([
        "input",
        "source",
        "size",
        "query",
        "timed runs",
        "time limit",
    ]);
    for id in distinct(survey.trials().into_iter().map(|trial| &trial.input)) {
        let source = &survey.sources[id];
        let facts = journal.facts(source.key()).cloned().unwrap_or_default();
        let cause = source
            .stands_in
            .as_ref()
            .map(|cause| format!("stand-in: {cause}"));
        let runner = &source.runner;
        let cold = if runner.warm_up { "" } else { "no warm-up" };
        table.rows.push(vec![
            Field::text(&source.label),
            Field::text(source.origin()).aside(cause.unwrap_or_default()),
            Field::text(facts.size),
            Field::text(facts.queries),
            Field::number(runner.repetitions as f64, figures::amount).aside(cold),
            Field::optional(runner.limits.timeout.map(f64::from), figures::seconds),
        ]);
    }
    table
}

impl Sheet<'_> {
    fn table(self) -> Table {
        let experiment = self.experiment;
        let mut columns: Vec<(Column, Vec<Field>)> = Vec::new();
        let mut add = |group: &str, name: &str, field: &dyn Fn(usize) -> Field| {
            columns.push((Column::new(group, name), self.rows().map(field).collect()));
        };
        let (first, names) = &experiment.headings[0];
        add("", first, &|row| {
            let name = if first == "input" {
                self.row_title(row)
            } else {
                names[row].clone()
            };
            let stands_in = self.across(row).any(|place| self.is_stand_in(place));
            Field::text(name).aside(if stands_in { Label::StandIn.name() } else { "" })
        });
        for (name, values) in experiment.headings[1..].iter().chain(&experiment.notes) {
            add("", name, &|row| Field::text(&values[row]));
        }
        for (series, Series { name, show, .. }) in experiment.series.iter().enumerate() {
            for &metric in show {
                let published = |row| experiment.published(metric, Place { series, row });
                let field = |row| Field::optional(published(row), |value| metric.spell(value));
                if self.rows().any(|row| published(row).is_some()) {
                    let heading = format!("published {}", metric.heading());
                    add(name, &heading, &|row| field(row).tone(Tone::Faint));
                }
                add(name, &metric.heading(), &|row| {
                    self.field(metric, Place { series, row })
                });
            }
        }
        if self.rows().any(|row| !self.warnings(row).is_empty()) {
            add("", "notes", &|row| {
                Field::text(self.warnings(row)).tone(Tone::Doubtful)
            });
        }
        let line = |row: usize| {
            columns
                .iter()
                .map(|(_, fields)| fields[row].clone())
                .collect()
        };
        Table {
            rows: self.rows().map(line).collect(),
            columns: columns.into_iter().map(|(column, _)| column).collect(),
        }
    }

    fn field(self, metric: Metric, place: Place) -> Field {
        let is_first = self.experiment.series[place.series].show[0] == metric;
        let Some(row) = self.row(place) else {
            return Field::text(if is_first { "not run" } else { "" }).tone(Tone::Faint);
        };
        match self.measured(metric, place) {
            None if is_first && row.samples.is_empty() => Field::without_time(row),
            None => Field::default(),
            Some(_) if metric == Metric::Seconds && row.samples.is_empty() => {
                Field::without_time(row)
            }
            Some(figure) => {
                let field = Field::number(figure.value, |_| {
                    bounded(figure, |value| metric.spell(value))
                });
                if is_first && row.samples.is_empty() {
                    return field
                        .aside(Field::without_time(row).aside)
                        .tone(Tone::Doubtful);
                }
                let spread = row.spread.filter(|_| metric == Metric::Seconds);
                field.aside(
                    spread
                        .map(|share| format!("±{:.0}%", 100.0 * share))
                        .unwrap_or_default(),
                )
            }
        }
    }

    fn warnings(self, row: usize) -> String {
        let labels = self
            .across(row)
            .filter_map(|place| self.row(place))
            .flat_map(|row| &row.labels);
        let labels =
            labels.filter(|label| matches!(label, Label::Oversubscribed | Label::FreshMemory));
        distinct(labels.map(|label| label.name().replace('-', " "))).join(", ")
    }

    /// What each series ran, as far as that is the same in all of its rows.
    fn key(self) -> String {
        let describe = |(index, series): (usize, &Series)| {
            let configs = Vec::from_iter(series.trials.iter().flatten().map(|trial| &trial.config));
            let spelled =
                |config: &Config| Vec::from_iter(config.to_string().split(' ').map(str::to_owned));
            let mut words = spelled(configs.first()?);
            words.retain(|word| configs.iter().all(|config| spelled(config).contains(word)));
            let mut parts = vec![words.join(" ")];
            let mut rows = self
                .rows()
                .filter_map(|row| self.row(Place { series: index, row }));
            parts.extend(
                rows.any(|row| row.labels.contains(&Label::Inexact))
                    .then(|| "inexact".to_owned()),
            );
            let baseline = self
                .baseline_title(index)
                .filter(|_| series.show.contains(&Metric::SpeedUp));
            parts.extend(baseline.map(|title| format!("speed-up against {title}")));
            parts.retain(|part| !part.is_empty());
            (!parts.is_empty()).then(|| format!("“{}”: {}.", series.name, parts.join("; ")))
        };
        Vec::from_iter(
            self.experiment
                .series
                .iter()
                .enumerate()
                .filter_map(describe),
        )
        .join(" ")
    }
}
