//! A delimited table, whatever its columns mean, and what its first rows say about them.

mod header;
mod rows;
mod separator;

pub(crate) use header::HeaderEvidence;
pub(crate) use rows::{RowError, TableRow, is_decoration};

use super::column_names::ColumnName;
use super::error::quoted;
use super::fields::{is_number, split_row};
use super::number;
use super::text::{Line, Lines};

/// How many rows are looked at for evidence about the columns.
const SAMPLE_ROWS: usize = 64;

pub(crate) struct DelimitedTable<'a> {
    pub(crate) separator: u8,
    /// The line that names the columns, which may be a comment, or else the first row.
    pub(crate) top: Line<'a>,
    /// Empty if there is no header.
    pub(crate) names: Vec<ColumnName>,
    pub(crate) width: usize,
    pub(crate) rows: Lines<'a>,
    /// The fields of the first rows.
    pub(crate) sample: Vec<Vec<&'a [u8]>>,
}

impl<'a> DelimitedTable<'a> {
    fn new(top: Line<'a>, rows: Lines<'a>, separator: u8, names: Vec<ColumnName>) -> Self {
        let (width, sample) = (names.len(), Vec::new());
        let mut table = Self {
            separator,
            top,
            names,
            width,
            rows,
            sample,
        };
        let (mut lines, mut row) = (rows, TableRow::default());
        while table.sample.len() < SAMPLE_ROWS
            && matches!(table.next_unchecked(&mut lines, &mut row), Ok(true))
        {
            table.sample.push(row.fields.clone());
        }
        table
    }

    /// Whether further rows could not change what the first rows say, nor make the table square.
    pub(crate) fn has_full_sample(&self) -> bool {
        self.sample.len() == SAMPLE_ROWS && self.width < SAMPLE_ROWS
    }

    pub(crate) fn has_commented_header(&self) -> bool {
        self.rows.is_comment(&self.top)
    }

    /// The first rows' values in a column, without the empty ones.
    pub(crate) fn values(&self, column: usize) -> impl Iterator<Item = &'a [u8]> + Clone {
        let values = self
            .sample
            .iter()
            .filter_map(move |row| row.get(column).copied());
        values.filter(|value| !value.is_empty())
    }

    /// Whether most of a column's first values are numbers.
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        let numbers = self.values(column).filter(|value| is_number(value)).count();
        numbers > 0 && 2 * numbers >= self.values(column).count()
    }

    /// Whether a column counts the first rows, from 0 or from 1.
    pub(crate) fn counts_rows(&self, column: usize) -> bool {
        let counts_from = |first| {
            (first..)
                .zip(self.values(column))
                .all(|(row, value)| number::whole(value) == Ok(row))
        };
        counts_from(0) || counts_from(1)
    }

    /// The columns that have a name or a value. A spreadsheet pads a table with others.
    pub(crate) fn used_columns(&self) -> Vec<usize> {
        let is_named = |column: usize| {
            self.names
                .get(column)
                .is_some_and(|name| !name.text.is_empty())
        };
        (0..self.width)
            .filter(|&column| is_named(column) || self.values(column).next().is_some())
            .collect()
    }

    /// A column's name in backquotes, or else its number.
    pub(crate) fn describe(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.text.is_empty()) {
            Some(name) => quoted(name.text.as_bytes()),
            None => format!("column {}", column + 1),
        }
    }
}

/// The fields of one line. If a quote is not closed on it, those before that quote.
fn fields_of(text: &[u8], separator: u8) -> Vec<&[u8]> {
    let mut fields = Vec::new();
    let _ = split_row(text, separator, &mut fields);
    fields
}

/// The number of fields up to the last that is not empty.
fn filled(fields: &[&[u8]]) -> usize {
    fields
        .iter()
        .rposition(|field| !field.is_empty())
        .map_or(0, |last| last + 1)
}
