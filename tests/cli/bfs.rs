use serde_json::json;

use crate::{Sandbox, column};

#[test]
fn every_traversal_reaches_the_same_and_only_bfs_has_levels() {
    let sandbox = Sandbox::new();
    let listed = &sandbox.json("list", 0)["traversals"];
    assert!(
        column(listed, "name")
            .as_array()
            .unwrap()
            .contains(&json!("dfs"))
    );
    for engine in listed.as_array().unwrap() {
        let name = engine["name"].as_str().unwrap();
        let json = sandbox.json(&format!("bfs roads.gr --from 1 --engine {name}"), 0);
        assert_eq!(json["reached"], 3);
        assert!(json["search_seconds"].is_number());
        let levels = (engine["order"] == "breadth-first").then(|| json!([1, 2]));
        assert_eq!(json.get("level_sizes"), levels.as_ref());
    }
}

#[test]
fn parents_and_levels_go_to_a_file() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.run("bfs roads.gr --from 4 --out tree.tsv").status,
        0
    );
    assert_eq!(
        sandbox.read("tree.tsv"),
        "node\tparent\tlevel\n1\t4\t1\n2\t1\t2\n3\t1\t2\n4\t4\t0\n"
    );
}

#[test]
fn options_and_limits_reach_the_traversal() {
    let sandbox = Sandbox::new();
    let flags = "--engine partitioned-bfs --threads 3 --comm mpsc --termination condvar";
    let json = sandbox.json(&format!("bfs town.map --from 3,0 {flags}"), 0);
    assert_eq!(json["level_sizes"], json!([1, 1, 1, 1, 3]));
    assert_eq!(json["configuration"]["comm"], "mpsc");
    assert_eq!(
        sandbox.json("bfs grid:size=300 --from 0,0 --timeout 0", 3)["status"],
        "limit"
    );
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_tree_sent_to_standard_output_does_not_replace_the_result() {
    let printed = Sandbox::new()
        .run("bfs roads.gr --from 4 --out /dev/stdout")
        .stdout;
    assert!(
        printed.starts_with("reached") && printed.ends_with("4\t4\t0\n"),
        "{printed}"
    );
}
