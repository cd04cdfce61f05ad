//! For shuttle: the parallel traversals, on random graphs and grids with random options.

use std::fmt::Debug;

use shuttle::rand::{Rng, thread_rng};
use starloom::Cancel;
use starloom::comm::Comm;
use starloom::internals::Point;
use starloom::space::{Cell, Grid, Moves, NodeId};
use starloom::termination::Termination;
use starloom::traverse::{self, Traversal, Traverser, Tree};

use super::GraphQuery;
use super::random::{GOAL, WORKERS, arcs, let_others_run, pick, pick_if};
use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    let mut models = Vec::new();
    for &engine in Traversal::ALL {
        // shuttle cannot see into rayon.
        if engine.takes(traverse::Setting::Threads) && engine != Traversal::BagBfs {
            let name = format!("{engine}::random");
            let points: &[_] = match engine {
                Traversal::HybridBfs => &[Point::BitmapCopies, Point::BottomUp],
                _ => &[],
            };
            models.push(Model::new(name, move || traversal(engine)).reaching(points));
        }
    }
    models
}

fn traversal(engine: Traversal) {
    use traverse::Setting;
    let mut options = traverse::Options::new(engine);
    options.threads = Some(pick(&WORKERS));
    options.grain = engine.takes(Setting::Grain).then_some(1);
    let takes_comm = engine.takes(Setting::Comm);
    options.comm = pick_if(Comm::ALL, |comm| takes_comm && comm.carries_messages());
    options.termination = pick_if(Termination::ALL, |_| engine.takes(Setting::Termination));
    options.batch_size = pick_if(&[1, 3], |_| engine.takes(Setting::BatchSize));

    let cancel = Cancel::new();
    options.cancel = Some(cancel.clone());
    let canceller = shuttle::thread::spawn(move || {
        if thread_rng().gen_ratio(1, 4) {
            (0..thread_rng().gen_range(0..100)).for_each(|_| let_others_run());
            cancel.cancel();
        }
    });

    let mut traverser = Traverser::new(options).unwrap();
    if thread_rng().gen_ratio(1, 5) {
        let is_open = |cell: Cell| cell.x == 0 || thread_rng().gen_ratio(5, 6);
        let grid = Grid::from_fn(5, 4, pick(Moves::ALL), is_open).unwrap();
        verify(traverser.on_grid(&grid, Cell::new(0, 0)).unwrap());
    } else {
        // A level of the denser graphs has several arcs for each word of the bitmap.
        let arcs = &Vec::from_iter((0..pick(&[1, 2])).flat_map(|_| arcs()));
        let graph = GraphQuery { arcs, goal: GOAL }.graph();
        verify(traverser.on_graph(&graph, NodeId(0)).unwrap());
    }
    canceller.join().unwrap();
}

fn verify<N: Copy + Debug>(tree: Tree<N>) {
    let is_whole = tree.stopped_by().is_none();
    if is_whole {
        tree.verify().unwrap();
    }
    sometimes("it ran to its end", is_whole);
    sometimes("a cancel ended it", !is_whole);
}
