//! Published answers, from the folder that `STARLOOM_DATA` names.

use std::fs;
use std::path::Path;

use crate::common::data_files;
use crate::{Ran, Sandbox, column};

const ENGINES: [&str; 2] = ["astar", "hda --threads 2"];
const ROWS_PER_SCENARIO: usize = 12;

fn run(sandbox: &Sandbox, words: &str, paths: &[&Path]) -> Ran {
    sandbox.finish(sandbox.command(words).args(paths).spawn().unwrap())
}

fn assert_all_published_and_right(ran: &Ran, at_least: usize) {
    let json = ran.json(0);
    let published = column(&json["results"], "published");
    assert!(
        published
            .as_array()
            .unwrap()
            .iter()
            .all(|length| length.is_number())
    );
    assert!(published[at_least - 1].is_number() && json["wrong"] == 0);
}

fn is_old(scenario: &Path) -> bool {
    scenario.parent().unwrap().ends_with("wc3-old-scen")
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn a_spread_of_rows_of_every_scenario_has_its_published_lengths() {
    let sandbox = Sandbox::new();
    for scenario in data_files("movingai", "scen")
        .into_iter()
        .filter(|path| !is_old(path))
    {
        let text = fs::read_to_string(&scenario).unwrap();
        let lines = Vec::from_iter(text.lines().filter(|line| !line.trim().is_empty()));
        let spread =
            (0..=ROWS_PER_SCENARIO).map(|row| lines[row * (lines.len() - 1) / ROWS_PER_SCENARIO]);
        sandbox.write("spread.scen", &Vec::from_iter(spread).join("\n"));
        for engine in ENGINES {
            let words = format!("batch --json --engine {engine} --queries spread.scen");
            assert_all_published_and_right(&run(&sandbox, &words, &[&scenario]), ROWS_PER_SCENARIO);
        }
    }
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn the_old_scenario_is_reported_by_line() {
    for scenario in data_files("movingai", "scen")
        .into_iter()
        .filter(|path| is_old(path))
    {
        let ran = run(&Sandbox::new(), "batch --json", &[&scenario]);
        let json = ran.json(1);
        assert!(json["blocked"] != 0 && json["wrong"] != 0);
        for result in json["results"].as_array().unwrap() {
            let is_reported = ran.stderr.contains(&format!("line {}:", result["line"]));
            assert_eq!(
                is_reported,
                result["status"] == "blocked" || result["wrong"] == true
            );
        }
    }
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn the_road_queries_have_their_published_distances() {
    for queries in data_files("dimacs", "p2p") {
        let graph = queries.with_extension("gr.gz");
        for engine in ENGINES {
            let words = format!("batch --json --engine {engine} --queries");
            assert_all_published_and_right(&run(&Sandbox::new(), &words, &[&queries, &graph]), 100);
        }
    }
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn fazios_grids_have_their_published_costs() {
    for grid in data_files("fazio", "in") {
        let published = fs::read_to_string(grid.with_extension("out")).unwrap();
        for engine in ENGINES {
            let json = run(
                &Sandbox::new(),
                &format!("solve --json --engine {engine}"),
                &[&grid],
            )
            .json(0);
            assert_eq!(json["cost"].to_string(), published.trim());
        }
    }
}
