//! The cells of a table's row, as spreadsheets write them: quoted, padded, with decimal commas.

use super::error::{Fault, Parsed};
use super::number;
use super::plain::Plain;
use super::text::{Line, Lines};
use crate::space::graph::Decimal;

/// The separator that stands for any run of blanks and tabs.
pub(super) const BLANKS: u8 = b' ';

/// Parses a cell of this line.
pub(super) fn cell<T>(
    line: Line<'_>,
    what: &str,
    text: &[u8],
    parse: impl Fn(&[u8]) -> number::Result<T>,
) -> Parsed<T> {
    parse(text).map_err(|flaw| match text {
        [] => line.fault(format!("{what} is missing")),
        _ => line.fault(flaw.describe(what, text)),
    })
}

/// The offsets of the first rows whose weights show how the file marks a fraction.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    /// With whether that point could also group thousands.
    point: Option<(usize, bool)>,
    /// As in `2,5`.
    decimal_comma: Option<usize>,
    /// As in `2,500`.
    doubtful_comma: Option<usize>,
}

impl Marks {
    /// Leaves the first weight with a point to [`Self::weight`], which notes it.
    #[inline(always)]
    pub(super) fn plain_weight(&self, row: &mut Plain<'_>) -> Option<Decimal> {
        match self.point {
            Some(_) => row.decimal(),
            None => row.whole().map(Decimal::whole),
        }
    }

    pub(super) fn weight(&mut self, line: Line<'_>, text: &[u8]) -> Parsed<Decimal> {
        let comma = text.iter().position(|&byte| byte == b',');
        if text.contains(&b'.') {
            self.point
                .get_or_insert((line.offset, may_group(text, b'.')));
        } else if let Some(comma) = comma {
            let first = if may_group(text, b',') {
                &mut self.doubtful_comma
            } else {
                &mut self.decimal_comma
            };
            first.get_or_insert(line.offset);
            return cell(line, "the weight", text, |text| {
                number::weight(&[&text[..comma], b".", &text[comma + 1..]].concat())
            });
        }
        cell(line, "the weight", text, number::weight)
    }

    /// Adds those of a later part of the file.
    pub(super) fn and(self, later: Self) -> Self {
        Self {
            point: self.point.or(later.point),
            decimal_comma: self.decimal_comma.or(later.decimal_comma),
            doubtful_comma: self.doubtful_comma.or(later.doubtful_comma),
        }
    }

    /// Checks that the whole file leaves no doubt, or so little that a warning will do.
    pub(super) fn check(self, separator: u8) -> Parsed<Option<Fault>> {
        let (offset, doubt) = match (self.point, self.decimal_comma, self.doubtful_comma) {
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
                return Ok(Some(Fault::at(point, cause)));
            }
            _ => return Ok(None),
        };
        let cause = format!("{doubt}: write weights as `1234.5`");
        Err(Fault::at(offset, cause))
    }
}

/// Whether the mark stands as in `2,500`.
fn may_group(number: &[u8], mark: u8) -> bool {
    (5..=7).contains(&number.len()) && number[number.len() - 4] == mark && number[0] != b'0'
}

/// The cells of a row, without their quotes and outer blanks.
pub(super) struct Cells<'a> {
    rest: Option<&'a [u8]>,
    separator: u8,
}

impl<'a> Cells<'a> {
    pub(super) fn new(lines: &Lines<'a>, line: Line<'a>, separator: u8) -> Self {
        // A tab at the start ends an empty cell.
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

impl<'a> Iterator for Cells<'a> {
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
            cell => cell,
        })
    }
}
