//! What the formats share. Nothing here knows a particular format.

mod atomic_file;
mod char_grid;
mod error;
mod fast_row;
mod fields;
mod input;
mod load;
pub(super) mod number;
pub(super) mod numbering;
pub(super) mod paths;
mod read_context;
pub(super) mod rows;
mod source;
mod spec;
mod table;
mod text;
mod write_context;

pub(super) use atomic_file::AtomicFile;
pub(super) use char_grid::GridAlphabet;
pub(super) use error::{Diagnostic, Parsed, quoted};
pub use error::{FileError, Warning};
pub(super) use fields::{DecimalMarks, parse_field};
pub use input::{Answer, Input, Queries, Query, Scenario};
pub(super) use read_context::{MAX_UNMENTIONED_NODES, ReadContext};
pub(super) use rows::ArcSyntax;
pub(super) use source::{LineCounter, SourceFile};
pub(super) use spec::{FormatSpec, WriteFn};
pub(super) use table::{TableRow, TableSchema};
pub(super) use text::{Line, Lines};
pub(super) use write_context::{OutputIds, PER_DEGREE, WriteContext};
