//! Cuts rows into chunks and parses them in parallel (the readers RA1 and RA2 of Ippolito, Mirto
//! and Rosso, "Parallel A* Project").
//!
//! Chunks are joined in the file's order, and the first error in that order is reported. So neither
//! the result nor the error depends on the number of threads.
//!
//! A chunk that is still in the file is read block by block into one small buffer. That spares the
//! memory for the text, and the time that the system takes to clear it.

use std::ops::Range;

use super::error::{Diagnostic, Parsed};
use super::load::{BLOCK, UnreadText};
use super::text::{Lines, chunk_size};
use crate::memory;
use crate::space::graph::JobPool;

/// The fewest bytes in a row, as in `1 2\n`.
const SHORTEST_ROW: usize = 4;

/// Turns rows into *parts*, each of which holds the values of some consecutive rows.
pub(crate) trait RowParser: Sync {
    type Part: Send;
    type Error: From<Diagnostic> + Send;

    /// The memory that a part takes for each row.
    fn row_bytes(&self) -> u64;

    /// An empty part with room for so many rows.
    fn new_part(&self, rows: usize) -> Self::Part;

    /// Adds all these rows to the part.
    fn parse(&self, part: &mut Self::Part, lines: Lines<'_>) -> Result<(), Self::Error>;

    /// Parses all these rows on one thread.
    fn parse_as_one(&self, lines: Lines<'_>) -> Result<Self::Part, Self::Error> {
        let mut part = self.new_part(most_rows(lines));
        self.parse(&mut part, lines).map(|()| part)
    }
}

enum Chunk<'a> {
    Loaded(Lines<'a>),
    Unread(&'a UnreadText, Range<u64>),
}

/// Parses these lines, and then the text that follows them in the file, if some is `unread`.
pub(crate) fn parse<P: RowParser>(
    parser: &P,
    lines: Lines<'_>,
    unread: Option<&UnreadText>,
    pool: &mut JobPool,
) -> Result<Vec<P::Part>, P::Error> {
    let chunks = plan(lines, unread, parser.row_bytes(), pool)?;
    let results = pool.map(chunks, |chunk| match chunk {
        Chunk::Loaded(lines) => Ok(vec![parser.parse_as_one(lines)?]),
        Chunk::Unread(text, range) => parse_blocks(parser, lines, text, range),
    });
    let mut parts = Vec::new();
    for result in results {
        parts.extend(result?);
    }
    unread.map_or(Ok(()), UnreadText::check_size)?;
    Ok(parts)
}

/// An upper bound on the number of rows in a chunk.
pub(crate) fn most_rows(chunk: Lines<'_>) -> usize {
    let ends = memchr::memchr_iter(b'\n', chunk.rest()).count();
    ends.min(chunk.rest().len() / SHORTEST_ROW) + 1
}

/// A generous guess at the rows in so many `bytes`, if they are like those of the `sample`.
fn likely_rows(sample: Lines<'_>, bytes: u64) -> u64 {
    let (rows, length) = (most_rows(sample) as u64, sample.rest().len().max(1) as u64);
    rows.saturating_mul(bytes + bytes / 8) / length
}

/// Cuts the text into chunks, if the memory can hold `row_bytes` for each row.
fn plan<'a>(
    lines: Lines<'a>,
    unread: Option<&'a UnreadText>,
    row_bytes: u64,
    pool: &JobPool,
) -> Parsed<Vec<Chunk<'a>>> {
    let check = |rows: u64| pool.check_memory(rows.saturating_mul(row_bytes));
    let Some(text) = unread else {
        // Counting the rows takes a pass over the text. It is skipped if the memory would suffice
        // even for rows of the shortest kind.
        check((lines.rest().len() / SHORTEST_ROW) as u64)
            .or_else(|_| check(most_rows(lines) as u64))?;
        let chunks = lines.chunks(pool.threads());
        return Ok(chunks.into_iter().map(Chunk::Loaded).collect());
    };
    let Range { mut start, end } = text.range();
    check(likely_rows(lines, end))?;
    let size = chunk_size(end - start, pool.threads());
    let mut chunks = vec![Chunk::Loaded(lines)];
    while start < end {
        let cut = text.next_line(start + size as u64)?;
        chunks.push(Chunk::Unread(text, start..cut));
        start = cut;
    }
    Ok(chunks)
}

/// Parses a range of the file, whose comments are marked as in `model`. The number of its rows is
/// not known beforehand, so a new part is begun whenever the last is full.
fn parse_blocks<P: RowParser>(
    parser: &P,
    model: Lines<'_>,
    text: &UnreadText,
    mut range: Range<u64>,
) -> Result<Vec<P::Part>, P::Error> {
    let (mut buffer, mut parts, mut room) = (vec![0; BLOCK], Vec::new(), 0);
    while !range.is_empty() {
        let block = model.with_text(text.read_lines(range.clone(), &mut buffer)?);
        let rows = most_rows(block);
        if rows > room {
            room = rows.max(likely_rows(block, range.end - range.start) as usize);
            memory::check(room as u64 * parser.row_bytes()).map_err(Diagnostic::from)?;
            parts.push(parser.new_part(room));
        }
        parser.parse(
            parts.last_mut().expect("the first block begins a part"),
            block,
        )?;
        room -= rows;
        range.start += block.rest().len() as u64;
    }
    Ok(parts)
}
