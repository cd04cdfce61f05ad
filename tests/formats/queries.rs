//! Scenarios, query files and their answers.

use starloom::Distance;
use starloom::formats::{Scenario, answers_beside, read_graph_queries, read_grid_queries};
use starloom::space::NodeId;

use crate::*;

fn scenario(rows: &str) -> Result<(Scenario, Vec<starloom::formats::Warning>), FileError> {
    let loaded = load("a.scen", format!("version 1.0\n{rows}"))?;
    match loaded.input {
        Input::Scenario(scenario) => Ok((scenario, loaded.warnings)),
        other => panic!("{other:?} is no scenario"),
    }
}

fn distance(text: &str) -> Option<Distance> {
    let loaded = load("a.wel", format!("1 2 {text}\n")).unwrap();
    Some(graph_of(&loaded.input).neighbours(NodeId(1))[0].1)
}

#[test]
fn a_length_is_as_exact_as_its_digits() {
    for (published, right, wrong) in [
        ("2.41421356", "2.414213562", "2.4142136"),
        ("363.439", "363.4394", "363.441"),
        ("2.83", "2.8284", "2.8"),
        ("3", "3", "3.4142"),
        ("1.5e2", "150", "150.1"),
    ] {
        let (scenario, _) = scenario(&format!("0 tiny.map 3 2 0 0 1 1 {published}\n")).unwrap();
        let answer = scenario.rows[0].answer.unwrap();
        assert!(answer.accepts(distance(right)), "{published}");
        assert!(!answer.accepts(distance(wrong)), "{published}");
        assert!(!answer.accepts(None));
    }
}

#[test]
fn rows_on_walls_are_kept_and_reported_by_line() {
    let rows = "0 tiny.map 3 2 0 0 1 0 1\n\n0 tiny.map 3 2 0 0 2 0 2\n";
    let (scenario, warnings) = scenario(rows).unwrap();
    let rows: Vec<_> = scenario
        .rows
        .iter()
        .map(|row| (row.line, row.blocked))
        .collect();
    assert_eq!(rows, [(2, false), (4, true)]);
    assert_eq!((warnings.len(), warnings[0].line()), (1, Some(4)));
    assert_warns(&warnings, "cell 2,0 is a wall");
}

#[test]
fn a_length_of_zero_between_different_cells_is_no_answer() {
    let (scenario, warnings) =
        scenario("0 tiny.map 3 2 0 0 1 0 0\n0 tiny.map 3 2 1 0 1 0 0\n").unwrap();
    assert!(scenario.rows[0].answer.is_none() && scenario.rows[1].answer.is_some());
    assert_warns(&warnings, "placeholder");
}

#[test]
fn version_0_has_no_size() {
    for header in ["", "version 0\n"] {
        let loaded = load("a", format!("{header}0 tiny.map 0 0 2 1 2.41421\n")).unwrap();
        assert_eq!(
            contents(&loaded.input),
            contents(&load("a", SCENARIO).unwrap().input)
        );
    }
}

#[test]
fn bad_scenarios() {
    let good = "0 C:\\my maps\\tiny.map 3 2 0 0 1 0 1\n";
    for (row, cause) in [
        (
            "0 tiny.map 2 3 0 0 1 0 1",
            "of another map: one of 2 by 3 cells",
        ),
        ("0 huge.map 3 2 0 0 1 0 1", "`huge.map` is not beside"),
        ("0 tiny.map 3 2 0 0 3 0 1", "cell 3,0 is outside"),
        ("0 tiny.map 3 2 0 0 4294967296 0 1", "outside"),
        ("0 tiny.map 3 2 0 0 1 0 -1", "negative"),
        ("0 tiny.map 3 2 0 0", "expected 9 fields"),
    ] {
        assert_fails(scenario(&format!("{good}{row}\n")), Some(3), cause);
    }
    assert_fails(
        scenario("0 lost.map 3 2 0 0 1 0 1\n"),
        Some(2),
        "`lost.map` is not beside",
    );
}

#[test]
fn a_scenario_fits_a_renamed_map_unless_its_walls_differ() {
    let (Scenario { grid, .. }, _) = scenario("0 tiny.map 3 2 0 0 1 0 1\n").unwrap();
    let folder = Folder::new();
    let on = |text: &str, map: &str| {
        read_grid_queries(folder.save("a.scen", text), &grid, Some(map.as_ref()))
    };
    assert_eq!(on(SCENARIO, "x/TINY.map.gz").unwrap().warnings, []);
    assert_warns(&on(SCENARIO, "copy.map").unwrap().warnings, "another map");
    let walled = "version 1\n0 tiny.map 3 2 2 0 1 0 1\n";
    assert_fails(on(walled, "copy.map"), Some(2), "another map");
}

#[test]
fn queries_take_their_answers_from_a_table_beside_them() {
    let (folder, loaded) = (Folder::new(), load("a.gr", DIMACS).unwrap());
    let path = folder.save("a.p2p", "c two\np aux sp p2p 2\nq 1 3\nq 3 2\n");
    assert_eq!(answers_beside(&path), None);
    let with = |table: &str| {
        folder.save("a.answers.tsv", table);
        read_graph_queries(
            &path,
            graph_of(&loaded.input),
            answers_beside(&path).as_deref(),
        )
    };
    for table in [
        "from\tto\tdistance\n1\t3\t1005\n3\t2\tinf\n",
        "Distance;To;From\r\n\"1005,0\";3;1\r\nunreachable;2;3\r\n",
    ] {
        let rows = with(table).unwrap().rows;
        assert_eq!(
            (rows[1].line, rows[1].from, rows[1].to),
            (4, NodeId(3), NodeId(2))
        );
        let [first, second] = [0, 1].map(|row| rows[row].answer.unwrap());
        assert!(first.accepts(distance("1005")) && !first.accepts(distance("1005.01")));
        assert!(second.accepts(None) && !second.accepts(distance("5")));
    }
    assert_fails(with("1 3 5\n2 3 5\n"), Some(2), "its query is 3 to 2");
    assert_fails(with("1 3 5\n"), None, "1 answers for 2 queries");
    assert_fails(with("1 3\n3 2\n"), Some(1), "distance is missing");
}

#[test]
fn bad_queries() {
    let (folder, loaded) = (Folder::new(), load("a.gr", DIMACS).unwrap());
    for (text, line, cause) in [
        ("p aux sp p2p 1\nq 99 1\n", 2, "node 99 is out of range"),
        ("p aux sp p2p 2\nq 2 1\n", 2, "cut short"),
        ("q 2 1\n", 1, "expected `p aux sp p2p QUERIES`"),
        ("from,to\n", 1, "no rows"),
        (SCENARIO, 1, "a scenario for a grid"),
    ] {
        let read = read_graph_queries(folder.save("q", text), graph_of(&loaded.input), None);
        assert_fails(read, Some(line), cause);
    }
}
