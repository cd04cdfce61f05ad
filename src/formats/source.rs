//! The bytes of a file: loaded, unpacked and decoded. Every reader starts here.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use flate2::bufread::GzDecoder;

use super::error::{Fault, FileError, Remark, Warning};
use super::load::{append, check_copy, load};
use super::text::Lines;
use crate::memory;
use crate::space::graph::Crew;

/// How much of a file's start tells its encoding.
const SAMPLE: usize = 256;
const GZIP: &[u8] = b"\x1f\x8b\x08";
const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";
const OTHER_ARCHIVES: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet"),
    (b"BZh9", "packed with bzip2"),
    (b"\xfd7zXZ\0", "packed with xz"),
    (b"\x28\xb5\x2f\xfd", "packed with zstd"),
    (b"7z\xbc\xaf", "a 7z archive"),
];

/// A whole file. If it is text, its letters and digits are ASCII and its lines end in `\n`.
pub(super) struct Source {
    pub(super) path: PathBuf,
    bytes: Vec<u8>,
}

impl Source {
    pub(super) fn open(path: &Path) -> Result<Self, FileError> {
        Self::open_by(path, &mut Crew::new(1))
    }

    pub(super) fn open_by(path: &Path, crew: &mut Crew) -> Result<Self, FileError> {
        let bytes = load(path, crew).and_then(unpack).and_then(decode);
        Ok(Self {
            path: path.to_owned(),
            bytes: bytes.map_err(|error| FileError::of_io(path, &error))?,
        })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn is_binary(&self) -> bool {
        is_binary(&self.bytes)
    }

    pub(super) fn lines(&self) -> Lines<'_> {
        // DOS ends a file with Ctrl-Z.
        let text = self.bytes.strip_suffix(b"\x1a").unwrap_or(&self.bytes);
        let marked = text.starts_with(UTF_8_MARK);
        Lines::new(text, if marked { UTF_8_MARK.len() } else { 0 })
    }

    pub(super) fn error(&self, fault: Fault) -> FileError {
        let io_kind = fault.io_kind;
        FileError(self.locate(fault), io_kind)
    }

    pub(super) fn warning(&self, fault: Fault) -> Warning {
        Warning(self.locate(fault))
    }

    fn locate(&self, fault: Fault) -> Remark {
        let line = |offset| LineCounter::new(self).number_at(offset);
        Remark {
            path: self.path.clone(),
            line: fault.offset.map(line),
            cause: fault.cause,
        }
    }
}

/// Numbers a source's lines, if it is asked about them in order.
pub(super) struct LineCounter<'a> {
    bytes: &'a [u8],
    offset: usize,
    number: u64,
}

impl<'a> LineCounter<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self {
            bytes: source.bytes(),
            offset: 0,
            number: 1,
        }
    }

    pub(super) fn number_at(&mut self, offset: usize) -> u64 {
        self.number += memchr::memchr_iter(b'\n', &self.bytes[self.offset..offset]).count() as u64;
        self.offset = offset;
        self.number
    }
}

fn unpack(mut bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    if bytes.starts_with(GZIP) {
        match gunzip(&bytes) {
            Ok(unpacked) => bytes = unpacked,
            // A binary graph of 559,903 nodes starts with the same bytes, and then with zeroes.
            Err(_) if bytes.get(3..12) == Some(&[0; 9]) => {}
            Err(error) => return Err(error),
        }
    }
    let is_tar = bytes.get(257..262) == Some(b"ustar") && bytes[99] == 0;
    let mut archives = OTHER_ARCHIVES.iter();
    let archive = archives.find_map(|&(magic, kind)| bytes.starts_with(magic).then_some(kind));
    match archive.or(is_tar.then_some("a tar archive")) {
        Some(kind) => Err(io::Error::other(format!(
            "this is {kind}; only plain and gzipped files can be read"
        ))),
        None if bytes.is_empty() => Err(io::Error::other("the file is empty")),
        None => Ok(bytes),
    }
}

fn gunzip(mut packed: &[u8]) -> io::Result<Vec<u8>> {
    // The trailer gives the size, but may be damaged.
    let stated = packed.last_chunk().copied().map_or(0, u32::from_le_bytes);
    let mut bytes = Vec::new();
    let likely = (stated as usize).min(packed.len().saturating_mul(8)) + 1;
    if memory::check(likely as u64).is_ok() {
        bytes.try_reserve_exact(likely)?;
    }
    // Several members may follow each other, and then padding.
    while packed.iter().any(|&byte| byte != 0) {
        append(&mut bytes, GzDecoder::new(&mut packed)).map_err(|error| {
            let line = memchr::memchr_iter(b'\n', &bytes).count() + 1;
            if error.kind() == ErrorKind::OutOfMemory {
                return error;
            }
            io::Error::other(match error.kind() {
                ErrorKind::UnexpectedEof => format!("the gzip data is cut short at line {line}"),
                ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                    format!("the gzip data is damaged at or before line {line}: {error}")
                }
                _ => error.to_string(),
            })
        })?;
    }
    Ok(bytes)
}

fn is_binary(bytes: &[u8]) -> bool {
    bytes[..bytes.len().min(SAMPLE)].contains(&0)
}

fn decode(mut bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    for unit in [u16::from_le_bytes, u16::from_be_bytes] {
        let (pairs, rest) = bytes.as_chunks();
        let units = pairs.iter().map(|&pair| unit(pair));
        if is_utf_16(units.clone()) {
            if !rest.is_empty() {
                return Err(io::Error::other("the UTF-16 text is cut short"));
            }
            check_copy(bytes.len() as u64)?;
            let letters = char::decode_utf16(units);
            let text: String = letters.map(|letter| letter.unwrap_or('\u{fffd}')).collect();
            bytes = text.into_bytes();
            break;
        }
    }
    // The old Macintosh line end, which spreadsheets still offer.
    let first_end = memchr::memchr2(b'\r', b'\n', &bytes).unwrap_or(0);
    let mut after = bytes[first_end..].iter().filter(|&&byte| byte != b'\r');
    if bytes[first_end] == b'\r' && after.next() != Some(&b'\n') && !is_binary(&bytes) {
        let ends = bytes.iter_mut().filter(|byte| **byte == b'\r');
        ends.for_each(|end| *end = b'\n');
    }
    Ok(bytes)
}

/// Text has no NUL, and starts with a byte-order mark or in ASCII. A binary graph, whatever its
/// first word, has the zero padding of its first record.
fn is_utf_16(units: impl Iterator<Item = u16>) -> bool {
    let start: Vec<u16> = units.take(8).collect();
    let is_ascii = start.len() > 1 && start.iter().take(2).all(|&unit| unit < 0x80);
    !start.contains(&0) && (is_ascii || start.first() == Some(&0xfeff))
}
