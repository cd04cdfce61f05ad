//! The report of a simulation: that of `compare`, with the costs, the best choices and the checks.

use serde_json::json;

use super::{Prediction, Validation};
use crate::lab::lists::{sort_by_key, to_vec};
use crate::lab::report::figures::{percent, rounded, seconds, signed, times};
use crate::lab::report::{self, Block, Field, Report, Section, Table};
use crate::lab::{Row, RowLabel};

const CHOICES: &str = "workers|partition|batch size|window";

impl Prediction {
    /// All four forms hold the same rows as those of `compare`.
    pub fn report(&self) -> Report {
        let mut report = report::comparison(&self.results);
        report
            .facts
            .push(("Simulated costs".to_owned(), self.costs_in_words()));
        let fastest = table(self.fastest());
        let mut topics = vec![("The fastest choice for each count, simulated", fastest)];
        if !self.checks.is_empty() {
            topics.push(("Predicted, and measured on threads", self.check_table()));
        }
        topics.push(("Every choice, simulated", self.table()));
        let topic = |(title, table)| Section::topic(title, vec![Block::Table(table)]);
        report.sections.extend(topics.into_iter().map(topic));
        report.json["simulated"] = json!(true);
        for (name, cost) in self.named_costs() {
            report.json["costs"][format!("{name}_seconds")] = cost.into();
        }
        report.json["checks"] = json!(self.checks);
        report
    }

    /// Such as `expansion 21 ns, routing 3 ns, …`.
    pub fn costs_in_words(&self) -> String {
        let in_words = |(name, cost): (&str, f64)| format!("{name} {:.0} ns", cost * 1e9);
        self.named_costs().map(in_words).join(", ")
    }

    /// A line for each simulated configuration.
    pub fn table(&self) -> Table {
        table(self.simulated())
    }

    /// A line for each check.
    pub fn check_table(&self) -> Table {
        let figures = "predicted|measured|spread|error";
        let mut table = Table::new(&format!("{CHOICES}|{figures}"));
        for Validation {
            predicted_seconds,
            error,
            measured,
        } in &self.checks
        {
            let figures = [
                Field::number(*predicted_seconds, seconds),
                Field::optional(measured.median_seconds, seconds),
                Field::optional(measured.spread, |share| format!("±{:.0}%", 100.0 * share)),
                Field::number(*error, signed),
            ];
            table.rows.push([&choices(measured)[..], &figures].concat());
        }
        table
    }

    fn named_costs(&self) -> [(&'static str, f64); 5] {
        let costs = [
            ("expansion", self.costs.expansion),
            ("routing", self.costs.routing),
            ("message", self.costs.message),
            ("batch", self.costs.batch),
            ("latency", self.costs.latency),
        ];
        costs.map(|(name, cost)| (name, cost.as_secs_f64()))
    }

    fn simulated(&self) -> Vec<&Row> {
        let rows = self.results.rows.iter().skip(1);
        to_vec(rows.filter(|row| row.is(RowLabel::Simulated)))
    }

    fn fastest(&self) -> Vec<&Row> {
        let mut rows = self.simulated();
        rows.retain(|row| !row.samples.is_empty());
        sort_by_key(&mut rows, |row| {
            (row.requested.threads, row.median_seconds.map(f64::to_bits))
        });
        rows.dedup_by_key(|row| row.requested.threads);
        rows
    }
}

fn choices(row: &Row) -> [Field; 4] {
    let config = &row.configuration;
    let count = |count: Option<usize>| {
        Field::optional(count.map(|count| count as f64), |count| count.to_string())
    };
    [
        count(config.threads),
        Field::text(config.partition.map_or("", |partition| partition.name())),
        count(config.batch_size),
        Field::text(config.window.map_or("", |window| window.name())),
    ]
}

fn table(rows: Vec<&Row>) -> Table {
    let figures = "overhead|sent away|balance|simulated time|simulated speed-up";
    let mut table = Table::new(&format!("{CHOICES}|{figures}"));
    for row in rows {
        let time = row.median_seconds.map(|time| Field::number(time, seconds));
        let figures = [
            Field::optional(row.search_overhead, signed),
            Field::optional(row.sent_away, percent),
            Field::optional(row.counts.load_balance, rounded),
            time.unwrap_or_else(|| Field::without_time(row)),
            Field::optional(row.speed_up, times),
        ];
        table.rows.push([&choices(row)[..], &figures].concat());
    }
    table
}
