//! Tells a file's format: by a keyword at its start, else by its extension, else by its shape.
//! Where several formats share a shape, each is tried, and exactly one must succeed.

use super::edge_list::{self, NO_ACCIDENT};
use super::error::FileError;
use super::reader::Reader;
use super::source::Source;
use super::text::{Line, Lines};
use super::{Format, Input, dimacs, matrix_market, names, number};

/// The comments and blank lines that a METIS file may have, if it is to be told without its name.
const SPARE_LINES: u64 = 1 << 10;

pub(super) fn read(reader: &mut Reader<'_>) -> Result<(Format, Input), FileError> {
    let source = reader.source;
    let known = by_keyword(source)
        .or_else(|| source.is_binary().then_some(Format::IppolitoBinary))
        .or_else(|| by_extension(&names::extension(&source.path)));
    let candidates = known.map_or_else(|| by_shape(source.lines()), |format| vec![format]);
    let (mut readings, mut errors) = (Vec::new(), Vec::new());
    for format in candidates {
        let input = reader.read(format);
        let warnings = std::mem::take(&mut reader.warnings);
        match input {
            Ok(input) => readings.push((format, input, warnings)),
            // That says nothing of the format, so another reading would be no proof.
            Err(error) if error.io_kind() == Some(std::io::ErrorKind::OutOfMemory) => {
                return Err(error);
            }
            Err(error) => errors.push(error),
        }
    }
    if readings.len() > 1 {
        let names: Vec<_> = readings.iter().map(|reading| reading.0.name()).collect();
        let names = names.join("` and as `");
        let cause = format!("this can be read as `{names}`: choose by `--format`");
        return Err(FileError::new(&source.path, cause));
    }
    let (format, input, warnings) = readings.pop().ok_or_else(|| errors.swap_remove(0))?;
    reader.warnings = warnings;
    Ok((format, input))
}

fn by_keyword(source: &Source) -> Option<Format> {
    let lines = source.lines();
    let mut first = lines.peek()?;
    let starts = |words: &[&str]| { first }.eat(words);
    let is_pair = first.count() == 2;
    let problem = lines.with_comments(dimacs::COMMENTS).peek();
    let is_problem = |kind| problem.is_some_and(|mut line| line.eat(&["p", kind]));
    if is_pair && starts(&["version"]) {
        Some(Format::Scenario)
    } else if is_pair && (starts(&["type"]) || starts(&["height"]) || starts(&["width"])) {
        Some(Format::Map)
    } else if ["sp", "aux", "edge", "max", "min"]
        .into_iter()
        .any(is_problem)
    {
        Some(Format::Dimacs)
    } else {
        matrix_market::eat_banner(&mut first).then_some(Format::MatrixMarket)
    }
}

pub(super) fn by_extension(extension: &str) -> Option<Format> {
    Some(match extension {
        "map" => Format::Map,
        "scen" => Format::Scenario,
        "gr" | "co" | "p2p" => Format::Dimacs,
        "mtx" => Format::MatrixMarket,
        "graph" | "metis" => Format::Metis,
        "el" | "wel" | "csv" | "tsv" | "edges" | "edgelist" => Format::EdgeList,
        "bin" => Format::IppolitoBinary,
        _ => return None,
    })
}

/// At least one format. If none succeeds, the first one's error is reported.
fn by_shape(lines: Lines<'_>) -> Vec<Format> {
    let mut below = lines.with_comments(edge_list::COMMENTS);
    let numbers = |line: Line<'_>| {
        line.take(5)
            .map(|field| number::whole(field).ok())
            .collect()
    };
    let header: Vec<u64> = below.next().and_then(numbers).unwrap_or_default();
    let widths: Vec<usize> = below.take(8).map(Iterator::count).collect();
    let (nodes, second) = match header[..] {
        [_] if below.peek().and_then(numbers).is_none() && widths.first() == Some(&1) => {
            return vec![Format::Fazio];
        }
        [_] if widths.first() != Some(&1) => return vec![Format::Ippolito],
        [nodes, second, ..] if !widths.is_empty() => (nodes, second),
        _ => return vec![Format::EdgeList],
    };
    let mut formats = vec![Format::EdgeList];
    if header.len() == 2 && second <= 1 && widths.starts_with(&[3, 3]) {
        return vec![Format::Licata];
    }
    // Under a comment, as in SNAP's files, two numbers are no header.
    if header.len() == 2 && lines.with_comments(b"").peek().and_then(numbers).is_some() {
        if second <= 1 {
            formats.push(Format::Licata);
        }
        if widths[0] == 2 && (1..=NO_ACCIDENT).contains(&second) {
            formats.push(Format::CountedEdgeList);
        }
    }
    let is_ragged = widths.iter().any(|&width| width != widths[0]);
    if is_ragged && widths.iter().any(|&width| width > 3) {
        formats.insert(0, Format::Metis);
    } else if second > 0 && has_about(below, nodes) {
        formats.push(Format::Metis);
    }
    formats
}

fn has_about(lines: Lines<'_>, wanted: u64) -> bool {
    let most = wanted.saturating_add(SPARE_LINES);
    let ends = memchr::memchr_iter(b'\n', lines.rest()).zip(0..most);
    (wanted..most).contains(&(ends.count() as u64 + 1))
}
