//! Pairs of endpoints inside the largest component of a grid or a graph.

use std::collections::VecDeque;

use crate::mix;
use crate::space::{Cell, Graph, Grid, NodeId};

/// x and y of both ends, in hundredths of the grid's sides.
const LONG_QUERIES: [[[u64; 2]; 2]; 8] = [
    [[5, 5], [95, 95]],
    [[95, 5], [5, 95]],
    [[50, 5], [50, 95]],
    [[5, 50], [95, 50]],
    [[25, 25], [75, 75]],
    [[75, 25], [25, 75]],
    [[50, 50], [95, 95]],
    [[10, 90], [60, 40]],
];

/// The benchmarks' eight queries: both diagonals, both middle lines and four shorter ones, each
/// between the nearest cells of the largest component. A grid of nothing but walls has none.
pub fn long_queries(grid: &Grid) -> Vec<(Cell, Cell)> {
    let component = largest_on_grid(grid);
    let end = |[x, y]: [u64; 2]| {
        let scaled = |share, side: u32| (share * u64::from(side) / 100) as u32;
        let target = Cell::new(scaled(x, grid.width()), scaled(y, grid.height()));
        nearest(grid, &component, target)
    };
    let query = |&[from, to]: &[[u64; 2]; 2]| end(from).zip(end(to));
    LONG_QUERIES.iter().filter_map(query).collect()
}

/// Seeded pairs of cells, drawn evenly from the largest component, so that each has a path.
/// A grid of nothing but walls has none.
pub fn random_grid_queries(grid: &Grid, count: usize, seed: u64) -> Vec<(Cell, Cell)> {
    largest_on_grid(grid).pairs(count, seed, |node| grid.cell(node))
}

/// Seeded pairs of nodes, drawn evenly from the largest component. The arcs' directions do not
/// count for that, so in a directed graph a pair may have no path. An empty graph has none.
pub fn random_graph_queries(graph: &Graph, count: usize, seed: u64) -> Vec<(NodeId, NodeId)> {
    let nodes = graph.node_count();
    let component = largest_component(nodes, 0..nodes as u32, |node, flood| {
        for arcs in [graph.forward(), graph.backward()] {
            arcs.heads_of(node)
                .iter()
                .for_each(|&next| flood.reach(next));
        }
    });
    component.pairs(count, seed, |node| graph.id(node))
}

fn largest_on_grid(grid: &Grid) -> NodeSet {
    let nodes = grid.node_count();
    let open = (0..nodes as u32).filter(|&node| grid.is_open_node(node));
    // A diagonal move needs both cells beside it open, so straight moves alone find the same
    // components.
    largest_component(nodes, open, |node, flood| {
        for direction in (0..4).filter(|direction| grid.exits(node) >> direction & 1 == 1) {
            flood.reach(grid.step(node, direction));
        }
    })
}

/// The member nearest to `target`; of several, the first in reading order.
fn nearest(grid: &Grid, members: &NodeSet, target: Cell) -> Option<Cell> {
    let mut radius = 1;
    loop {
        let around = |at: u32, side: u32| at.saturating_sub(radius)..side.min(at + radius + 1);
        let squared = |from: u32, to| u64::from(from.abs_diff(to)).pow(2);
        let best = around(target.y, grid.height())
            .flat_map(|y| around(target.x, grid.width()).map(move |x| Cell::new(x, y)))
            .filter(|&cell| members.contains(grid.node(cell)))
            .map(|cell| (squared(cell.x, target.x) + squared(cell.y, target.y), cell))
            .min_by_key(|&(distance, _)| distance);
        let is_sure = best.is_some_and(|(distance, _)| distance <= squared(radius, 0));
        if is_sure || radius >= grid.width().max(grid.height()) {
            return best.map(|(_, cell)| cell);
        }
        radius *= 2;
    }
}

/// Finds the largest component by flood fill from each seed. It needs only one bit for each node,
/// and a breadth-first frontier.
fn largest_component(
    nodes: usize,
    seeds: impl Iterator<Item = u32>,
    visit_neighbours: impl Fn(u32, &mut FloodFill),
) -> NodeSet {
    let mut flood = FloodFill {
        reached: NodeSet(vec![0; nodes.div_ceil(64)]),
        frontier: VecDeque::new(),
    };
    let mut largest = (0, None);
    for seed in seeds {
        let size = flood.fill(seed, &visit_neighbours);
        if size > largest.0 {
            largest = (size, Some(seed));
        }
    }
    flood.reached.0.fill(0);
    if let (_, Some(seed)) = largest {
        flood.fill(seed, &visit_neighbours);
    }
    flood.reached
}

struct FloodFill {
    reached: NodeSet,
    frontier: VecDeque<u32>,
}

impl FloodFill {
    fn reach(&mut self, node: u32) {
        if !self.reached.contains(node) {
            self.reached.0[node as usize / 64] |= 1 << (node % 64);
            self.frontier.push_back(node);
        }
    }

    /// Returns how many nodes were new.
    fn fill(&mut self, seed: u32, visit_neighbours: impl Fn(u32, &mut Self)) -> usize {
        self.reach(seed);
        let mut size = 0;
        while let Some(node) = self.frontier.pop_front() {
            size += 1;
            visit_neighbours(node, self);
        }
        size
    }
}

struct NodeSet(Vec<u64>);

impl NodeSet {
    fn contains(&self, node: u32) -> bool {
        self.0[node as usize / 64] >> (node % 64) & 1 == 1
    }

    /// Seeded random pairs of members. The two of a pair differ, unless the set has only one
    /// member.
    fn pairs<T>(&self, count: usize, seed: u64, name: impl Fn(u32) -> T) -> Vec<(T, T)> {
        let mut size = 0;
        let members_before = self.0.iter().map(|word| {
            let before = size;
            size += u64::from(word.count_ones());
            before
        });
        let members_before: Vec<u64> = members_before.collect();
        let member = |rank: u64| {
            let index = members_before.partition_point(|&before| before <= rank) - 1;
            let skipped = members_before[index]..rank;
            let word = skipped.fold(self.0[index], |word, _| word & (word - 1));
            name(index as u32 * 64 + word.trailing_zeros())
        };
        let pair = |query: u64| {
            let from = mix::below(mix::keyed(seed, 2 * query), size);
            let ahead = 1 + mix::below(mix::keyed(seed, 2 * query + 1), size - 1);
            (member(from), member((from + ahead) % size))
        };
        (0..count as u64)
            .take_while(|_| size > 0)
            .map(pair)
            .collect()
    }
}
