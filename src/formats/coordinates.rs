//! Reads the coordinates of a graph's nodes from a table: `id,x,y` or `id,lat,lon`.

use super::common::column_names::{self, ColumnName};
use super::common::{
    DelimitedTable, Diagnostic, HeaderEvidence, Parsed, SourceFile, TableRow, Warning,
};
use super::common::{names, number, parse_field, points, quoted};
use crate::space::Graph;

const NODES: &str = "id nodeid node osmid vertexid vertex stopid stationid name label code";

fn axes(names: &[ColumnName]) -> Option<[usize; 2]> {
    let position = |keys| column_names::position(names, keys);
    points::AXES
        .into_iter()
        .find_map(|[x, y]| Some([position(x)?, position(y)?]))
}

pub(super) fn add_from_table(
    graph: Graph,
    source: &SourceFile,
    warnings: &mut Vec<Warning>,
) -> Parsed<Graph> {
    let mut notes = Vec::new();
    let lines = source.lines().with_comments(b"#%");
    let table = DelimitedTable::find(
        lines,
        &|names| HeaderEvidence::certain_if(axes(names).is_some()),
        &mut notes,
    )?;
    let used = table.used_columns();
    let columns = match (axes(&table.names), &used[..]) {
        (Some(axes), _) => node_column(&table, &graph, axes).map(|node| (node, axes)),
        (None, &[node, x, y]) => Some((node, [x, y])),
        (None, _) => None,
    };
    let Some((node_column, axes)) = columns else {
        return Err(table
            .top
            .unexpected("`p aux sp co NODES`, or the columns `id,x,y` or `id,lon,lat`"));
    };
    let mut points = vec![[f64::NAN; 2]; graph.node_count()];
    let (mut lines, mut row, mut strangers) = (table.rows, TableRow::default(), 0);
    while table.next(&mut lines, &mut row)? {
        let name = names::of_field(row.get(node_column));
        let Some(node) = graph.lookup(&name) else {
            strangers += 1;
            continue;
        };
        let coordinate = |column| parse_field(row.line, "a coordinate", row.get(column), real);
        let point = [coordinate(axes[0])?, coordinate(axes[1])?];
        if !std::mem::replace(&mut points[node as usize], point)[0].is_nan() {
            let name = quoted(name.as_bytes());
            return Err(row.line.error(format!("node {name} is listed twice")));
        }
    }
    if let Some(node) = points.iter().position(|point| point[0].is_nan()) {
        let name = quoted(graph.label(graph.id(node as u32)).to_string().as_bytes());
        return Err(Diagnostic::of_file(format!(
            "node {name} has no coordinates here"
        )));
    } else if strangers > 0 {
        let cause = format!("rows of nodes that are not in the graph are ignored: {strangers}");
        notes.push(Diagnostic::of_file(cause));
    }
    warnings.extend(notes.into_iter().map(|note| source.warning(note)));
    points::place(graph, points)
}

/// A number with a point or a decimal comma.
fn real(field: &[u8]) -> number::Result<f64> {
    number::real(
        String::from_utf8_lossy(field)
            .replacen(',', ".", 1)
            .as_bytes(),
    )
}

/// The column that names most of the graph's nodes. Among equals, one with a name for that wins.
fn node_column(table: &DelimitedTable<'_>, graph: &Graph, axes: [usize; 2]) -> Option<usize> {
    let named = column_names::position(&table.names, NODES);
    let evidence = |&column: &usize| {
        let is_node = |value: &&[u8]| graph.lookup(&names::of_field(value)).is_some();
        let has_nodes = table.values(column).any(|value| is_node(&value));
        (
            has_nodes && Some(column) == named,
            table.values(column).filter(is_node).count(),
        )
    };
    let others = table
        .used_columns()
        .into_iter()
        .filter(|column| !axes.contains(column));
    others.rev().max_by_key(evidence)
}
