//! The parts that the results of `solve`, `batch` and `bfs` share, as JSON and as text.

use std::path::Path;

use serde_json::{Value, json};
use starloom::lab::units::{count, time};
use starloom::lab::{Config, Limits, Percentiles, ProfileSummary, SCHEMA, Tally};
use starloom::{Distance, Limit};

use crate::table::{Facts, Table};

/// What was asked of a command, which its JSON opens with.
pub struct Request {
    pub input: String,
    pub seed: u64,
    pub limits: Limits,
}

impl Request {
    pub fn new(input: &Path, seed: u64, limits: Limits) -> Self {
        let input = input.display().to_string();
        Self {
            input,
            seed,
            limits,
        }
    }

    pub fn json(&self, config: &Config, fields: Value) -> Value {
        let configuration = merged([
            json!(config),
            json!({"seed": self.seed}),
            json!(self.limits),
        ]);
        let head = json!({"schema": SCHEMA, "input": self.input, "configuration": configuration});
        merged([head, fields])
    }
}

/// One object with the fields of all.
pub fn merged(objects: impl IntoIterator<Item = Value>) -> Value {
    let fields = |object| match object {
        Value::Object(fields) => fields,
        _ => serde_json::Map::new(),
    };
    Value::Object(objects.into_iter().flat_map(fields).collect())
}

/// A whole cost stays exact, however great.
pub fn cost_json(cost: Option<Distance>) -> Value {
    json!(cost.map(|cost| cost.as_integer().map_or(json!(cost.as_f64()), Value::from)))
}

pub fn tally_json(tally: &Tally) -> Value {
    let counts = &tally.counts;
    json!({
        "expanded": counts.expanded,
        "reexpanded": counts.reexpanded,
        "messages": counts.messages,
        "load_balance": counts.load_balance,
        "workers": counts.workers,
        "preparation_seconds": tally.preparation.as_secs_f64(),
        "search_seconds": tally.time.as_secs_f64(),
        "phases": counts.phases,
        "profile": tally.profile.as_ref().map(ProfileSummary::from),
    })
}

/// Adds the times and the counts, with a table by worker if there are several.
pub fn add_tally(facts: &mut Facts, tally: &Tally) {
    let counts = &tally.counts;
    if tally.preparation > tally.time / 20 {
        facts.add("preparation", time(tally.preparation.as_secs_f64()));
    }
    facts.add("search", time(tally.time.as_secs_f64()));
    for &(phase, seconds) in &counts.phases {
        facts.add(&format!("  {phase}"), time(seconds));
    }
    facts.add("expanded", count(counts.expanded));
    facts.add("re-expanded", count(counts.reexpanded));
    if let (Some(balance), 2..) = (counts.load_balance, counts.workers.len()) {
        facts.add("messages", count(counts.messages));
        facts.add(
            "load balance",
            format_args!("{balance:.3} (the busiest over the mean)"),
        );
        let titles = [">worker", ">expanded", ">re-expanded", ">sent", ">received"];
        let mut table = Table::new(&titles);
        for (number, worker) in (0..).zip(&counts.workers) {
            let (sent, received) = (worker.messages_sent, worker.messages_received);
            table.row([number, worker.expanded, worker.reexpanded, sent, received].map(count));
        }
        facts.append(table);
    }
    if let Some(profile) = &tally.profile {
        facts.append(profile_table(&profile.into()));
    }
}

pub fn nanoseconds(nanoseconds: u64) -> String {
    time(nanoseconds as f64 / 1e9)
}

fn profile_table(profile: &ProfileSummary) -> Table {
    let mut table = Table::new(&["profile", ">count", ">p50", ">p99", ">max"]);
    let mut row = |name: &str, values: Percentiles, show: fn(u64) -> String| {
        let points = [values.p50, values.p99, values.max].map(show);
        let points = points.into_iter().filter(|_| values.count > 0);
        table.row(
            [name.to_owned(), count(values.count)]
                .into_iter()
                .chain(points),
        );
    };
    row("message latency", profile.latency_ns, nanoseconds);
    row("inbox depth", profile.inbox_depth, count);
    row("idle spells", profile.idle_spell_ns, nanoseconds);
    row("delay to the stop", profile.stop_delay_ns, nanoseconds);
    table.row(["lock waits".to_owned(), count(profile.lock_waits)]);
    table.row(["CAS retries".to_owned(), count(profile.cas_retries)]);
    table
}

pub fn stopped_by(limit: Limit) -> String {
    format!("limit ({limit})")
}
