use serde_json::{Value, json};

use crate::{Sandbox, column, numbers};

const LONG: &str = "solve grid:size=200,weights=9 --from 0,0 --to 199,199";

#[test]
fn the_json_has_the_fields_of_the_contract() {
    let ran = Sandbox::new().run("solve roads.gr --from 1 --to 3 --json");
    let json = ran.json(0);
    assert_eq!(json["status"], "solved");
    assert_eq!(json["cost"], 7);
    assert_eq!(json["optimal"], true);
    assert_eq!(json["path"], json!([1, 2, 3]));
    assert_eq!(json["expanded"], 3);
    assert!(json["load_seconds"].as_f64() > Some(0.0));
    assert!(json["search_seconds"].as_f64() > Some(0.0));
    assert_eq!(json["configuration"]["threads"], 1);
    assert_ne!(json["configuration"]["engine"], "auto");
    assert_eq!(ran.stderr, "");
}

#[test]
fn nodes_are_named_as_the_input_names_them() {
    let sandbox = Sandbox::new();
    let cells = sandbox.json("solve town.map --from 3,0 --to 0,0", 0);
    assert_eq!(
        cells["path"],
        json!([[3, 0], [3, 1], [2, 1], [1, 1], [0, 0]])
    );
    assert!((cells["cost"].as_f64().unwrap() - 3.0 - 2_f64.sqrt()).abs() < 1e-9);

    sandbox.write("sparse.wel", "4000000000 70 0.25\n70 9 0.5\n");
    let ids = sandbox.json("solve sparse.wel --from 9 --to 4000000000 --undirected", 0);
    assert_eq!(ids["path"], json!([9, 70, 4_000_000_000_u64]));
    assert_eq!(ids["cost"], 0.75);

    let boards = sandbox.json("solve tiles:1,0,2,3,4,5,6,7,8 --verify", 0);
    assert_eq!(boards["path"][1], json!([0, 1, 2, 3, 4, 5, 6, 7, 8]));
}

#[test]
fn a_proven_unreachable_is_an_answer() {
    for query in ["roads.gr --from 1 --to 4", "tiles:0,2,1,3,4,5,6,7,8"] {
        let json = Sandbox::new().json(&format!("solve {query} --verify"), 0);
        assert_eq!(json["status"], "unreachable");
        assert_eq!((&json["cost"], &json["path"]), (&Value::Null, &json!([])));
    }
}

#[test]
fn a_great_cost_stays_exact() {
    let sandbox = Sandbox::new();
    sandbox.write("far.gr", "p sp 3 2\na 1 2 9007199254740992\na 2 3 1\n");
    assert_eq!(
        sandbox.json("solve far.gr --from 1 --to 3", 0)["cost"],
        9_007_199_254_740_993_u64
    );
}

#[test]
fn the_text_gives_cost_and_path() {
    let sandbox = Sandbox::new();
    let text = sandbox.run("solve roads.gr --from 1 --to 3").stdout;
    assert!(
        text.contains("7 (optimal)") && text.contains("1 2 3"),
        "{text}"
    );
    let line = "solve grid:width=40,height=1 --from 0,0 --to 39,0";
    assert!(!sandbox.run(line).stdout.contains(" 20,0 "));
    assert!(
        sandbox
            .run(&format!("{line} --full-path"))
            .stdout
            .contains(" 20,0 ")
    );
}

#[test]
fn each_limit_gives_status_3_and_a_lower_bound() {
    let sandbox = Sandbox::new();
    let least = sandbox.json(LONG, 0)["cost"].as_f64().unwrap();
    let limits = [
        ("timeout 0", "time"),
        ("max-expansions 500", "expansions"),
        ("max-memory 1K", "memory"),
    ];
    for (flag, limit) in limits {
        for engine in ["astar", "hda --threads 3"] {
            let json = sandbox.json(&format!("{LONG} --engine {engine} --{flag}"), 3);
            assert_eq!(
                (&json["status"], &json["limit"]),
                (&json!("limit"), &json!(limit))
            );
            assert_eq!(json["optimal"], false);
            assert!(json["lower_bound"].as_f64().unwrap() <= least);
        }
    }
}

#[test]
fn every_option_reaches_the_engine() {
    let options = [
        "engine hda threads 3 comm epoch termination barrier incumbent cas partition modulo \
         open heap batch-size 7 heuristic euclidean window off weight 1.5 seed 9",
        "engine seeded dealing greedy seed-size 5 stop first-goal priority squared",
        "engine ga threads 2 queues 6",
        "engine dpa-blackboard give-threshold 1.5 take-threshold 2.5",
        "engine astar heuristic expensive heuristic-cost 0.001 heuristic-effort compute",
    ];
    for options in options {
        let words = Vec::from_iter(options.split_whitespace());
        let flags = String::from_iter(
            words
                .chunks(2)
                .map(|pair| format!(" --{} {}", pair[0], pair[1])),
        );
        let json = Sandbox::new().json(
            &format!("solve town.map --from 0,0 --to 3,0 --verify{flags}"),
            0,
        );
        for pair in words.chunks(2) {
            let resolved = json["configuration"][pair[0].replace('-', "_")].to_string();
            assert_eq!(resolved.trim_matches('"'), pair[1]);
        }
    }
}

#[test]
fn hda_reports_exactly_the_workers_asked_for() {
    for threads in [1, 16] {
        let json = Sandbox::new().json(&format!("{LONG} --engine hda --threads {threads}"), 0);
        let expanded = numbers(&column(&json["workers"], "expanded"));
        assert_eq!(expanded.len(), threads);
        assert_eq!(Some(expanded.iter().sum()), json["expanded"].as_f64());
        assert_eq!(json["messages"] != 0, threads > 1);
        assert!(json["load_balance"].as_f64() >= Some(1.0));
    }
}

#[test]
fn an_inexact_search_says_so() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("solve town.map --from 0,0 --to 3,0 --heuristic manhattan --json");
    assert_eq!(ran.json(0)["optimal"], false);
    assert!(ran.stderr.contains("not admissible"), "{ran:?}");
    let weighted = sandbox.json(&format!("{LONG} --weight 2 --verify"), 0);
    assert_eq!(
        (&weighted["optimal"], &weighted["bound"]),
        (&json!(false), &json!(2.0))
    );
}

#[test]
fn random_weights_follow_the_seed() {
    let cost = |seed| {
        let words =
            format!("solve town.map --from 0,0 --to 3,0 --random-weights 999 --seed {seed}");
        Sandbox::new().json(&words, 0)["cost"].clone()
    };
    assert_eq!(cost(5), cost(5));
    assert_ne!(cost(5), cost(6));
}

#[test]
fn a_profile_and_a_trace_cover_every_worker() {
    let sandbox = Sandbox::new();
    let json = sandbox.json(
        &format!("{LONG} --engine hda --threads 3 --profile --trace t.json"),
        0,
    );
    let latency = &json["profile"]["latency_ns"];
    let points = ["p50", "p99", "max"].map(|point| latency[point].as_u64().unwrap());
    assert!(points[0] > 0 && points.is_sorted(), "{latency}");

    let trace: Value = serde_json::from_str(&sandbox.read("t.json")).unwrap();
    let events = trace["traceEvents"].as_array().unwrap();
    for worker in 1..=3 {
        let is_work = |event: &Value| event["tid"] == worker && event["name"] == "working";
        assert!(
            events
                .iter()
                .any(|event| is_work(event) && event["dur"].is_number())
        );
    }
    assert_eq!(sandbox.json(LONG, 0)["profile"], Value::Null);
}

#[test]
fn a_picture_is_coloured_as_asked_and_needs_something_to_draw() {
    let sandbox = Sandbox::new();
    let picture = |flags| {
        sandbox.json(&format!("{LONG} --engine astar --picture p.png {flags}"), 0);
        std::fs::read(sandbox.path("p.png")).unwrap()
    };
    assert!(picture("").starts_with(b"\x89PNG"));
    assert!(picture("--colour worker") != picture("--colour time"));
    sandbox.refuses(
        "solve roads.gr --from 1 --to 3 --picture q.png",
        "coordinates",
    );
    sandbox.refuses(
        "solve missing.gr --from 1 --to 3 --picture no/q.png",
        "cannot write",
    );
    assert!(!sandbox.path("q.png").exists());
}
