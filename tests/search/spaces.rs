//! Users' own spaces, and the puzzle.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use starloom::space::{Board, BoardError, from_fns};
use starloom::{Engine, Heuristic, Options, Partition, SearchError, Searcher, Status, find_path};

use crate::support::*;

// The engines are compiled anew for each type of state, so all tests keep to this and `i64`.
pub type Point = (i64, i64);

fn distance(one: Point, other: Point) -> f64 {
    ((one.0 - other.0) as f64).hypot((one.1 - other.1) as f64)
}

/// Knight's moves on a board of 30, each costing its length.
fn leaps(&(x, y): &Point) -> impl Iterator<Item = (Point, f64)> + use<> {
    let leaps = [(1, 2), (2, 1), (-1, 2), (-2, 1)].into_iter();
    let ends = leaps.flat_map(move |(dx, dy)| [(x + dx, y + dy), (x - dx, y - dy)]);
    let on_board = |&(x, y): &Point| (0..30).contains(&x) && (0..30).contains(&y);
    ends.filter(on_board).map(|end| (end, 5_f64.sqrt()))
}

#[test]
fn every_engine_takes_closures_with_floats_and_several_ends() {
    watched(|| {
        let (starts, goals) = ([(0, 0), (3, 0)], [(29, 29), (23, 10)]);
        let way = |from: [Point; 2], to: [Point; 2]| {
            let nearest = move |&at: &Point| distance(at, to[0]).min(distance(at, to[1]));
            from_fns(from, leaps, nearest, move |at| to.contains(at)).consistent()
        };
        for options in engines(&[1, 2, 5]) {
            let found = searcher(options).solve_both_ways(&way(starts, goals), &way(goals, starts));
            let found = found.unwrap();
            let straight = Vec::from_iter((0..=10).map(|leap| (3 + 2 * leap, leap)));
            assert_eq!(found.path, straight, "{:?}", found.options);
            assert!(is_near(found.cost.unwrap(), 10.0 * 5_f64.sqrt()));
            assert_eq!(found.lower_bound, found.cost);
        }
    });
}

#[test]
fn a_two_sided_engine_asks_for_the_way_back() {
    let space = from_fns([0], |&n: &i64| [(n + 1, 1)], |_| 0, |&n| n == 3).consistent();
    let found = searcher(Options::new(Engine::Pnba)).solve(&space);
    assert!(matches!(found, Err(SearchError::NeedsBothWays(_))));
}

#[test]
fn unusable_costs_are_errors() {
    watched(|| {
        for options in engines(&[1, 2]) {
            let is_informed = options.engine != Engine::Dijkstra;
            let bad_estimate = is_informed.then_some((1.0, -1.0));
            for (cost, estimate) in [(-2.0, 0.0), (f64::NAN, 0.0), (f64::INFINITY, 0.0)]
                .into_iter()
                .chain(bad_estimate)
            {
                let [forward, backward] = [1, -1].map(|step: i64| {
                    let successors = move |&n: &i64| [(n + step, 1.0), (n + 2 * step, cost)];
                    from_fns([step], successors, move |_| estimate, |_| false).consistent()
                });
                let found = searcher(options.clone()).solve_both_ways(&forward, &backward);
                assert!(matches!(found, Err(SearchError::BadCost { .. })));
            }
        }
    });
}

#[test]
fn narrow_costs_add_up_in_a_wide_total() {
    let found = find_path(0, |&n: &i64| [(n + 1, u32::MAX)], |_| 0, |&n| n == 3).unwrap();
    assert_eq!(found.cost, Some(3 * u64::from(u32::MAX)));
}

#[test]
fn no_start_is_no_path() {
    for options in engines(&[1, 2]) {
        let space = from_fns([], |&n: &i64| [(n, 1)], |_| 0, |_| true).consistent();
        let found = searcher(options).solve_both_ways(&space, &space).unwrap();
        assert_eq!(found.status, Status::Unreachable);
    }
}

#[test]
fn an_estimate_is_asked_for_once_a_state() {
    for engine in [Engine::Astar, Engine::Hda] {
        let calls = AtomicU64::new(0);
        let estimate = |_: &i64| u8::from(calls.fetch_add(1, Ordering::Relaxed) == u64::MAX);
        // Each state is reached by a dear arc before a cheap one.
        let successors = |&n: &i64| [(n + 1, 1), (n + 2, 9)].into_iter().filter(|it| it.0 < 100);
        let space = from_fns([0], successors, estimate, |_| false);
        searcher(Options::new(engine)).solve(&space).unwrap();
        assert_eq!(calls.into_inner(), 100);
    }
}

/// The neighbours of a cell in a square of this side.
pub fn cells_beside((x, y): Point, side: i64) -> impl Iterator<Item = Point> {
    let is_inside = move |&(x, y): &Point| (0..side).contains(&x) && (0..side).contains(&y);
    [(x + 1, y), (x, y + 1), (x - 1, y), (x, y - 1)]
        .into_iter()
        .filter(is_inside)
}

/// Successors that are given only at the first call for each cell.
fn answering_once<C>(side: i64, cost: fn(Point) -> C) -> impl Fn(&Point) -> Vec<(Point, C)> {
    let seen = Mutex::new(HashSet::new());
    move |&at| {
        let is_new = seen.lock().unwrap().insert(at);
        let beside = cells_beside(at, side).filter(|_| is_new);
        beside.map(|next| (next, cost(next))).collect()
    }
}

#[test]
fn a_closure_that_answers_once_gives_the_path_and_its_cost() {
    watched(|| {
        starloom::sync::assume_cores(4);
        // The larger square outlasts the trial of `auto`.
        for side in [60, 150] {
            let is_corner = |&at: &Point| at == (side - 1, side - 1);
            let whole = find_path((0, 0), answering_once(side, |_| 1_u32), |_| 0, is_corner);
            let (whole, moves) = (whole.unwrap(), 2 * (side as usize - 1));
            assert_eq!(
                (whole.cost, whole.path.len()),
                (Some(moves as u64), moves + 1)
            );
            let halves = find_path((0, 0), answering_once(side, |_| 0.5), |_| 0.0, is_corner);
            assert_eq!(halves.unwrap().cost, Some(moves as f64 / 2.0));
        }
    });
}

#[test]
fn a_closure_that_answers_once_survives_reopening_in_every_engine() {
    watched(|| {
        let cost = |(x, y): Point| 1 + (x * x * 7 + y * 13 + x * y) % 23;
        let (side, goal) = (25, (24, 24));
        let pure = |&at: &Point| cells_beside(at, side).map(move |next| (next, cost(next)));
        let least = |from| find_path(from, pure, |_| 0, |&at| at == goal).unwrap().cost;
        // Exact on some cells and zero on the others, so it is far from consistent.
        let exact = Vec::from_iter((0..side).map(|x| least((x, x)).unwrap() as i64));
        let estimate = |&(x, y): &Point| if x == y { exact[x as usize] } else { 0 };
        let mut reopened = 0;
        for options in engines(&[1, 3]) {
            if !options.engine.is_two_sided() {
                let successors = answering_once(side, cost);
                let space = from_fns([(0, 0)], successors, estimate, |&at| at == goal);
                let found = searcher(options).solve(&space).unwrap();
                assert_eq!(found.cost, least((0, 0)), "{:?}", found.options);
                reopened += found.reexpanded();
            }
        }
        assert!(reopened > 0);
    });
}

pub fn check_moves(path: &[Board], from: Board) {
    assert_eq!((path[0], path[path.len() - 1]), (from, from.solved()));
    assert!((path.windows(2)).all(|pair| pair[0].neighbours().contains(&pair[1])));
}

#[test]
fn every_engine_solves_the_hardest_8_puzzle() {
    watched(|| {
        let board: Board = "8,0,6,5,4,7,2,3,1".parse().unwrap();
        let hda = |&partition| Options::new(Engine::Hda).threads(3).partition(partition);
        let partitioned = Partition::ALL.iter().map(hda);
        for options in engines(&[1, 3]).into_iter().chain(partitioned) {
            let found = searcher(options).solve_tiles(board).unwrap();
            let moves = found.cost.unwrap().as_integer();
            assert_eq!(
                (moves, found.path.len()),
                (Some(31), 32),
                "{:?}",
                found.options
            );
            check_moves(&found.path, board);
        }
    });
}

#[test]
fn a_very_long_solution_is_traced() {
    let board: Board = "15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0".parse().unwrap();
    let found = searcher(Options::new(Engine::Astar).weight(100.0)).solve_tiles(board);
    let found = found.unwrap();
    assert!(found.path.len() > 70, "{}", found.path.len());
    check_moves(&found.path, board);
}

#[test]
fn an_unsolvable_board_needs_no_search() {
    for tiles in ["0,2,1,3,4,5,6,7,8", "0 1 2 3 4 5 6 7 8 9 10 11 12 13 15 14"] {
        let found = Searcher::default()
            .solve_tiles(tiles.parse().unwrap())
            .unwrap();
        assert_eq!((found.status, found.expanded()), (Status::Unreachable, 0));
    }
}

#[test]
fn moves_keep_a_board_solvable() {
    let mut board = Board::new(&Vec::from_iter(0..16)).unwrap();
    for step in 0..200 {
        let next = board.neighbours();
        board = next[step * step / 7 % next.len()];
        assert!(board.is_solvable(), "{board}");
    }
    let zero = Options::new(Engine::Astar).heuristic(Heuristic::Zero);
    let found = searcher(zero).solve_tiles(board.solved().neighbours()[0]);
    assert_eq!(found.unwrap().path.len(), 2);
}

#[test]
fn a_bad_board_names_its_fault() {
    let parse = |text: &str| text.parse::<Board>().unwrap_err();
    assert_eq!(parse("tiles:0,1,2"), BoardError::Count(3));
    assert_eq!(parse("0,1,2,3,4,5,6,7,7"), BoardError::Repeated(7));
    assert_eq!(parse("0,1,2,3,4,5,6,7,9"), BoardError::NoTile("9".into()));
    assert_eq!(parse("0,x"), BoardError::NoTile("x".into()));
}
