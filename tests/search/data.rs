//! Real roads, maps and puzzles with published answers, from the folder that `STARLOOM_DATA` names.

use std::io::Write;
use std::path::PathBuf;

use starloom::formats::{self, Input, ReadOptions, Scenario};
use starloom::space::{Board, Graph, NodeId};
use starloom::{Engine, Heuristic, Options};

use crate::spaces::check_moves;
use crate::support::*;

fn with_data(test: fn(PathBuf)) {
    match std::env::var_os("STARLOOM_DATA") {
        Some(folder) => watched(move || test(folder.into())),
        // Not `eprintln!`, which the harness would hide.
        None => {
            let notice = b"skipped: STARLOOM_DATA is not set\n";
            std::io::stderr().write_all(notice).unwrap();
        }
    }
}

fn read(path: PathBuf) -> Input {
    formats::read(path, &ReadOptions::default()).unwrap().input
}

fn road(data: &std::path::Path, name: &str) -> Graph {
    match read(data.join(format!("dimacs/USA-road-d.{name}.gr.gz"))) {
        Input::Graph(graph) => graph,
        other => panic!("{other:?} is no graph"),
    }
}

/// Each engine on 2 threads or its only one, and on the next back-end, scheme and incumbent in turn.
fn configurations() -> impl Iterator<Item = Options> {
    let is_wanted = |it: &Options| it.threads == Some(2) || !it.engine.takes_threads(2);
    engines(&[1, 2])
        .into_iter()
        .filter(is_wanted)
        .flat_map(|options| {
            let seams = over_all_seams(options);
            let step = if seams.len() > 10 { 9 } else { 1 };
            seams.into_iter().step_by(step)
        })
}

#[test]
fn every_engine_and_seam_solves_road_queries() {
    with_data(|data| {
        for name in ["NY", "BAY"] {
            let graph = road(&data, name);
            let path = data.join(format!("dimacs/USA-road-d.{name}.p2p"));
            let answers = formats::answers_beside(&path);
            let queries = formats::read_graph_queries(path, &graph, answers.as_deref()).unwrap();
            for (mut options, row) in configurations().zip(queries.rows.iter().cycle()) {
                if name == "BAY" && options.engine != Engine::Dijkstra {
                    options.heuristic = Some(Heuristic::Landmarks);
                }
                let found = searcher(options)
                    .solve_graph(&graph, row.from, row.to)
                    .unwrap();
                check_path(&found, |node| graph.neighbours(node), (row.from, row.to));
                assert!(
                    row.answer.unwrap().accepts(found.cost),
                    "{:?}",
                    found.options
                );
            }
        }
    });
}

#[test]
fn every_engine_and_seam_solves_scenario_rows() {
    with_data(|data| {
        let scenario = data.join("movingai/dao/arena.map.scen");
        let Input::Scenario(Scenario { grid, rows, .. }) = read(scenario) else {
            panic!("it is no scenario");
        };
        for options in configurations() {
            let mut searcher = searcher(options);
            for row in rows.iter().step_by(9) {
                let found = searcher.solve_grid(&grid, row.from, row.to).unwrap();
                check_path(&found, |cell| grid.neighbours(cell), (row.from, row.to));
                assert!(
                    row.answer.unwrap().accepts(found.cost),
                    "{:?}",
                    found.options
                );
            }
        }
    });
}

#[test]
fn dijkstra_settles_as_many_nodes_of_bay_as_ippolitos() {
    with_data(|data| {
        let mut dijkstra = searcher(Options::new(Engine::Dijkstra));
        let found = dijkstra.solve_graph(&road(&data, "BAY"), NodeId(321_270), NodeId(263_447));
        let found = found.unwrap();
        assert_eq!(found.cost.unwrap().as_integer(), Some(2_653_529));
        assert_eq!(found.expanded(), 318_725);
    });
}

#[test]
fn korfs_puzzles_have_their_published_lengths() {
    with_data(|data| {
        let table = std::fs::read_to_string(data.join("tiles/korf100_optimal.tsv")).unwrap();
        let rows = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split('\t'))));
        for engine in [Engine::Astar, Engine::Hda, Engine::MultiQueue] {
            let mut searcher = searcher(Options::new(engine));
            for id in [12, 79, 55, 42, 2, 5] {
                let board: Board = rows[id][1].parse().unwrap();
                let found = searcher.solve_tiles(board).unwrap();
                assert_eq!(
                    found.cost.unwrap().to_string(),
                    rows[id][3],
                    "{engine} on {id}"
                );
                assert_eq!((found.path.len() - 1).to_string(), rows[id][3]);
                check_moves(&found.path, board);
            }
        }
    });
}
