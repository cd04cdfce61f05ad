//! Every recorded command still exits with the same status, and prints at least the same fields.

use std::collections::HashSet;
use std::thread;

use serde_json::Value;

use crate::sandbox::Sandbox;

#[test]
fn every_exit_status_and_json_field_is_kept() {
    let recorded = Vec::from_iter(include_str!("fixtures/commands.txt").split("\n$ ").skip(1));
    assert!(!recorded.is_empty());
    let breaks = Vec::from_iter(recorded.into_iter().flat_map(breaks_of));
    assert!(breaks.is_empty(), "{}", breaks.join("\n"));
}

/// Runs one record of `commands.txt`, and tells how today's answer falls short of it.
fn breaks_of(record: &str) -> Vec<String> {
    let mut lines = record.lines().filter_map(|line| line.split_once(' '));
    let (status, command) = lines.next().unwrap();
    let output = Sandbox::new().run(command);
    if output.status != Some(status.parse().unwrap()) {
        let (today, stderr) = (output.status, output.stderr);
        return vec![format!(
            "{command}: status {today:?}, not {status}: {stderr}"
        )];
    }
    let mut today = HashSet::new();
    if let Ok(json) = serde_json::from_str(&output.stdout) {
        collect_fields(&json, "", &mut today);
    }
    // `simulate` checks its prediction on real threads only if each has a core.
    let has_one_core = thread::available_parallelism().is_ok_and(|cores| cores.get() == 1);
    lines
        .flat_map(|(kind, paths)| paths.split(' ').map(move |path| (kind, path.to_owned())))
        .filter(|(_, path)| !(has_one_core && path.starts_with(".checks[]")))
        .filter(|field| !today.contains(field))
        .map(|(kind, path)| format!("{command}: no {path} of type {kind}"))
        .collect()
}

/// Adds the path of `value`, and of all that it holds, under each type that fits it.
fn collect_fields(value: &Value, path: &str, fields: &mut HashSet<(&str, String)>) {
    let kinds: &[&str] = match value {
        Value::Null => &[],
        Value::Bool(_) => &["boolean"],
        Value::Number(number) if number.is_f64() => &["number"],
        Value::Number(_) => &["number", "integer"],
        Value::String(_) => &["string"],
        Value::Array(items) => {
            for item in items {
                collect_fields(item, &format!("{path}[]"), fields);
            }
            &["list"]
        }
        Value::Object(members) => {
            for (name, member) in members {
                collect_fields(member, &format!("{path}.{name}"), fields);
            }
            &["object"]
        }
    };
    let kinds = kinds.iter().chain(&["any"]);
    fields.extend(kinds.map(|&kind| (kind, path.to_owned())));
}
