//! Every engine, behind each of its seams, on every real file that has published answers.
//!
//! A sample gives each configuration one query of each file. The tests in `whole` give it all, and
//! take minutes: `cargo test --release --test search real_files::whole -- --ignored`.

use std::fs;

use starloom::formats::{self, Answer, Input, Scenario};
use starloom::space::{Cell, Grid};
use starloom::{Distance, Engine, Heuristic, Limit, Options, Outcome, Searcher, Window};

use crate::common::{data_files, data_folder};
use crate::data::{read, road};
use crate::support::*;

const ROWS_PER_SCENARIO: usize = 12;
/// A search that expands each state so often has blown up, and is cut off.
const MOST_VISITS: u64 = 20;

#[derive(Clone, Copy)]
enum Depth {
    Sample,
    Whole,
}

impl Depth {
    /// The queries for the configuration of this number. A sample is from the first half, which
    /// in a scenario is the shorter.
    fn queries<T>(self, all: &[T], configuration: usize) -> &[T] {
        match self {
            Self::Sample => &all[configuration % all.len().div_ceil(2)..][..1],
            Self::Whole => all,
        }
    }
}

/// Each engine on 2 threads or its only one, numbered, for an input of so many states.
fn configurations(states: u64) -> impl Iterator<Item = (usize, Options)> {
    let is_wanted = |it: &Options| it.threads == Some(2) || !it.engine.takes_threads(2);
    let engines = engines(&[1, 2]).into_iter().filter(is_wanted);
    let limited = move |options: Options| options.max_expansions(MOST_VISITS * states);
    engines.flat_map(samples_in_turn).map(limited).enumerate()
}

fn cells(grid: &Grid) -> u64 {
    u64::from(grid.width()) * u64::from(grid.height())
}

fn solve(searcher: &mut Searcher, grid: &Grid, ends: (Cell, Cell)) -> Outcome<Cell, Distance> {
    let found = searcher.solve_grid(grid, ends.0, ends.1).unwrap();
    check_path(&found, |cell| grid.neighbours(cell), ends);
    found
}

/// Whether a search without the window was cut off, with bounds on both sides of the `least` cost.
/// Its workers may blow up whenever they share a core, which is what the window prevents.
fn is_cut_off_soundly<S>(found: &Outcome<S, Distance>, least: f64, tolerance: f64) -> bool {
    let is_below = |bound: Distance| bound.as_f64() <= least + tolerance;
    let is_above = |cost: Distance| cost.as_f64() >= least - tolerance;
    found.options.window == Some(Window::Off)
        && (found.limit, found.optimal) == (Some(Limit::Expansions), false)
        && found.lower_bound.is_some_and(is_below)
        && found.cost.is_none_or(is_above)
}

fn is_right<S>(found: &Outcome<S, Distance>, answer: Answer) -> bool {
    let least = answer.length.unwrap_or(f64::INFINITY);
    found.optimal && answer.accepts(found.cost)
        || is_cut_off_soundly(found, least, answer.tolerance)
}

fn scenarios(depth: Depth) {
    let mut paths = data_files("movingai", "scen");
    // Its lengths are for an older map.
    paths.retain(|path| !path.parent().unwrap().ends_with("wc3-old-scen"));
    assert!(!paths.is_empty());
    for path in paths {
        watched(move || {
            let Input::Scenario(Scenario { grid, rows, .. }) = read(&path) else {
                panic!("{path:?} is no scenario");
            };
            let place = |step| step * (rows.len() - 1) / ROWS_PER_SCENARIO;
            let spread = Vec::from_iter((1..=ROWS_PER_SCENARIO).map(|step| &rows[place(step)]));
            for (number, options) in configurations(cells(&grid)) {
                let mut searcher = searcher(options);
                for row in depth.queries(&spread, number) {
                    let found = solve(&mut searcher, &grid, (row.from, row.to));
                    let is_right = is_right(&found, row.answer.unwrap());
                    assert!(is_right, "{path:?}: {row:?} by {:?}", found.options);
                }
            }
        });
    }
}

fn roads(depth: Depth) {
    let data = data_folder();
    for name in ["NY", "BAY"] {
        let path = data.join(format!("dimacs/USA-road-d.{name}.p2p"));
        let graph = road(&data, name);
        watched(move || {
            let answers = formats::answers_beside(&path);
            let queries = formats::read_graph_queries(path, &graph, answers.as_deref()).unwrap();
            for (number, mut options) in configurations(graph.node_count() as u64) {
                if name == "BAY" && options.engine != Engine::Dijkstra {
                    options.heuristic = Some(Heuristic::Landmarks);
                }
                let mut searcher = searcher(options);
                for row in depth.queries(&queries.rows, number) {
                    let found = searcher.solve_graph(&graph, row.from, row.to).unwrap();
                    check_path(&found, |node| graph.neighbours(node), (row.from, row.to));
                    let is_right = is_right(&found, row.answer.unwrap());
                    assert!(is_right, "{name}: {row:?} by {:?}", found.options);
                }
            }
        });
    }
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn fazios_grids() {
    let paths = data_files("fazio", "in");
    assert!(!paths.is_empty());
    for path in paths {
        watched(move || {
            let published = fs::read_to_string(path.with_extension("out")).unwrap();
            let Input::Grid { grid, endpoints } = read(&path) else {
                panic!("{path:?} is no grid");
            };
            for (_, options) in configurations(cells(&grid)) {
                let found = solve(&mut searcher(options), &grid, endpoints.unwrap());
                if is_cut_off_soundly(&found, published.trim().parse().unwrap(), 0.0) {
                    continue;
                }
                let cost = found
                    .cost
                    .filter(|_| found.optimal)
                    .map(|it| it.to_string());
                assert_eq!(
                    cost.as_deref(),
                    Some(published.trim()),
                    "{path:?} by {:?}",
                    found.options
                );
            }
        });
    }
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn a_sample_of_every_scenario() {
    scenarios(Depth::Sample);
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn a_sample_of_the_road_queries() {
    roads(Depth::Sample);
}

mod whole {
    use super::{Depth, roads, scenarios};

    #[test]
    #[ignore = "needs STARLOOM_DATA, and takes minutes"]
    fn the_spread_of_every_scenario() {
        scenarios(Depth::Whole);
    }

    #[test]
    #[ignore = "needs STARLOOM_DATA, and takes minutes"]
    fn all_road_queries() {
        roads(Depth::Whole);
    }
}
