//! The answer of a comparison: its findings, on one screen or at the head of a report.

mod changes;
mod page;
mod screen;
mod wording;

pub use changes::changes_text;
pub(super) use page::sections;
pub use screen::answer_text;
