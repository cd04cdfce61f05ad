//! What goes wrong with a file, and where.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::memory::Shortage;

/// A remark on a place in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Remark {
    pub(super) path: PathBuf,
    pub(super) line: Option<u64>,
    pub(super) cause: String,
}

impl Remark {
    fn of_file(path: &Path, cause: impl fmt::Display) -> Self {
        Self {
            path: path.to_owned(),
            line: None,
            cause: cause.to_string(),
        }
    }
}

impl fmt::Display for Remark {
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
pub struct FileError(pub(super) Remark, pub(super) Option<io::ErrorKind>);

impl FileError {
    pub(super) fn new(path: &Path, cause: impl fmt::Display) -> Self {
        Self(Remark::of_file(path, cause), None)
    }

    pub(super) fn of_io(path: &Path, error: &io::Error) -> Self {
        Self(Remark::of_file(path, error), Some(error.kind()))
    }

    pub(super) fn on_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }

    /// The kind of failure, if the file could not even be opened, unpacked, held in memory or written.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.1
    }
}

/// Something about a file that the user should know, though it could be read or written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(pub(super) Remark);

impl Warning {
    pub(super) fn new(path: &Path, cause: impl fmt::Display) -> Self {
        Self(Remark::of_file(path, cause))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

macro_rules! remark_methods {
    ($type:ident) => {
        impl $type {
            /// The file concerned.
            pub fn path(&self) -> &Path {
                &self.0.path
            }

            /// The line concerned, from 1, unless it is the whole file or a binary one.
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

remark_methods!(FileError);
remark_methods!(Warning);

/// A remark that knows only its byte offset. Lines are counted when it is reported, so a thread
/// need not know how many lie before its chunk.
#[derive(Debug)]
pub(super) struct Fault {
    pub(super) offset: Option<usize>,
    pub(super) cause: String,
    /// Set if the fault is the system's, and not the file's.
    pub(super) io_kind: Option<io::ErrorKind>,
}

impl From<Shortage> for Fault {
    fn from(shortage: Shortage) -> Self {
        Self {
            io_kind: Some(io::ErrorKind::OutOfMemory),
            ..Self::of_file(format_args!("the next step of reading it {shortage}"))
        }
    }
}

pub(super) type Parsed<T> = Result<T, Fault>;

impl Fault {
    #[cold]
    pub(super) fn at(offset: usize, cause: impl fmt::Display) -> Self {
        Self {
            offset: Some(offset),
            io_kind: None,
            cause: cause.to_string(),
        }
    }

    #[cold]
    pub(super) fn of_file(cause: impl fmt::Display) -> Self {
        Self {
            offset: None,
            io_kind: None,
            cause: cause.to_string(),
        }
    }
}

/// Shows bytes of a file in a message: briefly, and with nothing invisible or able to steer a
/// terminal.
pub(super) fn quoted(bytes: &[u8]) -> String {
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
