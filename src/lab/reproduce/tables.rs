//! A plan's part of the report: published figures beside measured ones, and the verdicts.

use super::experiment::{Series, TableCell};
use super::metric::Metric;
use super::progress::ProgressFile;
use super::resolved::{ExperimentView, ResolvedPlan};
use super::verdict::{ClaimVerdict, bounded};
use crate::lab::lists::{distinct, to_vec};
use crate::lab::report::{self, Block, Column, Field, Image, Section, Table, Tone, figures};
use crate::lab::{Config, RowLabel, relate_to_baselines};

/// How each plan's claims fared.
pub(super) fn summary(plans: &[ResolvedPlan], progress: &ProgressFile) -> Option<Section> {
    let mut table = Table::new(&format!("claims of|{}", ClaimVerdict::WORDS.join("|")));
    let mut claims = 0;
    for resolved in plans {
        let judgements = resolved
            .views(progress)
            .flat_map(ExperimentView::judgements);
        let verdicts = to_vec(judgements.map(|judgement| judgement.verdict.words()));
        let count = |words| verdicts.iter().filter(|&&given| given == words).count() as f64;
        let mut fields = vec![Field::text(&resolved.plan.title)];
        fields
            .extend(ClaimVerdict::WORDS.map(|words| Field::number(count(words), figures::amount)));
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
    resolved: &ResolvedPlan,
    progress: &ProgressFile,
    stem: &str,
    cores: usize,
) -> Vec<Section> {
    let plan = &resolved.plan;
    let mut opening = to_vec(plan.about.clone().map(Block::Text));
    opening.push(Block::Table(inputs(resolved, progress)));
    let mut sections = vec![Section::part(&plan.title, opening)];
    for view in resolved.views(progress) {
        let experiment = view.experiment;
        let mut blocks = to_vec(experiment.about.clone().map(Block::Text));
        blocks.extend(experiment.skipped.iter().cloned().map(Block::Text));
        if experiment.is_matrix {
            let trials = experiment.trials();
            let measured = trials.iter().filter_map(|it| resolved.row(it, progress));
            let mut rows = to_vec(measured.cloned());
            relate_to_baselines(&mut rows);
            blocks.extend(report::comparison_blocks(&to_vec(&rows), cores));
        } else {
            blocks.extend([Block::Table(view.table()), Block::Aside(view.key())]);
            blocks.extend(view.chart(cores).map(Block::Chart));
        }
        for judgement in view.judgements() {
            blocks.push(Block::Callout(view.finding(&judgement)));
        }
        for (number, (trial, colouring, caption)) in (1..).zip(&experiment.pictures) {
            let png = progress.png(&resolved.picture_key(trial, *colouring));
            let stands_in = resolved.source(trial).stands_in.is_some();
            let stand_in = if stands_in { " (stand-in)" } else { "" };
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

fn inputs(resolved: &ResolvedPlan, progress: &ProgressFile) -> Table {
    let mut table = Table::new("input|source|size|query|timed runs|time limit");
    for id in distinct(resolved.trials().into_iter().map(|trial| &trial.input)) {
        let source = &resolved.sources[id];
        let summary = progress.summary(source.key()).cloned().unwrap_or_default();
        let cause = (source.stands_in.as_ref()).map(|cause| format!("stand-in: {cause}"));
        let runner = &source.runner;
        let cold = if runner.warm_up { "" } else { "no warm-up" };
        table.rows.push(vec![
            Field::text(&source.label),
            Field::text(source.origin()).aside(cause.unwrap_or_default()),
            Field::text(summary.size),
            Field::text(summary.queries),
            Field::number(runner.repetitions as f64, figures::amount).aside(cold),
            Field::optional(runner.limits.timeout.map(f64::from), figures::seconds),
        ]);
    }
    table
}

impl ExperimentView<'_> {
    fn table(self) -> Table {
        let experiment = self.experiment;
        let mut columns: Vec<(Column, Vec<Field>)> = Vec::new();
        let mut add = |group: &str, name: &str, field: &dyn Fn(usize) -> Field| {
            columns.push((Column::new(group, name), to_vec(self.rows().map(field))));
        };
        let (first, names) = &experiment.headings[0];
        add("", first, &|row| {
            let name = if first == "input" {
                self.row_title(row)
            } else {
                names[row].clone()
            };
            let stands_in = self.across(row).any(|place| self.is_stand_in(place));
            Field::text(name).aside(if stands_in {
                RowLabel::StandIn.name()
            } else {
                ""
            })
        });
        for (name, values) in experiment.headings[1..].iter().chain(&experiment.notes) {
            add("", name, &|row| Field::text(&values[row]));
        }
        for (series, Series { name, show, .. }) in experiment.series.iter().enumerate() {
            for &metric in show {
                let published = |row| experiment.published(metric, TableCell { series, row });
                let field = |row| Field::optional(published(row), |value| metric.spell(value));
                if self.rows().any(|row| published(row).is_some()) {
                    let heading = format!("published {}", metric.heading());
                    add(name, &heading, &|row| field(row).tone(Tone::Faint));
                }
                add(name, &metric.heading(), &|row| {
                    self.field(metric, TableCell { series, row })
                });
            }
        }
        if self.rows().any(|row| !self.warnings(row).is_empty()) {
            add("", "notes", &|row| {
                Field::text(self.warnings(row)).tone(Tone::Doubtful)
            });
        }
        let line = |row: usize| to_vec(columns.iter().map(|(_, fields)| fields[row].clone()));
        Table {
            rows: to_vec(self.rows().map(line)),
            columns: to_vec(columns.into_iter().map(|(column, _)| column)),
        }
    }

    fn field(self, metric: Metric, place: TableCell) -> Field {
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
                let spread = spread.map(|share| format!("±{:.0}%", 100.0 * share));
                field.aside(spread.unwrap_or_default())
            }
        }
    }

    fn warnings(self, row: usize) -> String {
        let rows = self.across(row).filter_map(|place| self.row(place));
        let labels = rows.flat_map(|row| &row.labels);
        let labels = labels
            .filter(|label| matches!(label, RowLabel::Oversubscribed | RowLabel::FreshMemory));
        distinct(labels.map(|label| label.name().replace('-', " "))).join(", ")
    }

    /// What each series ran, as far as that is the same in all of its rows.
    fn key(self) -> String {
        let describe = |(index, series): (usize, &Series)| {
            let configs = to_vec(series.trials.iter().flatten().map(|trial| &trial.config));
            let spelled =
                |config: &Config| to_vec(config.to_string().split(' ').map(str::to_owned));
            let mut words = spelled(configs.first()?);
            words.retain(|word| configs.iter().all(|config| spelled(config).contains(word)));
            let mut parts = vec![words.join(" ")];
            let mut rows = self
                .rows()
                .filter_map(|row| self.row(TableCell { series: index, row }));
            if rows.any(|row| row.is(RowLabel::Inexact)) {
                parts.push("inexact".to_owned());
            }
            let baseline = self
                .baseline_title(index)
                .filter(|_| series.show.contains(&Metric::SpeedUp));
            parts.extend(baseline.map(|title| format!("speed-up against {title}")));
            parts.retain(|part| !part.is_empty());
            (!parts.is_empty()).then(|| format!("“{}”: {}.", series.name, parts.join("; ")))
        };
        let series = self.experiment.series.iter().enumerate();
        crate::lab::join(series.filter_map(describe), " ")
    }
}
