//! Options, errors, limits, output and counted work.

use std::time::Duration;

use starloom::comm::Comm;
use starloom::space::{Cell, Direction, Graph, Grid, Moves, NodeId};
use starloom::termination::Termination;
use starloom::traverse::{Options, Order, Setting, Traversal, Traverser};
use starloom::{Cancel, Limit};

use crate::properties::{assert_right, graph_distances};
use crate::{generated, graph, hub, options, traverser};

fn line(nodes: u32) -> Graph {
    graph(
        nodes,
        Direction::Directed,
        (1..nodes).map(|node| (node - 1, node)),
    )
}

fn refusal(options: Options) -> String {
    Traverser::new(options).unwrap_err().to_string()
}

fn with(engine: Traversal, setting: Setting, value: usize) -> Options {
    let mut options = Options::new(engine);
    match setting {
        Setting::Threads => options.threads = Some(value),
        Setting::Grain => options.grain = Some(value),
        Setting::BatchSize => options.batch_size = Some(value),
        Setting::Comm => options.comm = Some(Comm::MUTEX),
        Setting::Termination => options.termination = Some(Termination::BARRIER),
        _ => panic!("no test sets {setting}"),
    }
    options
}

#[test]
fn an_option_is_taken_or_refused_but_never_ignored() {
    for &engine in Traversal::ALL {
        for &setting in Setting::ALL {
            let options = with(engine, setting, 2);
            if engine.takes(setting) {
                Traverser::new(options).unwrap();
            } else {
                let expected = format!("`{engine}` does not take the option `{setting}`");
                assert_eq!(refusal(options), expected);
            }
        }
    }
}

#[test]
fn numbers_out_of_range_are_refused() {
    for (setting, value, message) in [
        (Setting::Threads, 0, "`threads` must be 1 to 1024, not 0"),
        (
            Setting::Threads,
            1025,
            "`threads` must be 1 to 1024, not 1025",
        ),
        (Setting::Grain, 0, "`grain` must be 1 to 16777216, not 0"),
    ] {
        assert_eq!(refusal(with(Traversal::HybridBfs, setting, value)), message);
    }
}

#[test]
fn a_bad_source_is_named() {
    let mut traverser = Traverser::new(Options::default()).unwrap();
    let error = traverser.on_graph(&line(3), NodeId(99)).unwrap_err();
    assert_eq!(error.to_string(), "node 99 is not in the graph");
    let grid = Grid::from_fn(2, 1, Moves::Four, |cell| cell.x == 0).unwrap();
    let error = traverser.on_grid(&grid, Cell::new(1, 0)).unwrap_err();
    assert_eq!(error.to_string(), "cell 1,0 is a wall");
}

#[test]
fn a_lone_source_is_its_own_tree() {
    let graph = line(1);
    for &engine in Traversal::ALL {
        let tree = traverser(engine, 5, None)
            .on_graph(&graph, NodeId(0))
            .unwrap();
        assert_eq!(
            Vec::from_iter(tree.links()),
            [(NodeId(0), NodeId(0))],
            "{engine}"
        );
    }
}

#[test]
fn no_depth_overflows_the_stack() {
    let graph = line(300_000);
    let descends = |engine: &&Traversal| engine.order() != Order::BreadthFirst;
    for &engine in Traversal::ALL.iter().filter(descends) {
        let tree = traverser(engine, 2, None)
            .on_graph(&graph, NodeId(0))
            .unwrap();
        assert_eq!(
            (tree.verify(), tree.reached()),
            (Ok(()), 300_000),
            "{engine}"
        );
    }
}

#[test]
fn a_kept_traverser_forgets_its_last_run_and_leaves_the_graph_alone() {
    let recipes = ["kronecker:scale=11", "road:nodes=900", "kronecker:scale=9"];
    let graphs = recipes.map(generated);
    for &engine in Traversal::ALL {
        let mut traverser = traverser(engine, 3, Some(16));
        for graph in &graphs {
            let tree = traverser.on_graph(graph, hub(graph)).unwrap();
            assert_right(&tree, &graph_distances(graph, hub(graph)), engine);
        }
    }
    assert!(graphs == recipes.map(generated));
}

#[test]
fn trees_are_written_by_the_inputs_names() {
    let grid = Grid::from_fn(2, 2, Moves::Four, |cell| cell != Cell::new(0, 1)).unwrap();
    let written = |engine| {
        let (mut traverser, mut bytes) = (traverser(engine, 1, None), Vec::new());
        let tree = traverser.on_grid(&grid, Cell::new(1, 1)).unwrap();
        tree.write_to(&mut bytes).unwrap();
        assert!(
            tree.write_to(&mut [0; 8][..]).is_err(),
            "a full sink is an error"
        );
        String::from_utf8(bytes).unwrap()
    };
    let by_rows = "node\tparent\tlevel\n0,0\t1,0\t2\n1,0\t1,1\t1\n1,1\t1,1\t0\n";
    assert_eq!(written(Traversal::Bfs), by_rows);
    assert_eq!(
        written(Traversal::Dfs),
        "node\tparent\n1,1\t1,1\n1,0\t1,1\n0,0\t1,0\n"
    );
}

#[test]
fn hybrid_bfs_turns_round_and_shares_on_wide_levels() {
    let graph = generated("kronecker:scale=16");
    let work = |engine| {
        let tree = traverser(engine, 2, None)
            .on_graph(&graph, hub(&graph))
            .unwrap();
        assert_eq!(tree.verify(), Ok(()));
        tree.work()
    };
    let (hybrid, plain) = (work(Traversal::HybridBfs), work(Traversal::Bfs));
    assert!(
        hybrid.bottom_up_rounds > 0 && hybrid.shared_rounds > 0,
        "{hybrid:?}"
    );
    assert!(
        hybrid.arcs_examined < plain.arcs_examined / 5,
        "{hybrid:?}, {plain:?}"
    );
}

#[test]
fn hybrid_bfs_does_the_work_of_bfs_on_roads() {
    let graph = generated("road:nodes=50000");
    let work = |engine| {
        traverser(engine, 8, None)
            .on_graph(&graph, hub(&graph))
            .unwrap()
            .work()
    };
    assert_eq!(work(Traversal::HybridBfs), work(Traversal::Bfs));
}

#[test]
fn a_time_limit_leaves_a_valid_part() {
    let graph = line(20_000);
    for &engine in Traversal::ALL {
        let mut options = options(engine, 2, None);
        options.timeout = Some(Duration::ZERO);
        let tree = Traverser::new(options)
            .unwrap()
            .on_graph(&graph, NodeId(0))
            .unwrap();
        assert_eq!(
            (tree.stopped_by(), tree.verify()),
            (Some(Limit::Time), Ok(())),
            "{engine}"
        );
        assert!(tree.reached() < 20_000, "{engine}");
    }
}

#[test]
fn a_cancel_holds_until_it_is_reset() {
    let graph = line(50);
    for &engine in Traversal::ALL {
        let (mut options, cancel) = (options(engine, 2, None), Cancel::new());
        options.cancel = Some(cancel.clone());
        options.timeout = Some(Duration::MAX);
        let mut traverser = Traverser::new(options).unwrap();
        let mut outcome = || {
            let tree = traverser.on_graph(&graph, NodeId(0)).unwrap();
            assert_eq!(tree.verify(), Ok(()), "{engine}");
            (tree.stopped_by(), tree.reached())
        };
        cancel.cancel();
        assert_eq!(outcome(), (Some(Limit::Cancelled), 1), "{engine}");
        cancel.reset();
        assert_eq!(outcome(), (None, 50), "{engine}");
    }
}

#[test]
fn a_tree_is_valid_wherever_the_time_runs_out() {
    let graph = generated("road:nodes=20000");
    for &engine in Traversal::ALL {
        let mut options = options(engine, 2, None);
        for micros in (0..).map(|step| 20 << step) {
            options.timeout = Some(Duration::from_micros(micros));
            let mut traverser = Traverser::new(options.clone()).unwrap();
            let tree = traverser.on_graph(&graph, hub(&graph)).unwrap();
            assert_eq!(tree.verify(), Ok(()), "{engine}: {tree:?}");
            if tree.stopped_by().is_none() {
                break;
            }
        }
    }
}
