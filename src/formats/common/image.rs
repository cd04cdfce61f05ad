//! Turns the pixels of an image into the cells of a grid, by the thresholds of ROS's map server.

use super::char_grid::build_grid;
use super::error::{Diagnostic, Parsed};
use super::input::Input;
use super::read_context::ReadContext;
use crate::space::Moves;

/// A lighter pixel is open. ROS saves unknown space as exactly this value.
const LIGHTEST_GREY: u8 = 205;
/// A darker pixel is certainly a wall.
const DARKEST_GREY: u8 = 90;

/// `brightness` gives the value from 0 to 255 of a pixel, by its index row by row.
pub(crate) fn grid(
    cx: &mut ReadContext<'_>,
    width: u64,
    height: u64,
    brightness: impl Fn(usize) -> u8,
) -> Parsed<Input> {
    let (mut greys, mut lightest) = (0u64, 0);
    let grid = build_grid(width, height, Moves::Eight, |cell| {
        let value = brightness(cell.y as usize * width as usize + cell.x as usize);
        greys += u64::from((DARKEST_GREY..=LIGHTEST_GREY).contains(&value));
        lightest = lightest.max(value);
        value > LIGHTEST_GREY
    })?;
    if lightest <= LIGHTEST_GREY {
        return Err(Diagnostic::of_file(format!(
            "no pixel is open: that takes more than {LIGHTEST_GREY} of 255, and the lightest is \
             {lightest}"
        )));
    }
    if greys > 0 {
        cx.warn(Diagnostic::of_file(format!(
            "grey pixels ({DARKEST_GREY} to {LIGHTEST_GREY} of 255, unknown space in a ROS map) \
             are taken as walls: {greys}"
        )));
    }
    let endpoints = None;
    Ok(Input::Grid { grid, endpoints })
}
