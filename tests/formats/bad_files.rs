//! A bad file is refused with its name, the line and the cause.

use crate::*;

const BANNER: &str = "%%MatrixMarket matrix coordinate";

#[test]
fn bad_graphs() {
    for (name, text, line, cause) in [
        (
            "a.gr",
            "p sp 2 1\na 1 2 -2\n",
            2,
            "must not be negative, but is `-2`",
        ),
        (
            "a.gr",
            "p sp 2 1\nc\n\na 1 2 NaN\n",
            4,
            "must be a number, but is `NaN`",
        ),
        ("a.gr", "p sp 2 1\na 1 2 1e19\n", 2, "must be at most"),
        (
            "a.gr",
            "p sp 2 1\na 0 2 1\n",
            2,
            "node 0 is out of range: the nodes are 1 to 2",
        ),
        (
            "a.gr",
            "p sp 2 1\na 1 4294967297 1\n",
            2,
            "node 4294967297 is out of range",
        ),
        ("a.gr", "p sp 2 1\na 1.5 2 1\n", 2, "must be a whole number"),
        (
            "a.gr",
            "p sp 2 2\na 1 2 1\n",
            2,
            "says 2 arcs, but there are 1: is the file cut short?",
        ),
        (
            "a.gr",
            "p sp 2 1\na 1 2 1\nc\na 2 1 1\na 2 1 1\n",
            4,
            "says 1 arcs, but there are 3",
        ),
        ("a.gr", "p sp 2 1\na 1 2", 2, "expected the weight"),
        (
            "a.gr",
            "p sp 2 1\na 1 2 3 4\n",
            2,
            "expected the end of the line, found `4`",
        ),
        ("a.gr", "p sp 2 1\n\x1b[2J\n", 2, "found `\\u{1b}[2J`"),
        ("a.gr", "a 1 2 1\n", 1, "expected `p sp NODES ARCS`"),
        (
            "a.gr",
            "p sp 4000000000 1\na 1 2 1\n",
            1,
            "at most 1073741824 nodes",
        ),
        (
            "a.gr",
            "p sp 1000000000 1\na 1 2 1\n",
            1,
            "far more than a file of 26 bytes",
        ),
        ("a.gr", "p sp 2 2000000000\na 1 2 1\n", 2, "cut short"),
        (
            "a.co",
            "p aux sp co 1\nv 1 0 0\n",
            1,
            "these are coordinates",
        ),
        (
            "a.el",
            "1 2\n2 3\n3 4 5\n",
            3,
            "3 columns, but the first has 2",
        ),
        ("a.el", "1 2 5\n2 3\n", 2, "the weight is missing"),
        ("a.el", "1 2\n2 3 5\n3 4 5\n", 1, "this row has no weight"),
        ("a.el", "1 2 3 4\n", 1, "4 columns"),
        ("a.csv", "3,2,\n1,2,5\n2,3,5\n", 1, "the weight is missing"),
        ("a.csv", "from,to\n1,2\n#N/A,3\n", 3, "`#N/A`"),
        ("a.csv", "from,to\n", 1, "no rows"),
        (
            "a.txt",
            "# Nodes: 3 Edges: 3\n1 2\n2 3\n",
            3,
            "says 3 edges, but there are 2",
        ),
        (
            "a.mtx",
            &format!("{BANNER} pattern general\n2 3 0\n"),
            2,
            "2 by 3",
        ),
        (
            "a.mtx",
            &format!("{BANNER} complex general\n"),
            1,
            "found `complex general`",
        ),
        (
            "a.mtx",
            &format!("{BANNER} real general\n2 2 1\n1 2 -.5\n"),
            3,
            "negative",
        ),
        (
            "a.mtx",
            &format!("{BANNER} pattern general\n2 2 2\n1 2\n"),
            3,
            "cut short",
        ),
        ("a.graph", "3 2\n2\n1 3\n", 3, "cut short"),
        ("a.graph", "2 1\n2\n\n1\n", 4, "a blank one is a node too"),
        (
            "a.graph",
            "3 1\n2\n3\n\n",
            2,
            "node 1 lists node 2, but 2 does not list 1",
        ),
        ("a.graph", "2 1 1\n2 5\n1 6\n", 2, "with the same weight"),
        ("a.graph", "2 1 7\n2\n1\n", 1, "the format code"),
        (
            "a.txt",
            "2 1\n5 0 0\n7 0 1\n5 6 1\n",
            4,
            "node 6 is not among",
        ),
        (
            "a.txt",
            "3\n0 1 1\n1 2 2\n0 1 5\n",
            4,
            "node 0 is listed twice",
        ),
        (
            "a.txt",
            "3\n0 1 1\n1 inf 2\n2 1 5\n",
            3,
            "a coordinate must be a number",
        ),
        ("a.txt", "3\n0 1 1\n", 2, "says 3 nodes, but there are 1"),
    ] {
        assert_fails(load(name, text), Some(line), cause);
    }
}

#[test]
fn bad_grids() {
    let map = |size: &str, rows: &str| format!("type octile\n{size}\nmap\n{rows}");
    let small = "height 2\nwidth 2";
    for (text, line, cause) in [
        (
            map(small, "..\n...\n"),
            6,
            "this row has 3 cells, but the header says 2",
        ),
        (map(small, "..\n"), 5, "cut short"),
        (
            map(small, "..\n..\n..\n"),
            7,
            "says 2 rows, but there are 3",
        ),
        (map(small, "..\n.#\n"), 6, "column 1 holds `#`"),
        (
            map("height 2", "..\n"),
            3,
            "`height` and `width` must come first",
        ),
        (
            map("height 99999\nwidth 99999", ".\n"),
            4,
            "1 to 536870912 cells",
        ),
        (map("height 20000\nwidth 20000", ".\n"), 5, "has 1 cells"),
        ("2\nS.\n.S\n".into(), 3, "a second `S`; the first is at 0,0"),
        ("2\nS.\n..\n".into(), 3, "no end `E`"),
    ] {
        assert_fails(load("grid", text), Some(line), cause);
    }
}

#[test]
fn bad_containers() {
    let packed = gzip(DIMACS.as_bytes());
    for end in 3..packed.len() {
        assert_fails(
            load("a.gr.gz", &packed[..end]),
            None,
            "gzip data is cut short",
        );
    }
    let mut flipped = packed.clone();
    flipped[packed.len() - 6] ^= 1;
    assert_fails(load("a.gr.gz", flipped), None, "gzip data is damaged");
    assert_fails(load("a.gr", ""), None, "empty");
    assert_fails(load("a.zip", b"PK\x03\x04\0\0"), None, "zip archive");
    let folder = Folder::new();
    assert_fails(read_as(&folder.path(""), None), None, "folder");
    let missing = read_as(&folder.path("missing.gr"), None).unwrap_err();
    assert_eq!(missing.io_kind(), Some(std::io::ErrorKind::NotFound));
    let crowd = options(|options| options.threads = 100_000);
    assert_fails(
        read(folder.path("tiny.map"), &crowd),
        None,
        "1 to 1024 threads",
    );
}

#[test]
fn bad_binary_graphs() {
    let binary = |head: i32, weight: f64| {
        let arc = [
            &0i32.to_le_bytes()[..],
            &head.to_le_bytes(),
            &weight.to_le_bytes(),
        ]
        .concat();
        [&1i32.to_le_bytes()[..], &[0; 24], &arc].concat()
    };
    assert_eq!(arcs(&load("a", binary(0, 0.1)).unwrap().input), "0>0:0.1");
    assert_fails(
        load("a", binary(1, 1.0)),
        None,
        "at byte 28: node 1 is out of range",
    );
    assert_fails(load("a", binary(0, -1.0)), None, "negative");
    assert_fails(load("a", binary(0, f64::NAN)), None, "`NaN`");
    assert_fails(
        load("a", &binary(0, 1.0)[..40]),
        None,
        "cut short inside an arc",
    );
    let cut = [&9i32.to_le_bytes()[..], &[0; 24], &[1], &[0; 23]].concat();
    assert_fails(load("a", cut), None, "cannot hold the 9 nodes");
}

#[test]
fn bad_coordinates_name_their_own_file() {
    for (text, line, cause) in [
        (
            "c\np aux sp co 2\nv 1 0 0\nv 2 0 0\n",
            2,
            "of another graph",
        ),
        ("p aux sp co 3\nv 1 0 0\nv 2 0 0\n", 3, "cut short"),
        (
            "p aux sp co 3\nv 1 0 0\nv 1 0 0\nv 3 0 0\n",
            3,
            "listed twice",
        ),
        (
            "p aux sp co 3\nv 1 0 0\nv 2 0 0\nv 4 0 0\n",
            4,
            "out of range",
        ),
    ] {
        let folder = Folder::new();
        let path = folder.save("a.co", text);
        let error = read_as(&folder.save("a.gr", DIMACS), None).unwrap_err();
        let start = format!("{}, line {line}: ", path.display());
        assert!(error.to_string().starts_with(&start), "{error}");
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn a_long_file_that_stops_inside_a_line_is_suspect() {
    let text = "1 2 345\n".repeat(1000);
    let loaded = load("a.wel", &text[..text.len() - 2]).unwrap();
    assert_warns(&loaded.warnings, "cut short");
    assert_eq!(loaded.warnings[0].line(), Some(1000));
}
