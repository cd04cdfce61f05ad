//! Copies a file or a stream into memory, if it fits.
//!
//! A file is never mapped: if another process cut it short, that would kill this one with SIGBUS.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use super::names;
use crate::memory;
use crate::space::graph::Crew;

/// What a thread reads at a time: a huge page, so that threads seldom wait for the same one.
const PIECE: usize = 2 << 20;
/// The least by which the buffer of a stream grows.
const LEAST_GROWTH: usize = 1 << 13;

pub(super) fn load(path: &Path, crew: &mut Crew) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if names::is_standard_stream(path) {
        append(&mut bytes, io::stdin().lock())?;
        return Ok(bytes);
    }
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if metadata.is_dir() {
        return Err(io::Error::other("this is a folder, not a file"));
    } else if metadata.is_file() {
        return load_file(&file, metadata.len(), crew);
    }
    append(&mut bytes, file)?;
    Ok(bytes)
}

/// `size` is what the file had when it was opened.
fn load_file(file: &File, size: u64, crew: &mut Crew) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // The kernel's own files are small, and do not hold as many bytes as they state.
    let read = if size < PIECE as u64 / 8 {
        append(&mut bytes, file)
    } else {
        crew.check_memory(size).map_err(too_large)?;
        let size = usize::try_from(size).map_err(|_| ErrorKind::OutOfMemory)?;
        bytes = crate::sync::zeroed_words(size).into_vec();
        fill(file, &mut bytes, crew)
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
fn fill(file: &File, bytes: &mut [u8], crew: &mut Crew) -> io::Result<()> {
    use std::os::unix::fs::FileExt;

    let first = bytes.as_ptr().align_offset(PIECE).min(bytes.len());
    let (head, rest) = bytes.split_at_mut(first);
    file.read_exact_at(head, 0)?;
    let pieces = (first as u64..).step_by(PIECE).zip(rest.chunks_mut(PIECE));
    let read = |(offset, piece)| file.read_exact_at(piece, offset);
    crew.map(pieces.collect(), read).into_iter().collect()
}

#[cfg(not(unix))]
fn fill(mut file: &File, bytes: &mut [u8], _: &mut Crew) -> io::Result<()> {
    file.read_exact(bytes)
}

/// Reads to the end, but not until the memory runs out: a stream may have no end.
pub(super) fn append(bytes: &mut Vec<u8>, mut stream: impl Read) -> io::Result<()> {
    loop {
        if bytes.len() == bytes.capacity() {
            // Twice the growth must fit, since what is built from the text needs room too.
            let growth = (bytes.len() / 4).max(LEAST_GROWTH);
            memory::check(bytes.len() as u64 / 2).map_err(|shortage| {
                let cause = format!(
                    "past its first {} MiB, the data {shortage}",
                    bytes.len() >> 20
                );
                io::Error::new(ErrorKind::OutOfMemory, cause)
            })?;
            bytes.try_reserve_exact(growth)?;
        }
        let room = bytes.capacity() - bytes.len();
        if stream.by_ref().take(room as u64).read_to_end(bytes)? < room {
            return Ok(());
        }
    }
}

/// Fails if a further copy of so many bytes does not fit.
pub(super) fn check_copy(bytes: u64) -> io::Result<()> {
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
                load_file(&file, stated as u64, &mut Crew::new(3))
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
