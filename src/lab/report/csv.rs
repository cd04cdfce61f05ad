//! CSV, with unrounded numbers, and text that no spreadsheet takes for a formula.

use super::{Field, Table};

pub(super) fn render(table: &Table) -> String {
    let header = table.columns.iter().map(|column| inert(&column.title()));
    let rows = table.rows.iter().map(|row| row.iter().map(value).collect());
    let mut writer = csv::Writer::from_writer(Vec::new());
    for record in std::iter::once(header.collect::<Vec<_>>()).chain(rows) {
        (writer.write_record(record)).expect("each row has a field for each column");
    }
    let bytes = writer.into_inner().expect("memory takes any write");
    String::from_utf8(bytes).expect("only text went in")
}

fn value(field: &Field) -> String {
    match field.number {
        Some(number) if number.is_finite() => number.to_string(),
        Some(_) => String::new(),
        None => inert(&field.text),
    }
}

/// A leading apostrophe tells a spreadsheet that text follows.
fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula || text.starts_with(['\t', '\r']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}
