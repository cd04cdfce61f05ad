//! A plan, result files and a progress file of the release open whole.

use std::collections::HashMap;
use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use starloom::lab::Results;

use crate::fixture;
use crate::sandbox::Sandbox;

const RUN_PLAN: &str = "compare --plan plan.toml --out out --json";

fn read_fixture(name: &str) -> String {
    fs::read_to_string(fixture(name)).unwrap()
}

fn parse(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

/// Requires every value of `released` at the same place in `today`, but for the fields named in
/// `skipped`. An object may have gained fields.
fn assert_keeps(today: &Value, released: &Value, skipped: &[&str], path: &str) {
    match (today, released) {
        (Value::Object(today), Value::Object(released)) => {
            for (name, value) in released {
                let path = format!("{path}.{name}");
                let kept = today.get(name).unwrap_or_else(|| panic!("{path} is lost"));
                if !skipped.contains(&name.as_str()) {
                    assert_keeps(kept, value, skipped, &path);
                }
            }
        }
        (Value::Array(today), Value::Array(released)) => {
            assert_eq!(today.len(), released.len(), "the length of {path}");
            for (index, (kept, value)) in today.iter().zip(released).enumerate() {
                assert_keeps(kept, value, skipped, &format!("{path}[{index}]"));
            }
        }
        _ => assert_eq!(today, released, "{path}"),
    }
}

#[test]
fn result_files_open_with_every_value() {
    for name in ["compare.json", "plan.json"] {
        let text = read_fixture(name);
        let today = serde_json::to_value(Results::from_json(&text).unwrap()).unwrap();
        let mut released = parse(&text);
        // A plan's tables are derived from its rows, and nothing reads them back.
        released.as_object_mut().unwrap().remove("plans");
        assert_keeps(&today, &released, &[], name);
    }
}

#[test]
fn a_plan_runs_the_same_configurations_to_the_same_costs() {
    let output = Sandbox::new().run(RUN_PLAN);
    assert_eq!(output.status, Some(0), "{}", output.stderr);
    let essence = |results: &Value| -> Value {
        let rows = results["rows"].as_array().unwrap().iter();
        let rows = rows.map(|row| {
            let fields = ["workload", "queries", "requested", "status", "cost"];
            let runs = row["samples"].as_array().unwrap().len();
            json!([fields.map(|field| &row[field]), runs])
        });
        json!({ "rows": Vec::from_iter(rows), "plans": results["plans"] })
    };
    let (today, released) = (parse(&output.stdout), parse(&read_fixture("plan.json")));
    assert_keeps(&essence(&today), &essence(&released), MEASURED, "");
}

/// The fields of a plan's tables that hold or quote a measurement.
const MEASURED: &[&str] = &["value", "low", "high", "evidence"];

/// The lines of a progress file, each a key and an entry.
fn entries(progress: &str) -> Vec<(u64, Value)> {
    let lines = progress.lines().filter(|line| !line.is_empty());
    Vec::from_iter(lines.map(|line| serde_json::from_str(line).unwrap()))
}

/// What an entry is about, whoever measured it.
fn subject(entry: &Value) -> String {
    let (row, facts) = (&entry["row"], &entry["facts"]);
    json!([row["workload"], row["requested"], facts["size"]]).to_string()
}

/// A key is a digest that includes the build and the machine, so that times of different ones are
/// never mixed. The released entries therefore get the keys that today's binary gives to the same
/// subjects here. Both files come from a run that failed at its last input, `roads.gr`.
#[test]
fn a_progress_file_is_resumed_without_measuring_again() {
    let sandbox = Sandbox::new();
    let (roads, progress) = (sandbox.path("roads.gr"), sandbox.path("out/plan.progress"));
    fs::write(&roads, "p sp\n").unwrap();
    assert_eq!(sandbox.run(RUN_PLAN).status, Some(2));
    let today = entries(&fs::read_to_string(&progress).unwrap());
    let keys: HashMap<_, _> = (today.iter())
        .map(|(key, entry)| (subject(entry), key))
        .collect();
    let released = entries(&read_fixture("plan.progress"));
    let lines =
        (released.iter()).map(|(_, entry)| format!("\n[{},{entry}]", keys[&subject(entry)]));
    fs::write(&progress, String::from_iter(lines)).unwrap();

    fs::copy(fixture("inputs/roads.gr"), &roads).unwrap();
    let output = sandbox.run(RUN_PLAN);
    assert_eq!(output.status, Some(0), "{}", output.stderr);
    let results = parse(&output.stdout);
    let rows = results["rows"].as_array().unwrap();
    let report = fs::read_to_string(sandbox.path("out/plan.md")).unwrap();
    // A later line replaces an earlier one with the same key.
    let latest: HashMap<_, _> = released.into_iter().collect();
    for entry in latest.values() {
        if let Some(row) = entry.get("row") {
            let is_same = |today: &&Value| subject(&json!({ "row": today })) == subject(entry);
            let today = rows.iter().find(is_same).unwrap();
            // These two are worked out anew from the rows of a table.
            let derived = ["speed_up", "search_overhead"];
            assert_keeps(today, row, &derived, &subject(entry));
        } else if let Some(facts) = entry.get("facts") {
            for fact in [&facts["size"], &facts["queries"]] {
                assert!(report.contains(fact.as_str().unwrap()), "{fact} is lost");
            }
        } else {
            let png = BASE64_STANDARD.decode(entry["picture"].as_str().unwrap());
            let today = fs::read(sandbox.path("out/plan-batches-1.png")).unwrap();
            assert!(today == png.unwrap(), "the picture was drawn again");
        }
    }
}

#[test]
fn compare_reads_released_results_for_its_changes() {
    let sandbox = Sandbox::new();
    fs::copy(fixture("compare.json"), sandbox.path("old.json")).unwrap();
    let released = parse(&read_fixture("compare.json"));
    let command = released["command"]
        .as_str()
        .unwrap()
        .trim_start_matches("starloom ");
    let output = sandbox.run(&format!("{command} --against old.json --json"));
    assert_eq!(output.status, Some(0), "{}", output.stderr);
    let but_the_baseline = released["rows"].as_array().unwrap().len() - 1;
    assert_eq!(
        parse(&output.stdout)["changes"].as_array().unwrap().len(),
        but_the_baseline
    );
}
