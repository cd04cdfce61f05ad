//! Lines and their fields. Blanks, tabs and `\r` all separate fields.

use super::error::{Diagnostic, Parsed, quoted};
use super::number;
use crate::space::graph::Decimal;

/// Less text than this is not worth a thread.
const MIN_CHUNK: u64 = 1 << 16;
const MAX_CHUNK: u64 = 1 << 25;
/// Each thread gets several chunks, so that a slow chunk does not leave the others idle for long.
const CHUNKS_PER_THREAD: usize = 4;

/// The size of chunk into which so many bytes are cut, to keep the threads busy.
pub(super) fn chunk_size(bytes: u64, threads: usize) -> usize {
    let wanted = bytes.div_ceil((threads * CHUNKS_PER_THREAD) as u64);
    wanted.clamp(MIN_CHUNK, MAX_CHUNK) as usize
}

/// What a spreadsheet writes for a formula that failed. A row that starts with one of these is bad
/// data, not a comment.
pub(crate) const SPREADSHEET_ERRORS: [&[u8]; 7] = [
    b"#N/A", b"#DIV/0!", b"#REF!", b"#VALUE!", b"#NAME?", b"#NUM!", b"#NULL!",
];

/// Whether an arc's row holds a weight, and whether that weight counts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum WeightField {
    Absent,
    Used,
    /// It may be any number, and the arc costs 1.
    Ignored,
}

/// The lines of a stretch of text. As an iterator, it skips blank lines and comments.
#[derive(Clone, Copy)]
pub(crate) struct Lines<'a> {
    /// The file up to the end of the stretch, so that offsets are the file's.
    text: &'a [u8],
    offset: usize,
    /// The bytes that start a comment.
    comments: &'static [u8],
}

impl<'a> Lines<'a> {
    pub(crate) fn new(text: &'a [u8], offset: usize) -> Self {
        Self {
            text,
            offset,
            comments: b"#",
        }
    }

    pub(crate) fn with_comments(self, comments: &'static [u8]) -> Self {
        Self { comments, ..self }
    }

    /// The lines of another text, with the same kind of comments.
    pub(super) fn with_text<'t>(self, text: &'t [u8]) -> Lines<'t> {
        Lines::new(text, 0).with_comments(self.comments)
    }

    #[inline]
    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.text[self.offset..]
    }

    /// The position in the file.
    pub(crate) fn offset(&self) -> usize {
        self.offset
    }

    /// The same stretch from an earlier or later position in the file.
    pub(crate) fn at(self, offset: usize) -> Self {
        Self { offset, ..self }
    }

    /// Skips bytes that the caller has parsed.
    #[inline]
    pub(crate) fn advance(&mut self, bytes: usize) {
        self.offset += bytes;
    }

    /// The next line, even if it is blank or a comment.
    #[inline]
    pub(crate) fn next_raw(&mut self) -> Option<Line<'a>> {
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
    pub(crate) fn is_comment(&self, line: &Line<'_>) -> bool {
        let is_error = || {
            SPREADSHEET_ERRORS
                .iter()
                .any(|&code| line.text.starts_with(code))
        };
        (line.text.first()).is_some_and(|first| self.comments.contains(first) && !is_error())
    }

    /// The text of one of these lines, with the blanks that it starts with.
    pub(crate) fn with_indent(&self, line: Line<'a>) -> &'a [u8] {
        let from_start = &self.text[line.offset..];
        let indent = from_start.len() - from_start.trim_ascii_start().len();
        &from_start[..indent + line.text.len()]
    }

    /// The next line. If there is none, the error says that `what` is missing.
    pub(crate) fn expect(&mut self, what: &str) -> Parsed<Line<'a>> {
        self.next()
            .ok_or_else(|| self.error_at_end(format!("the file ends before {what}")))
    }

    pub(crate) fn peek(&self) -> Option<Line<'a>> {
        { *self }.next()
    }

    /// Whether the first line is this key and one value, as in `version 1`.
    pub(crate) fn starts_with_setting(&self, key: &str) -> bool {
        (self.peek()).is_some_and(|mut line| line.eat(&[key]) && line.count() == 1)
    }

    /// The lines from here to where `later` stands.
    pub(crate) fn until(self, later: &Self) -> Self {
        let text = &self.text[..later.offset];
        Self { text, ..self }
    }

    /// Splits the text at line ends, into enough chunks to keep the threads busy.
    pub(crate) fn chunks(mut self, threads: usize) -> Vec<Self> {
        let size = chunk_size(self.rest().len() as u64, threads);
        let mut chunks = Vec::new();
        while !self.rest().is_empty() {
            let start = self;
            self.offset += size.min(self.rest().len());
            self.next_raw();
            chunks.push(start.until(&self));
        }
        chunks
    }

    /// An error on the `index`th line that the iterator would yield, counted from 0.
    pub(crate) fn error_at(mut self, index: usize, cause: impl Into<String>) -> Diagnostic {
        match self.nth(index) {
            Some(line) => line.error(cause),
            None => self.error_at_end(cause),
        }
    }

    pub(crate) fn error_at_end(&self, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.text.trim_ascii_end().len(), cause)
    }

    /// Checks the number of these lines, `found`, against the number that a header has `stated`.
    pub(crate) fn check_count(self, found: u64, stated: u64, what: &str) -> Parsed<()> {
        let counts = || format!("the header says {stated} {what}, but there are {found}");
        if found < stated {
            Err(self.error_at_end(counts() + ": is the file cut short?"))
        } else if found > stated {
            Err(self.error_at(stated as usize, counts()))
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
#[derive(Clone, Copy, Default)]
pub(crate) struct Line<'a> {
    /// Where the line starts in the file.
    pub(crate) offset: usize,
    pub(crate) text: &'a [u8],
}

impl<'a> Line<'a> {
    pub(crate) fn error(&self, cause: impl Into<String>) -> Diagnostic {
        Diagnostic::at(self.offset, cause)
    }

    pub(crate) fn unexpected(&self, expected: &str) -> Diagnostic {
        self.error(match self.text {
            [] => format!("expected {expected}, but the line ends"),
            text => format!("expected {expected}, found {}", quoted(text)),
        })
    }

    /// If the line continues with all of these words, in any letter case, consumes them.
    #[inline]
    pub(crate) fn eat(&mut self, words: &[&str]) -> bool {
        let mut rest = *self;
        let is_next = |word: &&str| {
            // The start is compared first, so that a huge field is not scanned to its end.
            let start = rest.text.get(..word.len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
                && rest.next() == start
        };
        let found = words.iter().all(is_next);
        if found {
            *self = rest;
        }
        found
    }

    #[inline]
    pub(crate) fn whole(&mut self, what: &str) -> Parsed<u64> {
        self.parse(what, number::whole)
    }

    /// Parses a whole number that must end the line.
    pub(crate) fn last_whole(&mut self, what: &str) -> Parsed<u64> {
        self.whole(what).and_then(|last| self.end().map(|()| last))
    }

    #[inline]
    pub(crate) fn weight(&mut self, field: WeightField) -> Parsed<Decimal> {
        match field {
            WeightField::Absent => Ok(Decimal::ONE),
            WeightField::Used => self.parse("the weight", number::weight),
            WeightField::Ignored => self.parse("the weight", number::ignored_weight),
        }
    }

    #[inline]
    pub(crate) fn real(&mut self, what: &str) -> Parsed<f64> {
        self.parse(what, number::real)
    }

    #[inline]
    fn parse<T>(&mut self, what: &str, parse: fn(&[u8]) -> number::Result<T>) -> Parsed<T> {
        let field = self.next().ok_or_else(|| self.unexpected(what))?;
        parse(field).map_err(|error| self.error(error.describe(what, field)))
    }

    /// Checks that nothing but a comment is left.
    #[inline]
    pub(crate) fn end(&self) -> Parsed<()> {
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
