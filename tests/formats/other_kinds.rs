//! A kind of file that is not read is refused by its name.

use crate::*;

#[test]
fn each_is_named_for_what_it_is() {
    let words = |words: &[u64]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let serialized = [&[0][..], &words(&[2, 2, 0, 1, 2, 1])].concat();
    for (bytes, kind) in [
        (&b"// roads\ndigraph G {\n a -> b\n}\n"[..], "Graphviz"),
        (b"graph {\n a -- b\n}\n", "Graphviz"),
        (
            b"/* a\n b */\nstrict digraph G\n{\n a -> b\n}\n",
            "Graphviz",
        ),
        (b"digraph \"G\" {}\n", "Graphviz"),
        (b"1: 2 3\n2: 1 3\n", "neighbours"),
        (b"nodedef>name\na\nedgedef>a,b\na,a\n", "GDF"),
        (b"1 1 0\n1 1 1\n0 1 1\n", "adjacency matrix"),
        (
            b"0,1,2,3\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
            "adjacency matrix",
        ),
        (b"{\n \"nodes\": []\n}\n", "JSON"),
        (b"[[1, 2], [2, 3]]\n", "JSON"),
        (b"<NUMBER OF ZONES> 24\n<END OF METADATA>\n", "TNTP"),
        (b"<?xml version=\"1.0\"?>\n<gexf/>\n", "GEXF"),
        (b"0 1 4 0\n1 0 2 0\n4 2 0 1\n0 0 1 0\n", "adjacency matrix"),
        (
            b"4\n0 1 4 0\n1 0 2 0\n4 2 0 1\n0 0 1 0\n",
            "adjacency matrix",
        ),
        (b"0,1,4\n1,0,2\n4,2,0\n", "adjacency matrix"),
        (b",Ash,Elm\nAsh,0,1\nElm,1,0\n", "adjacency matrix"),
        (b"GIF87a\x05\0", "GIF"),
        (b"RIFF\0\0\0\0WEBPVP8 ", "WebP"),
        (&serialized, "GAP"),
        (b"BZh11AY&SY\0", "bzip2"),
        (b"PK\x03\x04\0\0[Content_Types].xml", "spreadsheet"),
        (b"\xd0\xcf\x11\xe0\0", "spreadsheet"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0", "unknown kind"),
    ] {
        assert_refused(load("a", bytes), kind);
    }
}
