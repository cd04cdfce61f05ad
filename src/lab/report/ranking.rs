//! The ranked table of a comparison and the table of its profiles, for the terminal and for files.

use super::figures::{amount, bytes, count, nanoseconds, percent, rounded, seconds, signed};
use super::names::{RowNames, groups, labels};
use super::{Column, Field, Table, Tone};
use crate::lab::lists::{sort_by_key, to_vec};
use crate::lab::statistics::speed_up;
use crate::lab::{Percentiles, ProfileSummary, Results, Row, RowLabel};

/// The rows of each workload, apart for searches, traversals and reading. Each group is ranked.
fn ranked_groups(rows: &[Row]) -> Vec<Vec<&Row>> {
    let key = |row: &Row| {
        format!(
            "{:?} {}",
            std::mem::discriminant(&row.requested.engine),
            row.workload
        )
    };
    let mut groups = groups(&to_vec(rows), &key);
    groups.iter_mut().for_each(|group| rank(group));
    groups
}

/// Puts the fastest first. An inexact search can be quick by being wrong, so it follows the exact.
pub(super) fn rank(rows: &mut [&Row]) {
    sort_by_key(rows, |row| {
        (
            row.samples.is_empty(),
            row.is(RowLabel::Inexact),
            row.median_seconds,
        )
    });
}

/// What the columns of the ranked table mean.
pub(super) const KEY: &str = "Speed-up and overhead (extra expansions) are against the baseline. \
    Balance is the busiest worker over the mean.";

/// Every row of a comparison, as plain text.
pub fn ranking_text(results: &Results) -> String {
    let mut parts = Vec::new();
    for ranked in ranked_groups(&results.rows) {
        let (first, cores) = (ranked[0], results.machine.cores);
        let name = first.workload.escape_debug();
        let queries = count(first.queries as u64);
        parts.push(format!("{name}\nqueries: {queries}, cores: {cores}"));
        parts.push(table(&ranked, &RowNames::default()).to_string());
        parts.extend(profiles(&ranked, &RowNames::default()).map(|table| table.to_string()));
    }
    parts.push(KEY.to_owned());
    parts.join("\n\n")
}

pub(super) fn table(ranked: &[&Row], names: &RowNames) -> Table {
    let columns = "#|configuration|threads|runs|median|spread|speed-up|expanded|overhead|messages|balance|cost|memory|notes";
    let mut table = Table::new(columns);
    for (index, &row) in ranked.iter().enumerate() {
        let (counts, baseline) = (&row.counts, row.baseline(ranked));
        let is_baseline = baseline.is_some_and(|baseline| std::ptr::eq(baseline, row));
        let ratio = baseline.and_then(|baseline| speed_up(&baseline.samples, &row.samples));
        let ratio = Field::optional(ratio.map(|it| it.0), |value| match ratio {
            _ if is_baseline => "baseline".to_owned(),
            Some((_, Some(spread))) => format!("{value:.2}× ± {:.2}", value * spread),
            _ => format!("{value:.2}×"),
        });
        let count = |count: u64| Field::optional((count > 0).then_some(count as f64), amount);
        let time = row.median_seconds.map(|time| Field::number(time, seconds));
        let excess = counts.cost.zip(row.least_cost);
        let excess = excess.filter(|&(cost, least)| cost > least && least > 0.0);
        let excess = excess.map(|(cost, least)| percent(cost / least - 1.0) + " over the least");
        table.rows.push(vec![
            count(row.median_seconds.map_or(0, |_| index as u64 + 1)),
            Field::text(names.of(row)),
            count(row.configuration.threads.unwrap_or(0) as u64),
            count(row.samples.len() as u64),
            time.unwrap_or_else(|| Field::without_time(row)),
            Field::optional(row.spread, |share| format!("{:.1}%", 100.0 * share)),
            ratio,
            count(counts.expanded),
            Field::optional(row.search_overhead.filter(|_| !is_baseline), signed),
            count(counts.messages),
            Field::optional(
                counts.load_balance.filter(|_| counts.workers.len() > 1),
                rounded,
            ),
            Field::optional(counts.cost, amount).aside(excess.unwrap_or_default()),
            Field::optional(row.peak_memory_bytes.map(|size| size as f64), bytes),
            Field::text(labels(row)).tone(Tone::Doubtful),
        ]);
    }
    table
}

impl ProfileSummary {
    /// Each distribution's name and count, with its p50, p99 and maximum.
    fn distributions(&self) -> [(&'static str, u64, [Field; 3]); 4] {
        let part = |name, values: Percentiles, spell: fn(f64) -> String| {
            let field =
                |value: u64| Field::optional((values.count > 0).then_some(value as f64), spell);
            (
                name,
                values.count,
                [values.p50, values.p99, values.max].map(field),
            )
        };
        [
            part("message latency", self.latency_ns, nanoseconds),
            part("inbox depth", self.inbox_depth, amount),
            part("idle spells", self.idle_spell_ns, nanoseconds),
            part("delay to the stop", self.stop_delay_ns, nanoseconds),
        ]
    }

    fn counters(&self) -> [(&'static str, u64); 2] {
        [
            ("lock waits", self.lock_waits),
            ("CAS retries", self.cas_retries),
        ]
    }

    /// A line for each figure.
    pub fn table(&self) -> Table {
        let mut table = Table::new("profile|count|p50|p99|max");
        let counters = self
            .counters()
            .map(|(name, count)| (name, count, Default::default()));
        for (name, count, [p50, p99, max]) in self.distributions().into_iter().chain(counters) {
            table
                .rows
                .push(vec![Field::text(name), Field::count(count), p50, p99, max]);
        }
        table
    }
}

/// A line for each row that `--profile` measured.
pub(super) fn profiles(ranked: &[&Row], names: &RowNames) -> Option<Table> {
    let mut table = Table::default();
    for row in ranked {
        let Some(profile) = row.profile else { continue };
        table.columns = vec![Column::new("", "p50 / p99 / max")];
        let fields = table.rows.push_mut(vec![Field::text(names.of(row))]);
        for (name, count, points) in profile.distributions() {
            table.columns.push(Column::new("", name));
            let text = points.map(|field| field.text).join(" / ");
            fields.push(Field::text(if count > 0 { &text } else { "" }));
        }
        for (name, count) in profile.counters() {
            table.columns.push(Column::new("", name));
            fields.push(Field::count(count));
        }
    }
    (!table.rows.is_empty()).then_some(table)
}
