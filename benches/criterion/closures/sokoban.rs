//! Sokoban by single moves, with the boxes in an array or in a vector.

use std::hash::Hash;

use super::solvers::{Solver, Totals};

const WIDTH: usize = 10;
/// `@` is the player, digits are boxes, and the letters from `a` are their targets.
const ROWS: [&str; 8] = [
    "##########",
    "#@   #  a#",
    "# 1 2  #b#",
    "#  # 3   #",
    "# 4  # 5 #",
    "#   #   c#",
    "#e      d#",
    "##########",
];

pub struct Level {
    cells: Vec<u8>,
    /// For each cell, the moves to the nearest target, if no wall were in the way.
    to_target: Vec<u32>,
    boxes: [u8; 5],
    count: usize,
}

impl Level {
    /// The level with so many of its boxes.
    pub fn new(count: usize) -> Self {
        let cells = ROWS.concat().into_bytes();
        let find = |letter: u8| cells.iter().position(|&it| it == letter).unwrap();
        let apart = |one: usize, other: usize| {
            (one % WIDTH).abs_diff(other % WIDTH) + (one / WIDTH).abs_diff(other / WIDTH)
        };
        let nearest = |cell| (b'a'..=b'e').map(|it| apart(cell, find(it))).min();
        Self {
            to_target: (0..cells.len())
                .map(|it| nearest(it).unwrap() as u32)
                .collect(),
            boxes: std::array::from_fn(|it| {
                if it < count {
                    find(b'1' + it as u8) as u8
                } else {
                    0
                }
            }),
            cells,
            count,
        }
    }

    pub fn with_arrays(self) -> Box<dyn Fn(Solver) -> Totals> {
        Box::new(move |solver| self.solve(solver, self.boxes))
    }

    pub fn with_vectors(self) -> Box<dyn Fn(Solver) -> Totals> {
        Box::new(move |solver| self.solve(solver, self.boxes.to_vec()))
    }

    fn is_wall(&self, cell: u8) -> bool {
        self.cells[usize::from(cell)] == b'#'
    }

    /// Whether a box could never leave this cell, which is no target.
    fn is_dead(&self, cell: u8) -> bool {
        let is_blocked = |step: u8| self.is_wall(cell - step) || self.is_wall(cell + step);
        self.to_target[usize::from(cell)] > 0 && is_blocked(1) && is_blocked(WIDTH as u8)
    }

    fn solve<B>(&self, solver: Solver, boxes: B) -> Totals
    where
        B: AsRef<[u8]> + AsMut<[u8]> + Clone + Eq + Hash + Send + Sync + 'static,
    {
        let moves = |(player, boxes): &(u8, B)| {
            let mut found = Vec::with_capacity(4);
            for step in [1, -1, WIDTH as i8, -(WIDTH as i8)] {
                let next = player.wrapping_add_signed(step);
                let beyond = next.wrapping_add_signed(step);
                match boxes.as_ref().iter().position(|&it| it == next) {
                    _ if self.is_wall(next) => {}
                    None => found.push(((next, boxes.clone()), 1_u32)),
                    Some(_) if self.is_wall(beyond) || self.is_dead(beyond) => {}
                    Some(_) if boxes.as_ref().contains(&beyond) => {}
                    Some(pushed) => {
                        let mut boxes = boxes.clone();
                        boxes.as_mut()[pushed] = beyond;
                        boxes.as_mut()[..self.count].sort_unstable();
                        found.push(((next, boxes), 1));
                    }
                }
            }
            found
        };
        let pushes = |(_, boxes): &(u8, B)| {
            let boxes = boxes.as_ref()[..self.count].iter();
            boxes
                .map(|&it| self.to_target[usize::from(it)])
                .sum::<u32>()
        };
        solver.solve((WIDTH as u8 + 1, boxes), moves, pushes, |it| {
            pushes(it) == 0
        })
    }
}
