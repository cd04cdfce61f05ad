//! Tells a file's format from its content and its name.

use super::error::FileError;
use super::reader::Reader;
use super::{Format, Input, dimacs};

pub(super) fn read(reader: &mut Reader<'_>) -> Result<(Format, Input), FileError> {
    let lines = reader.source.lines();
    let starts = |word| lines.peek().is_some_and(|mut line| line.eat(&[word]));
    let problem = lines.with_comments(dimacs::COMMENTS).peek();
    let format = if starts("version") {
        Format::Scenario
    } else if ["type", "height", "width"].into_iter().any(starts) {
        Format::Map
    } else if problem.is_some_and(|mut line| line.eat(&["p"])) {
        Format::Dimacs
    } else {
        Format::Fazio
    };
    Ok((format, reader.read(format)?))
}
