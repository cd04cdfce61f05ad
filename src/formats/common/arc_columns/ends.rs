//! Chooses the columns of an arc's tail and head.

use super::given_column;
use crate::formats::common::column_names::{self, ColumnName};
use crate::formats::common::columns::{self, Columns};
use crate::formats::common::{DelimitedTable, Diagnostic, HeaderEvidence, Parsed};

/// Whether a line holds a name that `--columns` gives, or else names a tail and a head.
pub(crate) fn header_evidence(names: &[ColumnName], given: Option<&Columns>) -> HeaderEvidence {
    let ends = given.iter().flat_map(|given| given.ends.iter().flatten());
    let wanted = ends.filter(|end| end.parse::<usize>().is_err());
    let found = wanted
        .clone()
        .filter(|end| columns::find_name(names, end).is_some());
    match (wanted.count(), found.count()) {
        (0, _) => HeaderEvidence::of_ends(names),
        (_, 1..) if names.len() > 1 => HeaderEvidence::Certain,
        _ => HeaderEvidence::Absent,
    }
}

/// The columns of the two nodes in each row, by the evidence of the header and the first rows.
pub(crate) fn choose_ends(table: &DelimitedTable<'_>) -> Option<[usize; 2]> {
    if let Some(ends) = column_names::ends(&table.names) {
        return Some(ends);
    }
    let mut used = table.used_columns();
    if let [first, second, third, ..] = used[..]
        && !table.names.is_empty()
    {
        let name = |column: usize| &table.names[column];
        let values: Vec<_> = table.values(first).collect();
        let is_distinct = (1..values.len()).all(|row| !values[..row].contains(&values[row]));
        let has_weight = name(third).weight_rank().is_some() || name(third).is_measure();
        if name(first).is_index() && is_distinct && !(has_weight && used.len() == 3) {
            // In `id,friend,since`, the id may be that of the row or of the tail.
            if name(first).key == "id"
                && used.len() == 3
                && table.is_numeric(third) == table.is_numeric(second)
            {
                return None;
            }
            used.remove(0);
        }
        used.retain(|&column| name(column).weight_rank().is_none() || column > second);
    }
    // In `1 -> 2`, the second column holds no nodes.
    let is_arrows = |column| {
        table
            .values(column)
            .all(|value| value.iter().all(|byte| b"<->".contains(byte)))
    };
    match used[..] {
        [_, middle, _] if is_arrows(middle) => None,
        [tail, head] | [tail, head, _] => Some([tail, head]),
        _ => None,
    }
}

pub(super) fn ask_for_ends(table: &DelimitedTable<'_>) -> Diagnostic {
    let is_numbers =
        table.names.is_empty() && (0..table.width).all(|column| table.is_numeric(column));
    let or_grid = if is_numbers {
        "; for a grid of costs, give `--format cost-grid`"
    } else {
        ""
    };
    let columns = match &table.names[..] {
        [] => format!("this row has {} columns", table.width),
        names => format!("the columns are {}", columns::listed(&mut names.iter())),
    };
    table.top.error(format!(
        "{columns}, and nothing says which are the tail, the head and the weight: give \
         `--columns TAIL,HEAD[,WEIGHT]`, by name or by number, as in `--columns 1,2,3`{or_grid}"
    ))
}

pub(super) fn given_ends(table: &DelimitedTable<'_>, given: &Columns) -> Parsed<[usize; 2]> {
    let Some([tail, head]) = &given.ends else {
        return Err(Diagnostic::of_file(
            "for a table, `--columns` is `TAIL,HEAD` or `TAIL,HEAD,WEIGHT`",
        ));
    };
    let ends = [given_column(table, tail)?, given_column(table, head)?];
    if ends[0] == ends[1] {
        return Err(Diagnostic::of_file(
            "`--columns` names one column as both tail and head",
        ));
    }
    Ok(ends)
}
