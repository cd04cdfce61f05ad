//! `starloom simulate`. The binary verifies every answer against its reference search.

#![cfg(feature = "cli")]

use std::process::{Command, Output};

use serde_json::Value;

const GRID: &str = "grid:size=96,walls=0.1,weights=50 --last 1";
const COSTS: &str = "--expansion-cost 100ns --message-cost 10ns --latency 500ns";

fn run(words: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_starloom"));
    command
        .arg("simulate")
        .args(words.split_whitespace())
        .output()
        .unwrap()
}

fn json(words: &str, status: i32) -> Value {
    let output = run(&format!("{words} --json"));
    assert_eq!(
        output.status.code(),
        Some(status),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

/// The baseline comes first.
fn rows(words: &str) -> Vec<Value> {
    json(words, 0)["rows"].as_array().unwrap().clone()
}

fn number(row: &Value, field: &str) -> f64 {
    row[field].as_f64().unwrap()
}

#[test]
fn every_count_finds_the_least_cost() {
    for input in [
        GRID,
        "road:nodes=3000 --random 2",
        "tiles:8,7,6,0,4,1,2,5,3",
    ] {
        let rows = rows(&format!(
            "{input} {COSTS} --workers 1,...,1024 --batch-size 8"
        ));
        assert_eq!(rows.len(), 1 + 11 * 2);
        for row in &rows {
            assert_eq!(
                (&row["status"], &row["cost"]),
                (&"verified".into(), &rows[0]["cost"])
            );
            assert_eq!(row["labels"][0], "simulated");
            let workers = row["workers"].as_array().unwrap();
            assert_eq!(row["configuration"]["threads"], workers.len());
            let received = workers
                .iter()
                .map(|worker| number(worker, "messages_received"));
            assert_eq!(received.sum::<f64>(), number(row, "messages"));
        }
    }
}

#[test]
fn every_partition_and_window_is_exact() {
    let all = "modulo,range,multiplicative,zobrist,abstract-zobrist";
    let flags = format!("--workers 3,40 --partition {all} --batch-size 1,64 --window off,adaptive");
    let rows = rows(&format!("{GRID} {COSTS} {flags}"));
    assert_eq!(rows.len(), 1 + 2 * 5 * 2 * 2);
    assert!(rows.iter().all(|row| row["cost"] == rows[0]["cost"]));
}

#[test]
fn a_seed_decides_the_run() {
    let outcomes = |seed| {
        let rows = rows(&format!("{GRID} {COSTS} --workers 5,64 --seed {seed}"));
        // The first row is a real run of `astar`, whose chunks follow the clock.
        let simulated = rows[1..].iter();
        Vec::from_iter(simulated.map(|row| (row["samples"].clone(), row["workers"].clone())))
    };
    assert_eq!(outcomes(7), outcomes(7));
    assert_ne!(outcomes(7), outcomes(8));
}

#[test]
fn the_figures_follow_from_the_costs() {
    let on = |workers, costs| {
        let choice = format!("--workers {workers} --partition zobrist --batch-size 4");
        rows(&format!("{GRID} {choice} --expansion-cost 1us {costs}")).remove(1)
    };
    let free = "--message-cost 0 --latency 0";
    let (one, four) = (on(1, free), on(4, free));
    assert!((number(&one, "speed_up") - 1.0).abs() < 0.02);
    assert_eq!(
        (number(&one, "sent_away"), number(&one, "search_overhead")),
        (0.0, 0.0)
    );
    assert!((2.0..4.1).contains(&number(&four, "speed_up")), "{four}");
    for dearer in [
        "--message-cost 1us --latency 0",
        "--message-cost 0 --latency 100us",
        "--message-cost 0 --latency 0 --batch-cost 5us",
        "--message-cost 0 --latency 0 --routing-cost 1us",
    ] {
        let slower = number(&on(4, dearer), "speed_up");
        assert!(
            slower < 0.7 * number(&four, "speed_up"),
            "{dearer}: {slower}"
        );
    }
}

#[test]
fn zobrist_hashing_sends_all_but_one_share_away() {
    let puzzle = "tiles:14,1,9,6,4,8,12,5,7,2,3,0,10,11,13,15";
    let rows = rows(&format!("{puzzle} {COSTS} --workers 8 --batch-size 16"));
    let [plain, coarse] = [1, 2].map(|row| number(&rows[row], "sent_away"));
    assert!(
        (plain - 7.0 / 8.0).abs() < 0.08 && coarse < plain / 2.0,
        "{plain} {coarse}"
    );
}

#[test]
fn a_goal_is_heard_of_only_after_the_latency() {
    // Worker 0 finds the goal a few steps after it sends worker 1 down a dearer chain. Worker 1
    // would expand none of that if it heard at once, and all of it if it never did.
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("chain.gr");
    let chain = String::from_iter((1001..2000).map(|tail| format!("a {tail} {} 0\n", tail + 1)));
    let arcs = format!("a 1 1001 9\na 1 3 0\na 3 4 0\na 4 2 5\n{chain}");
    std::fs::write(&file, format!("p sp 2000 1003\n{arcs}")).unwrap();
    let query = format!("{} --from 1 --to 2", file.display());
    let choice = "--workers 2 --partition range --batch-size 1 --window off";
    let costs = "--expansion-cost 1us --message-cost 0 --latency 100us";
    let row = rows(&format!("{query} {choice} {costs}")).remove(1);
    assert!(
        (1.0..20.0).contains(&number(&row["workers"][1], "expanded")),
        "{row}"
    );
}

#[test]
fn measured_costs_repeat_the_run_and_reports_say_simulated() {
    let folder = tempfile::tempdir().unwrap();
    let choice = format!("{GRID} --workers 1,16 --batch-size 16 --partition zobrist");
    let measured = json(&format!("{choice} --out {}", folder.path().display()), 0);
    assert_eq!(
        measured["checks"][0]["measured"]["configuration"]["threads"],
        1
    );
    let cost = |name| number(&measured["costs"], &format!("{name}_seconds"));
    let flags = ["expansion", "routing", "message", "batch"]
        .map(|name| format!("--{name}-cost {}", cost(name)));
    let given = rows(&format!(
        "{choice} {} --latency {}",
        flags.join(" "),
        cost("latency")
    ));
    assert_eq!(given[2]["samples"], measured["rows"][2]["samples"]);
    for form in ["md", "csv", "json", "html"] {
        let report = std::fs::read_to_string(folder.path().join(format!("simulate.{form}")));
        assert!(report.unwrap().contains("simulated"), "{form}");
    }
    let text = String::from_utf8(run(&choice).stdout).unwrap();
    assert!(
        text.contains("simulated speed-up") && text.contains("measured"),
        "{text}"
    );
}

#[test]
fn a_limit_cuts_off_a_row() {
    let expanded = number(&rows(&format!("{GRID} {COSTS} --workers 1"))[0], "expanded");
    let flags = format!("--workers 256 --window off --max-expansions {expanded}");
    let cut = json(&format!("{GRID} {COSTS} {flags}"), 3);
    assert_eq!(cut["rows"][1]["limit"], "expansions");
    assert_eq!(number(&cut["rows"][1], "expanded"), expanded);
    let none = json(&format!("{GRID} --max-expansions 5"), 3);
    assert_eq!(none["rows"].as_array().unwrap().len(), 1);
}

#[test]
fn bad_usage_gets_its_cause() {
    for (flags, cause) in [
        ("--workers 0", "1 to 1024"),
        ("--workers 2,2048", "1 to 1024"),
        ("--workers 2,...", "needs a count"),
        ("--batch-size 0", "batch-size"),
        ("--expansion-cost 0", "at least 1 ns"),
        ("--latency 2s", "at most 1 s"),
        ("--heuristic landmarks", "for graphs"),
    ] {
        let output = run(&format!("{GRID} {flags}"));
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && stderr.contains(cause),
            "{flags}: {stderr}"
        );
    }
}
