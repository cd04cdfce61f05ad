use serde_json::json;

use crate::{GRID, Sandbox, column, numbers};

fn with_scenario(rows: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    let rows = String::from_iter(
        rows.iter()
            .map(|row| format!("0 maps/town.map 4 2 {row}\n")),
    );
    sandbox.write("town.map.scen", &format!("version 1.0\n{rows}"));
    sandbox
}

#[test]
fn a_scenario_finds_its_map_and_keeps_its_order() {
    let sandbox = with_scenario(&["0 1 3 1 3.00", "0 0 1 1 1.41", "3 0 3 0 0.00"]);
    let json = sandbox.json("batch town.map.scen", 0);
    let results = &json["results"];
    assert_eq!(
        column(results, "status"),
        json!(["solved", "solved", "solved"])
    );
    assert_eq!(
        (&results[0]["cost"], &results[2]["cost"]),
        (&json!(3), &json!(0))
    );
    assert_eq!(json["wrong"], 0);
    let each: f64 = numbers(&column(results, "search_seconds")).iter().sum();
    assert!((json["search_seconds"].as_f64().unwrap() - each).abs() < 1e-9);

    let last = sandbox.json("batch town.map --queries town.map.scen --last 2", 0);
    assert_eq!(column(&last["results"], "line"), json!([3, 4]));
}

#[test]
fn a_wrong_length_is_counted_and_named_by_its_line() {
    let sandbox = with_scenario(&["0 1 3 1 3.00", "0 1 3 1 2.50", "0 1 3 1 3.50"]);
    let ran = sandbox.run("batch town.map.scen --json");
    assert_eq!(ran.json(1)["wrong"], 2);
    assert!(ran.stderr.contains("town.map.scen, line 3") && !ran.stderr.contains("line 2"));
    // The published lengths are for the map without weights.
    assert_eq!(
        sandbox.json("batch town.map.scen --random-weights 9 --verify", 0)["wrong"],
        0
    );
}

#[test]
fn a_row_on_a_wall_is_reported_and_the_others_are_answered() {
    let ran = with_scenario(&["2 0 0 0 2.00", "0 1 3 1 3.00"]).run("batch town.map.scen --json");
    assert_eq!(
        column(&ran.json(2)["results"], "status"),
        json!(["blocked", "solved"])
    );
    assert!(ran.stderr.contains("line 2"), "{ran:?}");
}

#[test]
fn graph_queries_find_their_answers_beside_them() {
    let sandbox = Sandbox::new();
    sandbox.write("roads.p2p", "p aux sp p2p 2\nq 1 3\nq 1 4\n");
    let json = sandbox.json("batch roads.gr --queries roads.p2p", 0);
    assert_eq!(column(&json["results"], "cost"), json!([7, null]));
    assert_eq!(json["results"][1]["status"], "unreachable");
    sandbox.write("roads.answers.tsv", "1\t3\t7\n1\t4\t5\n");
    assert_eq!(
        sandbox.json("batch roads.gr --queries roads.p2p", 1)["wrong"],
        1
    );
}

#[test]
fn queries_side_by_side_get_the_same_answers() {
    let sandbox = Sandbox::new();
    let batch = |flags| sandbox.json(&format!("batch {GRID} --random 60 --verify {flags}"), 0);
    let alone = batch("--engine astar");
    assert_eq!(
        (&alone["side_by_side"], &alone["results"][60]),
        (&json!(1), &json!(null))
    );
    let rivals = [
        ("--engine astar --threads 5", 5),
        ("--threads 3", 3),
        ("--engine hda --threads 3", 1),
    ];
    for (flags, side_by_side) in rivals {
        let json = batch(flags);
        assert_eq!(json["side_by_side"], side_by_side);
        assert_eq!(
            column(&json["results"], "cost"),
            column(&alone["results"], "cost")
        );
        assert!(json["wall_seconds"].as_f64() > Some(0.0));
    }
    assert_ne!(
        column(&batch("--seed 2")["results"], "from"),
        column(&alone["results"], "from")
    );
}

#[test]
fn a_limit_holds_for_each_query_by_itself() {
    let sandbox = Sandbox::new();
    sandbox.write("queries.txt", "4 3\n1 1\n");
    let json = sandbox.json("batch roads.gr --queries queries.txt --max-expansions 2", 3);
    assert_eq!(
        column(&json["results"], "status"),
        json!(["limit", "solved"])
    );
    assert_eq!(json["wrong"], 0);
}

#[test]
fn a_generated_grid_has_the_long_queries() {
    let json = Sandbox::new().json("batch grid:size=100", 0);
    assert_eq!(
        numbers(&column(&json["results"], "cost")),
        [180., 180., 90., 90., 100., 100., 90., 100.]
    );
}
