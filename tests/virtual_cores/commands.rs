//! `cargo virtual`. The binary verifies every answer against its reference search.

use std::process::{Command, Output};

use serde_json::Value;
use starloom::Engine;
use starloom::comm::Comm;
use starloom::termination::Termination;

const GRID: &str = "grid:size=24,walls=0.1,weights=50";
const SOLVE: &str = "solve grid:size=48,weights=50 --from 0,0 --to 47,47 --engine hda";

fn run(words: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_starloom"));
    command.args(words.split_whitespace()).output().unwrap()
}

fn text(words: &str) -> String {
    let output = run(words);
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{words}: {errors}");
    String::from_utf8(output.stdout).unwrap()
}

/// The JSON, without the one real time.
fn json(words: &str) -> Value {
    fn strip(value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(strip),
            Value::Object(fields) => {
                fields.remove("load_seconds");
                fields.values_mut().for_each(strip);
            }
            _ => {}
        }
    }
    let mut value = serde_json::from_str(&text(&format!("{words} --json"))).unwrap();
    strip(&mut value);
    value
}

/// Checks that so many rows at least are all right, and all labelled.
fn verify(words: &str, least: usize) {
    let results = json(&format!("compare {words} --repetitions 1 --no-warm-up"));
    let rows = results["rows"].as_array().unwrap();
    assert!(rows.len() >= least, "{words}: {} rows", rows.len());
    for row in rows {
        assert_eq!(row["status"], "verified", "{}", row["configuration"]);
        assert_eq!(row["labels"][0], "simulated");
        assert!(row["simulation"]["seconds"].as_f64() >= row["median_seconds"].as_f64());
    }
}

fn list(names: impl IntoIterator<Item: ToString>) -> String {
    Vec::from_iter(names.into_iter().map(|it| it.to_string())).join(",")
}

#[test]
fn two_processes_print_the_same() {
    for words in [
        format!("{SOLVE} --cores 16 --profile"),
        format!("{SOLVE} --cores 2 --threads 5 --comm epoch"),
        "solve tiles:8,1,3,4,0,2,7,6,5 --engine kpbfs --open skiplist --cores 4".to_owned(),
        "batch road:nodes=500 --random 6 --cores 4".to_owned(),
        "bfs kronecker:scale=8 --from 1 --machine laptop".to_owned(),
        format!("compare {GRID} --last 1 --comm spsc,mutex --repetitions 2 --cores 3"),
    ] {
        assert_eq!(json(&words), json(&words), "{words}");
    }
    let time = |flags| json(&format!("{SOLVE} --cores 8 {flags}"))["search_seconds"].clone();
    assert_ne!(time(""), time("--seed 2"));
    assert_ne!(time(""), time("--machine laptop"));
}

#[test]
fn every_engine_finds_the_least_cost() {
    let engines = list(Engine::ALL);
    for input in [GRID, "road:nodes=300"] {
        let words = format!("{input} --last 1 --engine {engines} --cores 5");
        verify(&words, Engine::ALL.len());
    }
    let words = "--last 1 --engine hda,bidirectional --no-baseline --cores 128";
    verify(&format!("grid:size=8,weights=50 {words}"), 2);
}

#[test]
fn every_back_end_and_scheme_does() {
    let (comms, schemes) = (list(Comm::ALL), list(Termination::ALL));
    let flags = format!("--comm {comms} --termination {schemes} --cores 3");
    let rows = Comm::ALL.len() * Termination::ALL.len();
    verify(&format!("grid:size=8,weights=50 --last 1 {flags}"), rows);
}

#[test]
fn auto_leaves_cores_unused_that_would_slow_it_down() {
    let seconds = |engine| {
        let words = "compare grid:size=130,weights=100 --last 1 --repetitions 1 --no-baseline";
        let results = json(&format!("{words} --engine {engine} --cores 48"));
        results["rows"][0]["median_seconds"].as_f64().unwrap()
    };
    assert!(seconds("auto") < 0.8 * seconds("bidirectional"));
}

#[test]
fn the_traversals_give_valid_trees() {
    let engines = "hybrid-bfs,pruning-bfs,pruning-dfs,partial-dfs,vertex-bfs,queue-bfs,\
                   bitmap-bfs,partitioned-bfs";
    let words = format!("kronecker:scale=8 --from 1 --engine {engines} --cores 4");
    verify(&words, 8);
}

#[test]
fn a_plan_runs_and_says_that_it_is_simulated() {
    let folder = tempfile::tempdir().unwrap();
    let plan = folder.path().join("plan.toml");
    let experiment = "id = 'threads'\nmatrix = { engine = 'hda', threads = [2, 4] }";
    let input = format!("input.maze = {{ source = '{GRID}', last = 1, repetitions = 1 }}");
    let written = format!("version = 1\n{input}\n[[experiment]]\n{experiment}");
    std::fs::write(&plan, written).unwrap();
    let (plan, out) = (plan.display(), folder.path().display());
    let report = text(&format!("compare --plan {plan} --out {out} --cores 4"));
    assert!(report.contains("Every time is simulated"), "{report}");
}

#[test]
fn the_report_says_where_the_time_went() {
    let words = format!("{SOLVE} --cores 6 --comm crossbeam");
    let printed = text(&words);
    for part in [
        "s (simulated)",
        "Simulated on `server` with 6 cores",
        "line needed at",
        "cannot see inside: crossbeam",
    ] {
        assert!(printed.contains(part), "{printed}");
    }
    let report = &json(&words)["simulation"];
    let workers = report["workers"].as_array().unwrap();
    assert_eq!(workers.len(), 6);
    for worker in workers {
        let parts = worker.as_object().unwrap().values();
        let sum: f64 = parts.map(|it| it.as_f64().unwrap()).sum();
        assert!((sum / report["seconds"].as_f64().unwrap() - 1.0).abs() < 0.01);
    }
}

#[test]
fn what_cannot_run_is_refused_by_name() {
    for (words, cause) in [
        ("bfs grid:size=8 --from 0,0 --engine bag-bfs", "`bag-bfs`"),
        ("simulate grid:size=8", "`simulate` does not run"),
        ("compare --time 1s", "`--repetitions`"),
        ("list --cores 129", "1 to 128"),
        ("list --machine desktop", "laptop, server, reference"),
        ("list --machine missing.toml", "missing.toml: "),
        ("calibrate --binary missing", "cargo build --release"),
    ] {
        let output = run(words);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{words}");
        assert!(errors.contains(cause), "{words}: {errors}");
    }
}
