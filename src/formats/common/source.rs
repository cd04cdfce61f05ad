//! The bytes of a file: loaded, decompressed and decoded. Every reader starts here.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use flate2::bufread::GzDecoder;

use super::error::{Diagnostic, FileError, LocatedMessage, Origin, Parsed, Warning};
use super::foreign;
use super::load::{UnreadText, append, check_copy, load};
use super::text::Lines;
use crate::memory;
use crate::space::graph::JobPool;

/// How many bytes at a file's start are searched for a NUL, which marks it as binary.
const SAMPLE: usize = 256;
const GZIP: &[u8] = b"\x1f\x8b\x08";
const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";

/// A file. If it is text, its letters and digits are ASCII and its lines end in `\n`.
pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    bytes: Vec<u8>,
    /// What follows `bytes`. Only [`Self::open_start`] leaves anything unread.
    unread: Option<UnreadText>,
}

impl SourceFile {
    pub(crate) fn open(path: &Path) -> Result<Self, FileError> {
        Self::open_by(path, &mut JobPool::new(1))
    }

    fn open_by(path: &Path, pool: &mut JobPool) -> Result<Self, FileError> {
        let bytes = load(path, pool).and_then(unpack).and_then(decode);
        let bytes = bytes.map_err(|error| FileError::of_io(path, &error))?;
        let (path, unread) = (path.to_owned(), None);
        Ok(Self {
            path,
            bytes,
            unread,
        })
    }

    /// Loads only the first lines of a large plain text, and any other file whole.
    ///
    /// If parsing it fails while some text is unread, the error means nothing: the caller must
    /// [load the rest](Self::load_rest) and parse again. So messages have one origin, and a parser
    /// may give up on anything unusual.
    pub(crate) fn open_start(path: &Path, pool: &mut JobPool) -> Result<Self, FileError> {
        let is_plain = |start: &Vec<u8>| {
            let decoded = || unpack(start.clone()).and_then(decode);
            !is_binary(start) && decoded().is_ok_and(|decoded| decoded == *start)
        };
        let Some((bytes, unread)) = UnreadText::open(path).filter(|(start, _)| is_plain(start))
        else {
            return Self::open_by(path, pool);
        };
        let (path, unread) = (path.to_owned(), Some(unread));
        Ok(Self {
            path,
            bytes,
            unread,
        })
    }

    pub(crate) fn load_rest(&mut self, pool: &mut JobPool) -> Result<(), FileError> {
        if let Some(unread) = self.unread.take() {
            let bytes = unread.load_all(pool);
            self.bytes = bytes.map_err(|error| FileError::of_io(&self.path, &error))?;
        }
        Ok(())
    }

    pub(crate) fn unread(&self) -> Option<&UnreadText> {
        self.unread.as_ref()
    }

    /// Fails if some text is unread.
    pub(crate) fn require_whole(&self) -> Parsed<()> {
        (self.unread()).map_or(Ok(()), |_| Err(Diagnostic::needs_whole_file()))
    }

    /// The number of bytes, loaded or not.
    pub(crate) fn size(&self) -> u64 {
        (self.unread()).map_or(self.bytes.len() as u64, |unread| unread.range().end)
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn is_binary(&self) -> bool {
        is_binary(&self.bytes)
    }

    pub(crate) fn lines(&self) -> Lines<'_> {
        // DOS ends a file with Ctrl-Z.
        let text = self.bytes.strip_suffix(b"\x1a").unwrap_or(&self.bytes);
        let marked = text.starts_with(UTF_8_MARK);
        Lines::new(text, if marked { UTF_8_MARK.len() } else { 0 })
    }

    pub(crate) fn error(&self, diagnostic: Diagnostic) -> FileError {
        let (path, cause) = (self.path.clone(), diagnostic.cause);
        let (path, line) = match diagnostic.origin {
            Origin::WholeFile => (path, None),
            Origin::Offset(offset) => (path, Some(LineCounter::new(self).number_at(offset))),
            Origin::OtherFile(place) => *place,
        };
        FileError(LocatedMessage { path, line, cause }, diagnostic.io_kind)
    }

    pub(crate) fn warning(&self, diagnostic: Diagnostic) -> Warning {
        Warning(self.error(diagnostic).0)
    }
}

/// Turns byte offsets into line numbers. The offsets must come in ascending order.
pub(crate) struct LineCounter<'a> {
    bytes: &'a [u8],
    offset: usize,
    number: u64,
}

impl<'a> LineCounter<'a> {
    pub(crate) fn new(source: &'a SourceFile) -> Self {
        Self {
            bytes: source.bytes(),
            offset: 0,
            number: 1,
        }
    }

    pub(crate) fn number_at(&mut self, offset: usize) -> u64 {
        self.number += memchr::memchr_iter(b'\n', &self.bytes[self.offset..offset]).count() as u64;
        self.offset = offset;
        self.number
    }
}

fn unpack(mut bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    if bytes.starts_with(GZIP) {
        match gunzip(&bytes) {
            Ok(unpacked) => bytes = unpacked,
            // Ippolito's binary format starts with the count of nodes, and 559,903 has the bytes of
            // gzip's signature. Zeroes follow it there.
            Err(_) if bytes.get(3..12) == Some(&[0; 9]) => {}
            Err(error) => return Err(error),
        }
    }
    match foreign::container(&bytes) {
        Some(kind) => Err(io::Error::other(format!("this is {kind}"))),
        None if bytes.is_empty() => Err(io::Error::other("the file is empty")),
        None => Ok(bytes),
    }
}

fn gunzip(mut packed: &[u8]) -> io::Result<Vec<u8>> {
    // The trailer states the size. It may be damaged, so it is only a hint.
    let stated = packed.last_chunk().copied().map_or(0, u32::from_le_bytes);
    let mut bytes = Vec::new();
    let likely = (stated as usize).min(packed.len().saturating_mul(8)) + 1;
    if memory::check(likely as u64).is_ok() {
        bytes.try_reserve_exact(likely)?;
    }
    // A gzip file may hold several members, followed by zero padding.
    while packed.iter().any(|&byte| byte != 0) {
        append(&mut bytes, &mut GzDecoder::new(&mut packed)).map_err(|error| {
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
    // Spreadsheets still offer the classic Mac OS line end, a lone `\r`.
    let first_end = memchr::memchr2(b'\r', b'\n', &bytes).unwrap_or(0);
    let mut after = bytes[first_end..].iter().filter(|&&byte| byte != b'\r');
    if bytes[first_end] == b'\r' && after.next() != Some(&b'\n') && !is_binary(&bytes) {
        let ends = bytes.iter_mut().filter(|byte| **byte == b'\r');
        ends.for_each(|end| *end = b'\n');
    }
    with_ascii_rules(bytes)
}

/// Redraws the rules of a table that `psql` or DuckDB drew with Unicode's box characters.
fn with_ascii_rules(bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    let start = &bytes[..bytes.len().min(1 << 12)];
    let is_boxed = !is_binary(start) && memchr::memmem::find(start, "─┼─".as_bytes()).is_some();
    let Some(Ok(text)) = is_boxed.then(|| str::from_utf8(&bytes)) else {
        return Ok(bytes);
    };
    check_copy(bytes.len() as u64)?;
    let redrawn = |letter| match letter {
        '│' | '║' => '|',
        '─'..='╿' => '-',
        other => other,
    };
    Ok(String::from_iter(text.chars().map(redrawn)).into_bytes())
}

/// UTF-16 text starts with a byte-order mark or with ASCII, and holds no NUL unit. A binary graph
/// does hold one, in the padding of its first record.
fn is_utf_16(units: impl Iterator<Item = u16>) -> bool {
    let start: Vec<u16> = units.take(8).collect();
    let is_ascii = start.len() > 1 && start.iter().take(2).all(|&unit| unit < 0x80);
    !start.contains(&0) && (is_ascii || start.first() == Some(&0xfeff))
}
