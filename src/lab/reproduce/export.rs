//! The forms for machines: a CSV line for each figure, and JSON with the raw samples.

use serde_json::{Value, json};

use super::experiment::{TableCell, Trial};
use super::metric::Metric;
use super::progress::ProgressFile;
use super::resolved::{ExperimentView, ResolvedPlan};
use super::verdict::{ClaimVerdict, Judgement};
use crate::lab::lists::{join, to_vec};
use crate::lab::report::{Field, Table, figures};
use crate::lab::{Results, RowLabel, RowStatus, relate_to_baselines};

pub(super) fn records(plans: &[ResolvedPlan], progress: &ProgressFile) -> Table {
    let mut table = Table::new(
        "plan|experiment|row|series|input|configuration|status|labels|metric|published|measured|low|high",
    );
    for view in plans.iter().flat_map(|resolved| resolved.views(progress)) {
        for (place, metrics) in view.cells() {
            let (experiment, row) = (view.experiment, view.row(place));
            let trial = experiment.trial(place);
            let mut labels = row.map_or_else(Vec::new, |row| row.labels.clone());
            labels.extend((row.is_none() && view.is_stand_in(place)).then_some(RowLabel::StandIn));
            let texts = [
                view.resolved.plan.name.clone(),
                experiment.id.clone(),
                experiment.row_names()[place.row].clone(),
                experiment.series[place.series].name.clone(),
                trial
                    .map(|trial| view.resolved.source(trial).origin())
                    .unwrap_or_default(),
                trial
                    .map(|trial| trial.config.to_string())
                    .unwrap_or_default(),
                row.map_or(RowStatus::Pending, |row| row.status).to_string(),
                join(labels, ", "),
            ];
            for &metric in metrics {
                let figure = view.measured(metric, place);
                let numbers = [
                    experiment.published(metric, place),
                    figure
                        .filter(|it| it.high.is_finite() && (it.low > 0.0 || it.value == 0.0))
                        .map(|it| it.value),
                    figure.map(|it| it.low),
                    figure.map(|it| it.high),
                ];
                let mut fields = to_vec(texts.iter().map(Field::text));
                fields.push(Field::text(metric.name()));
                fields.extend(numbers.map(|number| Field::optional(number, figures::amount)));
                table.rows.push(fields);
            }
        }
    }
    table
}

/// The object that `compare` writes, and under `plans` the tables, which point into its `rows`.
pub(super) fn json(mut results: Results, plans: &[ResolvedPlan], progress: &ProgressFile) -> Value {
    let mut tables = Vec::new();
    for resolved in plans {
        let (mut trials, mut rows) = (resolved.trials(), Vec::new());
        trials.retain(|trial| {
            resolved
                .row(trial, progress)
                .map(|row| rows.push(row.clone()))
                .is_some()
        });
        let first = results.rows.len();
        relate_to_baselines(&mut rows);
        results.rows.extend(rows);
        let index = |trial: &Trial| Some(first + trials.iter().position(|&known| known == trial)?);
        let inputs = resolved.sources.iter().map(|(id, source)| {
            json!({
                "id": id,
                "label": source.label,
                "source": source.origin(),
                "stand_in": source.stands_in,
                "limits": source.runner.limits,
            })
        });
        tables.push(json!({
            "name": resolved.plan.name,
            "title": resolved.plan.title,
            "inputs": to_vec(inputs),
            "experiments": to_vec(resolved.views(progress).map(|view| view.json(&index))),
        }));
    }
    let mut whole = results.json();
    whole["plans"] = tables.into();
    whole
}

impl<'a> ExperimentView<'a> {
    /// The places that have a trial or a published figure, each with what it shows.
    fn cells(self) -> impl Iterator<Item = (TableCell, &'a [Metric])> {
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
        let cell = |(place, metrics): (TableCell, &[Metric])| {
            let by_metric = |figure: &dyn Fn(Metric) -> Value| {
                let mut figures = json!({});
                for &metric in metrics.iter().filter(|&&metric| !figure(metric).is_null()) {
                    figures[metric.name()] = figure(metric);
                }
                figures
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
                "doubt": if let ClaimVerdict::Undecided(doubt) = judgement.verdict { Some(doubt.to_string()) } else { None },
                "stand_in": judgement.is_on_stand_in,
                "evidence": self.finding(&judgement).evidence,
            })
        };
        json!({
            "id": experiment.id,
            "title": experiment.title,
            "skipped": experiment.skipped,
            "cells": to_vec(self.cells().map(cell)),
            "claims": to_vec(self.judgements().map(claim)),
        })
    }
}
