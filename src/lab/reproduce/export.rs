//! The forms for machines: a CSV line for each figure, and JSON with the raw samples.

use serde_json::{Value, json};

use super::experiment::{Place, Trial};
use super::journal::Journal;
use super::metric::Metric;
use super::survey::{Sheet, Survey};
use super::verdict::{Judgement, Verdict};
use crate::lab::report::{Field, Table, figures};
use crate::lab::{Label, Results, RowStatus, relate_to_baselines};

pub(super) fn records(surveys: &[Survey], journal: &Journal) -> Table {
    let mut table = Table::new([
        "plan",
        "experiment",
        "row",
        "series",
        "input",
        "configuration",
        "status",
        "labels",
        "metric",
        "published",
        "measured",
        "low",
        "high",
    ]);
    for sheet in surveys.iter().flat_map(|survey| survey.sheets(journal)) {
        for (place, metrics) in sheet.cells() {
            let (experiment, row) = (sheet.experiment, sheet.row(place));
            let trial = experiment.trial(place);
            let mut labels = row.map_or_else(Vec::new, |row| row.labels.clone());
            labels.extend((row.is_none() && sheet.is_stand_in(place)).then_some(Label::StandIn));
            let texts = [
                sheet.survey.plan.name.clone(),
                experiment.id.clone(),
                experiment.row_names()[place.row].clone(),
                experiment.series[place.series].name.clone(),
                trial
                    .map(|trial| sheet.survey.source(trial).origin())
                    .unwrap_or_default(),
                trial
                    .map(|trial| trial.config.to_string())
                    .unwrap_or_default(),
                row.map_or(RowStatus::Pending, |row| row.status).to_string(),
                Vec::from_iter(labels.iter().map(|label| label.name())).join(", "),
            ];
            for &metric in metrics {
                let figure = sheet.measured(metric, place);
                let numbers = [
                    experiment.published(metric, place),
                    figure
                        .filter(|it| it.high.is_finite() && (it.low > 0.0 || it.value == 0.0))
                        .map(|it| it.value),
                    figure.map(|it| it.low),
                    figure.map(|it| it.high),
                ];
                let mut fields = Vec::from_iter(texts.iter().map(Field::text));
                fields.push(Field::text(metric.name()));
                fields.extend(numbers.map(|number| Field::optional(number, figures::amount)));
                table.rows.push(fields);
            }
        }
    }
    table
}

/// The object that `compare` writes, and under `plans` the tables, which point into its `rows`.
pub(super) fn json(mut results: Results, surveys: &[Survey], journal: &Journal) -> Value {
    let mut plans = Vec::new();
    for survey in surveys {
        let measured = survey
            .trials()
            .into_iter()
            .filter_map(|trial| Some((trial, survey.row(trial, journal)?.clone())));
        let (trials, mut rows): (Vec<_>, Vec<_>) = measured.unzip();
        let first = results.rows.len();
        relate_to_baselines(&mut rows);
        results.rows.extend(rows);
        let index = |trial: &Trial| Some(first + trials.iter().position(|&known| known == trial)?);
        let inputs = survey.sources.iter().map(|(id, source)| {
            json!({
                "id": id,
                "label": source.label,
                "source": source.origin(),
                "stand_in": source.stands_in,
                "limits": source.runner.limits,
            })
        });
        plans.push(json!({
            "name": survey.plan.name,
            "title": survey.plan.title,
            "inputs": Vec::from_iter(inputs),
            "experiments": Vec::from_iter(survey.sheets(journal).map(|sheet| sheet.json(&index))),
        }));
    }
    let mut whole = json!(results);
    whole["plans"] = plans.into();
    whole
}

impl<'a> Sheet<'a> {
    /// The places that have a trial or a published figure, each with what it shows.
    fn cells(self) -> impl Iterator<Item = (Place, &'a [Metric])> {
        let experiment = self.experiment;
        let places = self.rows().flat_map(move |row| self.across(row));
        let cells = places.map(|place| (place, &experiment.series[place.series].show[..]));
        cells.filter(move |&(place, metrics)| {
            let is_published = |&metric: &Metric| experiment.published(metric, place).is_some();
            experiment.trial(place).is_some() || metrics.iter().any(is_published)
        })
    }

    fn json(self, index: &dyn Fn(&Trial) -> Option<usize>) -> Value {
        let experiment = self.experiment;
        let cell = |(place, metrics): (Place, &[Metric])| {
            let by_metric = |figure: &dyn Fn(Metric) -> Value| {
                let all = metrics
                    .iter()
                    .map(|&metric| (metric.name(), figure(metric)));
                Value::from_iter(all.filter(|(_, figure)| !figure.is_null()))
            };
            json!({
                "row": experiment.row_names()[place.row],
                "series": experiment.series[place.series].name,
                "stand_in": self.is_stand_in(place),
                "index": experiment.trial(place).and_then(index),
                "published": by_metric(&|metric| json!(experiment.published(metric, place))),
                "measured": by_metric(&|metric| json!(self.measured(metric, place))),
            })
        };
        let claim = |judgement: Judgement<'_>| {
            json!({
                "says": judgement.claim.says,
                "verdict": judgement.verdict.words(),
                "doubt": if let Verdict::Untold(doubt) = judgement.verdict { Some(doubt.to_string()) } else { None },
                "stand_in": judgement.is_on_stand_in,
                "evidence": self.finding(&judgement).evidence,
            })
        };
        json!({
            "id": experiment.id,
            "title": experiment.title,
            "skipped": experiment.skipped,
            "cells": Vec::from_iter(self.cells().map(cell)),
            "claims": Vec::from_iter(self.judgements().map(claim)),
        })
    }
}
