//! For loom: the smallest search that takes each path which exists for speed or for size.

use starloom::internals::Point;
use starloom::space::{Cell, Grid, Moves};
use starloom::{Engine, Options, Searcher, Window};

use super::tiny::{DIAMOND, hda, solving};
use super::{GraphQuery, solve_grid};
use crate::harness::{Model, sometimes};

/// Two states share a bucket, and their successors fill a batch. The batch that comes back is full
/// too, and reuses a vector. The last is only partly filled.
const TWINS: GraphQuery = GraphQuery {
    arcs: &[
        (0, 2, 1),
        (0, 4, 1),
        (2, 1, 1),
        (4, 3, 1),
        (3, 6, 1),
        (3, 8, 2),
        (6, 5, 1),
    ],
    goal: 5,
};
/// Buckets are several keys wide. Each end of the cheap path's middle arc lies in the bucket that
/// holds its side's limit, and the sides meet only if one of the two is expanded.
const NEAR_TIE: GraphQuery = GraphQuery {
    arcs: &[(0, 3, 139), (0, 1, 66), (1, 2, 1), (2, 3, 66)],
    goal: 3,
};
/// The cheap path runs through three bits, and so two words, of a coarse bitmap.
const LONG_WAY: GraphQuery = GraphQuery {
    arcs: &[(0, 4, 139), (0, 1, 33), (1, 2, 35), (2, 3, 35), (3, 4, 35)],
    goal: 4,
};
/// The dearest arc that a table of four numbered states takes. It leaves one bit for the
/// generation, and room for the cost of one such arc.
const HUGE: u64 = (1 << 59) - 1;

pub fn models() -> Vec<Model> {
    let unheld = || hda(2).window(Window::Off);
    let two_sides = Options::new(Engine::Bidirectional).threads(2);
    vec![
        solving("tuned::chunk".into(), TWINS, unheld().batch_size(2)).reaching(&[
            Point::Chunk,
            Point::FullBatch,
            Point::PartlyFilledBatch,
            Point::ReusedBatch,
        ]),
        solving("tuned::wide-buckets".into(), NEAR_TIE, two_sides.clone())
            .reaching(&[Point::BoundInBucket])
            .preemptions(2, 2),
        solving("tuned::coarse-bitmap".into(), LONG_WAY, two_sides)
            .reaching(&[
                Point::SecondBitmapBit,
                Point::SecondBitmapWord,
                Point::OutsideBitmap,
            ])
            .preemptions(2, 2),
        Model::new("tuned::grid", across_a_border)
            .reaching(&[Point::PageOwner, Point::BorderShortcut])
            .preemptions(3, 3),
        Model::new("tuned::auto", auto).preemptions(2, 2),
        Model::new("tuned::speculation", speculation)
            .reaching(&[Point::Group, Point::GroupRound, Point::LookaheadRound])
            .preemptions(2, 2),
        Model::new("tuned::second-query", move || twice(unheld(), 1))
            .reaching(&[Point::LaterGeneration])
            .preemptions(2, 2),
        Model::new("tuned::wrapped-generation", move || twice(unheld(), HUGE))
            .reaching(&[Point::WrappedGeneration])
            .preemptions(2, 2),
        Model::new("tuned::restart", move || restart(unheld()))
            .reaching(&[Point::Restart])
            .preemptions(2, 2),
    ]
}

/// Of a grid that is large enough for blocks of whole pages, four cells are open: two on each side
/// of a border. The heuristic is the Manhattan distance.
fn across_a_border() {
    let is_open = |cell: Cell| (6..=7).contains(&cell.x) && cell.y < 2;
    let grid = Grid::from_fn(22, 6, Moves::Four, is_open).unwrap();
    // With this seed the cell below the start costs more than the whole cheapest path.
    let grid = grid.with_random_weights(3, 29).unwrap();
    let options = Options::new(Engine::Hda).threads(2).window(Window::Off);
    let ends = [Cell::new(6, 0), Cell::new(7, 1)];
    let outcome = solve_grid(&mut Searcher::new(options).unwrap(), &grid, ends);
    assert!(outcome.messages() > 0, "the border has one owner");
    sometimes("the heuristic spared a cell", outcome.expanded() < 4);
}

fn auto() {
    let outcome = DIAMOND.solve(Options::new(Engine::Auto).threads(2));
    let engine = outcome.options.engine;
    sometimes("the trial gave up", engine == Engine::Bidirectional);
}

/// Threads ask for the successors of two open nodes, and later for those of a group.
fn speculation() {
    let arcs = &[
        (0, 1, 1),
        (0, 2, 1),
        (0, 3, 2),
        (1, 4, 1),
        (2, 5, 1),
        (2, 4, 1),
        (3, 6, 2),
        (5, 6, 1),
    ];
    let query = GraphQuery { arcs, goal: 6 };
    let mut searcher = Searcher::new(Options::default().threads(2)).unwrap();
    let outcome = searcher.solve(&query.space(|_| ())).unwrap();
    query.judge(&outcome, |&node| node, |cost| cost);
    sometimes(
        "the second thread had a share",
        outcome.workers[1].expanded > 0,
    );
}

/// The second query runs on the threads, and over the labels, that the first has left.
fn twice(options: Options, cost: u64) {
    let arcs = &[(0, 1, 1), (0, 2, cost), (3, 0, 1)];
    let mut searcher = Searcher::new(options).unwrap();
    for goal in [2, 1] {
        GraphQuery { arcs, goal }.solve_on(&mut searcher);
    }
    assert_eq!(searcher.threads_started(), 1);
}

/// The third state of the only path is too dear for its table to label what follows it.
fn restart(options: Options) {
    let arcs = &[(0, 2, HUGE), (2, 1, HUGE), (1, 3, HUGE)];
    GraphQuery { arcs, goal: 3 }.solve(options);
}
