//! What the commands make of names, columns, goals and several maps, and `distances`.

use serde_json::json;

use crate::*;

fn with_towns() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "towns.csv",
        "from,to,km,toll\nPier,Old Town,4,-1\nOld Town,Mill,5,2\nFen,Pier,1,0\n",
    );
    sandbox
}

#[test]
fn names_stay_text_in_every_command() {
    let sandbox = with_towns();
    let towns = "towns.csv --columns from,to,km";
    let solved = sandbox.json(&format!("solve {towns} --from Pier --to Mill --verify"), 0);
    assert_eq!(
        (&solved["path"], &solved["cost"]),
        (&json!(["Pier", "Old Town", "Mill"]), &json!(9))
    );
    let text = sandbox
        .run(&format!("solve {towns} --from Pier --to Mill"))
        .stdout;
    assert!(
        text.contains("edge-list, 4 named nodes, 3 arcs, directed, weights from `km`"),
        "{text}"
    );
    assert!(text.contains("Pier \"Old Town\" Mill"), "{text}");
    sandbox.refuses(
        &format!("solve {towns} --from Pier --to Mil"),
        "nearest name is `Mill`",
    );

    sandbox.write("trips.csv", "from,to\nFen,Old Town\n");
    let batch = sandbox.json(&format!("batch {towns} --queries trips.csv"), 0);
    assert_eq!(column(&batch["results"], "to"), json!(["Old Town"]));
    // A traversal needs no choice of weight.
    let tree = sandbox.json("bfs towns.csv --from Pier --out tree.tsv", 0);
    assert_eq!(
        (&tree["from"], &tree["reached"]),
        (&json!("Pier"), &json!(3))
    );
    assert!(sandbox.read("tree.tsv").contains("Mill\tOld Town\t2"));

    sandbox.write("negative.csv", "u,v\n-1,-2\n");
    assert_eq!(
        sandbox.json("solve negative.csv --from -1 --to -2", 0)["path"],
        json!(["-1", "-2"])
    );
}

#[test]
fn distances_lists_what_can_be_reached() {
    let sandbox = with_towns();
    let roads = sandbox.json("distances roads.gr --from 1 --out costs.tsv", 0);
    assert_eq!(
        (&roads["reached"], &roads["distances"]),
        (&json!(3), &json!([[1, 0], [2, 3], [3, 7]]))
    );
    assert_eq!(sandbox.read("costs.tsv"), "node\tcost\n1\t0\n2\t3\n3\t7\n");
    let towns = sandbox.json("distances towns.csv --columns 1,2,3 --from Pier", 0);
    assert_eq!(
        towns["distances"],
        json!([["Mill", 9], ["Old Town", 4], ["Pier", 0]])
    );
    let map = sandbox.json("distances town.map --from 0,0 --moves 4", 0);
    assert_eq!(
        (&map["reached"], &map["distances"][2]),
        (&json!(7), &json!([[3, 0], 5]))
    );

    sandbox.write("huge.wel", "1 2 0.25\n2 3 0.125\n3 4 1e18\n");
    let huge = sandbox.json("distances huge.wel --from 1", 0);
    assert_eq!(
        huge["distances"],
        json!([[1, 0], [2, 0.25], [3, 0.375], [4, 10u64.pow(18)]])
    );
    assert_eq!(
        sandbox.json("solve huge.wel --from 1 --to 4 --verify", 0)["optimal"],
        false
    );

    sandbox.write("a.ss", "p aux sp ss 2\ns 4\ns 3\n");
    let sources = sandbox.json("distances roads.gr --queries a.ss", 0);
    assert_eq!(column(&sources["results"], "reached"), json!([4, 1]));
    sandbox.refuses("batch roads.gr --queries a.ss", "starloom distances");
}

#[test]
fn an_unreachable_goal_points_to_the_option_that_helps() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .run("solve roads.gr --from 1 --to 4")
            .stderr
            .contains("`--undirected`")
    );
    sandbox.write("apart.el", "1 2\n3 4\n");
    assert_eq!(sandbox.run("solve apart.el --from 1 --to 4").stderr, "");

    let (board, goal) = (
        "1,2,3,4,5,6,7,8,9,10,11,12,13,14,0,15",
        "1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,0",
    );
    let ran = sandbox.run(&format!("solve tiles:{board}"));
    assert!(ran.stderr.contains(&format!("`--to {goal}`")), "{ran:?}");
    assert!(ran.stdout.contains("goal          0,1,2,"), "{ran:?}");
    assert_eq!(
        sandbox.json(&format!("solve tiles:{board} --to {goal} --verify"), 0)["cost"],
        1
    );
    sandbox.refuses(
        &format!("solve tiles:{board} --to 0,1,2,3,4,5,6,7,8"),
        "as many tiles",
    );
}

#[test]
fn puzzles_of_each_size_agree_with_the_reference_search() {
    let sandbox = Sandbox::new();
    let large = "1,2,7,3,4,5,6,12,8,9,10,11,13,18,14,15,16,17,23,19,20,21,22,24,0";
    sandbox.write(
        "boards.txt",
        &format!("1 8 7 6 0 4 1 2 5 3\n2 {}\n", large.replace(',', " ")),
    );
    for engine in ["astar", "hda --threads 2"] {
        let batch = sandbox.json(
            &format!("batch boards.txt --format boards --verify --engine {engine}"),
            0,
        );
        assert_eq!(column(&batch["results"], "cost"), json!([31, 8]));
    }
    let swapped = large.replace("1,2,7", "2,1,7");
    assert_eq!(
        sandbox.json(&format!("solve tiles:{swapped} --verify"), 0)["status"],
        "unreachable"
    );
    let hardest = "solve tiles:8,6,7,2,5,4,3,0,1 --to 1,2,3,4,5,6,7,8,0 --verify";
    assert_eq!(sandbox.json(hardest, 0)["cost"], 31);
}

#[test]
fn each_row_of_a_scenario_runs_on_its_own_map() {
    let sandbox = Sandbox::new();
    sandbox.write("field.map", &MAP.replace('@', "."));
    let row = |map, length| format!("0 {map}.map 4 2 1 0 3 0 {length}\n");
    sandbox.write(
        "two.scen",
        &format!(
            "version 1\n{}{}{}",
            row("town", 4),
            row("field", 2),
            row("town", 4)
        ),
    );
    assert_eq!(
        column(&sandbox.json("batch two.scen", 0)["results"], "cost"),
        json!([4, 2, 4])
    );
    assert_eq!(
        column(
            &sandbox.json("batch field.map --queries two.scen", 0)["results"],
            "line"
        ),
        json!([3])
    );
    sandbox.refuses("compare two.scen", "several maps");
}

#[test]
fn a_plan_may_be_utf_16() {
    let sandbox = Sandbox::new();
    let plan = "\u{feff}version = 7\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes);
    fs::write(sandbox.path("plan.toml"), Vec::from_iter(plan)).unwrap();
    sandbox.refuses("compare --plan plan.toml", "not 7");
}

#[test]
fn a_plan_chooses_columns_and_names_nodes() {
    let sandbox = with_towns();
    let plan = |columns: &str| {
        let input = "source = 'towns.csv'\nfrom = 'Pier'\nto = 'Mill'\nleast-cost = 9";
        let experiment = "[[experiment]]\nid = 'a'\nmatrix.engine = 'astar'";
        let text = format!("version = 1\n[input.a]\n{input}\n{columns}\n{experiment}\n");
        sandbox.write("plan.toml", &text);
        sandbox.run("compare --plan plan.toml --repetitions 1")
    };
    assert_eq!(plan("columns = 'from,to,km'").status, 0);
    // Without weights the path costs 2, which the plan calls wrong.
    assert_eq!(plan("columns = '1,2'").status, 1);
    let unsure = plan("");
    assert!(
        unsure.status == 2 && unsure.stderr.contains("from,to,km"),
        "{unsure:?}"
    );
}

#[test]
#[cfg(unix)]
fn the_map_of_a_scenario_may_be_a_pipe() {
    let sandbox = Sandbox::new();
    sandbox.write("a.scen", "version 1\n0 maps/pipe.map 4 2 1 0 3 0 4\n");
    let pipe = sandbox.path("pipe.map");
    assert!(
        Command::new("mkfifo")
            .arg(&pipe)
            .status()
            .unwrap()
            .success()
    );
    for words in ["batch a.scen", "batch pipe.map --queries a.scen"] {
        let pipe = pipe.clone();
        let writer = std::thread::spawn(move || fs::write(pipe, MAP));
        assert_eq!(
            column(&sandbox.json(words, 0)["results"], "cost"),
            json!([4])
        );
        writer.join().unwrap().unwrap();
    }
}

#[test]
fn a_cell_on_a_graph_points_to_the_format_for_grids() {
    let sandbox = Sandbox::new();
    sandbox.write("costs.txt", "1 2 3\n4 5 6\n");
    let solve = "solve costs.txt --from 0,0 --to 2,1";
    sandbox.refuses(solve, "`--format cost-grid`");
    assert_eq!(
        sandbox.json(&format!("{solve} --format cost-grid"), 0)["cost"],
        11
    );
}
