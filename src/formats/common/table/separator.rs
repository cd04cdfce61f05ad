//! Tells from one row what separates a table's columns.

use super::fields_of;
use crate::formats::common::fields::BLANKS;
use crate::formats::common::{Line, is_number};

/// A semicolon or a tab outranks a comma, which may be a decimal one.
pub(super) const SEPARATORS: [u8; 5] = [b';', b'\t', b',', b'|', BLANKS];

pub(super) fn separator_of(line: Line<'_>) -> u8 {
    // What stands in quotes, in brackets or in a comment separates nothing.
    let (mut depth, mut in_quotes) = (0u32, false);
    let mut visible = Vec::new();
    for &byte in line.text {
        match byte {
            b'"' => in_quotes = !in_quotes,
            _ if in_quotes => {}
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            b'#' if visible.last().is_some_and(u8::is_ascii_whitespace) => break,
            _ if depth == 0 => visible.push(byte),
            _ => {}
        }
    }
    let words = fields_of(&visible, BLANKS);
    let has_decimal_comma = matches!(&words[..], [_, _, weight] if is_number(weight)
        && memchr::memchr(b',', &visible).is_some_and(|comma| comma >= visible.trim_ascii_end().len() - weight.len()));
    let has = |byte: u8| visible.contains(&byte);
    match SEPARATORS.into_iter().find(|&separator| has(separator)) {
        Some(b';') if has(b'\t') && !visible.windows(2).any(|pair| pair == b";\t") => b'\t',
        // Tables of numbers mix tabs and blanks, but between tabs a name may hold a blank.
        Some(b'\t') if words.iter().all(|word| is_number(word)) && !has(b',') => BLANKS,
        Some(b'\t') if visible.windows(2).any(|pair| pair == b",\t") => b',',
        Some(b',') if has_decimal_comma => BLANKS,
        found => found.unwrap_or(BLANKS),
    }
}
