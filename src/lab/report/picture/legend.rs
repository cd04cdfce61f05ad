//! The strip under a picture that says what its colours mean.

use std::time::Duration;

use embedded_graphics::prelude::{Point, Size};

use super::canvas::{Canvas, PaletteIndex};
use crate::lab::report::{colours, figures};

/// The least width of a picture, so that the legend fits.
pub(super) const WIDTH: u32 = 640;
const MARGIN: i32 = 12;
const LINE: i32 = 20;
const WORKERS_A_LINE: usize = 4;
const SCALE_WIDTH: i32 = 320;

pub(super) enum Key {
    /// How many states each worker expanded.
    Workers(Vec<u64>),
    /// When the last expansion was made.
    Time(Duration),
}

impl Key {
    pub(super) fn height(&self) -> u32 {
        let lines = match self {
            Self::Workers(expanded) => shares(expanded).len().div_ceil(WORKERS_A_LINE),
            Self::Time(_) => 1,
        };
        (MARGIN + LINE * (lines as i32 + 1)) as u32
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, top: u32, caption: &str) {
        let mut at = Point::new(MARGIN, top as i32 + MARGIN + 4);
        let mut next = write(canvas, at, caption);
        for (name, colour) in [("start", PaletteIndex::START), ("goal", PaletteIndex::GOAL)] {
            canvas.marker(next + Point::new(12, 0), colour);
            next = write(canvas, next + Point::new(24, 0), name);
        }
        at.y += LINE;
        match self {
            Self::Workers(expanded) => draw_workers(canvas, at, expanded),
            Self::Time(end) => draw_scale(canvas, at, *end),
        }
    }
}

/// Returns where the next thing can go.
fn write(canvas: &mut Canvas, at: Point, text: &str) -> Point {
    canvas.text(at, text);
    at + Point::new(Canvas::LETTER_WIDTH * (text.chars().count() as i32 + 1), 0)
}

/// Each colour's share of the expansions. Colours repeat when they run out.
fn shares(expanded: &[u64]) -> Vec<f64> {
    let total = expanded.iter().sum::<u64>().max(1) as f64;
    let colours = colours::DISTINCT.len();
    let share =
        |first: usize| expanded[first..].iter().step_by(colours).sum::<u64>() as f64 / total;
    (0..expanded.len().min(colours)).map(share).collect()
}

fn draw_workers(canvas: &mut Canvas, first: Point, expanded: &[u64]) {
    let column = (WIDTH as i32 - MARGIN) / WORKERS_A_LINE as i32;
    for (worker, share) in shares(expanded).into_iter().enumerate() {
        let place = [worker % WORKERS_A_LINE, worker / WORKERS_A_LINE].map(|index| index as i32);
        let at = first + Point::new(place[0] * column, place[1] * LINE);
        let colour = PaletteIndex::worker(worker);
        canvas.block(at - Point::new(0, 6), Size::new(12, 12), colour);
        let name = match worker + colours::DISTINCT.len() {
            next if next < expanded.len() => format!("{worker}, {next}..."),
            _ => format!("worker {worker}"),
        };
        let text = format!("{name}: {:.0}%", 100.0 * share);
        canvas.text(at + Point::new(18, 0), &text);
    }
}

fn draw_scale(canvas: &mut Canvas, at: Point, end: Duration) {
    let at = write(canvas, at, "expanded first");
    for step in 0..SCALE_WIDTH {
        let colour = PaletteIndex::heat(f64::from(step) / f64::from(SCALE_WIDTH - 1));
        canvas.block(at + Point::new(step, -6), Size::new(1, 12), colour);
    }
    let end = format!("last, at {}", figures::seconds(end.as_secs_f64()));
    canvas.text(at + Point::new(SCALE_WIDTH + Canvas::LETTER_WIDTH, 0), &end);
}
