//! State spaces as users write them: a start and three closures.

use std::collections::HashSet;
use std::hint::black_box;

use super::sokoban::Level;
use super::solvers::{Float, Solver, Totals};

/// Searches that are timed as one.
pub struct Job {
    pub name: &'static str,
    /// The least speed against `pathfinding` on 1 thread, and on 2.
    pub targets: [f64; 2],
    pub run: Box<dyn Fn(Solver) -> Totals>,
}

type Point = (i32, i32);
const STEPS: [Point; 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];

/// Each job, at its full size or a tiny one.
pub fn all(is_full: bool) -> Vec<Job> {
    let size = |full: i32, tiny: i32| if is_full { full } else { tiny };
    let level = move || Level::new(if is_full { 4 } else { 1 });
    let job = |name, targets, run| Job { name, targets, run };
    vec![
        job("run-lengths", [4.0, 6.0], run_lengths(size(500, 12))),
        job("sokoban-array", [4.0, 6.0], level().with_arrays()),
        job("sokoban-vec", [2.0, 3.0], level().with_vectors()),
        job(
            super::LARGE_JOB,
            [4.0, 6.0],
            Level::new(size(5, 1) as usize).with_arrays(),
        ),
        job("word-ladder", [1.1, 1.8], word_ladder(size(7, 3) as usize)),
        job("tiny", [1.5, 1.5], short_walks(size(100_000, 10), 3)),
        job("dear", [1.0, 1.8], dear(size(100, 4), 1)),
        job("dear-wide-costs", [1.0, 1.0], dear(size(100, 4), 1 << 20)),
        job("short", [1.0, 1.0], short_walks(size(1000, 2), 24)),
        job("wide-costs", [1.0, 1.0], wide_costs(size(800, 10))),
        job("float-terrain", [1.0, 1.0], float_terrain(size(600, 10))),
        job("round-a-wall", [1.0, 1.0], round_a_wall(size(1500, 20))),
        job("pancakes", [1.0, 1.0], pancakes(size(60, 1))),
    ]
}

fn random(key: u64) -> u64 {
    let word = (key ^ key >> 31)
        .wrapping_add(7)
        .wrapping_mul(0xd6e8_feb8_6659_fd93);
    (word ^ word >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 20
}

/// A square of numbers from 1 to `most`.
struct Field {
    side: i32,
    values: Vec<u32>,
}

impl Field {
    fn new(side: i32, most: u64) -> Self {
        let value = |key| 1 + (random(key as u64) % most) as u32;
        let values = (0..side * side).map(value).collect();
        Self { side, values }
    }

    fn at(&self, (x, y): Point) -> Option<u32> {
        let is_inside = (0..self.side).contains(&x) && (0..self.side).contains(&y);
        is_inside.then(|| self.values[(y * self.side + x) as usize])
    }

    /// The four neighbours, each at the cost of its number.
    fn beside(&self, (x, y): Point) -> impl Iterator<Item = (Point, u32)> {
        let points = STEPS.into_iter().map(move |(dx, dy)| (x + dx, y + dy));
        points.filter_map(|next| Some((next, self.at(next)?)))
    }

    fn corner(&self) -> Point {
        (self.side - 1, self.side - 1)
    }
}

fn manhattan(one: Point, other: Point) -> u32 {
    one.0.abs_diff(other.0) + one.1.abs_diff(other.1)
}

/// A cart crosses a field of digits. It cannot reverse, or go straight on for more than 3 cells.
fn run_lengths(side: i32) -> Box<dyn Fn(Solver) -> Totals> {
    let field = Field::new(side, 9);
    Box::new(move |solver| {
        let (field, goal) = (&field, field.corner());
        let moves = |&(x, y, heading, run): &(i32, i32, u8, u8)| {
            [0, 1, 3].into_iter().filter_map(move |turn| {
                let (heading, run) = ((heading + turn) % 4, if turn == 0 { run + 1 } else { 1 });
                let (dx, dy) = STEPS[usize::from(heading)];
                let cost = field.at((x + dx, y + dy)).filter(|_| run <= 3)?;
                Some(((x + dx, y + dy, heading, run), cost))
            })
        };
        let estimate = |&(x, y, ..): &(i32, i32, u8, u8)| manhattan((x, y), goal);
        solver.solve((0, 0, 0, 0), moves, estimate, |it| (it.0, it.1) == goal)
    })
}

/// Changes one letter at a time, within a dictionary of random words.
fn word_ladder(length: usize) -> Box<dyn Fn(Solver) -> Totals> {
    const LETTERS: &[u8] = b"aeinrst";
    let word = |number: u64| {
        let letter = |place| char::from(LETTERS[(number / 7_u64.pow(place) % 7) as usize]);
        String::from_iter((0..length as u32).map(letter))
    };
    let numbers = 0..7_u64.pow(length as u32);
    let listed = Vec::from_iter(numbers.filter(|&it| random(it) % 1000 < 55).map(word));
    let words = HashSet::<String>::from_iter(listed.iter().cloned());
    Box::new(move |solver| {
        let changes = |word: &String| {
            let mut found = Vec::new();
            for place in 0..word.len() {
                for letter in 'a'..='z' {
                    let mut next = word.clone();
                    next.replace_range(place..=place, letter.encode_utf8(&mut [0; 4]));
                    if next != *word && words.contains(&next) {
                        found.push((next, 1_u32));
                    }
                }
            }
            found
        };
        let solve = |pair: usize| {
            let (from, to) = (&listed[pair], &listed[listed.len() - 1 - pair]);
            let differ =
                |word: &String| word.bytes().zip(to.bytes()).filter(|(a, b)| a != b).count();
            solver.solve(from.clone(), changes, |it| differ(it) as u32, |it| it == to)
        };
        (0..6).map(solve).sum()
    })
}

/// Many searches between points that are near each other, on a floor with pillars.
fn short_walks(count: i32, reach: i32) -> Box<dyn Fn(Solver) -> Totals> {
    let field = Field::new(256, if reach < 10 { 1 } else { 3 });
    Box::new(move |solver| {
        let walk = |number: i32| {
            let from = (2 * (number % 97) + 1, 2 * (number % 89) + 1);
            let to = (from.0 + reach - 1, from.1 + reach);
            let is_free = |&((x, y), _): &(Point, u32)| (x | y) & 1 == 1;
            let moves = |&at: &Point| field.beside(at).filter(is_free);
            solver.solve(from, moves, |&at| manhattan(at, to), |&at| at == to)
        };
        (0..count).map(walk).sum()
    })
}

/// Each expansion does about 15 µs of arithmetic, as a check for collisions might.
fn dear(side: i32, most_cost: u64) -> Box<dyn Fn(Solver) -> Totals> {
    let field = Field::new(side, most_cost.max(9));
    Box::new(move |solver| {
        let moves = |&at: &Point| {
            black_box((0..4000).fold(black_box(at.0 as u64), |word, _| random(word)));
            field.beside(at)
        };
        let goal = field.corner();
        solver.solve((0, 0), moves, |&at| manhattan(at, goal), |&at| at == goal)
    })
}

/// Costs so varied that hardly two states have the same f, and no heuristic.
fn wide_costs(side: i32) -> Box<dyn Fn(Solver) -> Totals> {
    let field = Field::new(side, 100_000);
    Box::new(move |solver| {
        let goal = field.corner();
        solver.solve((0, 0), |&at| field.beside(at), |_| 0, |&at| at == goal)
    })
}

/// Eight moves over hills, whose costs are lengths in space.
fn float_terrain(side: i32) -> Box<dyn Fn(Solver) -> Totals> {
    let field = Field::new(side, 1000);
    Box::new(move |solver| {
        let (field, goal) = (&field, field.corner());
        let moves = |&(x, y): &Point| {
            let height = f64::from(field.at((x, y)).unwrap());
            (0..9).filter(|&way| way != 4).filter_map(move |way| {
                let (dx, dy) = (way % 3 - 1, way / 3 - 1);
                let climb = (f64::from(field.at((x + dx, y + dy))?) - height) / 200.0;
                let length = (f64::from(dx * dx + dy * dy) + climb * climb).sqrt();
                Some(((x + dx, y + dy), Float(length)))
            })
        };
        let line = |&(x, y): &Point| f64::from((goal.0 - x).pow(2) + (goal.1 - y).pow(2)).sqrt();
        solver.solve((0, 0), moves, |at| Float(line(at)), |&at| at == goal)
    })
}

/// An endless plain with one wall. Most paths tie, so the time depends on how ties are broken.
fn round_a_wall(side: i32) -> Box<dyn Fn(Solver) -> Totals> {
    Box::new(move |solver| {
        let is_wall = move |(x, y): Point| x == side / 10 && y.abs() < side / 3;
        let moves = |&(x, y): &Point| {
            let points = STEPS.into_iter().map(move |(dx, dy)| (x + dx, y + dy));
            points.filter(move |&it| !is_wall(it)).map(|it| (it, 1_u32))
        };
        let goal = (2 * side, 0);
        solver.solve((0, 0), moves, |&at| manhattan(at, goal), |&at| at == goal)
    })
}

/// Sorts stacks by turning over their tops. Each state has many successors, and few are expanded.
fn pancakes(count: i32) -> Box<dyn Fn(Solver) -> Totals> {
    type Stack = [u8; 20];
    let flips = |&stack: &Stack| {
        (2..=stack.len()).map(move |top| {
            let mut next = stack;
            next[..top].reverse();
            (next, 1_u32)
        })
    };
    let gaps = |stack: &Stack| {
        let inside = stack.windows(2).filter(|it| it[0].abs_diff(it[1]) > 1);
        inside.count() as u32 + u32::from(stack[19] != 19)
    };
    Box::new(move |solver| {
        let sort = |seed: i32| {
            let mut stack: Stack = std::array::from_fn(|size| size as u8);
            stack.sort_by_key(|&size| random(seed as u64 * 100 + u64::from(size)));
            solver.solve(stack, flips, gaps, |it| it.is_sorted())
        };
        (0..count).map(sort).sum()
    })
}
