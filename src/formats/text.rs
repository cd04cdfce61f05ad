//! Lines and their fields. Blanks, tabs and `\r` all separate fields.

use std::fmt::Display;

use super::error::{Fault, Parsed, quoted};
use super::number;
use crate::space::graph::Decimal;

/// Less text than this is not worth a thread.
const MIN_CHUNK: usize = 1 << 16;
const MAX_CHUNK: usize = 1 << 25;
/// Chunks a thread, so that a slow one holds nobody up for long.
const CHUNKS_EACH: usize = 4;

/// What a spreadsheet writes for a formula that failed. A row that starts so is no comment.
const FAILED_CELLS: [&[u8]; 7] = [
    b"#N/A", b"#DIV/0!", b"#REF!", b"#VALUE!", b"#NAME?", b"#NUM!", b"#NULL!",
];

/// The lines of a stretch of text. As an iterator, it skips blank lines and comments.
#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    /// The file up to the end of the stretch, so that offsets are the file's.
    text: &'a [u8],
    offset: usize,
    /// The bytes that start a comment.
    comments: &'static [u8],
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a [u8], offset: usize) -> Self {
        Self {
            text,
            offset,
            comments: b"#",
        }
    }

    pub(super) fn with_comments(self, comments: &'static [u8]) -> Self {
        Self { comments, ..self }
    }

    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text[self.offset..]
    }

    /// Passes over bytes that the caller has parsed.
    #[inline]
    pub(super) fn advance(&mut self, bytes: usize) {
        self.offset += bytes;
    }

    /// The next line, even if it is blank or a comment.
    #[inline]
    pub(super) fn next_raw(&mut self) -> Option<Line<'a>> {
        let (offset, rest) = (self.offset, self.rest());
        if rest.is_empty() {
            return None;
        }
        let length = memchr::memchr(b'\n', rest).map_or(rest.len(), |end| end + 1);
        self.offset += length;
        let text = rest[..length].trim_ascii();
        Some(Line { offset, text })
    }

    #[inline]
    pub(super) fn is_comment(&self, line: &Line<'_>) -> bool {
        let is_failed_cell = || FAILED_CELLS.iter().any(|&cell| line.text.starts_with(cell));
        (line.text.first()).is_some_and(|first| self.comments.contains(first) && !is_failed_cell())
    }

    /// The text of one of these lines, with the blanks that it starts with.
    pub(super) fn with_indent(&self, line: Line<'a>) -> &'a [u8] {
        let from_start = &self.text[line.offset..];
        let indent = from_start.len() - from_start.trim_ascii_start().len();
        &from_start[..indent + line.text.len()]
    }

    /// The next line, which must be there.
    pub(super) fn expect(&mut self, what: &str) -> Parsed<Line<'a>> {
        self.next()
            .ok_or_else(|| self.fault_at_end(format!("the file ends before {what}")))
    }

    pub(super) fn peek(&self) -> Option<Line<'a>> {
        { *self }.next()
    }

    /// The lines from here to where `later` stands.
    pub(super) fn until(self, later: &Self) -> Self {
        let text = &self.text[..later.offset];
        Self { text, ..self }
    }

    /// Cuts between lines, into enough pieces to keep the threads busy.
    pub(super) fn chunks(mut self, threads: usize) -> Vec<Self> {
        let wanted = self.rest().len().div_ceil(threads * CHUNKS_EACH);
        let size = wanted.clamp(MIN_CHUNK, MAX_CHUNK);
        let mut chunks = Vec::new();
        while !self.rest().is_empty() {
            let start = self;
            self.offset += size.min(self.rest().len());
            self.next_raw();
            chunks.push(start.until(&self));
        }
        chunks
    }

    /// A fault on the line that the iterator would give as its `index`th, from 0.
    pub(super) fn fault_at(mut self, index: usize, cause: impl Display) -> Fault {
        match self.nth(index) {
            Some(line) => line.fault(cause),
            None => self.fault_at_end(cause),
        }
    }

    pub(super) fn fault_at_end(&self, cause: impl Display) -> Fault {
        Fault::at(self.text.trim_ascii_end().len(), cause)
    }

    /// Checks the number of these lines, `found`, against the header's.
    pub(super) fn check_count(self, found: u64, stated: u64, what: &str) -> Parsed<()> {
        let counts = || format!("the header says {stated} {what}, but there are {found}");
        if found < stated {
            Err(self.fault_at_end(counts() + ": is the file cut short?"))
        } else if found > stated {
            Err(self.fault_at(stated as usize, counts()))
        } else {
            Ok(())
        }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    #[inline]
    fn next(&mut self) -> Option<Line<'a>> {
        loop {
            let line = self.next_raw()?;
            if !line.text.is_empty() && !self.is_comment(&line) {
                return Some(line);
            }
        }
    }
}

/// What is left of a line, without blanks at either end. As an iterator, it gives the fields.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// Where the line starts in the file.
    pub(super) offset: usize,
    pub(super) text: &'a [u8],
}

impl<'a> Line<'a> {
    pub(super) fn fault(&self, cause: impl Display) -> Fault {
        Fault::at(self.offset, cause)
    }

    pub(super) fn unexpected(&self, expected: &str) -> Fault {
        self.fault(match self.text {
            [] => format!("expected {expected}, but the line ends"),
            text => format!("expected {expected}, found {}", quoted(text)),
        })
    }

    /// Takes these words, in any letter case, if the line goes on with all of them.
    #[inline]
    pub(super) fn eat(&mut self, words: &[&str]) -> bool {
        let mut rest = *self;
        let is_next = |word: &&str| {
            let field = rest.next();
            field.is_some_and(|field| field.eq_ignore_ascii_case(word.as_bytes()))
        };
        let found = words.iter().all(is_next);
        if found {
            *self = rest;
        }
        found
    }

    #[inline]
    pub(super) fn whole(&mut self, what: &str) -> Parsed<u64> {
        self.parse(what, number::whole)
    }

    #[inline]
    pub(super) fn weight_if(&mut self, weighted: bool) -> Parsed<Decimal> {
        if weighted {
            self.parse("the weight", number::weight)
        } else {
            Ok(Decimal::ONE)
        }
    }

    #[inline]
    pub(super) fn real(&mut self, what: &str) -> Parsed<f64> {
        self.parse(what, number::real)
    }

    #[inline]
    fn parse<T>(&mut self, what: &str, parse: fn(&[u8]) -> number::Result<T>) -> Parsed<T> {
        let field = self.next().ok_or_else(|| self.unexpected(what))?;
        parse(field).map_err(|flaw| self.fault(flaw.describe(what, field)))
    }

    /// Checks that nothing but a comment is left.
    #[inline]
    pub(super) fn end(&self) -> Parsed<()> {
        match self.text {
            [] | [b'#', ..] => Ok(()),
            _ => Err(self.unexpected("the end of the line")),
        }
    }
}

impl<'a> Iterator for Line<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let length = self.text.iter().position(u8::is_ascii_whitespace);
        let (field, rest) = self.text.split_at(length.unwrap_or(self.text.len()));
        self.text = rest.trim_ascii_start();
        (!field.is_empty()).then_some(field)
    }
}
