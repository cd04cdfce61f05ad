//! Square sparse matrices in the Matrix Market format. The entry in row i and column j is an arc
//! from i to j.

use crate::formats::common::{ArcSyntax, FormatSpec, Input, Line, Parsed, ReadContext};
use crate::space::Direction;
use crate::space::graph::Ids;

pub(super) const SPEC: FormatSpec = FormatSpec::new("matrix-market", &["mtx"], read)
    .with_signature(|lines| eat_banner(&mut lines.peek().unwrap_or_default()))
    .in_blocks();

/// Consumes the banner's first word. Some archives write it with one `%`.
fn eat_banner(line: &mut Line<'_>) -> bool {
    line.eat(&["%%MatrixMarket"]) || line.eat(&["%MatrixMarket"])
}

fn read(cx: &mut ReadContext<'_>) -> Parsed<Input> {
    const BANNER: &str = "`%%MatrixMarket matrix coordinate FIELD SYMMETRY`";
    let mut lines = cx.source.lines();
    let mut banner = lines.expect(BANNER)?;
    if !eat_banner(&mut banner) {
        return Err(banner.unexpected(BANNER));
    } else if banner.eat(&["matrix", "array"]) {
        return Err(banner.error("this is a dense matrix; only `coordinate` matrices are read"));
    } else if !banner.eat(&["matrix", "coordinate"]) {
        return Err(banner.unexpected("`matrix coordinate`"));
    }
    let weighted = (["real", "double", "integer"].iter()).any(|field| banner.eat(&[field]));
    if !weighted && !banner.eat(&["pattern"]) {
        return Err(banner.unexpected("`pattern`, `integer` or `real`"));
    }
    // Half of the weights of a skew-symmetric matrix are negative, so only a traversal can use it.
    if banner.eat(&["symmetric"]) || cx.ignores_weights && banner.eat(&["skew-symmetric"]) {
        cx.direction = Direction::Undirected;
    } else if !banner.eat(&["general"]) {
        return Err(banner.unexpected("`general` or `symmetric`"));
    }
    banner.end()?;

    let mut lines = lines.with_comments(b"%#");
    let mut header = lines.expect("the line `ROWS COLUMNS ENTRIES`")?;
    let rows = header.whole("the number of rows")?;
    let columns = header.whole("the number of columns")?;
    let entries = header.last_whole("the number of entries")?;
    if rows != columns {
        let cause = format!("a graph's matrix is square, but this one is {rows} by {columns}");
        return Err(header.error(cause));
    }
    let count = cx.check_header(&header, rows, entries)?;
    let ids = Ids::Consecutive { first: 1, count };
    let syntax = ArcSyntax::new(None, cx.weight_field(weighted));
    let graph = cx.read_arcs(lines, syntax, ids, Some((entries, "entries")));
    graph.map(Input::Graph)
}
