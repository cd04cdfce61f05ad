//! What a seed stands for: a small awkward input, a configuration, and queries.

use std::fmt;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::sampler::{ConfigSampler, pick, vary};
use crate::Heuristic;
use crate::lab::lists::to_vec;
use crate::lab::units::Seconds;
use crate::lab::{Config, Domain, Limits, Node, Query};
use crate::space::{Board, Cell, Direction, Geometry, Graph, Grid, Moves, NodeId};

const QUERIES: usize = 5;

pub(super) struct Case {
    pub(super) seed: u64,
    pub(super) domain: Domain,
    pub(super) queries: Vec<Query>,
    pub(super) config: Config,
    pub(super) limits: Limits,
}

impl Case {
    pub(super) fn draw(seed: u64, sampler: &ConfigSampler) -> Self {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut config = sampler.draw(random);
        let is_search = config.engine.is_search();
        // A sleeping heuristic yields in the middle of an expansion, in every engine, but is slow.
        let sleeps = is_search && random.random_ratio(1, 8);
        let nodes = if sleeps {
            40
        } else {
            pick(random, &[3, 30, 300, 1500])
        };
        let (domain, queries) = match random.random_range(0..10) {
            0 if is_search && !sleeps => {
                (Domain::Tiles, to_vec((0..QUERIES).map(|_| puzzle(random))))
            }
            0..5 => grid(random, nodes),
            _ => graph(random, nodes),
        };

        if sleeps {
            let (slow, cost) = (Heuristic::Expensive, Duration::from_micros(1));
            vary(&mut config, random, Config::heuristic, &[slow]);
            vary(&mut config, random, Config::heuristic_cost, &[cost]);
        } else if random.random_ratio(1, 4) {
            let heuristics: &[_] = match domain {
                Domain::Grid(_) => &[Heuristic::Zero, Heuristic::Euclidean],
                Domain::Graph(_) => &[Heuristic::Zero, Heuristic::Landmarks],
                Domain::Tiles => &[],
            };
            vary(&mut config, random, Config::heuristic, heuristics);
        }
        if random.random_ratio(1, 20) {
            vary(&mut config, random, Config::weight, &[1.5]);
        }
        let mut limits = Limits::default();
        match random.random_range(0..20) {
            0 => limits.max_expansions = Some(random.random_range(0..nodes.into())),
            1 => limits.timeout = Some(Seconds(Duration::from_micros(random.random_range(0..500)))),
            _ => {}
        }
        Self {
            seed,
            domain,
            queries,
            config,
            limits,
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` on ", self.config)?;
        match &self.domain {
            Domain::Grid(grid) => write!(f, "a grid of {} by {}", grid.width(), grid.height()),
            Domain::Graph(graph) => write!(f, "a graph of {} nodes", graph.node_count()),
            Domain::Tiles => write!(f, "the 8-puzzle"),
        }
    }
}

fn queries(random: &mut Pcg64Mcg, nodes: &[Node]) -> Vec<Query> {
    let query = |_| Query::new(pick(random, nodes), pick(random, nodes));
    to_vec((0..QUERIES).map(query))
}

fn grid(random: &mut Pcg64Mcg, cells: u32) -> (Domain, Vec<Query>) {
    let width = random.random_range(1..=2 * cells.isqrt());
    let (moves, walls) = (pick(random, Moves::ALL), pick(random, &[0.0, 0.2, 0.4]));
    let is_open = |cell| cell == Cell::new(0, 0) || !random.random_bool(walls);
    let grid = Grid::from_fn(width, cells.div_ceil(width), moves, is_open)
        .and_then(|grid| grid.with_random_weights(pick(random, &[1, 3, 1000]), random.random()))
        .expect("sizes and weights are in range");
    let open = grid.cells().filter(|&cell| grid.is_open(cell));
    let open = to_vec(open.map(Node::Cell));
    (Domain::Grid(grid), queries(random, &open))
}

/// With loops, parallel arcs, free arcs, and weights of very different sizes.
fn graph(random: &mut Pcg64Mcg, most_nodes: u32) -> (Domain, Vec<Query>) {
    let nodes = random.random_range(1..=most_nodes);
    let point = |_| [(); 2].map(|()| f64::from(random.random_range(0..100)));
    let points = to_vec((0..nodes).map(point));
    let is_placed = random.random_bool(0.5);
    let weights = [&[1][..], &[0, 3], &[100], &[0, 10, 1_000_000_000]];
    let heaviest = pick(random, &weights);
    let mut arcs = Vec::new();
    for _ in 0..nodes * random.random_range(1..=5) {
        let [tail, head] = [(); 2].map(|()| random.random_range(0..nodes));
        let ([x0, y0], [x1, y1]) = (points[tail as usize], points[head as usize]);
        let length = if is_placed {
            (x0 - x1).hypot(y0 - y1) as u64
        } else {
            0
        };
        let most: u64 = pick(random, heaviest);
        arcs.push((tail, head, length + random.random_range(most.min(1)..=most)));
    }
    let graph = Graph::from_arcs(nodes as usize, pick(random, Direction::ALL), arcs)
        .and_then(|graph| match is_placed {
            true => graph.with_coordinates(Geometry::Plane, points),
            false => Ok(graph),
        })
        .expect("nodes, weights and points are in range");
    let ids = to_vec((0..nodes).map(|id| Node::Id(NodeId(id.into()))));
    (Domain::Graph(graph), queries(random, &ids))
}

fn puzzle(random: &mut Pcg64Mcg) -> Query {
    let solved: Board = "0,1,2,3,4,5,6,7,8".parse().expect("this is a board");
    let moves = random.random_range(0..60);
    Query::puzzle((0..moves).fold(solved, |board, _| pick(random, &board.neighbours())))
}
