//! Reads a table's rows, and tells them from comments and rules.

use super::{DelimitedTable, fields_of, filled};
use crate::formats::common::column_names;
use crate::formats::common::fields::{BLANKS, UnclosedQuote, split_row};
use crate::formats::common::{Diagnostic, Line, Lines, is_number};

/// A row and its fields. One is reused for all rows, which saves an allocation for each.
#[derive(Default)]
pub(crate) struct TableRow<'a> {
    pub(crate) line: Line<'a>,
    pub(crate) fields: Vec<&'a [u8]>,
}

impl<'a> TableRow<'a> {
    /// A field that the row lacks is empty.
    pub(crate) fn get(&self, column: usize) -> &'a [u8] {
        self.fields.get(column).copied().unwrap_or_default()
    }
}

/// Why there is no next row.
pub(crate) enum RowError {
    /// In a chunk, the quote may yet be closed in the next chunk.
    UnclosedQuote(Diagnostic),
    Invalid(Diagnostic),
}

impl From<RowError> for Diagnostic {
    fn from(error: RowError) -> Self {
        let (RowError::UnclosedQuote(diagnostic) | RowError::Invalid(diagnostic)) = error;
        diagnostic
    }
}

impl DelimitedTable<'_> {
    /// Reads the next row that is not all empty into `row`, and says whether there was one.
    pub(crate) fn next<'a>(
        &self,
        lines: &mut Lines<'a>,
        row: &mut TableRow<'a>,
    ) -> Result<bool, RowError> {
        let found = self.next_unchecked(lines, row)?;
        let (columns, width) = (filled(&row.fields), self.width);
        if found && columns > width {
            let cause = format!("this row has {columns} columns, but the first has {width}");
            return Err(RowError::Invalid(row.line.error(cause)));
        }
        Ok(found)
    }

    pub(super) fn next_unchecked<'a>(
        &self,
        lines: &mut Lines<'a>,
        row: &mut TableRow<'a>,
    ) -> Result<bool, RowError> {
        while let Some(line) = lines.next_raw() {
            row.line = line;
            let is_skipped = match lines.is_comment(&line) {
                true => !self.is_row_with_hash(line),
                false => line.text.is_empty() || is_decoration(line.text),
            };
            if is_skipped {
                continue;
            }
            let start = lines.at(line.offset);
            let length = split_row(start.rest(), self.separator, &mut row.fields).map_err(
                |UnclosedQuote| {
                    RowError::UnclosedQuote(line.error("a quote in this row is never closed"))
                },
            )?;
            *lines = start.at(line.offset + length);
            if filled(&row.fields) > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Under a header, a line such as `#7,1,2,4` is a row if it fits the columns. In a column of
    /// nodes, `#1` or `# Ash` is still a row that was commented out.
    fn is_row_with_hash(&self, line: Line<'_>) -> bool {
        let fields = fields_of(line.text, self.separator);
        let (Some([b'#', rest @ ..]), Some(name)) = (fields.first(), self.names.first()) else {
            return false;
        };
        let is_node = column_names::ends(&self.names).is_none_or(|ends| ends.contains(&0))
            && !name.is_index();
        let is_commented_out = rest.first().is_none_or(u8::is_ascii_whitespace) || is_number(rest);
        let has_numbers = |(column, field): (usize, &&[u8])| {
            let is_numeric = self
                .sample
                .first()
                .and_then(|row| row.get(column))
                .is_some_and(|above| is_number(above));
            column == 0 && !is_node || field.is_empty() || is_number(field) || !is_numeric
        };
        let is_header = fields
            .iter()
            .zip(&self.names)
            .skip(1)
            .all(|(field, name)| *field == name.text.as_bytes());
        fields.len() == self.width
            && !(is_commented_out && (is_node || self.separator == BLANKS && !is_number(rest)))
            && !is_header
            && fields.iter().enumerate().all(has_numbers)
    }
}

/// Whether a line is a rule, as `psql`, MySQL and Markdown draw them, a code fence, or what `psql`
/// and MySQL write below a table.
pub(crate) fn is_decoration(text: &[u8]) -> bool {
    /// What follows a count at the start.
    fn counted(text: &[u8]) -> Option<&[u8]> {
        let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        text[digits..].strip_prefix(b" ").filter(|_| digits > 0)
    }
    match text {
        [b'`', b'`', b'`', ..] => true,
        // `psql` translates the word in `(2 rows)`.
        [b'(', inside @ .., b')'] => counted(inside).is_some_and(|word| {
            word.len() > 2
                && word
                    .iter()
                    .all(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
        }),
        [b'0'..=b'9', .., b')'] => counted(text).is_some_and(|rest| {
            rest.starts_with(b"rows in set (") || rest.starts_with(b"row in set (")
        }),
        [b'T', b'i', b'm', b'e', b':', b' ', rest @ ..] => rest.windows(3).any(|it| it == b" ms"),
        _ => {
            text.iter().all(|byte| b"-=+|: \t".contains(byte))
                && text.windows(2).any(|pair| pair == b"--" || pair == b"==")
        }
    }
}
