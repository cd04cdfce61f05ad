//! `auto` as it resolves on machines with more cores than the one that runs the tests.

use starloom::space::{Cell, Grid, Moves, from_fns};
use starloom::sync::assume_cores;
use starloom::{Engine, Options, Searcher, Status};

use crate::spaces::{Point, cells_beside};
use crate::support::*;

const CORES: [usize; 3] = [4, 8, 64];

#[test]
fn auto_finds_the_least_cost() {
    watched(|| {
        let grid = grid("grid:size=160,walls=0.2,weights=20");
        let roads = graph("road:nodes=20000");
        let board = "8,0,6,5,4,7,2,3,1".parse().unwrap();
        for cores in CORES {
            assume_cores(cores);
            let mut auto = Searcher::default();
            let (from, to) = starloom::space::generate::long_queries(&grid)[0];
            let found = auto.solve_grid(&grid, from, to).unwrap();
            check(&found, |cell| grid.neighbours(cell), (from, to));
            let chosen = (found.options.engine, found.options.threads);
            assert_eq!(chosen, (Engine::Bidirectional, Some(cores.min(8))));
            solve_checked(&mut auto, &roads, [1, 19_999]);
            let moves = auto.solve_tiles(board).unwrap().cost.unwrap();
            assert_eq!(moves.as_integer(), Some(31));
        }
    });
}

#[test]
fn auto_stops_when_one_side_has_run_dry() {
    watched(|| {
        let in_a_room = Cell::new(900, 900);
        let is_wall = |cell: Cell| cell.x.abs_diff(900).max(cell.y.abs_diff(900)) == 3;
        let grid = Grid::from_fn(1000, 1000, Moves::Four, |cell| !is_wall(cell)).unwrap();
        for cores in CORES {
            assume_cores(cores);
            // How far the open side gets depends on when the other's threads are given a core, so
            // this asks only that it does not always search the whole map.
            let stops_early = (0..20).any(|_| {
                let found = Searcher::default().solve_grid(&grid, Cell::new(0, 0), in_a_room);
                let found = found.unwrap();
                assert_eq!((found.status, found.optimal), (Status::Unreachable, true));
                found.expanded() < 500_000
            });
            assert!(stops_early, "on {cores} cores");
        }
    });
}

#[test]
fn a_side_that_runs_dry_ends_an_endless_one() {
    watched(|| {
        // The room is the square of side 6 at the origin, and the plane around it has no end.
        let way = |start: Point| {
            let is_in_room = |&(x, y): &Point| (0..6).contains(&x) && (0..6).contains(&y);
            let successors = move |&(x, y): &Point| {
                let beside = cells_beside((1, 1), 3).map(move |(dx, dy)| (x + dx - 1, y + dy - 1));
                let same_side = move |next: &Point| is_in_room(next) == is_in_room(&start);
                beside.filter(same_side).map(|next| (next, 1_u8))
            };
            from_fns([start], successors, |_| 0, |_| false).consistent()
        };
        let (inside, outside) = (way((2, 2)), way((-9, -9)));
        for threads in [1, 2, 3, 4, 5, 8, 16] {
            for options in samples_in_turn(Options::new(Engine::Bidirectional).threads(threads)) {
                for (forward, backward) in [(&inside, &outside), (&outside, &inside)] {
                    let found = searcher(options.clone()).solve_both_ways(forward, backward);
                    assert_eq!(found.unwrap().status, Status::Unreachable);
                }
            }
        }
    });
}
