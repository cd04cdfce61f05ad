//! Plain searches that share no list, table or heuristic with the engines, to check them against.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Domain, Node};
use crate::cost::{Cost, Encoding, INFINITY};
use crate::space::Board;
use crate::{Cancel, Distance};

/// A cancel came before the answer.
pub(super) struct Cancelled;

/// The least cost from one node of the domain to another, or `None` if there is no path.
pub(super) fn least_cost(
    domain: &Domain,
    from: Node,
    to: Node,
    cancel: &Cancel,
) -> Result<Option<Distance>, Cancelled> {
    Ok(match (domain, from, to) {
        (Domain::Grid(grid), Node::Cell(from), Node::Cell(to)) => {
            let arcs = |node, visit: ArcVisitor<'_>| grid.for_each_arc(node, visit);
            let least = least_between(
                grid.node_count(),
                &arcs,
                [grid.node(from), grid.node(to)],
                cancel,
            )?;
            least.map(|ticks| Distance::new(ticks, grid.ticks_per_unit()))
        }
        (Domain::Graph(graph), Node::Id(from), Node::Id(to)) => {
            let (Ok(from), Ok(to)) = (graph.node(from), graph.node(to)) else {
                return Ok(None);
            };
            let arcs = |node, visit: ArcVisitor<'_>| graph.forward().for_each_arc(node, visit);
            least_between(graph.node_count(), &arcs, [from, to], cancel)?
                .map(|ticks| graph.distance(ticks))
        }
        (Domain::Tiles, Node::Board(board), Node::Board(goal)) => Puzzle::new(board, goal)
            .solve(cancel)?
            .map(|moves| Distance::new(moves, 1)),
        _ => None,
    })
}

pub(super) type ArcVisitor<'a> = &'a mut dyn FnMut(u32, Cost);
/// Calls the visitor with the head and the cost of each arc that leaves a node.
type ArcsOf<'a> = &'a dyn Fn(u32, ArcVisitor<'_>);

fn least_between(
    nodes: usize,
    arcs: ArcsOf<'_>,
    [from, to]: [u32; 2],
    cancel: &Cancel,
) -> Result<Option<Cost>, Cancelled> {
    let best = dijkstra(nodes, arcs, from, Some(to), Encoding::Ticks, cancel)?;
    Ok(Some(best[to as usize]).filter(|&cost| cost < INFINITY))
}

/// The least cost to each node, or `INFINITY`. With a goal, only the goal's cost is final.
pub(super) fn dijkstra(
    nodes: usize,
    arcs: ArcsOf<'_>,
    from: u32,
    goal: Option<u32>,
    encoding: Encoding,
    cancel: &Cancel,
) -> Result<Vec<Cost>, Cancelled> {
    let mut best = vec![INFINITY; nodes];
    best[from as usize] = 0;
    let mut open = BinaryHeap::from([Reverse((0, from))]);
    while let Some(Reverse((cost, node))) = open.pop() {
        if cancel.is_cancelled() {
            return Err(Cancelled);
        } else if Some(node) == goal {
            break;
        } else if cost == best[node as usize] {
            arcs(node, &mut |head, arc| {
                // A sum that overflows must still show that the node was reached.
                let cost = encoding.add(cost, arc).min(INFINITY - 1);
                if cost < best[head as usize] {
                    best[head as usize] = cost;
                    open.push(Reverse((cost, head)));
                }
            });
        }
    }
    Ok(best)
}

/// Korf's IDA*, which needs no memory.
struct Puzzle {
    /// Each tile is numbered by its place in the goal.
    tiles: Vec<u8>,
    /// The blank's number.
    blank: usize,
    /// The places beside each place.
    beside: Vec<Vec<usize>>,
    /// Rows plus columns between two places. A tile's home is the place of its number.
    apart: [[u8; 25]; 25],
}

impl Puzzle {
    fn new(board: Board, goal: Board) -> Self {
        let goal = goal.tiles();
        let home = |tile: u8| goal.iter().position(|&other| other == tile).unwrap_or(0);
        let tiles: Vec<u8> = board
            .tiles()
            .into_iter()
            .map(|tile| home(tile) as u8)
            .collect();
        let side = tiles.len().isqrt();
        let between =
            |a: usize, b: usize| (a / side).abs_diff(b / side) + (a % side).abs_diff(b % side);
        let beside = |a| (0..tiles.len()).filter(|&b| between(a, b) == 1).collect();
        Self {
            beside: (0..tiles.len()).map(beside).collect(),
            apart: std::array::from_fn(|a| std::array::from_fn(|b| between(a, b) as u8)),
            blank: home(0),
            tiles,
        }
    }

    fn solve(mut self, cancel: &Cancel) -> Result<Option<Cost>, Cancelled> {
        let tiles = &self.tiles;
        let blank = tiles
            .iter()
            .position(|&tile| usize::from(tile) == self.blank)
            .unwrap_or(0);
        // A move is one swap, and takes the blank one step: both parities change together.
        let inverted = |i: usize| tiles[..i].iter().filter(|&&tile| tile > tiles[i]).count();
        let inversions: usize = (0..tiles.len()).map(inverted).sum();
        if inversions % 2 != usize::from(self.apart[blank][self.blank] % 2) {
            return Ok(None);
        }
        let from_home = |(place, &tile): (usize, &u8)| self.apart[place][usize::from(tile)];
        let all: u8 = tiles.iter().enumerate().map(from_home).sum();
        let estimate = all - self.apart[blank][self.blank];
        let mut moves = estimate;
        while !self.is_solved_within(moves, estimate, [blank, blank], cancel)? {
            moves += 2;
        }
        Ok(Some(moves.into()))
    }

    fn is_solved_within(
        &mut self,
        moves: u8,
        estimate: u8,
        [before, blank]: [usize; 2],
        cancel: &Cancel,
    ) -> Result<bool, Cancelled> {
        if cancel.is_cancelled() {
            return Err(Cancelled);
        }
        let mut is_solved = estimate == 0;
        for index in 0..self.beside[blank].len() {
            let next = self.beside[blank][index];
            let from_home = &self.apart[usize::from(self.tiles[next])];
            let estimate = estimate + from_home[blank] - from_home[next];
            if !is_solved && next != before && estimate < moves {
                self.tiles.swap(blank, next);
                is_solved = self.is_solved_within(moves - 1, estimate, [blank, next], cancel)?;
                self.tiles.swap(blank, next);
            }
        }
        Ok(is_solved)
    }
}
