//! The built-in plans, and the commands that run plans.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use starloom::lab::reproduce::{Paper, Plan, PlanOptions, PlanRun};

use crate::common::data_folder;
use crate::{each, experiment, run};

fn starloom(folder: &Path, line: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_starloom"));
    command
        .current_dir(folder)
        .args(line.split(' '))
        .output()
        .unwrap()
}

#[test]
fn every_plan_is_valid_at_full_size_with_no_data() {
    let plans = Paper::ALL
        .iter()
        .map(|paper| paper.plan().unwrap())
        .collect();
    let report = PlanRun::new("all", plans, &PlanOptions::default())
        .unwrap()
        .report();
    let ids = each(&report.json["plans"][0]["experiments"], "id");
    assert!((1..=13).all(|table| ids[table - 1] == &format!("table-{table}")));
}

#[test]
fn every_experiment_runs_and_every_answer_is_right() {
    let terms = PlanOptions {
        quick: true,
        repetitions: Some(1),
        ..PlanOptions::default()
    };
    for paper in Paper::ALL {
        // A shorter sleep than the survey's, which changes no answer.
        let brief = "heuristic = \"expensive\", heuristic-cost = \"1us\" }";
        let text = paper.toml().replace("heuristic = \"expensive\" }", brief);
        let report = run(Plan::parse(paper.name(), &text).unwrap(), &terms);
        for experiment in report.json["plans"][0]["experiments"].as_array().unwrap() {
            let doubts = each(&experiment["claims"], "doubt");
            let needs_linux = (experiment["id"] == "memory"
                || experiment["skipped"][0].is_string())
                && !cfg!(target_os = "linux");
            assert!(
                needs_linux || !doubts.contains(&&"not measured".into()),
                "{experiment}"
            );
        }
    }
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn dijkstra_expands_as_many_nodes_on_bay_as_was_published() {
    let mut terms = PlanOptions {
        quick: true,
        repetitions: Some(1),
        data: Some(data_folder()),
        ..PlanOptions::default()
    };
    terms.only.push("expanded".to_owned());
    terms.limits.timeout = "120".parse().ok();
    let report = run(Paper::Ippolito.plan().unwrap(), &terms);
    let bay = &experiment(&report)["cells"][0];
    assert_eq!(bay["published"]["expanded"], 318_725.0);
    assert_eq!(bay["measured"]["expanded"]["value"], 318_725.0);
    assert_eq!(experiment(&report)["claims"][0]["verdict"], "holds");
}

#[test]
fn reproduce_writes_every_form_and_compare_runs_its_printed_plan() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let output = starloom(folder, "reproduce jaffer --only heat-maps --out out --json");
    assert!(output.status.success(), "{output:?}");
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(json["schema"] == 1 && json["machine"]["cores"].as_u64() > Some(0));
    for end in [
        ".md",
        ".csv",
        ".json",
        ".html",
        "-heat-maps-1.png",
        "-heat-maps-2.png",
    ] {
        assert!(
            folder.join(format!("out/jaffer-part{end}")).exists(),
            "{end}"
        );
    }

    let printed = starloom(folder, "reproduce jaffer --print-plan").stdout;
    fs::write(folder.join("mine.toml"), printed).unwrap();
    let output = starloom(folder, "compare --plan mine.toml --only heat-maps");
    assert!(output.status.success(), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stdout).contains("### Figures 8 and 9"));
}

#[test]
fn bad_usage_exits_with_2_and_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("file"), "").unwrap();
    for (line, cause) in [
        ("reproduce nobody", "fazio"),
        (
            "reproduce all --data nowhere",
            "cannot read the folder nowhere",
        ),
        ("reproduce all --out file", "cannot write file"),
        (
            "reproduce licata --only table-1",
            "there is no experiment `table-1`",
        ),
        ("reproduce all --print-plan", "one paper"),
        ("compare --plan nothing.toml", "nothing.toml"),
        ("compare --plan file --threads 2", "--threads"),
    ] {
        let output = starloom(folder.path(), line);
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert!(
            String::from_utf8_lossy(&output.stderr).contains(cause),
            "{output:?}"
        );
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
