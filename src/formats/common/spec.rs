//! The declaration of a format.

use std::io::{self, Write};

use super::{error::Parsed, input::Input, text::Lines};
use super::{read_context::ReadContext, write_context::WriteContext};

type ReadFn = fn(&mut ReadContext<'_>) -> Parsed<Input>;
pub(crate) type WriteFn = fn(&mut WriteContext<'_>, &mut dyn Write) -> io::Result<()>;

/// All that detection, reading, writing and the command line know about a format.
pub(crate) struct FormatSpec {
    /// The value of `--format`.
    pub(crate) name: &'static str,
    /// In lower case, and without `.gz`.
    pub(crate) extensions: &'static [&'static str],
    /// Whether a file starts with a keyword that only this format has.
    pub(crate) has_signature: fn(Lines<'_>) -> bool,
    /// Whether `--columns` applies.
    pub(crate) has_columns: bool,
    /// Whether `read` also parses the text that a source has left unread.
    pub(crate) reads_blocks: bool,
    pub(crate) read: ReadFn,
    pub(crate) write: Option<WriteFn>,
}

impl FormatSpec {
    pub(crate) const fn new(name: &'static str, ext: &'static [&str], read: ReadFn) -> Self {
        Self {
            name,
            extensions: ext,
            has_signature: |_| false,
            has_columns: false,
            reads_blocks: false,
            read,
            write: None,
        }
    }

    pub(crate) const fn with_signature(mut self, has_signature: fn(Lines<'_>) -> bool) -> Self {
        self.has_signature = has_signature;
        self
    }

    pub(crate) const fn with_columns(mut self) -> Self {
        self.has_columns = true;
        self
    }

    pub(crate) const fn in_blocks(mut self) -> Self {
        self.reads_blocks = true;
        self
    }

    pub(crate) const fn with_writer(mut self, write: WriteFn) -> Self {
        self.write = Some(write);
        self
    }
}
