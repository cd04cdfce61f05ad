//! `pathfinding` and `petgraph`, as a careful user would call them: integer costs, small nodes,
//! successors that allocate nothing, and our own moves and heuristics. Building their inputs is
//! outside the timer, as ours is.

use std::hash::{Hash, Hasher};
use std::hint::black_box;
use std::time::Instant;

use pathfinding::directed::astar::astar;
use petgraph::Directed;
use petgraph::csr::{Csr, EdgeReference};
use petgraph::visit::EdgeRef;
use starloom::lab::{Domain, Node, Workload, bench_support};
use starloom::space::{Cell, Graph, Grid, Moves, NodeId};

use crate::candidates::{Sample, Sampler};

trait Space {
    type State: Copy + Eq + Hash;

    fn state(&self, node: Node) -> Self::State;
    fn successors(&self, state: Self::State) -> impl Iterator<Item = (Self::State, u64)>;
    fn estimate(&self, state: Self::State, goal: Self::State) -> u64;
    /// What a cost of 1 is stored as.
    fn unit(&self) -> u64 {
        1
    }
}

pub fn pathfinding(workload: &Workload) -> Sampler<'_> {
    match &workload.domain {
        Domain::Grid(grid) => with_pathfinding(Map::new(grid), workload),
        Domain::Graph(graph) => with_pathfinding(roads(graph), workload),
        Domain::Tiles => with_pathfinding(Fifteen, workload),
    }
}

pub fn petgraph(workload: &Workload) -> Sampler<'_> {
    match &workload.domain {
        Domain::Grid(grid) => {
            let map = Map::new(grid);
            with_petgraph(map.exits.len(), map, workload)
        }
        Domain::Graph(graph) => with_petgraph(graph.node_count(), roads(graph), workload),
        Domain::Tiles => panic!("petgraph needs a stored graph"),
    }
}

/// `solve` gives the cost, and counts the states whose arcs it asks for: the goal test would also
/// count stale entries. Our engines count the goal too.
fn sampler<'a, S: Space + 'a>(
    space: S,
    workload: &Workload,
    solve: impl Fn(&S, [S::State; 2], &mut u64) -> u64 + 'a,
) -> Sampler<'a> {
    let ends = workload.queries.iter().map(|query| [query.from, query.to]);
    let ends = Vec::from_iter(ends.map(|ends| ends.map(|end| space.state(end))));
    Box::new(move || {
        let (started, mut expanded) = (Instant::now(), ends.len() as u64);
        let cost = |&ends| solve(&space, ends, &mut expanded) as f64 / space.unit() as f64;
        let costs = ends.iter().map(cost).collect();
        Sample {
            time: started.elapsed(),
            expanded,
            costs,
        }
    })
}

fn with_pathfinding<'a>(space: impl Space + 'a, workload: &Workload) -> Sampler<'a> {
    sampler(space, workload, |space, [start, goal], expanded| {
        let successors = |&state: &_| {
            *expanded += 1;
            space.successors(state)
        };
        let estimate = |&state: &_| space.estimate(state, goal);
        let found = astar(&start, successors, estimate, |&state| state == goal);
        black_box(found).unwrap().1
    })
}

fn with_petgraph<'a>(
    nodes: usize,
    space: impl Space<State = u32> + 'a,
    workload: &Workload,
) -> Sampler<'a> {
    let from = |tail| {
        space
            .successors(tail)
            .map(move |(head, cost)| (tail, head, cost))
    };
    let mut arcs = Vec::from_iter((0..nodes as u32).flat_map(from));
    // Its fastest graph takes no parallel arcs, so only the cheapest is kept.
    arcs.sort_unstable();
    arcs.dedup_by_key(|&mut (tail, head, _)| (tail, head));
    let graph: Csr<(), u64> = Csr::from_sorted_edges(&arcs).unwrap();
    sampler(space, workload, move |space, [start, goal], expanded| {
        let mut tail = None;
        let cost = |arc: EdgeReference<'_, u64, Directed>| {
            *expanded += u64::from(tail.replace(arc.source()) != Some(arc.source()));
            *arc.weight()
        };
        let estimate = |node| space.estimate(node, goal);
        let found = petgraph::algo::astar(&graph, start, |node| node == goal, cost, estimate);
        black_box(found).unwrap().0
    })
}

/// A grid whose rows are a power of two apart, with each cell's legal moves worked out beforehand.
struct Map {
    row_shift: u32,
    exits: Vec<u8>,
    weights: Vec<u16>,
    /// For each direction, what it adds to a cell's number, and its length.
    moves: [(i32, u64); 8],
    straight: u64,
    /// What a diagonal move costs more than a straight one; with 4 moves, a whole second move.
    sideways: u64,
}

impl Map {
    const STEPS: [(i32, i32); 8] = [
        (1, 0),
        (-1, 0),
        (0, 1),
        (0, -1),
        (1, 1),
        (-1, -1),
        (1, -1),
        (-1, 1),
    ];

    fn new(grid: &Grid) -> Self {
        let row_shift = grid.width().next_power_of_two().ilog2();
        let (straight, diagonal) = match grid.moves() {
            Moves::Four => (1, 2),
            _ => (1 << 32, (2_f64.sqrt() * 2_f64.powi(32)).ceil() as u64),
        };
        let length = |(x, y)| if x == 0 || y == 0 { straight } else { diagonal };
        let cells = (grid.height() as usize) << row_shift;
        let mut map = Self {
            row_shift,
            exits: vec![0; cells],
            weights: vec![1; cells],
            moves: Self::STEPS.map(|(x, y)| ((y << row_shift) + x, length((x, y)))),
            straight,
            sideways: diagonal - straight,
        };
        for number in 0..cells {
            let here = map.cell(number as u32);
            for (there, cost) in grid.neighbours(here) {
                let step = (
                    there.x as i32 - here.x as i32,
                    there.y as i32 - here.y as i32,
                );
                let direction = Self::STEPS.iter().position(|&known| known == step).unwrap();
                let entered = map.state(Node::Cell(there)) as usize;
                map.exits[number] |= 1 << direction;
                map.weights[entered] =
                    (cost.as_f64() * straight as f64 / length(step) as f64).round() as u16;
            }
        }
        map
    }

    fn cell(&self, number: u32) -> Cell {
        Cell::new(
            number & ((1 << self.row_shift) - 1),
            number >> self.row_shift,
        )
    }
}

impl Space for Map {
    type State = u32;

    fn state(&self, node: Node) -> u32 {
        let Node::Cell(cell) = node else {
            panic!("{node} is no cell")
        };
        cell.y << self.row_shift | cell.x
    }

    fn successors(&self, cell: u32) -> impl Iterator<Item = (u32, u64)> {
        let mut exits = self.exits[cell as usize];
        std::iter::from_fn(move || {
            let (step, length) = self.moves.get(exits.trailing_zeros() as usize)?;
            exits &= exits - 1;
            let next = cell.wrapping_add_signed(*step);
            Some((next, length * u64::from(self.weights[next as usize])))
        })
    }

    fn estimate(&self, cell: u32, goal: u32) -> u64 {
        let (cell, goal) = (self.cell(cell), self.cell(goal));
        let (x, y) = (cell.x.abs_diff(goal.x), cell.y.abs_diff(goal.y));
        self.straight * u64::from(x.max(y)) + self.sideways * u64::from(x.min(y))
    }

    fn unit(&self) -> u64 {
        self.straight
    }
}

/// A graph with whole weights, in compressed rows.
struct Roads<E> {
    ids: Vec<NodeId>,
    offsets: Vec<u32>,
    arcs: Vec<(u32, u32)>,
    estimate: E,
}

fn roads(graph: &Graph) -> Roads<impl Fn(u32, u32) -> u64> {
    let mut roads = Roads {
        ids: graph.nodes().collect(),
        offsets: vec![0],
        arcs: Vec::new(),
        estimate: bench_support::haversine(graph).unwrap(),
    };
    for tail in graph.nodes() {
        for (head, cost) in graph.neighbours(tail) {
            let cost = cost.as_integer().unwrap().try_into().unwrap();
            roads.arcs.push((roads.state(Node::Id(head)), cost));
        }
        roads.offsets.push(roads.arcs.len() as u32);
    }
    roads
}

impl<E: Fn(u32, u32) -> u64> Space for Roads<E> {
    type State = u32;

    fn state(&self, node: Node) -> u32 {
        let Node::Id(id) = node else {
            panic!("{node} is no id")
        };
        self.ids.binary_search(&id).unwrap() as u32
    }

    fn successors(&self, node: u32) -> impl Iterator<Item = (u32, u64)> {
        let [first, end] = [node, node + 1].map(|node| self.offsets[node as usize] as usize);
        self.arcs[first..end]
            .iter()
            .map(|&(head, cost)| (head, cost.into()))
    }

    fn estimate(&self, node: u32, goal: u32) -> u64 {
        (self.estimate)(node, goal)
    }
}

/// The 15-puzzle.
struct Fifteen;

/// Four bits a place, with the blank's place and the Manhattan distance kept up move by move.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Packed {
    tiles: u64,
    blank: u8,
    distance: u8,
}

impl Hash for Packed {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.tiles);
    }
}

fn from_home(tile: u8, place: u8) -> u8 {
    (tile / 4).abs_diff(place / 4) + (tile % 4).abs_diff(place % 4)
}

impl Space for Fifteen {
    type State = Packed;

    fn state(&self, node: Node) -> Packed {
        let Node::Board(board) = node else {
            panic!("{node} is no board")
        };
        assert!(board.is_solvable(), "a rival would search for ever");
        let mut packed = Packed {
            tiles: 0,
            blank: 0,
            distance: 0,
        };
        for (place, tile) in (0..).zip(board.tiles()) {
            packed.tiles |= u64::from(tile) << (4 * place);
            match tile {
                0 => packed.blank = place,
                _ => packed.distance += from_home(tile, place),
            }
        }
        packed
    }

    fn successors(&self, board: Packed) -> impl Iterator<Item = (Packed, u64)> {
        let Packed {
            tiles,
            blank,
            distance,
        } = board;
        let moves = [
            (blank >= 4, -4),
            (blank % 4 > 0, -1),
            (blank % 4 < 3, 1),
            (blank < 12, 4),
        ];
        moves
            .into_iter()
            .filter(|&(is_legal, _)| is_legal)
            .map(move |(_, step)| {
                let place = blank.wrapping_add_signed(step);
                let tile = tiles >> (4 * place) & 15;
                let next = Packed {
                    tiles: tiles ^ tile << (4 * place) ^ tile << (4 * blank),
                    blank: place,
                    distance: distance + from_home(tile as u8, blank)
                        - from_home(tile as u8, place),
                };
                (next, 1)
            })
    }

    fn estimate(&self, board: Packed, _: Packed) -> u64 {
        board.distance.into()
    }
}
