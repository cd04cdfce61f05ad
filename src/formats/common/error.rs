//! What goes wrong with a file, and where.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::memory::Shortage;
use crate::space::GraphError;

/// A message about a file, or about one of its lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LocatedMessage {
    pub(crate) path: PathBuf,
    pub(crate) line: Option<u64>,
    pub(crate) cause: String,
}

impl LocatedMessage {
    fn of_file(path: &Path, cause: String) -> Self {
        let (path, line) = (path.to_owned(), None);
        Self { path, line, cause }
    }
}

impl fmt::Display for LocatedMessage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

/// Why a file cannot be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct FileError(pub(crate) LocatedMessage, pub(crate) Option<io::ErrorKind>);

impl FileError {
    pub(crate) fn new(path: &Path, cause: impl fmt::Display) -> Self {
        Self(LocatedMessage::of_file(path, cause.to_string()), None)
    }

    pub(crate) fn of_io(path: &Path, error: &io::Error) -> Self {
        Self(Self::new(path, error).0, Some(error.kind()))
    }

    /// The kind of failure, if the file could not be opened, decompressed, held in memory or
    /// written.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.1
    }
}

/// Something about a file that the user should know, though it could be read or written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(pub(crate) LocatedMessage);

impl Warning {
    pub(crate) fn new(path: &Path, cause: impl fmt::Display) -> Self {
        Self(LocatedMessage::of_file(path, cause.to_string()))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

macro_rules! location_methods {
    ($type:ident) => {
        impl $type {
            pub(crate) fn on_line(mut self, line: u64) -> Self {
                self.0.line = Some(line);
                self
            }

            /// The file concerned.
            pub fn path(&self) -> &Path {
                &self.0.path
            }

            /// The line concerned, from 1. There is none for a binary file or a message about the
            /// whole file.
            pub fn line(&self) -> Option<u64> {
                self.0.line
            }

            /// The message without file and line.
            pub fn cause(&self) -> &str {
                &self.0.cause
            }
        }
    };
}

location_methods!(FileError);
location_methods!(Warning);

/// An error or a warning as a parser makes it. It holds a byte offset, which becomes a line number
/// when it is reported, so a thread need not know how many lines lie before its chunk.
#[derive(Debug)]
pub(crate) struct Diagnostic {
    pub(crate) origin: Origin,
    pub(crate) cause: String,
    /// Set if the system failed, rather than the file being malformed.
    pub(crate) io_kind: Option<io::ErrorKind>,
}

/// What a diagnostic is about.
#[derive(Debug)]
pub(crate) enum Origin {
    WholeFile,
    Offset(usize),
    /// A file that this one refers to, such as a scenario's map, and perhaps a line of it.
    OtherFile(Box<(PathBuf, Option<u64>)>),
}

pub(crate) type Parsed<T> = Result<T, Diagnostic>;

impl Diagnostic {
    fn new(origin: Origin, cause: String, io_kind: Option<io::ErrorKind>) -> Self {
        Self {
            origin,
            cause,
            io_kind,
        }
    }

    #[cold]
    pub(crate) fn at(offset: usize, cause: impl Into<String>) -> Self {
        Self::new(Origin::Offset(offset), cause.into(), None)
    }

    #[cold]
    pub(crate) fn of_file(cause: impl Into<String>) -> Self {
        Self::new(Origin::WholeFile, cause.into(), None)
    }

    /// Gives up on a file of which only the start is loaded. It is then read again, whole.
    #[cold]
    pub(crate) fn needs_whole_file() -> Self {
        Self::of_file("the file cannot be read in blocks")
    }
}

impl From<Shortage> for Diagnostic {
    fn from(shortage: Shortage) -> Self {
        let cause = format!("the next step of reading it {shortage}");
        Self::new(Origin::WholeFile, cause, Some(io::ErrorKind::OutOfMemory))
    }
}

impl From<GraphError> for Diagnostic {
    fn from(error: GraphError) -> Self {
        Self::of_file(error.to_string())
    }
}

impl From<FileError> for Diagnostic {
    fn from(FileError(message, io_kind): FileError) -> Self {
        let origin = Origin::OtherFile(Box::new((message.path, message.line)));
        Self::new(origin, message.cause, io_kind)
    }
}

/// Quotes bytes of a file for a message: cut to 40 bytes, with invisible and control characters
/// escaped.
pub(crate) fn quoted(bytes: &[u8]) -> String {
    const LONGEST: usize = 40;
    let mut shown = String::from("`");
    for letter in String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST)]).chars() {
        match letter {
            '"' | '\'' | '\\' => shown.push(letter),
            _ => shown.extend(letter.escape_debug()),
        }
    }
    shown + if bytes.len() > LONGEST { "…`" } else { "`" }
}
