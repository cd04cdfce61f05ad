use serde_json::json;

use crate::{Sandbox, column};

const SOLVE: &str = "solve roads.gr --from 1 --to 3";

#[test]
fn an_option_that_no_chosen_engine_takes_is_an_error() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        (
            "--engine astar --comm spsc",
            "`--comm spsc` is not taken by `astar`; it is for hda",
        ),
        ("--engine astar --threads 2", "--threads 2"),
        ("--engine pnba --threads 3", "--threads 3"),
        ("--engine dpa --comm shared-open", "it is for hda\n"),
        ("--engine dijkstra --heuristic octile", "--heuristic"),
        ("--heuristic-cost 1ms", "an expensive heuristic"),
        ("--termination credit", "`auto`"),
    ] {
        sandbox.refuses(&format!("{SOLVE} {flags}"), cause);
    }
    sandbox.refuses("batch roads.gr --engine nba --incumbent cas", "--incumbent");
    sandbox.refuses("bfs roads.gr --from 1 --comm spsc", "--comm");
    sandbox.refuses("bfs roads.gr --from 1 --heuristic zero", "--heuristic");
    sandbox.refuses("compare --engine astar,spa --comm spsc", "`astar` or `spa`");
    sandbox.refuses(
        "compare --engine bfs --max-expansions 5",
        "--max-expansions",
    );
    sandbox.refuses("soak --engine astar --comm spsc", "--comm");
}

#[test]
fn a_bad_value_is_named() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("--engine astra", "choose from auto, dijkstra"),
        ("--engine hda --threads 0", "1 to 1024"),
        ("--engine hda --threads 2,4", "2,4"),
        ("--engine hda --batch-size 0", "batch-size"),
        ("--weight nan", "weight"),
        ("--timeout soon", "soon"),
        ("--max-memory 5X", "5X"),
        ("--heuristic haversine", "haversine"),
        ("--random-weights 9", "for grids"),
    ] {
        sandbox.refuses(&format!("{SOLVE} {flags}"), cause);
    }
    #[cfg(not(feature = "mpi"))]
    sandbox.refuses(
        &format!("{SOLVE} --engine hda --comm mpi"),
        "--features mpi",
    );
    sandbox.refuses("batch roads.gr --random 0", "--random");
    sandbox.refuses("batch roads.gr --threads 0", "1 to 1024");
    sandbox.refuses("compare --repetitions 0", "repetition");
    sandbox.refuses("compare roads.gr --from 1", "--to");
}

#[test]
fn bad_input_is_named_with_its_place() {
    let sandbox = Sandbox::new();
    sandbox.write("negative.gr", "p sp 2 1\na 1 2 -2\n");
    for (words, cause) in [
        ("negative.gr --from 1 --to 2", "negative.gr, line 2"),
        ("missing.gr --from 1 --to 2", "missing.gr"),
        ("roads.gr --from 99 --to 1", "99"),
        ("roads.gr --from 0 --to 1", "0"),
        ("roads.gr --from 1,1 --to 1", "`1,1` is not the id"),
        ("roads.gr --from 1", "--to"),
        ("roads.gr", "--from"),
        ("town.map --from 2,0 --to 0,0", "2,0 is a wall"),
        ("town.map --from 0,0 --to 1,3", "1,3 is outside"),
        ("town.map --from 0 --to 1", "x,y"),
        ("grid:size=9,wals=0.1 --from 0,0 --to 1,1", "wals"),
        ("grid:size=9 --from 0,0 --to 1,1 --undirected", "for files"),
        ("tiles:1,1,2,3,4,5,6,7,8", "1"),
    ] {
        sandbox.refuses(&format!("solve {words} --json"), cause);
    }
    sandbox.refuses("compare grid:size=9,walls=1", "no query");
    sandbox.refuses("batch grid:size=9,walls=1", "no query");
}

#[test]
fn an_output_path_is_checked_before_the_input_is_read() {
    let sandbox = Sandbox::new();
    sandbox.refuses(
        "solve missing.gr --from 1 --to 2 --trace no/such.json",
        "cannot write no/such.json",
    );
    sandbox.refuses("bfs missing.gr --from 1 --out .", "folder");
    sandbox.refuses("bfs roads.gr --from 1 --out ./roads.gr", "it is the input");
    sandbox.refuses("convert missing.gr no/such.gr", "cannot write");
}

#[test]
fn a_converted_input_gives_the_same_answer() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("convert roads.gr roads.wel.gz").status, 0);
    let piped = sandbox.run("convert roads.wel.gz - --output-format dimacs");
    sandbox.write("piped", &piped.stdout);
    let mut solve = sandbox.command("solve - --from 4 --to 3 --json");
    solve.stdin(std::fs::File::open(sandbox.path("piped")).unwrap());
    assert_eq!(sandbox.finish(solve.spawn().unwrap()).json(0)["cost"], 8);
}

#[test]
fn what_list_says_an_engine_takes_is_what_it_takes() {
    let sandbox = Sandbox::new();
    let engines = &sandbox.json("list", 0)["engines"];
    assert_eq!(column(engines, "name")[3], "hda");
    assert_eq!(
        (&engines[2]["comm"], &engines[3]["incumbent"]),
        (&json!([]), &json!(["mutex", "cas"]))
    );
    for engine in engines.as_array().unwrap() {
        let name = engine["name"].as_str().unwrap();
        for (seam, choice) in [
            ("comm", "shared-open"),
            ("comm", "epoch"),
            ("termination", "barrier"),
            ("incumbent", "cas"),
        ] {
            let is_listed = engine[seam].as_array().unwrap().contains(&json!(choice));
            let ran = sandbox.run(&format!("{SOLVE} --engine {name} --{seam} {choice} --json"));
            match is_listed {
                true => assert_eq!(ran.json(0)["optimal"], engine["exact"]),
                false => assert_eq!(ran.status, 2, "{name} {choice}"),
            }
        }
    }
    assert!(sandbox.run("list").stdout.contains("not shared-open"));
}

#[test]
fn every_command_has_an_example_and_completions() {
    let sandbox = Sandbox::new();
    let (help, completions) = (
        sandbox.run("--help").stdout,
        sandbox.run("completions bash").stdout,
    );
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = Vec::from_iter(listed.map_while(|line| line.split_whitespace().next()));
    assert!(commands.len() > 8);
    for command in commands.into_iter().filter(|&command| command != "help") {
        let help = sandbox.run(&format!("{command} --help")).stdout;
        let examples = help.split_once("Example").unwrap_or_default().1;
        assert!(examples.contains(&format!("starloom {command}")), "{help}");
        assert!(completions.contains(command));
    }
    assert!(completions.contains("message-count"));
}
