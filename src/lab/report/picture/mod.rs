//! PNG pictures of a search: the map, the states that were expanded, and the path.

mod canvas;
mod legend;
mod map;

use std::time::Duration;

use super::figures;
use crate::lab::by_name::stored_by_name;
use crate::lab::{Domain, LabError, SearchOutcome};
use crate::named::named_enum;
use canvas::{Canvas, PaletteIndex};
use legend::Key;
use map::Projection;
pub(in crate::lab) use map::bounds;

named_enum! {
    /// What the colour of an expanded state tells.
    pub enum Colouring: "colouring" {
        /// Which worker expanded it.
        Worker = "worker",
        /// When it was expanded. The scale goes by order, so that a pause does not use it up.
        Time = "time",
    }
}

stored_by_name!(Colouring);

/// A drawing with its legend. A state that was expanded twice shows its last expansion.
pub struct Picture(Canvas);

impl Picture {
    /// A good length for a map's longer side, in pixels.
    pub const SIDE: u32 = 1024;

    /// Fails if the domain cannot be drawn. Call this before the search.
    pub fn check(domain: &Domain) -> Result<(), LabError> {
        map::of(domain, 1).map(drop)
    }

    /// Draws a search of this domain that was run with
    /// [`record_expansions`](crate::Options#structfield.record_expansions).
    pub fn of(
        domain: &Domain,
        found: &SearchOutcome,
        colouring: Colouring,
        side: u32,
    ) -> Result<Self, LabError> {
        Ok(Self::draw(&*map::of(domain, side)?, found, colouring))
    }

    /// The bytes of a PNG file.
    pub fn png(&self) -> Vec<u8> {
        self.0.png()
    }

    fn draw(map: &dyn Projection, outcome: &SearchOutcome, colouring: Colouring) -> Self {
        let end = outcome.expansions.last().map_or(Duration::ZERO, |it| it.at);
        let key = match colouring {
            Colouring::Worker => Key::Workers(outcome.workers.iter().map(|w| w.expanded).collect()),
            Colouring::Time => Key::Time(end),
        };
        let size = map.size();
        let mut canvas = Canvas::new(size.width.max(legend::WIDTH), size.height + key.height());
        map.draw_ground(&mut canvas);
        for (rank, expansion) in outcome.expansions.iter().enumerate() {
            let colour = match colouring {
                Colouring::Worker => PaletteIndex::worker(expansion.worker),
                Colouring::Time => {
                    PaletteIndex::heat(rank as f64 / (outcome.expansions.len() - 1) as f64)
                }
            };
            map.draw_state(&mut canvas, expansion.state, colour);
        }
        let mut path = Vec::from_iter(outcome.path.iter().filter_map(|&it| map.centre(it)));
        path.dedup();
        canvas.route(&path);
        key.draw(&mut canvas, size.height, &caption(outcome));
        Self(canvas)
    }
}

fn caption(outcome: &SearchOutcome) -> String {
    let result = match outcome.cost {
        Some(cost) => format!("cost {}", figures::amount(cost.as_f64())),
        None => "no path".to_owned(),
    };
    let cut_off = outcome.limit.map_or("", |_| ", cut off");
    let expanded = figures::count(outcome.expanded());
    format!(
        "{}: {expanded} expanded, {result}{cut_off}",
        outcome.options.engine
    )
}
