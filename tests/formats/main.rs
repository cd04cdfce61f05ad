//! Readers, writers and generators, through the public API.

#![cfg(not(any(starloom_loom, starloom_shuttle)))]

mod attributes;
mod bad_files;
mod blocks;
#[path = "../common/mod.rs"]
mod common;
mod damage;
mod data;
mod exports;
mod generators;
mod graphs;
mod grids;
mod other_kinds;
mod queries;
mod saved_forms;
mod tables;
mod threads;
mod weights;
mod writing;

use std::io::Write;
use std::path::{Path, PathBuf};

use starloom::formats::{FileError, Format, Input, Loaded, ReadOptions, read};
use starloom::space::generate::Generator;
use starloom::space::{Cell, Graph};

const MAP: &str = "type octile\nheight 2\nwidth 3\nmap\n..@\nG.S\n";
const SCENARIO: &str = "version 1\n0\tmaps/tiny.map\t3\t2\t0\t0\t2\t1\t2.41421\n";
const DIMACS: &str = "c a comment\np sp 3 3\na 1 2 5\na 2 3 1000\na 3 1 0\n";

/// A valid file of each text format, by name.
const SAMPLES: [(&str, &str); 12] = [
    ("tiny.map", MAP),
    ("tiny.scen", SCENARIO),
    ("fazio.in", "3\nS.W\n.W.\n..E\n"),
    ("a.gr", DIMACS),
    ("a.el", "7 9\n9 4000000000\n9 7\n"),
    ("a.csv", "source,target,weight\n1,2,0.5\n2,3,1000\n"),
    ("snap.txt", "# a comment\n# Nodes: 3 Edges: 2\n5\t1\n1\t0\n"),
    ("counted.txt", "3 2\n1 2 5\n2 3 1000\n"),
    (
        "a.mtx",
        "%%MatrixMarket matrix coordinate real symmetric\n% a comment\n3 3 2\n2 1 0.5\n3 2 1000\n",
    ),
    ("a.graph", "% a comment\n4 2 1\n3 5\n\n1 5 4 1000\n3 1000\n"),
    (
        "licata.txt",
        "3 1\n10 0 0\n20 0 1\n35 2 1\n10 20 5\n20 35 1000\n",
    ),
    (
        "ippolito.txt",
        "3\n0 -1.5 40\n1 -1.25 41\n2 -1 42\n0 1 0.5\n1 2 1000\n",
    ),
];

/// A scratch folder that holds `tiny.map`.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.save("tiny.map", MAP);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn save(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }
}

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

fn read_as(path: &Path, format: Option<Format>) -> Result<Loaded, FileError> {
    read(path, &options(|options| options.format = format))
}

fn load(name: &str, bytes: impl AsRef<[u8]>) -> Result<Loaded, FileError> {
    read_as(&Folder::new().save(name, bytes), None)
}

fn load_with(
    name: &str,
    bytes: impl AsRef<[u8]>,
    change: impl FnOnce(&mut ReadOptions),
) -> Result<Loaded, FileError> {
    read(Folder::new().save(name, bytes), &options(change))
}

fn load_columns(name: &str, text: &str, columns: &str) -> Result<Loaded, FileError> {
    load_with(name, text, |options| {
        options.columns = Some(columns.parse().unwrap())
    })
}

#[track_caller]
fn assert_arcs(name: &str, text: &str, expected: &str) {
    let loaded = load(name, text).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(arcs(&loaded.input), expected, "{text}");
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, FileError>, cause: &str) {
    let error = result.expect_err(cause);
    assert!(error.cause().contains(cause), "{error}\nlacks: {cause}");
}

fn graph_of(input: &Input) -> &Graph {
    match input {
        Input::Graph(graph) => graph,
        other => panic!("{other:?} is no graph"),
    }
}

fn generated(recipe: &str, threads: usize) -> Input {
    let generator: Generator = recipe.parse().unwrap();
    generator.generate(threads).unwrap().into()
}

/// Every arc as `TAIL>HEAD:WEIGHT`.
fn arcs(input: &Input) -> String {
    let graph = graph_of(input);
    let arcs = graph.nodes().flat_map(|tail| {
        let name = |id| graph.name(id).map_or(format!("{id}"), str::to_owned);
        let arcs = graph.neighbours(tail).into_iter();
        arcs.map(move |(head, weight)| format!("{}>{}:{weight}", name(tail), name(head)))
    });
    arcs.collect::<Vec<_>>().join(" ")
}

/// All that a search could see of an input.
fn contents(input: &Input) -> String {
    let cells = |grid: &starloom::space::Grid| -> String {
        let row = |y| (0..grid.width()).map(move |x| Cell::new(x, y));
        let letter = |cell| if grid.is_open(cell) { '.' } else { '@' };
        (0..grid.height()).flat_map(row).map(letter).collect()
    };
    match input {
        Input::Grid { grid, endpoints } => format!("{grid:?} {} {endpoints:?}", cells(grid)),
        Input::Scenario(scenario) => {
            let rows = scenario
                .rows
                .iter()
                .map(|row| (row.from, row.to, row.answer));
            format!("{} {:?}", cells(&scenario.grid), rows.collect::<Vec<_>>())
        }
        _ => {
            let graph = graph_of(input);
            let nodes = graph.nodes().map(|node| (node, graph.position(node)));
            format!("{graph:?} {:?} {}", nodes.collect::<Vec<_>>(), arcs(input))
        }
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: Result<T, FileError>, line: Option<u64>, cause: &str) {
    let error = result.expect_err(cause);
    assert!(error.cause().contains(cause), "{error}\nlacks: {cause}");
    assert_eq!(error.line(), line, "{error}");
}

#[track_caller]
fn assert_warns(warnings: &[starloom::formats::Warning], cause: &str) {
    let found = warnings
        .iter()
        .any(|warning| warning.cause().contains(cause));
    assert!(found, "{warnings:?}\nlacks: {cause}");
}
