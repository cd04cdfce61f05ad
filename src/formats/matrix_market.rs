//! Square sparse matrices in the Matrix Market format. The entry in row i and column j is an arc
//! from i to j.

use super::error::Parsed;
use super::reader::Reader;
use super::rows::ArcSyntax;
use super::text::Line;
use crate::space::graph::Ids;
use crate::space::{Direction, Graph};

/// Takes the banner's first word. Some archives write it with one `%`.
pub(super) fn eat_banner(line: &mut Line<'_>) -> bool {
    line.eat(&["%%MatrixMarket"]) || line.eat(&["%MatrixMarket"])
}

pub(super) fn read(reader: &mut Reader<'_>) -> Parsed<Graph> {
    const BANNER: &str = "`%%MatrixMarket matrix coordinate FIELD SYMMETRY`";
    let mut lines = reader.source.lines();
    let mut banner = lines.expect(BANNER)?;
    if !eat_banner(&mut banner) {
        return Err(banner.unexpected(BANNER));
    } else if !banner.eat(&["matrix", "coordinate"]) {
        return Err(banner.unexpected("`matrix coordinate`"));
    }
    let weighted = (["real", "double", "integer"].iter()).any(|field| banner.eat(&[field]));
    if !weighted && !banner.eat(&["pattern"]) {
        return Err(banner.unexpected("`pattern`, `integer` or `real`"));
    }
    let direction = if banner.eat(&["symmetric"]) {
        Direction::Undirected
    } else if banner.eat(&["general"]) {
        reader.direction()
    } else {
        return Err(banner.unexpected("`general` or `symmetric`"));
    };
    banner.end()?;

    let mut lines = lines.with_comments(b"%#");
    let mut header = lines.expect("the line `ROWS COLUMNS ENTRIES`")?;
    let rows = header.whole("the number of rows")?;
    let columns = header.whole("the number of columns")?;
    let entries = header.whole("the number of entries")?;
    header.end()?;
    if rows != columns {
        return Err(header.fault(format!(
            "a graph's matrix is square, but this one is {rows} by {columns}"
        )));
    }
    let count = reader.check_header(&header, rows, entries)?;
    let ids = Ids::Consecutive { first: 1, count };
    let syntax = ArcSyntax {
        tag: None,
        weighted,
    };
    let (lists, found) = syntax.read(lines, &ids, direction, &mut reader.crew)?;
    lines.check_count(found, entries, "entries")?;
    reader.assemble(ids, direction, lists)
}
