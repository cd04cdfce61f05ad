//! Recognises kinds of file that are not read, so that the refusal can name them.

use super::text::{Line, Lines};

const UNPACK: &str = "only plain and gzipped files are read, so unpack it first";
const EXPORT: &str = "export its arcs as CSV";
const IMAGE: &str = "convert it to PNG or PGM";

/// The bytes that a binary file starts with, what it is, and what to do about it.
const MAGIC_NUMBERS: [(&[u8], &str, &str); 17] = [
    (b"\xfd7zXZ\0", "packed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "packed with zstd", UNPACK),
    (b"\x04\x22\x4d\x18", "packed with lz4", UNPACK),
    (b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (b"Rar!\x1a\x07", "a RAR archive", UNPACK),
    (b"\xd0\xcf\x11\xe0", "an Excel spreadsheet", EXPORT),
    (
        b"SQLite format 3\0",
        "an SQLite database or a GeoPackage",
        EXPORT,
    ),
    (b"PAR1\x15", "a Parquet table", EXPORT),
    (b"ARROW1\0", "an Arrow table", EXPORT),
    (b"\x93NUMPY", "a NumPy array", EXPORT),
    (b"\x89HDF", "an HDF5 file", EXPORT),
    (b"MATLAB 5.0 MAT", "a MATLAB file", EXPORT),
    (b"\0\0\x27\x0a\0\0\0\0", "a shapefile", EXPORT),
    (b"%PDF-", "a PDF document", EXPORT),
    (b"\xff\xd8\xff\xe0", "a JPEG image", IMAGE),
    (b"\xff\xd8\xff\xe1", "a JPEG image", IMAGE),
    (b"GIF89a", "a GIF image", IMAGE),
];

/// Describes an archive, a spreadsheet or another binary file that has a signature of its own.
pub(crate) fn container(bytes: &[u8]) -> Option<String> {
    let start = &bytes[..bytes.len().min(1 << 12)];
    let holds = |part: &[u8]| memchr::memmem::find(start, part).is_some();
    let is_spreadsheet = || holds(b"xl/") || holds(b"[Content_Types]") || holds(b".spreadsheet");
    let (kind, advice) = match bytes {
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, 0x41 | 0x72, ..] => {
            ("packed with bzip2", UNPACK)
        }
        [b'P', b'K', 3, 4, ..] if is_spreadsheet() => ("a spreadsheet", EXPORT),
        [b'P', b'K', 3, 4, ..] => ("a zip archive or a spreadsheet", UNPACK),
        _ if bytes.get(257..262) == Some(b"ustar") && bytes[99] == 0 => ("a tar archive", UNPACK),
        _ if bytes.get(6..15) == Some(b"OSMHeader") => ("an OpenStreetMap extract", EXPORT),
        _ => {
            let known = MAGIC_NUMBERS
                .iter()
                .find(|known| bytes.starts_with(known.0));
            known.map(|&(_, kind, advice)| (kind, advice))?
        }
    };
    Some(format!("{kind}: {advice}"))
}

/// Describes a binary file whose signature is too short to be trusted before the formats that are
/// read have been ruled out.
pub(crate) fn binary(bytes: &[u8], extension: &str) -> String {
    let (kind, advice) = match bytes {
        _ if ["sg", "wsg"].contains(&extension) || is_serialized_gap_graph(bytes) => (
            "a serialized graph of the GAP benchmark suite (`.sg` or `.wsg`)",
            "GAP's `converter -e` writes it as an edge list",
        ),
        [b'B', b'M', ..] => ("a BMP image", IMAGE),
        [b'I', b'I', 42, 0, ..] | [b'M', b'M', 0, 42, ..] => ("a TIFF image", IMAGE),
        [0xff, 0xd8, 0xff, ..] => ("a JPEG image", IMAGE),
        [b'G', b'I', b'F', b'8', ..] => ("a GIF image", IMAGE),
        [b'P', b'7', b'\n', ..] => ("a PAM image", IMAGE),
        _ if bytes.get(8..12) == Some(b"WEBP") => ("a WebP image", IMAGE),
        [0x80, 2..=5, .., b'.'] => ("a Python pickle", EXPORT),
        _ => return "this is a binary file of an unknown kind: it holds NUL bytes".to_owned(),
    };
    refusal(kind, advice)
}

/// GAP writes whether the graph is directed, the counts of arcs and nodes, and then one or two
/// arrays of offsets and neighbours.
pub(crate) fn is_serialized_gap_graph(bytes: &[u8]) -> bool {
    let word = |at: usize| {
        Some(u128::from(u64::from_le_bytes(
            *bytes.get(at..)?.first_chunk()?,
        )))
    };
    let (Some(&directed @ 0..=1), Some(arcs), Some(nodes)) = (bytes.first(), word(1), word(9))
    else {
        return false;
    };
    let size = |arc_bytes: u128| 17 + (((nodes + 1) * 8 + arcs * arc_bytes) << directed);
    [size(4), size(8)].contains(&(bytes.len() as u128))
}

/// Describes a text format that is not read.
pub(crate) fn text(lines: Lines<'_>, extension: &str) -> Option<String> {
    let first = lines.with_comments(b"#/*").peek()?;
    let start = &lines.rest()[..lines.rest().len().min(1 << 12)];
    let holds = |part: &str| memchr::memmem::find(start, part.as_bytes()).is_some();
    let starts = |word: &str| {
        let prefix = first.text.get(..word.len());
        prefix.is_some_and(|prefix| prefix.eq_ignore_ascii_case(word.as_bytes()))
    };
    let opens_json = |text: &[u8]| match text {
        [b'{', rest @ ..] => matches!(rest.trim_ascii_start(), [] | [b'"' | b'}', ..]),
        [b'[', rest @ ..] => matches!(rest.trim_ascii_start(), [] | [b'"' | b'[' | b'{', ..]),
        _ => false,
    };
    let (kind, advice) = if is_graphviz(lines) || ["gv", "dot"].contains(&extension) {
        ("a Graphviz graph", "Graphviz's `gv2gml` converts it to GML")
    } else if opens_json(first.text) || ["json", "geojson", "jsonl"].contains(&extension) {
        ("JSON", EXPORT)
    } else if starts("<NUMBER OF") || holds("<END OF METADATA>") || extension == "tntp" {
        ("a TNTP file", "save its table of links as CSV")
    } else if starts("<") && holds("<gexf") {
        ("a GEXF graph", "export it as GraphML")
    } else if starts("<") && holds("<osm") {
        ("an OpenStreetMap extract", "OSMnx converts it to GraphML")
    } else if starts("<!doctype html") || starts("<html") {
        ("a web page", "download the raw file")
    } else if starts("<") && holds("office:spreadsheet") {
        ("a spreadsheet", EXPORT)
    } else if starts("<?xml") {
        ("XML but no GraphML", EXPORT)
    } else if starts("version https://git-lfs") {
        (
            "a Git LFS pointer",
            "`git lfs pull` fetches the file itself",
        )
    } else if holds("image:") && holds("resolution:") {
        ("the description of a ROS map", "name its image instead")
    } else if holds("DIMENSION") && holds("EDGE_WEIGHT_TYPE") {
        ("a TSPLIB problem", EXPORT)
    } else if extension == "adjlist" || is_adjacency_list(lines) {
        (
            "a list of each node's neighbours",
            "write its arcs, one a row",
        )
    } else if starts("nodedef>") {
        ("a GDF graph", "export it as GraphML")
    } else if ["tgf", "lgl"].contains(&extension) {
        ("a TGF or LGL graph", "export it as GraphML")
    } else if starts("33D32945 STP") {
        ("a Steiner tree problem (STP)", EXPORT)
    } else if starts("███") {
        ("a maze drawn with blocks", "write its walls as `#`")
    } else {
        return None;
    };
    Some(refusal(kind, advice))
}

/// Whether `digraph NAME {` or the like follows the comments. An edge list may start with a node
/// named `graph`, but its only braces are those of networkx's dictionaries.
fn is_graphviz(lines: Lines<'_>) -> bool {
    let is_block_comment = lines
        .peek()
        .is_some_and(|line| line.text.starts_with(b"/*"));
    let end = is_block_comment
        .then(|| memchr::memmem::find(lines.rest(), b"*/"))
        .flatten();
    let mut lines = lines.with_comments(b"#/*");
    lines.advance(end.map_or(0, |end| end + 2));
    let first = lines.next().unwrap_or_default().text;
    let keyword = first.split(|byte| !byte.is_ascii_alphabetic()).next();
    let is = |word: &str| keyword.is_some_and(|it| it.eq_ignore_ascii_case(word.as_bytes()));
    let opens = match memchr::memchr(b'{', first) {
        Some(brace) => is("digraph") || !matches!(first[brace + 1..], [b'\'' | b'}', ..]),
        None => lines.next().is_some_and(|line| line.text[0] == b'{'),
    };
    opens && ["digraph", "graph", "strict"].into_iter().any(is)
}

/// Whether the first lines are like `1: 2 4`.
fn is_adjacency_list(lines: Lines<'_>) -> bool {
    let has_label = |mut line: Line<'_>| {
        let node = line.next().and_then(|first| first.strip_suffix(b":"));
        node.is_some_and(|node| node.iter().all(u8::is_ascii_digit))
    };
    // Boards may be numbered in that way, and have nine tiles or more.
    lines.take(8).all(has_label) && lines.take(8).any(|line| line.take(10).count() < 10)
}

fn refusal(kind: &str, advice: &str) -> String {
    format!("this is {kind}, which is not read: {advice}")
}
