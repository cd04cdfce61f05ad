//! The fields of a table's row, as spreadsheets write them: quoted, padded, with decimal commas.

use super::error::{Diagnostic, Parsed};
use super::fast_row::FastRow;
use super::number;
use super::text::{Line, Lines};
use crate::space::graph::Decimal;

/// The separator that stands for any run of blanks and tabs.
pub(crate) const BLANKS: u8 = b' ';

/// Parses a field of this line.
pub(crate) fn parse_field<T>(
    line: Line<'_>,
    what: &str,
    text: &[u8],
    parse: fn(&[u8]) -> number::Result<T>,
) -> Parsed<T> {
    parse(text).map_err(|error| match text {
        [] => line.error(format!("{what} is missing")),
        _ => line.error(error.describe(what, text)),
    })
}

/// Evidence of whether a file writes fractions with a point or a comma: the offset of the first row
/// of each kind.
#[derive(Clone, Copy, Default)]
pub(crate) struct DecimalMarks {
    /// As in `2.5`. The flag says whether that point could also group thousands, as in `2.500`.
    point: Option<(usize, bool)>,
    /// As in `2,5`.
    decimal_comma: Option<usize>,
    /// As in `2,500`.
    ambiguous_comma: Option<usize>,
}

impl DecimalMarks {
    /// Parses a weight on the fast path. It declines the first weight with a point, so that
    /// [`Self::weight`] records it.
    #[inline(always)]
    pub(crate) fn fast_weight(&self, row: &mut FastRow<'_>) -> Option<Decimal> {
        match self.point {
            Some(_) => row.decimal(),
            None => row.whole().map(Decimal::whole),
        }
    }

    pub(crate) fn weight(&mut self, line: Line<'_>, text: &[u8]) -> Parsed<Decimal> {
        if text.contains(&b'.') {
            self.point
                .get_or_insert((line.offset, may_group(text, b'.')));
        } else if text.contains(&b',') {
            let first = if may_group(text, b',') {
                &mut self.ambiguous_comma
            } else {
                &mut self.decimal_comma
            };
            first.get_or_insert(line.offset);
            return parse_field(line, "the weight", text, |text| {
                let point = |&byte: &u8| if byte == b',' { b'.' } else { byte };
                number::weight(&Vec::from_iter(text.iter().map(point)))
            });
        }
        parse_field(line, "the weight", text, number::weight)
    }

    /// Merges in the evidence from a later part of the file.
    pub(crate) fn and(self, later: Self) -> Self {
        Self {
            point: self.point.or(later.point),
            decimal_comma: self.decimal_comma.or(later.decimal_comma),
            ambiguous_comma: self.ambiguous_comma.or(later.ambiguous_comma),
        }
    }

    /// Fails if the decimal mark is ambiguous. Returns a warning if it is likely but not certain.
    pub(crate) fn check(self, separator: u8) -> Parsed<Option<Diagnostic>> {
        let (offset, ambiguity) = match (self.point, self.decimal_comma, self.ambiguous_comma) {
            (Some((point, _)), Some(comma), _) => (
                point.max(comma),
                "some weights hold a point and some a comma, so one of them may group thousands",
            ),
            (_, None, Some(comma)) => (
                comma,
                "the comma in this weight may group thousands or start a fraction",
            ),
            // Semicolons come from spreadsheets whose decimal mark is the comma.
            (Some((point, true)), ..) if separator == b';' => {
                let cause = "this point is taken to start a fraction, not to group thousands";
                return Ok(Some(Diagnostic::at(point, cause)));
            }
            _ => return Ok(None),
        };
        let cause = format!("{ambiguity}: write weights as `1234.5`");
        Err(Diagnostic::at(offset, cause))
    }
}

/// Whether the mark could group thousands, as in `2,500`.
fn may_group(number: &[u8], mark: u8) -> bool {
    (5..=7).contains(&number.len()) && number[number.len() - 4] == mark && number[0] != b'0'
}

/// The fields of a row, without their quotes and outer blanks.
pub(crate) struct Fields<'a> {
    rest: Option<&'a [u8]>,
    separator: u8,
}

impl<'a> Fields<'a> {
    pub(crate) fn new(lines: &Lines<'a>, line: Line<'a>, separator: u8) -> Self {
        // A tab at the start ends an empty field.
        let text = match separator {
            b'\t' => lines.with_indent(line),
            _ => line.text,
        };
        Self {
            rest: Some(text),
            separator,
        }
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let mut text = self.rest?;
        let by_blanks = self.separator == BLANKS;
        if by_blanks {
            text = text.trim_ascii_start();
            text.first().filter(|&&first| first != b'#')?;
        }
        let mut in_quotes = false;
        let end = text.iter().position(|&byte| {
            in_quotes ^= byte == b'"';
            !in_quotes && (byte == self.separator || by_blanks && byte.is_ascii_whitespace())
        });
        self.rest = end.map(|end| &text[end + 1..]);
        Some(match text[..end.unwrap_or(text.len())].trim_ascii() {
            [b'"', inside @ .., b'"'] => inside.trim_ascii(),
            field => field,
        })
    }
}
