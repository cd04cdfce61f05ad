//! The fields of a table's row, as spreadsheets write them: quoted, padded, with decimal commas.

use super::error::{Diagnostic, Parsed};
use super::fast_row::FastRow;
use super::number;
use super::text::Line;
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
    /// [`Self::parse`] records it.
    #[inline(always)]
    pub(crate) fn fast_weight(&self, row: &mut FastRow<'_>) -> Option<Decimal> {
        match self.point {
            Some(_) => row.decimal(),
            None => row.whole().map(Decimal::whole),
        }
    }

    /// Parses a weight or a distance.
    pub(crate) fn parse(&mut self, line: Line<'_>, what: &str, text: &[u8]) -> Parsed<Decimal> {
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
            return parse_field(line, what, text, |text| {
                let point = |&byte: &u8| if byte == b',' { b'.' } else { byte };
                number::weight(&Vec::from_iter(text.iter().map(point)))
            });
        }
        parse_field(line, what, text, number::weight)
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
                "some numbers hold a point and some a comma, so one of them may group thousands",
            ),
            (_, None, Some(comma)) => (
                comma,
                "the comma in this number may group thousands or start a fraction",
            ),
            // Semicolons come from spreadsheets whose decimal mark is the comma.
            (Some((point, true)), ..) if separator == b';' => {
                let cause = "this point is taken to start a fraction, not to group thousands";
                return Ok(Some(Diagnostic::at(point, cause)));
            }
            _ => return Ok(None),
        };
        let cause = format!("{ambiguity}: write numbers as `1234.5`");
        Err(Diagnostic::at(offset, cause))
    }
}

/// Whether the mark could group thousands, as in `2,500`.
fn may_group(number: &[u8], mark: u8) -> bool {
    (5..=7).contains(&number.len()) && number[number.len() - 4] == mark && number[0] != b'0'
}

/// Whether a field is a number of any sign, with a point or a comma, or `inf`.
pub(crate) fn is_number(field: &[u8]) -> bool {
    let with_point = || {
        Vec::from_iter(
            field
                .iter()
                .map(|&byte| if byte == b',' { b'.' } else { byte }),
        )
    };
    number::real(field).is_ok()
        || number::is_infinity(field)
        || field.contains(&b',') && number::real(&with_point()).is_ok()
}

/// The text ends inside a quoted field.
pub(crate) struct UnclosedQuote;

/// Splits the row at the start of `text` into fields, without their quotes and outer blanks, and
/// returns the row's length with its line end.
///
/// A field in quotes may hold separators and line ends. A field in brackets, such as Python's
/// `(0, 1)` or `{'weight': 4}`, may hold separators.
pub(crate) fn split_row<'a>(
    text: &'a [u8],
    separator: u8,
    fields: &mut Vec<&'a [u8]>,
) -> Result<usize, UnclosedQuote> {
    let by_blanks = separator == BLANKS;
    let is_padding =
        |byte: u8| byte.is_ascii_whitespace() && byte != b'\n' && (by_blanks || byte != separator);
    let ends_field =
        |byte: u8| byte == b'\n' || byte == separator || by_blanks && byte.is_ascii_whitespace();
    let find = |from: usize, is_found: &dyn Fn(u8) -> bool| {
        from + text[from..]
            .iter()
            .take_while(|&&byte| !is_found(byte))
            .count()
    };
    let (mut at, mut brackets_close) = (0, true);
    fields.clear();
    loop {
        let start = find(at, &|byte| !is_padding(byte));
        let first = text.get(start).copied().unwrap_or(b'\n');
        if by_blanks && (first == b'\n' || first == b'#' && !fields.is_empty()) {
            return Ok(text.len().min(find(start, &|byte| byte == b'\n') + 1));
        }
        let mut inside = None;
        at = start;
        if first == b'"' {
            let close = closing_quote(text, start)?;
            let end = find(close + 1, &|byte| ends_field(byte) || !is_padding(byte));
            // Anything else after the quote, as in `"Big" Apple`, makes it an ordinary character.
            if text.get(end).is_none_or(|&byte| ends_field(byte)) {
                (inside, at) = (Some(&text[start + 1..close]), end);
            }
        } else if brackets_close && matches!(first, b'(' | b'[' | b'{') {
            // After one failure the rest of the line is not searched again, which keeps this linear.
            let length = bracketed_length(&text[start..]);
            (brackets_close, at) = (length.is_some(), start + length.unwrap_or(0));
        }
        at += text[at..]
            .iter()
            .take_while(|&&byte| !ends_field(byte))
            .count();
        fields.push(inside.unwrap_or(&text[start..at]).trim_ascii());
        match text.get(at) {
            None => return Ok(at),
            Some(b'\n') => return Ok(at + 1),
            Some(_) => at += 1,
        }
    }
}

/// Finds the quote that closes the one at `open`. A doubled quote stands for itself.
fn closing_quote(text: &[u8], open: usize) -> Result<usize, UnclosedQuote> {
    let mut at = open + 1;
    loop {
        at += memchr::memchr(b'"', &text[at..]).ok_or(UnclosedQuote)?;
        if text.get(at + 1) != Some(&b'"') {
            return Ok(at);
        }
        at += 2;
    }
}

/// The length up to the bracket that closes the first one, if it is on the same line.
fn bracketed_length(text: &[u8]) -> Option<usize> {
    let open = text[0];
    let close = if open == b'(' { b')' } else { open + 2 };
    let mut depth = 0;
    let mut line = text.iter().take_while(|&&byte| byte != b'\n');
    let last = line.position(|&byte| {
        depth += isize::from(byte == open) - isize::from(byte == close);
        depth == 0
    });
    last.map(|last| last + 1)
}

/// The keys and values of a dictionary as Python or JSON writes it: `{'weight': 4, 'kind': 'road'}`.
pub(crate) fn dictionary(field: &[u8]) -> Option<Vec<(&[u8], &[u8])>> {
    let inside = field.strip_prefix(b"{")?.strip_suffix(b"}")?;
    let (mut depth, mut quote, mut is_escaped) = (0, None, false);
    let entries = inside.split(|&byte| {
        match (quote, byte) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), b'\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth -= 1,
            (None, _) => return byte == b',' && depth == 0i64,
        }
        false
    });
    let mut pairs = Vec::new();
    for entry in entries.filter(|entry| !entry.trim_ascii().is_empty()) {
        let (key, value) = entry.split_at(memchr::memchr(b':', entry)?);
        let mut value = unquoted(&value[1..]);
        // NumPy 2 writes its numbers as `np.float64(4.0)`.
        if let [b'n', b'p', b'.', call @ .., b')'] = value {
            value = call.rsplit(|&byte| byte == b'(').next()?;
        }
        pairs.push((unquoted(key), value));
    }
    Some(pairs)
}

fn unquoted(mut text: &[u8]) -> &[u8] {
    text = text.trim_ascii();
    while let [b'\'', inside @ .., b'\''] | [b'"', inside @ .., b'"'] = text {
        text = inside;
    }
    text
}
