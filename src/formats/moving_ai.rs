//! Maps of the Moving AI benchmarks (Sturtevant, "Benchmarks for Grid-Based Pathfinding").

use super::error::Parsed;
use super::raster::Legend;
use super::text::Lines;
use crate::space::{Grid, Moves};

const LEGEND: Legend = Legend {
    open: ".GS",
    blocked: "@OTW",
    moves: Moves::Eight,
};

pub(super) fn read(mut lines: Lines<'_>) -> Parsed<Grid> {
    let (mut width, mut height) = (None, None);
    loop {
        let mut line = lines.expect("the line `map`")?;
        if line.eat(&["type"]) {
            if !line.eat(&["octile"]) {
                return Err(line.unexpected("the type `octile`"));
            }
        } else if width.is_none() && line.eat(&["width"]) {
            width = Some(line.whole("the width")?);
        } else if height.is_none() && line.eat(&["height"]) {
            height = Some(line.whole("the height")?);
        } else if line.eat(&["map"]) {
            line.end()?;
            let size = width.zip(height);
            let size = size.ok_or_else(|| line.fault("`height` and `width` must come first"))?;
            return LEGEND.read(&line, lines, size.into());
        } else {
            return Err(line.unexpected("`type`, `height`, `width` and `map`, once each"));
        }
        line.end()?;
    }
}
