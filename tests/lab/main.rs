//! Plans, reports and pictures.

#![cfg(all(feature = "cli", not(any(starloom_loom, starloom_shuttle))))]

#[path = "../common/mod.rs"]
mod common;
mod papers;
mod pictures;
mod plans;
mod platforms;
mod resuming;
mod verifier;
mod writers;

use serde_json::Value;
use starloom::lab::report::Report;
use starloom::lab::reproduce::{Plan, PlanOptions, PlanRun, PlanStatus};

/// Runs a plan to its end.
fn run(plan: Plan, terms: &PlanOptions) -> Report {
    let mut plan_run = PlanRun::new("test", vec![plan], terms).unwrap();
    assert_eq!(plan_run.run(&mut |_| {}).unwrap(), PlanStatus::Complete);
    plan_run.report()
}

/// The JSON of the first experiment.
fn experiment(report: &Report) -> &Value {
    &report.json["plans"][0]["experiments"][0]
}

/// One field of each object in a list.
fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a Value> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| &item[field])
        .collect()
}
