//! Maps of the Moving AI benchmarks (Sturtevant, "Benchmarks for Grid-Based Pathfinding").

use crate::formats::common::{FormatSpec, GridAlphabet, Input, Lines, Parsed, ReadContext};
use crate::space::{Grid, Moves};

pub(super) const SPEC: FormatSpec = FormatSpec::new("map", &["map"], read)
    .with_signature(|lines| HEADER_KEYS.iter().any(|key| lines.starts_with_setting(key)));

const HEADER_KEYS: [&str; 3] = ["type", "height", "width"];
const ALPHABET: GridAlphabet = GridAlphabet {
    open: ".GSE",
    blocked: "@OTW",
    moves: Moves::Eight,
};

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    let (grid, endpoints) = (parse(cx.source.lines())?, None);
    Ok(Input::Grid { grid, endpoints })
}

pub(super) fn parse(mut lines: Lines<'_>) -> Parsed<Grid> {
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
            let size = size.ok_or_else(|| line.error("`height` and `width` must come first"))?;
            return ALPHABET.read(&line, lines, size.into());
        } else {
            return Err(line.unexpected("`type`, `height`, `width` and `map`, once each"));
        }
        line.end()?;
    }
}
