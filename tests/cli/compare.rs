use serde_json::{Value, json};
use starloom::Engine;
use starloom::comm::Comm;
use starloom::lab::{Config, InputSpec, Results, RowStatus, RunEvent, Runner};
use starloom::termination::Termination;

use crate::soak::HASTY;
use crate::{GRID, Sandbox, column, numbers};

fn requested(json: &Value) -> Vec<String> {
    let results = Results::from_json(&json.to_string()).unwrap();
    results
        .rows
        .iter()
        .map(|row| row.requested.to_string())
        .collect()
}

#[test]
fn with_no_lists_every_back_end_races_every_scheme() {
    let json = Sandbox::new().json("compare grid:size=24,weights=9 --repetitions 1", 0);
    let rows = json["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 1 + Comm::ALL.len() * Termination::ALL.len());
    assert!(
        rows.iter()
            .all(|row| row["status"] == "verified" && row["cost"] == rows[0]["cost"])
    );
    assert!(json["machine"]["cores"].as_u64() >= Some(1));
}

#[test]
fn each_engine_crosses_the_values_that_it_takes() {
    let flags = "--engine astar,spa,hda,hda --threads 2,3 --comm mutex,epoch --repetitions 3";
    let json = Sandbox::new().json(&format!("compare {GRID} {flags}"), 0);
    let expected = [
        "astar",
        "spa threads=2",
        "spa threads=3",
        "hda threads=2 comm=mutex",
        "hda threads=2 comm=epoch",
        "hda threads=3 comm=mutex",
        "hda threads=3 comm=epoch",
    ];
    assert_eq!(requested(&json), expected);
    let (astar, hda) = (&json["rows"][0], &json["rows"][6]);
    let number = |row: &Value, field: &str| row[field].as_f64().unwrap();
    let mut samples = numbers(&hda["samples"]);
    samples.sort_by(f64::total_cmp);
    assert_eq!(
        (samples.len(), samples[1]),
        (3, number(hda, "median_seconds"))
    );
    assert_eq!(
        number(hda, "speed_up"),
        number(astar, "median_seconds") / samples[1]
    );
    assert_eq!(
        number(hda, "search_overhead"),
        number(hda, "expanded") / number(astar, "expanded") - 1.0
    );
    assert_eq!(hda["configuration"]["comm"], "epoch");
    assert!(hda["configuration"]["termination"].is_string());
}

#[test]
fn the_table_is_ranked_and_the_warnings_are_apart() {
    let many = starloom::lab::Machine::this().cores + 1;
    let ran = Sandbox::new().run(&format!(
        "compare {GRID} --engine hda --threads {many} --repetitions 2 --all"
    ));
    assert_eq!(ran.status, 0);
    for word in [
        "median",
        "spread",
        "speed-up",
        "overhead",
        "baseline",
        "more-threads-than-cores",
        "\n1 ",
        "\n2 ",
    ] {
        assert!(ran.stdout.contains(word), "{word}: {}", ran.stdout);
    }
    assert!(
        ran.stderr.contains("outnumber") && ran.stderr.contains("noise"),
        "{}",
        ran.stderr
    );
    assert!(!ran.stdout.contains("warning"));
}

#[test]
fn traversals_and_reading_race_against_their_own_baselines() {
    let json = Sandbox::new().json(
        "compare roads.gr --from 4 --engine bag-bfs,pruning-dfs,read --threads 2 --repetitions 5",
        0,
    );
    let expected = [
        "bfs",
        "dfs",
        "read threads=1",
        "bag-bfs threads=2",
        "pruning-dfs threads=2",
        "read threads=2",
    ];
    assert_eq!(requested(&json), expected);
    assert_eq!(column(&json["rows"], "expanded"), json!([4, 4, 0, 4, 4, 0]));
    assert_eq!(numbers(&column(&json["rows"], "speed_up"))[..3], [1.0; 3]);
}

#[test]
fn a_configuration_that_blows_up_is_cut_off_and_the_others_go_on() {
    let flags = "--engine dijkstra --max-expansions 500";
    let json = Sandbox::new().json(
        &format!("compare grid:size=64 --from 0,0 --to 63,63 {flags}"),
        3,
    );
    assert_eq!(
        column(&json["rows"], "status"),
        json!(["verified", "limit"])
    );
    assert_eq!(column(&json["rows"], "limit"), json!([null, "expansions"]));
    assert_eq!(json["rows"][1]["samples"], json!([]));
}

#[test]
fn a_wrong_row_gives_status_1_and_an_unfit_one_2() {
    let sandbox = Sandbox::new();
    sandbox.write("queries.txt", "1 3 8\n");
    let wrong = sandbox.json("compare roads.gr --queries queries.txt --engine astar", 1);
    assert_eq!(wrong["rows"][0]["status"], "wrong");
    let unfit = sandbox.json(
        "compare roads.gr --engine astar --heuristic zero,haversine",
        2,
    );
    assert_eq!(
        column(&unfit["rows"], "status"),
        json!(["verified", "failed"])
    );
}

#[test]
fn an_inexact_row_is_labelled_and_has_the_least_cost_beside_its_own() {
    let json = Sandbox::new().json(
        &format!("compare {GRID} --engine astar --weight 9 --repetitions 1"),
        0,
    );
    let (exact, weighted) = (&json["rows"][0], &json["rows"][1]);
    assert_eq!(
        (&exact["labels"], &weighted["labels"]),
        (&json!([]), &json!(["inexact"]))
    );
    assert_eq!(weighted["least_cost"], exact["cost"]);
    assert!(weighted["cost"].as_f64() > exact["cost"].as_f64());
}

#[test]
fn the_runner_interleaves_and_catches_a_faulty_scheme() {
    let workload = InputSpec::new(GRID).load(1).unwrap();
    let faulty = Config::new(Engine::Hda).threads(4).termination(HASTY);
    let configs = [Config::new(Engine::Astar), Config::new(Engine::Nba), faulty];
    let (mut order, mut rounds) = (Vec::new(), 0);
    let runner = Runner {
        repetitions: 19,
        ..Runner::default()
    };
    let mut watch = |event: RunEvent<'_>| match event {
        RunEvent::Starting { config, .. } => order.push(config.engine.to_string()),
        RunEvent::Round(_) => rounds += 1,
    };
    let rows = runner.run(&workload, &configs, &mut watch).unwrap();
    let statuses = Vec::from_iter(rows.iter().map(|row| row.status));
    assert_eq!(
        statuses,
        [RowStatus::Verified, RowStatus::Verified, RowStatus::Wrong]
    );
    order.retain(|engine| engine != "hda");
    assert!(order.chunks(2).all(|round| round[0] != round[1]));
    assert!(order.chunks(2).any(|round| round != &order[..2]));
    assert_eq!((order.len(), rounds), (40, 20));
}

#[test]
fn results_of_the_first_release_still_open() {
    let stored = r#"{"schema":1,"version":"0.1.0","machine":{"cores":2},"seed":1,"rows":[{
        "workload":"w","queries":8,"requested":{"engine":"hda"},"status":"verified",
        "configuration":{"engine":"hda","threads":2,"comm":"spsc","heuristic_cost":0.001},
        "labels":["stand-in"],"samples":[0.5],"median_seconds":0.5,"expanded":9,"cost":4.0,
        "workers":[{"expanded":9}],"phases":[["dealing",0.1]],"profile":{"latency_ns":{"p99":7}}}]}"#;
    let row = &Results::from_json(stored).unwrap().rows[0];
    assert_eq!(
        row.configuration.to_string(),
        "hda threads=2 comm=spsc heuristic-cost=1.00 ms"
    );
    assert_eq!(
        (row.counts.expanded, row.profile.unwrap().latency_ns.p99),
        (9, 7)
    );
    assert!(Results::from_json("{}").is_err());
}

#[test]
fn the_reports_hold_what_was_printed() {
    let sandbox = Sandbox::new();
    let printed = sandbox.json(
        "compare roads.gr --engine nba --repetitions 5 --out report",
        0,
    );
    let stored: Value = serde_json::from_str(&sandbox.read("report/compare.json")).unwrap();
    assert_eq!(stored["rows"], printed["rows"]);
    for form in ["md", "csv", "html"] {
        assert!(
            sandbox
                .read(&format!("report/compare.{form}"))
                .contains("nba")
        );
    }
    sandbox.refuses(
        "compare missing.gr --out roads.gr/report",
        "roads.gr/report",
    );
}

#[test]
fn a_plan_and_a_matrix_do_not_mix() {
    let sandbox = Sandbox::new();
    for flags in [
        "roads.gr",
        "--threads 2",
        "--random 3",
        "--undirected",
        "--engine hda",
    ] {
        sandbox.refuses(
            &format!("compare --plan mine.toml {flags}"),
            "cannot be used with",
        );
    }
    sandbox.refuses("compare roads.gr --quick", "--plan");
    sandbox.refuses(
        "compare --plan missing.toml --seed 2 --timeout 1",
        "missing.toml",
    );
}

#[test]
fn alone_it_answers_its_questions_on_one_screen() {
    let sandbox = Sandbox::new();
    let ran = sandbox.run("compare --repetitions 1 --no-warm-up --out report");
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    assert!(ran.stdout.lines().count() <= 30, "{}", ran.stdout);
    assert!(ran.stdout.lines().all(|line| line.chars().count() <= 100));
    let json: Value = serde_json::from_str(&sandbox.read("report/compare.json")).unwrap();
    let seams = json!(["comm", "comm", "termination", "incumbent", "engine"]);
    assert_eq!(column(&json["findings"], "seam"), seams);
    let page = sandbox.read("report/compare.html");
    for finding in Results::from_json(&json.to_string()).unwrap().findings {
        // One round can put nothing in order.
        assert_eq!(finding.tiers.len(), 1);
        let question = finding.question.trim_end_matches('?');
        assert!(ran.stdout.contains(question) && page.contains(question));
        for choice in finding.choices {
            assert_eq!(
                json["rows"][choice.rows[0]]["requested"][&finding.seam],
                choice.name
            );
        }
    }
    assert!(page.contains("Where the order changes with the batch size"));
}

#[test]
fn it_says_when_a_varied_seam_had_nothing_to_do() {
    let run = |flags| {
        let command = format!("compare {GRID} --comm spsc,mutex --repetitions 1 {flags}");
        Sandbox::new().run(&command).stdout
    };
    assert!(run("--threads 1").contains("`comm` was hardly exercised: 0 batches"));
    assert!(!run("--threads 2 --partition zobrist --batch-size 1").contains("hardly"));
}

#[test]
fn time_and_repetitions_each_set_the_rounds() {
    let sandbox = Sandbox::new();
    let rounds = |flags| {
        let json = sandbox.json(&format!("compare roads.gr --engine nba {flags}"), 0);
        assert_eq!(json["controls"][0]["row"], 1);
        numbers(&json["rows"][1]["samples"]).len()
    };
    assert_eq!([rounds("--time 0"), rounds("--repetitions 20")], [1, 20]);
    assert!(rounds("--time 1h") >= 16);
    sandbox.refuses("compare --time 1 --repetitions 3", "cannot be used with");
}

#[test]
fn against_finds_a_row_that_was_far_faster() {
    let sandbox = Sandbox::new();
    let command = format!("compare {GRID} --engine nba --repetitions 9");
    let mut old = sandbox.json(&command, 0);
    old["rows"][1]["samples"] = json!(vec![1e-9; 9]);
    sandbox.write("old.json", &old.to_string());
    let ran = sandbox.run(&format!("{command} --against old.json"));
    assert!(ran.stdout.contains("1 of 1 rows changed"), "{}", ran.stdout);
    assert!(ran.stdout.contains("slower, "), "{}", ran.stdout);
    let other = sandbox.run("compare roads.gr --engine astar --against old.json");
    assert!(other.stdout.contains("share no row"), "{}", other.stdout);
    sandbox.refuses("compare --against roads.gr", "no results of starloom");
    sandbox.refuses("compare --against absent.json", "absent.json");
}
