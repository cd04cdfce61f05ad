//! The parts that the results of `solve`, `batch` and `bfs` share, as JSON and as text.

use std::path::Path;

use serde_json::{Value, json};
use starloom::lab::units::{count, time};
use starloom::lab::{Config, Limits, ProfileSummary, SCHEMA, Totals};
use starloom::{Distance, Limit};

use crate::key_values::KeyValues;
use starloom::lab::report::{Field, Table};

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
        let seed = json!({"seed": self.seed});
        let configuration = merged(&[config.json(), seed, json!(self.limits)]);
        let head = json!({"schema": SCHEMA, "input": self.input, "configuration": configuration});
        merged(&[head, fields, crate::launcher::current().json()])
    }
}

/// One object with the fields of all.
pub fn merged(objects: &[Value]) -> Value {
    let mut all = json!({});
    for object in objects {
        for (name, value) in object.as_object().into_iter().flatten() {
            all[name] = value.clone();
        }
    }
    all
}

/// A whole cost stays exact, however great.
pub fn cost_json(cost: Option<Distance>) -> Value {
    json!(cost.map(|cost| cost.as_integer().map_or(json!(cost.as_f64()), Value::from)))
}

/// Adds the line that says how the input was read, if it is a file.
pub fn add_input(lines: &mut KeyValues, summary: Option<&String>) {
    summary.inspect(|summary| lines.add("input", summary));
}

/// A time by the engines' clock, with a label if that is not the real one.
pub fn engine_time(seconds: f64) -> String {
    let label = if cfg!(starloom_virtual) {
        " (simulated)"
    } else {
        ""
    };
    time(seconds) + label
}

/// Adds the times and the counts, with a table by worker if there are several.
pub fn add_totals(lines: &mut KeyValues, totals: &Totals) {
    let counts = &totals.counts;
    if totals.preparation > totals.time / 20 {
        lines.add("preparation", engine_time(totals.preparation.as_secs_f64()));
    }
    lines.add("search", engine_time(totals.time.as_secs_f64()));
    for &(phase, seconds) in &counts.phases {
        lines.add(&format!("  {phase}"), engine_time(seconds));
    }
    lines.add("expanded", count(counts.expanded));
    lines.add("re-expanded", count(counts.reexpanded));
    if let (Some(balance), 2..) = (counts.load_balance, counts.workers.len()) {
        lines.add("messages", count(counts.messages));
        let balance = format!("{balance:.3} (the busiest over the mean)");
        lines.add("load balance", balance);
        let mut table = Table::new("worker|expanded|re-expanded|sent|received");
        for (number, worker) in (0..).zip(&counts.workers) {
            let (sent, received) = (worker.messages_sent, worker.messages_received);
            let counts = [number, worker.expanded, worker.reexpanded, sent, received];
            table.rows.push(counts.map(Field::count).into());
        }
        lines.append(table);
    }
    if let Some(profile) = &totals.profile {
        lines.append(ProfileSummary::from(profile).table());
    }
}

pub fn stopped_by(limit: Limit) -> String {
    format!("limit ({limit})")
}
