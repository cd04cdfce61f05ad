//! Detects a file's format: by a signature at its start, else by its extension, else by the shape
//! of its first lines. If several formats have that shape, each is tried, and exactly one must
//! succeed.

use super::common::{Diagnostic, Input, Line, Lines, Parsed, ReadContext, SourceFile};
use super::common::{foreign, number, paths};
use super::supported::edge_list::{self, MAX_COINCIDENT_ROWS};
use super::supported::{Format, boards, cost_grid, ippolito_binary, maze};

/// A file is tried as METIS only if it has fewer than this many lines beyond its count of nodes.
const SPARE_LINES: u64 = 1 << 10;

pub(super) fn read(cx: &mut ReadContext<'_>) -> Parsed<(Format, Input)> {
    let candidates = candidates(cx.source, cx.columns.is_some())?;
    if !matches!(candidates[..], [only] if only.spec().reads_blocks) {
        cx.source.require_whole()?;
    }
    let (mut readings, mut errors) = (Vec::new(), Vec::new());
    let requested = cx.direction;
    for format in candidates {
        cx.direction = requested;
        let input = (format.spec().read)(cx);
        let log = std::mem::take(&mut cx.log);
        match input {
            Ok(input) => readings.push((format, input, log)),
            // Lack of memory does not rule this format out, so another format's success would prove
            // nothing.
            Err(error) if error.io_kind == Some(std::io::ErrorKind::OutOfMemory) => {
                return Err(error);
            }
            // Little marks these formats, so the guess may be what is wrong.
            Err(mut error) if matches!(format, Format::Ippolito | Format::Licata) => {
                error.cause += &format!(" (by its first lines, the format is `{format}`)");
                errors.push(error);
            }
            Err(error) => errors.push(error),
        }
    }
    if readings.len() > 1 {
        let names: Vec<_> = readings.iter().map(|reading| reading.0.name()).collect();
        let names = names.join("` and as `");
        let cause = format!("this can be read as `{names}`: choose by `--format`");
        return Err(Diagnostic::of_file(cause));
    }
    let (format, input, log) = readings.pop().ok_or_else(|| errors.swap_remove(0))?;
    cx.log = log;
    Ok((format, input))
}

/// The formats to try: at least one. A kind of file that is not read is refused by name.
fn candidates(source: &SourceFile, has_columns: bool) -> Parsed<Vec<Format>> {
    let (bytes, extension) = (source.bytes(), paths::extension(&source.path));
    let has_signature = |format: &&Format| (format.spec().has_signature)(source.lines());
    let named = Format::of_extension(&extension);
    if let Some(&format) = Format::ALL.iter().find(has_signature) {
        Ok(vec![format])
    } else if source.is_binary() || named == Some(Format::IppolitoBinary) {
        if ippolito_binary::is_plausible(bytes) && !foreign::is_serialized_gap_graph(bytes) {
            Ok(vec![Format::IppolitoBinary])
        } else if source.is_binary() {
            Err(Diagnostic::of_file(foreign::binary(bytes, &extension)))
        } else {
            Ok(by_shape(source))
        }
    } else if let Some(cause) = foreign::text(source.lines(), &extension) {
        Err(Diagnostic::of_file(cause))
    } else if has_columns {
        Ok(vec![named.unwrap_or(Format::EdgeList)])
    } else {
        let lines = source.lines();
        Ok(match named {
            None => by_shape(source),
            // People give these extensions to other grids and tables too.
            Some(Format::Map) if maze::has_shape(lines) => vec![Format::Maze],
            Some(Format::Map) if cost_grid::has_shape(lines) => vec![Format::CostGrid],
            Some(Format::EdgeList) if boards::has_shape(lines) => vec![Format::Boards],
            Some(Format::EdgeList) if maze::has_shape(lines) => {
                vec![Format::EdgeList, Format::Maze]
            }
            Some(format) => vec![format],
        })
    }
}

/// The formats that the first lines allow: at least one. If none can read the file, the first one's
/// error is reported.
fn by_shape(source: &SourceFile) -> Vec<Format> {
    let lines = source.lines();
    if maze::has_shape(lines) {
        return vec![Format::Maze];
    } else if boards::has_shape(lines) {
        return vec![Format::Boards];
    } else if cost_grid::has_shape(lines) {
        return vec![Format::CostGrid];
    } else if edge_list::is_konect(lines) {
        return vec![Format::EdgeList];
    }
    let mut below = lines.with_comments(edge_list::COMMENTS);
    let number = |field| number::whole(field).ok();
    let numbers = |line| Line::take(line, 5).map(number).collect();
    let header: Vec<u64> = below.next().and_then(numbers).unwrap_or_default();
    let widths: Vec<usize> = below.take(8).map(Iterator::count).collect();
    let (nodes, second) = match header[..] {
        [_] if below.peek().and_then(numbers).is_none() && widths.first() == Some(&1) => {
            return vec![Format::Fazio];
        }
        // A square under its size is a matrix, which the reader of tables refuses by name.
        [side] if side > 3 && widths.first() == Some(&(side as usize)) => {
            return vec![Format::EdgeList];
        }
        [_] if !matches!(widths.first(), Some(1 | 2)) => return vec![Format::Ippolito],
        [nodes, second, ..] if !widths.is_empty() => (nodes, second),
        _ => return vec![Format::EdgeList],
    };
    let mut formats = vec![Format::EdgeList];
    if header.len() == 2 && second <= 1 && widths.starts_with(&[3, 3]) {
        return vec![Format::Licata];
    }
    // Two numbers below a comment, as in SNAP's files, are an arc and not a header.
    if header.len() == 2 && lines.with_comments(b"").peek().and_then(numbers).is_some() {
        if second <= 1 {
            formats.push(Format::Licata);
        }
        if widths[0] == 2 && (1..=MAX_COINCIDENT_ROWS).contains(&second) {
            formats.push(Format::CountedEdgeList);
        }
    }
    let is_ragged = widths.iter().any(|&width| width != widths[0]);
    if is_ragged && widths.iter().any(|&width| width > 3) {
        formats.insert(0, Format::Metis);
    } else if second > 0 && may_have_about(below, nodes, source) {
        formats.push(Format::Metis);
    }
    formats
}

/// Whether there may be at least `wanted` lines, and few more.
fn may_have_about(lines: Lines<'_>, wanted: u64, source: &SourceFile) -> bool {
    let most = wanted.saturating_add(SPARE_LINES);
    let ends = memchr::memchr_iter(b'\n', lines.rest()).zip(0..most);
    let found = ends.count() as u64 + 1;
    found < most && (found >= wanted || source.unread().is_some() && source.size() >= wanted)
}
