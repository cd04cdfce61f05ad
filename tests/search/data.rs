//! Published figures for roads and puzzles, from the folder that `STARLOOM_DATA` names.

use std::path::Path;

use starloom::formats::{self, Input, ReadOptions};
use starloom::space::{Board, Graph, NodeId};
use starloom::{Engine, Options};

use crate::common::data_folder;
use crate::spaces::check_moves;
use crate::support::*;

pub fn read(path: &Path) -> Input {
    formats::read(path, &ReadOptions::default()).unwrap().input
}

pub fn road(data: &Path, name: &str) -> Graph {
    match read(&data.join(format!("dimacs/USA-road-d.{name}.gr.gz"))) {
        Input::Graph(graph) => graph,
        other => panic!("{other:?} is no graph"),
    }
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn dijkstra_settles_as_many_nodes_of_bay_as_ippolitos() {
    let data = data_folder();
    watched(move || {
        let mut dijkstra = searcher(Options::new(Engine::Dijkstra));
        let found = dijkstra.solve_graph(&road(&data, "BAY"), NodeId(321_270), NodeId(263_447));
        let found = found.unwrap();
        assert_eq!(found.cost.unwrap().as_integer(), Some(2_653_529));
        assert_eq!(found.expanded(), 318_725);
    });
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn korfs_puzzles_have_their_published_lengths() {
    let data = data_folder();
    watched(move || {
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
