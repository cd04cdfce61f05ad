//! Lists of arcs, with or without weights: SNAP's files, GAP's `.el` and `.wel`, and CSV.

mod comments;
mod counts;
mod rows;
mod write;

use comments::Comments;
pub(crate) use comments::is_konect;
pub(crate) use counts::MAX_COINCIDENT_ROWS;
use counts::{check_ambiguous_row, check_counts, counted_nodes, counts_on_two_lines};
use rows::EdgeTable;

use crate::formats::common::arc_columns::{self, ArcColumns};
use crate::formats::common::numbering::{self, RawArcs};
use crate::formats::common::{
    DelimitedTable, FormatSpec, Input, Parsed, ReadContext, column_names, number,
};
use crate::space::Graph;
use crate::space::graph::{ArcList, Decimal};

pub(super) const SPEC: FormatSpec =
    FormatSpec::new("edge-list", EXTENSIONS, |cx| read(cx, FirstRow::Unknown))
        .with_columns()
        .in_blocks()
        .with_writer(write::write);

const EXTENSIONS: &[&str] = &["el", "wel", "csv", "tsv", "edges", "edgelist"];
pub(crate) const COMMENTS: &[u8] = b"#%";

/// What a first row of two numbers is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FirstRow {
    Counts,
    /// An arc, unless the other rows show that it holds the counts.
    Unknown,
}

pub(super) fn read(cx: &mut ReadContext<'_>, first_row: FirstRow) -> Parsed<Input> {
    let all = cx.source.lines().with_comments(COMMENTS);
    let (mut start, mut notes) = (all, Vec::new());
    let counts_above = counts_on_two_lines(&mut start);
    let is_header = |names: &_| arc_columns::header_evidence(names, cx.columns);
    let table = DelimitedTable::find(start, &is_header, &mut notes)?;
    let comments = Comments::read(all, &table, cx.direction, &mut notes);
    // The evidence about the columns, and the first set of a bipartite graph, must not depend on
    // how much of the file is loaded.
    if !table.has_full_sample() || comments.bipartite.is_some() {
        cx.source.require_whole()?;
    }
    let konect_columns = comments.konect_columns(&table);
    let given = cx.columns.or(konect_columns.as_ref());
    if given.is_none() && is_matrix(&table) {
        return Err(table.top.error(
            "this looks like an adjacency matrix, which is not read: list its arcs, one a row. If \
             the rows are arcs, give `--columns`; if they are a grid, `--format cost-grid`",
        ));
    }
    let columns = ArcColumns::choose(&table, given, cx.ignores_weights, &mut notes)?;
    [cx.log.weights, cx.log.directions] = columns.describe(&table);
    let mut edges = EdgeTable {
        table,
        columns,
        head_offset: 0,
    };
    if let Some(line) = comments.bipartite {
        edges.head_offset = edges.greatest_tail()?.max(comments.first_set);
        notes.push(line.error(format!(
            "this graph is bipartite, so node k of the second column is named k + {}",
            edges.head_offset
        )));
    }

    // A row that may hold the counts is set aside until the others are known.
    let mut lines = edges.table.rows;
    let may_have_counts = first_row == FirstRow::Counts
        || comments.rows.is_none() && comments.konect.is_none() && edges.is_positional();
    let counts = counts_above.or_else(|| may_have_counts.then(|| edges.take_pair(&mut lines))?);
    if first_row == FirstRow::Counts && counts.is_none() {
        return Err(lines
            .peek()
            .unwrap_or_default()
            .unexpected("the counts `NODES ARCS`"));
    }
    let graph = match edges.parse_numbered(cx, lines, &mut notes)? {
        Some(mut parts) => {
            let mut ids = numbering::mentioned(&parts, &mut cx.pool);
            let rows: u64 = parts.iter().map(|part| part.rows).sum();
            if let Some((line, pair)) = counts {
                let is_declared = first_row == FirstRow::Counts || counts_above.is_some();
                let counted = counted_nodes(pair[0], &ids);
                let is_exact = pair[1] == rows && rows > MAX_COINCIDENT_ROWS && counted.is_some();
                if is_declared || edges.table.width > 2 || is_exact {
                    ids = check_counts(line, pair, lines, rows, &ids, is_declared)?;
                    cx.check_header(&line, pair[0], pair[1])?;
                } else {
                    notes.extend(check_ambiguous_row(line, pair, lines, rows, &ids)?);
                    let mut first = RawArcs::new(ArcList::new(1, cx.direction));
                    first.push((pair[0], pair[1], Decimal::ONE));
                    parts.insert(0, first);
                    ids = ids.with(pair);
                }
            }
            comments.check_rows(lines, rows, &mut notes)?;
            Graph::check_size(ids.len() as u64, 0)?;
            let lists = numbering::renumber(parts, &ids, &mut cx.pool);
            cx.assemble(ids, lists)?
        }
        None => {
            cx.source.require_whole()?;
            // Between named nodes, two numbers are an arc unless they cannot be one.
            let is_header =
                first_row == FirstRow::Counts || counts_above.is_some() || edges.table.width > 2;
            let counts = counts.filter(|_| is_header);
            let lines = if counts.is_some() {
                lines
            } else {
                edges.table.rows
            };
            let (graph, rows) = edges.parse_named(cx, lines, &mut notes)?;
            if let Some((_, [_, arcs])) = counts {
                lines.check_count(rows, arcs, "arcs")?;
            }
            comments.check_rows(lines, rows, &mut notes)?;
            graph
        }
    };
    notes.into_iter().for_each(|note| cx.warn(note));
    Ok(Input::Graph(graph))
}

/// Whether the table is square, perhaps with labels above it and the same beside it.
fn is_matrix(table: &DelimitedTable<'_>) -> bool {
    let labels = table.names.iter().skip(1).map(|name| name.text.as_bytes());
    let is_labelled = table.width > 2
        && labels
            .zip(table.values(0))
            .all(|(above, beside)| above == beside)
        && table.values(0).next().is_some()
        && !table.names.is_empty();
    let first = usize::from(is_labelled);
    let side = table.width - first;
    // A table of up to three rows of numbers is likelier arcs, unless its diagonal is 0 or it holds
    // only 0 and 1.
    let is_zero = |(index, row): (usize, &Vec<&[u8]>)| {
        (row.get(first + index)).is_some_and(|value| number::real(value) == Ok(0.0))
    };
    let is_bit = |value| number::whole(value).is_ok_and(|value| value <= 1);
    let has_entries = side > 3
        || table.sample.iter().enumerate().all(is_zero)
        || (first..table.width).all(|column| table.values(column).all(is_bit));
    let is_plausible = match is_labelled {
        true => has_entries || !table.is_numeric(0),
        false => {
            let names_no_ends = column_names::ends(&table.names).is_none_or(|ends| {
                ends == [0, 1] && table.names[0].key.len() < 3 && table.names[0].key != "u"
            });
            let is_numeric = (0..side).all(|column| table.is_numeric(column));
            names_no_ends && side > 2 && has_entries && is_numeric
        }
    };
    // pandas numbers the columns in a first row.
    let is_numbering = |row: &Vec<&[u8]>| (0..).zip(row).all(|(n, it)| number::whole(it) == Ok(n));
    let rows = side + usize::from(side > 3 && table.sample.first().is_some_and(is_numbering));
    is_plausible && (side..=rows).contains(&table.rows.take(rows + 1).count())
}
