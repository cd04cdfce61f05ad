//! Pixels that index a small palette, which keeps the files small.

use std::convert::Infallible;

use embedded_graphics::mono_font::MonoTextStyle;
use embedded_graphics::mono_font::iso_8859_1::FONT_8X13;
use embedded_graphics::pixelcolor::raw::RawU8;
use embedded_graphics::prelude::*;
use embedded_graphics::primitives::{Circle, Line, PrimitiveStyle, Rectangle};
use embedded_graphics::text::{Baseline, Text};

use crate::lab::report::colours::{self, Rgb};

const FIXED: [Rgb; 5] = [
    [255, 255, 255],
    [20, 20, 24],
    [190, 194, 200],
    [0, 170, 70],
    [225, 30, 40],
];
/// From open ground to solid wall.
const GROUND: [Rgb; 2] = [[243, 244, 246], [84, 90, 100]];
const GROUND_STEPS: usize = 5;
const HEAT_STEPS: usize = 32;
const FIRST_GROUND: usize = FIXED.len();
const FIRST_HEAT: usize = FIRST_GROUND + GROUND_STEPS;
const FIRST_WORKER: usize = FIRST_HEAT + HEAT_STEPS;

/// A colour of the palette.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct PaletteIndex(u8);

impl PixelColor for PaletteIndex {
    type Raw = RawU8;
}

impl PaletteIndex {
    const PAPER: Self = Self(0);
    const BLACK: Self = Self(1);
    pub(super) const ROAD: Self = Self(2);
    pub(super) const START: Self = Self(3);
    pub(super) const GOAL: Self = Self(4);

    /// Ground of which this share is wall.
    pub(super) fn ground(walls: f64) -> Self {
        Self::on_scale(FIRST_GROUND, GROUND_STEPS, walls)
    }

    /// From 0, early, to 1, late.
    pub(super) fn heat(share: f64) -> Self {
        Self::on_scale(FIRST_HEAT, HEAT_STEPS, share)
    }

    pub(super) fn worker(worker: usize) -> Self {
        Self((FIRST_WORKER + worker % colours::DISTINCT.len()) as u8)
    }

    fn on_scale(first: usize, steps: usize, share: f64) -> Self {
        let step = (share * (steps - 1) as f64).round() as usize;
        Self((first + step.min(steps - 1)) as u8)
    }
}

fn palette() -> Vec<u8> {
    let scale = |stops: &'static [Rgb], steps: usize| {
        (0..steps).map(move |step| colours::blend(stops, step as f64 / (steps - 1) as f64))
    };
    let shades = scale(&GROUND, GROUND_STEPS).chain(scale(&colours::HEAT, HEAT_STEPS));
    let all = FIXED.into_iter().chain(shades).chain(colours::DISTINCT);
    all.flatten().collect()
}

pub(super) struct Canvas {
    size: Size,
    pixels: Vec<u8>,
}

impl Canvas {
    pub(super) const LETTER_WIDTH: i32 = FONT_8X13.character_size.width as i32;

    pub(super) fn new(width: u32, height: u32) -> Self {
        Self {
            size: Size::new(width, height),
            pixels: vec![PaletteIndex::PAPER.0; width as usize * height as usize],
        }
    }

    pub(super) fn dot(&mut self, at: Point, colour: PaletteIndex) {
        let (x, y) = (at.x as u32, at.y as u32);
        if x < self.size.width && y < self.size.height {
            self.pixels[y as usize * self.size.width as usize + x as usize] = colour.0;
        }
    }

    pub(super) fn block(&mut self, corner: Point, size: Size, colour: PaletteIndex) {
        (Rectangle::new(corner, size).points()).for_each(|at| self.dot(at, colour));
    }

    pub(super) fn hairline(&mut self, from: Point, to: Point, colour: PaletteIndex) {
        Line::new(from, to)
            .points()
            .for_each(|at| self.dot(at, colour));
    }

    pub(super) fn disc(&mut self, centre: Point, diameter: u32, colour: PaletteIndex) {
        let disc = Circle::with_center(centre, diameter);
        let Ok(()) = disc
            .into_styled(PrimitiveStyle::with_fill(colour))
            .draw(self);
    }

    /// A start or a goal, ringed so that it shows on any colour.
    pub(super) fn marker(&mut self, centre: Point, colour: PaletteIndex) {
        self.disc(centre, 15, PaletteIndex::BLACK);
        self.disc(centre, 13, PaletteIndex::PAPER);
        self.disc(centre, 9, colour);
    }

    /// A path, edged so that it shows on any colour, with a marker at each end.
    pub(super) fn route(&mut self, path: &[Point]) {
        for (width, colour) in [(5, PaletteIndex::PAPER), (3, PaletteIndex::BLACK)] {
            for step in path.windows(2) {
                (Line::new(step[0], step[1]).points()).for_each(|at| self.disc(at, width, colour));
            }
        }
        if let Some((&start, &goal)) = path.first().zip(path.last()) {
            self.marker(start, PaletteIndex::START);
            self.marker(goal, PaletteIndex::GOAL);
        }
    }

    /// Writes from the middle of the text's left edge.
    pub(super) fn text(&mut self, at: Point, text: &str) {
        let style = MonoTextStyle::new(&FONT_8X13, PaletteIndex::BLACK);
        let Ok(_) = Text::with_baseline(text, at, style, Baseline::Middle).draw(self);
    }

    pub(super) fn png(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size.width, self.size.height);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(palette());
        encoder.set_compression(png::Compression::High);
        encoder.set_filter(png::Filter::NoFilter);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(&self.pixels)?;
            writer.finish()
        });
        written.expect("the pixels fill the size, and memory takes any write");
        bytes
    }
}

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        self.size
    }
}

impl DrawTarget for Canvas {
    type Color = PaletteIndex;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<PaletteIndex>>,
    {
        (pixels.into_iter()).for_each(|Pixel(at, colour)| self.dot(at, colour));
        Ok(())
    }
}
