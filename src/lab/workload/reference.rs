//! Plain searches that share no list, table or heuristic with the engines, to check them against.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Domain, Node};
use crate::cost::{Cost, INFINITY};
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
    let (ticks, ticks_per_unit) = match (domain, from, to) {
        (Domain::Grid(grid), Node::Cell(from), Node::Cell(to)) => {
            let arcs = |node, visit: ArcVisitor<'_>| grid.for_each_arc(node, visit);
            let ends = [grid.node(from), grid.node(to)];
            let least = dijkstra(grid.node_count(), arcs, ends, cancel)?;
            (least, grid.ticks_per_unit())
        }
        (Domain::Graph(graph), Node::Id(from), Node::Id(to)) => {
            let (Ok(from), Ok(to)) = (graph.node(from), graph.node(to)) else {
                return Ok(None);
            };
            let arcs = |node, visit: ArcVisitor<'_>| graph.forward().for_each_arc(node, visit);
            let least = dijkstra(graph.node_count(), arcs, [from, to], cancel)?;
            (least, graph.ticks_per_unit())
        }
        (Domain::Tiles, Node::Board(board), _) => (Puzzle::new(board).solve(cancel)?, 1),
        _ => return Ok(None),
    };
    Ok(ticks.map(|ticks| Distance::new(ticks, ticks_per_unit)))
}

type ArcVisitor<'a> = &'a mut dyn FnMut(u32, Cost);

fn dijkstra(
    nodes: usize,
    arcs: impl Fn(u32, ArcVisitor<'_>),
    [from, to]: [u32; 2],
    cancel: &Cancel,
) -> Result<Option<Cost>, Cancelled> {
    let mut best = vec![INFINITY; nodes];
    best[from as usize] = 0;
    let mut open = BinaryHeap::from([Reverse((0, from))]);
    while let Some(Reverse((cost, node))) = open.pop() {
        if cancel.is_cancelled() {
            return Err(Cancelled);
        } else if node == to {
            return Ok(Some(cost));
        } else if cost == best[node as usize] {
            arcs(node, &mut |head, arc| {
                let cost = cost.saturating_add(arc);
                if cost < best[head as usize] {
                    best[head as usize] = cost;
                    open.push(Reverse((cost, head)));
                }
            });
        }
    }
    Ok(None)
}

/// Korf's IDA*, which needs no memory.
struct Puzzle {
    tiles: Vec<u8>,
    /// The places beside each place.
    beside: Vec<Vec<usize>>,
    /// Rows plus columns between two places. A tile's home is the place of its number.
    apart: [[u8; 16]; 16],
}

impl Puzzle {
    fn new(board: Board) -> Self {
        let tiles = board.tiles();
        let side = tiles.len().isqrt();
        let between =
            |a: usize, b: usize| (a / side).abs_diff(b / side) + (a % side).abs_diff(b % side);
        let beside = |a| (0..tiles.len()).filter(|&b| between(a, b) == 1).collect();
        Self {
            beside: (0..tiles.len()).map(beside).collect(),
            apart: std::array::from_fn(|a| std::array::from_fn(|b| between(a, b) as u8)),
            tiles,
        }
    }

    fn solve(mut self, cancel: &Cancel) -> Result<Option<Cost>, Cancelled> {
        let tiles = &self.tiles;
        let blank = tiles.iter().position(|&tile| tile == 0).unwrap_or(0);
        // A move is one swap, and takes the blank one step: both parities change together.
        let inverted = |i: usize| tiles[..i].iter().filter(|&&tile| tile > tiles[i]).count();
        let inversions: usize = (0..tiles.len()).map(inverted).sum();
        if inversions % 2 != usize::from(self.apart[blank][0] % 2) {
            return Ok(None);
        }
        let from_home = |(place, &tile): (usize, &u8)| self.apart[place][usize::from(tile)];
        let all: u8 = tiles.iter().enumerate().map(from_home).sum();
        let estimate = all - self.apart[blank][0];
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
