//! CSV, with unrounded numbers, and text that no spreadsheet takes for a formula.

use super::{Field, Table};
use crate::lab::lists::to_vec;

pub(super) fn render(table: &Table) -> String {
    let mut records = vec![to_vec(
        table.columns.iter().map(|column| inert(&column.title())),
    )];
    for row in &table.rows {
        records.push(to_vec(row.iter().map(value)));
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    for record in records {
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
