//! Copies a file or a stream into memory, if it fits, or reads a large file in blocks.
//!
//! A file is never mapped: if another process cut it short, that would kill this one with SIGBUS.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::ops::Range;
use std::path::Path;

use super::error::{Diagnostic, Parsed};
use super::paths;
use crate::memory;
use crate::space::graph::JobPool;

/// How many bytes a thread reads at a time. It is one huge page, so that two threads seldom fault
/// on the same page.
const PIECE: usize = 2 << 20;
/// The least by which the buffer of a stream grows.
const LEAST_GROWTH: usize = 1 << 13;
/// How much unread text is read at a time. It fits a core's own cache.
pub(super) const BLOCK: usize = 1 << 17;
/// A smaller file is loaded whole.
const LEAST_UNREAD: u64 = 1 << 19;
/// How far the end of a line is looked for, to cut unread text there.
const LONGEST_CUT_LINE: usize = 1 << 12;

/// The lines of a large file that follow its first block.
///
/// Its errors are never shown, since the file is then loaded whole and read again.
pub(crate) struct UnreadText {
    file: File,
    /// It ends at the size that the file had when it was opened.
    range: Range<u64>,
}

impl UnreadText {
    /// The first block's lines and the rest, if this is a large file whose last line has its end.
    pub(super) fn open(path: &Path) -> Option<(Vec<u8>, Self)> {
        // The size is asked for by name, since a named pipe must be opened only once.
        let metadata = std::fs::metadata(path).ok()?;
        let size = metadata.len();
        if paths::is_standard_stream(path) || !metadata.is_file() || size < LEAST_UNREAD {
            return None;
        }
        let (file, range) = (File::open(path).ok()?, 0..size);
        let (mut text, mut start) = (Self { file, range }, vec![0; BLOCK]);
        let last = text.read_lines(size - 1..size, &mut start).ok()?;
        (last == b"\n").then_some(())?;
        let length = text.read_lines(0..size, &mut start).ok()?.len();
        start.truncate(length);
        text.range.start = length as u64;
        Some((start, text))
    }

    pub(super) fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    /// As many whole lines from the start of this range as the buffer holds.
    pub(super) fn read_lines<'b>(
        &self,
        range: Range<u64>,
        buffer: &'b mut [u8],
    ) -> Parsed<&'b [u8]> {
        let length = (range.end - range.start).min(buffer.len() as u64);
        let block = &mut buffer[..length as usize];
        let read = read_at(&self.file, block, range.start).ok();
        let end = read.and_then(|()| memchr::memrchr(b'\n', block));
        Ok(&block[..=end.ok_or_else(Diagnostic::needs_whole_file)?])
    }

    /// The start of some line soon after this offset, or else the end of the text.
    pub(super) fn next_line(&self, offset: u64) -> Parsed<u64> {
        if offset >= self.range.end {
            return Ok(self.range.end);
        }
        let mut buffer = [0; LONGEST_CUT_LINE];
        let lines = self.read_lines(offset..self.range.end, &mut buffer)?;
        Ok(offset + lines.len() as u64)
    }

    /// Fails if the file has changed its size since it was opened.
    pub(super) fn check_size(&self) -> Parsed<()> {
        let is_same = (self.file.metadata()).is_ok_and(|now| now.len() == self.range.end);
        is_same
            .then_some(())
            .ok_or_else(Diagnostic::needs_whole_file)
    }

    /// The whole file, with its first block.
    pub(super) fn load_all(self, pool: &mut JobPool) -> io::Result<Vec<u8>> {
        load_file(&self.file, self.range.end, pool)
    }
}

#[cfg(unix)]
fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(not(unix))]
fn read_at(_: &File, _: &mut [u8], _: u64) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub(crate) fn load(path: &Path, pool: &mut JobPool) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if paths::is_standard_stream(path) {
        append(&mut bytes, &mut io::stdin().lock())?;
        return Ok(bytes);
    }
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(io::Error::other("this is a folder, not a file"));
    } else if metadata.is_file() {
        return load_file(&file, metadata.len(), pool);
    }
    append(&mut bytes, &mut &file)?;
    Ok(bytes)
}

/// Reads a regular file that had `size` bytes when it was opened.
fn load_file(file: &File, size: u64, pool: &mut JobPool) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // A small file is read as a stream, because those of `/proc` and `/sys` state a wrong size.
    let read = if size < PIECE as u64 / 8 {
        append(&mut bytes, &mut { file })
    } else {
        pool.check_memory(size).map_err(too_large)?;
        let size = usize::try_from(size).map_err(|_| ErrorKind::OutOfMemory)?;
        bytes = crate::sync::zeroed_words(size).into_vec();
        fill(file, &mut bytes, pool)
    };
    let changed = "the file changed while it was read";
    match (file.metadata()?.len(), read) {
        (now, _) if now != size => Err(io::Error::other(format!(
            "{changed}: it had {size} bytes, and now has {now}"
        ))),
        (_, Err(error)) if error.kind() == ErrorKind::UnexpectedEof => Err(io::Error::other(
            format!("{changed}: it ended before its {size} bytes"),
        )),
        (_, read) => read.map(|()| bytes),
    }
}

#[cfg(unix)]
fn fill(file: &File, bytes: &mut [u8], pool: &mut JobPool) -> io::Result<()> {
    let first = bytes.as_ptr().align_offset(PIECE).min(bytes.len());
    let (head, rest) = bytes.split_at_mut(first);
    read_at(file, head, 0)?;
    let pieces = (first as u64..).step_by(PIECE).zip(rest.chunks_mut(PIECE));
    let read = |(offset, piece)| read_at(file, piece, offset);
    pool.map(pieces.collect(), read).into_iter().collect()
}

#[cfg(not(unix))]
fn fill(mut file: &File, bytes: &mut [u8], _: &mut JobPool) -> io::Result<()> {
    file.read_exact(bytes)
}

/// Appends a whole stream. The stream may be endless, so this fails before the memory runs out.
pub(crate) fn append(bytes: &mut Vec<u8>, stream: &mut dyn Read) -> io::Result<()> {
    loop {
        if bytes.len() == bytes.capacity() {
            // Twice the growth must fit, since what is built from the text needs room too.
            let growth = (bytes.len() / 4).max(LEAST_GROWTH);
            memory::check(bytes.len() as u64 / 2).map_err(|shortage| {
                let read = bytes.len() >> 20;
                let cause = format!("past its first {read} MiB, the data {shortage}");
                io::Error::new(ErrorKind::OutOfMemory, cause)
            })?;
            bytes.try_reserve_exact(growth)?;
        }
        let room = bytes.capacity() - bytes.len();
        if Read::take(&mut *stream, room as u64).read_to_end(bytes)? < room {
            return Ok(());
        }
    }
}

/// Fails if a further copy of so many bytes does not fit.
pub(crate) fn check_copy(bytes: u64) -> io::Result<()> {
    memory::check(bytes).map_err(too_large)
}

fn too_large(shortage: memory::Shortage) -> io::Error {
    io::Error::new(ErrorKind::OutOfMemory, format!("the file {shortage}"))
}

#[cfg(all(test, not(starloom_shuttle)))]
mod tests {
    use std::io::{Seek, Write};

    use super::*;

    #[test]
    fn a_file_is_read_whole_or_its_change_of_size_is_an_error() {
        for size in [100, PIECE / 8, 3 * PIECE + 17] {
            let bytes = Vec::from_iter((0..size).map(|place| (place % 251) as u8));
            let mut file = tempfile::tempfile().unwrap();
            file.write_all(&bytes).unwrap();
            let mut load = |stated: usize| {
                file.rewind().unwrap();
                load_file(&file, stated as u64, &mut JobPool::new(3))
            };
            assert!(load(size).unwrap() == bytes);
            for stated in [size - 1, size + 1, size + PIECE] {
                let cause = load(stated).unwrap_err().to_string();
                assert!(
                    cause.ends_with(&format!("had {stated} bytes, and now has {size}")),
                    "{cause}"
                );
            }
        }
    }
}
