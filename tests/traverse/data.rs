//! Every engine on every graph and map in the folder that `STARLOOM_DATA` names.

use std::fmt::Debug;
use std::path::{Path, PathBuf};

use starloom::formats::{Format, Input, ReadOptions, read};
use starloom::space::generate::{random_graph_queries, random_grid_queries};
use starloom::traverse::{Traversal, Traverser, Tree};

use crate::common::data_folder;
use crate::traverser;

/// The endings of files that hold queries, answers or coordinates.
const NO_INPUTS: [&str; 5] = [".scen", ".out", ".p2p", ".tsv", ".co.gz"];

fn inputs_in(folder: &Path) -> Vec<PathBuf> {
    let mut inputs = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            inputs.extend(inputs_in(&path));
        } else if !NO_INPUTS
            .iter()
            .any(|end| path.to_string_lossy().ends_with(end))
        {
            inputs.push(path);
        }
    }
    inputs
}

/// Every tree passes the verifier, which leaves it no choice of nodes or levels.
fn check<'a, N: Debug + PartialEq + 'a>(path: &Path, run: impl Fn(&mut Traverser) -> Tree<'a, N>) {
    for &engine in Traversal::ALL {
        let tree = run(&mut traverser(engine, 2, None));
        assert_eq!(
            (tree.verify(), tree.stopped_by()),
            (Ok(()), None),
            "{engine} on {path:?}"
        );
    }
}

fn traverse_all_in(folder: &str) {
    let inputs = inputs_in(&data_folder().join(folder));
    assert!(!inputs.is_empty());
    // Licata's small samples look like edge lists.
    let mut options = ReadOptions::default();
    options.format = (folder == "licata").then_some(Format::Licata);
    for path in inputs {
        match read(&path, &options).unwrap().input {
            Input::Graph(graph) => {
                let (source, _) = random_graph_queries(&graph, 1, 1)[0];
                check(&path, |traverser| {
                    traverser.on_graph(&graph, source).unwrap()
                });
            }
            Input::Grid { grid, .. } => {
                let (source, _) = random_grid_queries(&grid, 1, 1)[0];
                check(&path, |traverser| traverser.on_grid(&grid, source).unwrap());
            }
            other => panic!("{path:?} holds {other:?}"),
        }
    }
}

macro_rules! folders {
    ($($folder:ident),+) => {$(
        #[test]
        #[ignore = "needs STARLOOM_DATA"]
        fn $folder() {
            traverse_all_in(stringify!($folder));
        }
    )+};
}

folders!(dimacs, fazio, graphs, ippolito, licata, movingai);
