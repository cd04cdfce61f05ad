//! Grids and graphs that a program builds from its own data.

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, NodeIndex};
use proptest::prelude::*;
use starloom::space::{Cell, Direction, Graph, GraphError, Grid, GridError, Moves, NodeId};
use starloom::{Distance, Engine, Options, Searcher};

use crate::arc_lists::{for_each_case, noise};
use crate::support::{is_near, searcher};

#[test]
fn a_grid_whose_cells_change_is_the_grid_that_has_them_from_the_start() {
    const SIDE: u32 = 9;
    let cells = || (0..SIDE * SIDE).map(|it| Cell::new(it % SIDE, it / SIDE));
    for &moves in Moves::ALL {
        let mut costs = [Some(1); (SIDE * SIDE) as usize];
        let mut grid = Grid::from_fn(SIDE, SIDE, moves, |_| true).unwrap();
        let engines = [Engine::Astar, Engine::Bidirectional];
        let mut searchers = engines.map(|engine| searcher(Options::new(engine)));
        for step in 0..300 {
            // Later weights are greater than any that the searchers have seen.
            let weight = 1 + noise(2 * step) % (1 + step / 20 * step);
            let cost = (!noise(3 * step + 999).is_multiple_of(4)).then_some(weight as u32);
            let place = 1 + noise(step + 5000) as usize % (costs.len() - 2);
            costs[place] = cost;
            grid.set_cost(cells().nth(place).unwrap(), cost).unwrap();

            let cost_of = |cell: Cell| costs[(cell.y * SIDE + cell.x) as usize];
            let fresh = Grid::from_costs(SIDE, SIDE, moves, cost_of).unwrap();
            for cell in cells() {
                assert_eq!(
                    (grid.cost(cell), grid.neighbours(cell)),
                    (cost_of(cell), fresh.neighbours(cell))
                );
            }
            let (from, to) = (Cell::new(0, 0), Cell::new(SIDE - 1, SIDE - 1));
            let mut oracle = starloom::ResumableSearch::new([from]);
            oracle.settle_all(|&cell| fresh.neighbours(cell)).unwrap();
            for searcher in &mut searchers {
                assert_eq!(
                    searcher.solve_grid(&grid, from, to).unwrap().cost,
                    oracle.cost_to(&to)
                );
            }
        }
    }
}

#[test]
fn a_move_costs_the_weight_of_the_cell_that_it_enters() {
    let weight = |cell: Cell| {
        Some(1 + noise(u64::from(cell.x * 30 + cell.y)) as u32 % 9).filter(|&it| it != 5)
    };
    let grid = Grid::from_costs(30, 20, Moves::Four, weight).unwrap();
    let open = Vec::from_iter(
        (0..600)
            .map(|it| Cell::new(it % 30, it / 30))
            .filter(|&it| weight(it).is_some()),
    );
    let moves = |&at: &Cell| {
        let beside = open
            .iter()
            .filter(move |it| it.x.abs_diff(at.x) + it.y.abs_diff(at.y) == 1);
        beside.map(|&next| (next, u64::from(weight(next).unwrap())))
    };
    let expected = pathfinding::prelude::dijkstra_all(&open[0], moves);
    for to in open.iter().skip(1).step_by(7) {
        let found = Searcher::default().solve_grid(&grid, open[0], *to).unwrap();
        assert_eq!(
            found.cost.and_then(Distance::as_integer),
            expected.get(to).map(|it| it.1)
        );
    }
}

#[test]
fn a_cell_outside_the_grid_or_a_weight_out_of_range_is_refused() {
    let mut grid = Grid::from_costs(2, 2, Moves::Four, |_| Some(3)).unwrap();
    assert!(matches!(
        grid.set_cost(Cell::new(2, 0), None),
        Err(GridError::Outside(..))
    ));
    for weight in [0, Grid::MAX_WEIGHT + 1] {
        let refused = grid.set_cost(Cell::new(0, 0), Some(weight));
        assert!(matches!(refused, Err(GridError::CellWeight(..))));
    }
    assert_eq!(grid.cost(Cell::new(0, 0)), Some(3));
}

#[test]
fn graphs_with_float_weights_and_names_agree_with_petgraph() {
    for_each_case(|case| {
        let arcs = Vec::from_iter(
            case.arcs
                .iter()
                .map(|arc| (arc.0, arc.1, arc.2 as f64 / 7.0)),
        );
        let theirs = DiGraph::<(), f64>::from_edges(&arcs);
        let (from, to) = (arcs[0].0, arcs[arcs.len() / 2].1);
        let distances = dijkstra(&theirs, from.into(), None, |edge| *edge.weight());
        let expected = distances.get(&NodeIndex::from(to)).copied();

        let name = |node: u32| format!("stop {node}");
        let named = arcs.iter().map(|arc| (name(arc.0), name(arc.1), arc.2));
        let named = Graph::from_named_arcs(Direction::Directed, named).unwrap();
        let numbered = Graph::from_float_arcs(case.nodes as usize, Direction::Directed, arcs);
        let ids = [from, to].map(|node| NodeId(node.into()));
        let graphs = [
            (
                [from, to].map(|node| named.find(&name(node)).unwrap()),
                named,
            ),
            (ids, numbered.unwrap()),
        ];
        for ([from, to], graph) in graphs {
            let cost = Searcher::default()
                .solve_graph(&graph, from, to)
                .unwrap()
                .cost;
            prop_assert_eq!(cost.is_some(), expected.is_some());
            prop_assert!(
                cost.zip(expected)
                    .is_none_or(|(ours, theirs)| is_near(ours.as_f64(), theirs))
            );
        }
        Ok(())
    });
}

#[test]
fn an_infinite_weight_closes_its_arc_and_other_bad_ones_are_refused() {
    let graph = |weight| Graph::from_float_arcs(2, Direction::Directed, [(0, 1, weight)]);
    assert_eq!(graph(f64::INFINITY).unwrap().neighbours(NodeId(0)), []);
    for weight in [-1.0, f64::NAN, f64::NEG_INFINITY, 1e300] {
        assert!(matches!(graph(weight), Err(GraphError::BadWeight(_))));
    }
}

#[test]
fn distances_from_different_inputs_compare_and_add_as_their_numbers_do() {
    let distance = |weight: f64| {
        let graph = Graph::from_float_arcs(2, Direction::Directed, [(0, 1, weight)]).unwrap();
        graph.neighbours(NodeId(0))[0].1
    };
    let ascending = [0.0, 1e-25, 0.1, 0.25, 1.0, 1.5, 1e15].map(distance);
    assert!(ascending.is_sorted_by(|one, other| one < other));
    assert_eq!(distance(0.1) + distance(0.2), distance(0.3));
    assert_eq!(
        [0.25, 1.5, 0.25]
            .map(distance)
            .into_iter()
            .sum::<Distance>(),
        distance(2.0)
    );

    let grid = Grid::from_fn(2, 2, Moves::Eight, |_| true).unwrap();
    let mut moves = Vec::from_iter(grid.neighbours(Cell::new(0, 0)).into_iter().map(|it| it.1));
    moves.sort_unstable();
    assert!(moves[0] == distance(1.0) && distance(1.41) < moves[2] && moves[2] < distance(1.42));
    let equal =
        std::collections::HashSet::from([moves[0], distance(1.0), distance(0.5) + distance(0.5)]);
    assert_eq!(equal.len(), 1);
}
