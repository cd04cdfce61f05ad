//! For shuttle: random searches that take the paths which exist for speed or for size.

use std::time::Duration;

use shuttle::rand::{Rng, thread_rng};
use starloom::internals::Point;
use starloom::space::{Board, Cell, Geometry, Grid, Moves};
use starloom::{
    Caveat, Distance, Engine, Heuristic, Options, Outcome, Partition, Priority, Searcher, Setting,
    Status, Stop,
};

use super::random::{GOAL, NODES, any_engine, arcs, drawn, pick, pick_if, searcher};
use super::{GraphQuery, reference, solve_grid};
use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    let in_blocks = |engine, threads| {
        (Options::new(engine).threads(threads)).partition(Partition::AbstractZobrist)
    };
    vec![
        Model::new("tuned::grid::hda", move || {
            grid(in_blocks(Engine::Hda, pick(&[2, 3, 4, 6])))
        })
        .reaching(&[
            Point::PageOwner,
            Point::BorderShortcut,
            Point::Chunk,
            Point::SortedBucket,
            Point::KeyOutsideRing,
            Point::ExactOrder,
            Point::StretchedSlice,
            Point::Lead,
            Point::FullBatch,
            Point::PartlyFilledBatch,
            Point::ReusedBatch,
        ]),
        Model::new("tuned::grid::bidirectional", move || {
            grid(in_blocks(Engine::Bidirectional, pick(&[2, 3, 4, 6])))
        })
        .reaching(&[
            Point::PageOwner,
            Point::BorderShortcut,
            Point::Chunk,
            Point::SecondBitmapBit,
            Point::SecondBitmapWord,
            Point::OutsideBitmap,
        ]),
        Model::new("tuned::grid::any-engine", || grid(any_engine())),
        Model::new("tuned::board::hda", || board(Options::new(Engine::Hda))).reaching(&[
            Point::GrownShard,
            Point::DeepBoard,
            Point::FreedBucket,
        ]),
        Model::new("tuned::board::any-engine", || board(any_engine())),
        Model::new("tuned::wide-buckets", || {
            wide_buckets(Options::new(Engine::Bidirectional))
        })
        .reaching(&[Point::BoundInBucket, Point::ExactOrder]),
        Model::new("tuned::heuristics", heuristics),
        Model::new("tuned::auto", auto),
        Model::new("tuned::later-queries", later_queries)
            .reaching(&[Point::LaterGeneration, Point::WrappedGeneration]),
        Model::new("tuned::restart", restart).reaching(&[Point::Restart]),
    ]
}

/// Solves a sliding-tile puzzle, and judges the outcome.
fn solve_board(searcher: &mut Searcher, board: Board) -> Outcome<Board, Distance> {
    let arcs_from = |board: Board| Vec::from_iter(board.neighbours().into_iter().map(|it| (it, 1)));
    let outcome = searcher.solve_tiles(board).unwrap();
    let whole = |cost: Distance| cost.as_integer().unwrap();
    reference::judge(
        &outcome,
        [board, board.solved()],
        arcs_from,
        |&it| it,
        whole,
    );
    outcome
}

/// The grid is large enough for blocks of whole pages, but open only around one border.
fn grid(options: Options) {
    let row = || thread_rng().gen_range(0..6);
    let ends = [Cell::new(4, row()), Cell::new(10, row())];
    let is_open = |cell: Cell| {
        ends.contains(&cell) || (4..=10).contains(&cell.x) && thread_rng().gen_ratio(5, 6)
    };
    let grid = Grid::from_fn(46, 6, pick(Moves::ALL), is_open).unwrap();
    let grid = grid.with_random_weights(pick(&[1, 3, 200]), thread_rng().r#gen());
    let outcome = solve_grid(&mut searcher(options), &grid.unwrap(), ends);
    sometimes("a path was found", outcome.status == Status::Solved);
    sometimes("a limit ended it", outcome.status == Status::Limit);
}

/// An 8-puzzle after a random walk of `moves` moves. If they are few, no solution is shorter.
fn shuffled(moves: usize) -> Board {
    let mut walk = vec![Board::new(&[0, 1, 2, 3, 4, 5, 6, 7, 8]).unwrap()];
    for step in 0..moves {
        walk.extend(pick_if(&walk[step].neighbours(), |it| !walk.contains(&it)));
    }
    walk[moves]
}

/// The second board finds the tables that the first has left.
fn board(mut options: Options) {
    options.heuristic = Some(pick(&[Heuristic::Manhattan, Heuristic::Zero]));
    // Without a limit a worker that is never held could go through all 181,440 boards.
    let mut searcher = Searcher::new(drawn(options).max_expansions(60)).unwrap();
    for moves in [5, 3] {
        let outcome = solve_board(&mut searcher, shuffled(moves));
        sometimes("a path was found", outcome.status == Status::Solved);
    }
}

/// Most arcs make the buckets wide, and the others are far shorter than a bucket.
fn wide_buckets(options: Options) {
    let widen = |(tail, head, cost)| match cost {
        0..4 => (tail, head, cost),
        _ => (tail, head, 64 + cost),
    };
    let arcs = &Vec::from_iter(arcs().into_iter().map(widen));
    GraphQuery { arcs, goal: GOAL }.solve_on(&mut searcher(options));
}

/// A graph in the plane, with a heuristic and whatever makes the engine inexact.
fn heuristics() {
    let mut options = any_engine();
    let engine = options.engine;
    let heuristics = [
        Heuristic::Euclidean,
        Heuristic::Landmarks,
        Heuristic::Expensive,
        Heuristic::Inadmissible,
    ];
    let fits = |it| it != Heuristic::Inadmissible || !engine.is_two_sided();
    options = options.heuristic(pick_if(&heuristics, fits).unwrap());
    if options.heuristic == Some(Heuristic::Expensive) {
        options = options.heuristic_cost(Duration::ZERO);
    }
    options.weight = pick_if(&[1.0, 1.5, 4.0], |_| engine.takes(Setting::Weight));
    options.stop = pick_if(Stop::ALL, |_| engine.takes(Setting::Stop));
    options.priority = pick_if(Priority::ALL, |_| engine.takes(Setting::Priority));

    let place = |node: u32| [f64::from(node % 6), f64::from(node / 6)];
    let lengthen = |(tail, head, cost): (u32, u32, u64)| {
        let ([x, y], [to_x, to_y]) = (place(tail), place(head));
        (
            tail,
            head,
            cost + (4.0 * (x - to_x).hypot(y - to_y)).ceil() as u64,
        )
    };
    let arcs = &Vec::from_iter(arcs().into_iter().map(lengthen));
    let query = GraphQuery { arcs, goal: GOAL };
    let graph = (query.graph()).with_coordinates(Geometry::Plane, (0..NODES).map(place).collect());
    let outcome = query.solve_as(&graph.unwrap(), &mut searcher(options));
    let is_solved = outcome.status == Status::Solved;
    let is_weighted = matches!(outcome.caveats[..], [Caveat::Weighted(_)]);
    sometimes("an exact search ended", is_solved && outcome.optimal);
    sometimes("a weighted search ended", is_solved && is_weighted);
}

fn auto() {
    fn note<S, C>(outcome: Outcome<S, C>) {
        for engine in [
            Engine::Astar,
            Engine::Bidirectional,
            Engine::Hda,
            Engine::Kpbfs,
        ] {
            sometimes(
                &format!("`{engine}` ran last"),
                outcome.options.engine == engine,
            );
        }
    }
    let options = Options::new(Engine::Auto).threads(pick(&[2, 4, 8]));
    let slow = (options.clone().heuristic(Heuristic::Expensive)).heuristic_cost(Duration::ZERO);
    let choices = [options.clone(), options.weight(2.0), slow];
    let mut searcher = Searcher::new(choices[pick(&[0, 0, 1, 2])].clone()).unwrap();
    // This board outlasts every trial. That is needed, since shuttle refuses an execution without
    // threads.
    note(solve_board(&mut searcher, shuffled(4)));
    let (arcs, goal) = (&arcs(), thread_rng().gen_range(0..NODES));
    note(GraphQuery { arcs, goal }.solve_on(&mut searcher));
}

/// Runs one more query than a table has generations. Some are cut short, and leave their lists
/// full.
fn later_queries() {
    let (mut searcher, arcs) = (searcher(any_engine()), &arcs());
    for _ in 0..4 {
        let goal = thread_rng().gen_range(0..NODES);
        GraphQuery { arcs, goal }.solve_on(&mut searcher);
    }
}

/// A table of 24 numbered states has room for a path of one or two such arcs.
fn restart() {
    let enlarge = |(tail, head, cost): (u32, u32, u64)| (tail, head, (6 + cost) << 52);
    let arcs = &Vec::from_iter(arcs().into_iter().map(enlarge));
    GraphQuery { arcs, goal: GOAL }.solve_on(&mut searcher(any_engine()));
}
