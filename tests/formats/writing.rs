//! What is written can be read back, and whatever is lost is said.

use starloom::formats::write;
use starloom::space::NodeId;

use crate::*;

const OUTPUTS: [(&str, Option<Format>); 9] = [
    ("out.gr", None),
    ("packed.GR.gz", None),
    ("out.el", None),
    ("out.wel", None),
    ("out.csv", None),
    ("out.txt", Some(Format::EdgeList)),
    ("licata.txt", Some(Format::Licata)),
    ("ippolito.txt", Some(Format::Ippolito)),
    ("out.bin", None),
];

/// The arcs in order, between nodes that are numbered among those that have any.
fn canonical(input: &Input) -> Vec<(usize, usize, String)> {
    let graph = graph_of(input);
    let out_of = |tail| {
        graph
            .neighbours(tail)
            .into_iter()
            .map(move |arc| (tail, arc.0, arc.1))
    };
    let arcs: Vec<_> = graph.nodes().flat_map(out_of).collect();
    let mut ends: Vec<_> = arcs.iter().flat_map(|arc| [arc.0, arc.1]).collect();
    ends.sort_unstable();
    ends.dedup();
    let rank = |node| ends.binary_search(&node).unwrap();
    let mut arcs: Vec<_> = (arcs
        .iter()
        .map(|arc| (rank(arc.0), rank(arc.1), arc.2.to_string())))
    .collect();
    arcs.sort();
    arcs
}

#[test]
fn every_graph_survives_every_format() {
    let samples = SAMPLES[3..]
        .iter()
        .map(|(name, text)| load(name, text).unwrap().input);
    let recipes = ["road:nodes=500", "kronecker:scale=7"].map(|recipe| generated(recipe, 1));
    for input in samples.chain(recipes) {
        for (name, format) in OUTPUTS {
            let folder = Folder::new();
            let written = write(folder.path(name), &input, format).unwrap();
            let back = read_as(&written.files[0], None).unwrap();
            assert_eq!(back.format, written.format);
            assert_eq!(canonical(&back.input), canonical(&input), "{name}");
            let places = |input| {
                let graph = graph_of(input);
                graph
                    .nodes()
                    .map(|node| (node, graph.position(node)))
                    .collect::<Vec<_>>()
            };
            if written.warnings.is_empty() {
                assert_eq!(
                    places(&back.input),
                    places(&input),
                    "{name}: lost in silence"
                );
            }
        }
    }
}

#[test]
fn a_road_keeps_its_coordinates() {
    let (folder, road) = (Folder::new(), generated("road:nodes=300", 1));
    for (name, files, first) in [("a.gr", 2, 1), ("b.gr.gz", 2, 1), ("a.bin", 1, 0)] {
        let written = write(folder.path(name), &road, None).unwrap();
        assert_eq!(written.files.len(), files);
        let back = read_as(&folder.path(name), None).unwrap().input;
        assert_eq!(graph_of(&back).geometry(), graph_of(&road).geometry());
        let position = graph_of(&back).position(NodeId(first + 41));
        assert_eq!(position, graph_of(&road).position(NodeId(42)));
    }
}

#[test]
fn a_grid_becomes_a_graph() {
    let folder = Folder::new();
    let map = load("a.map", "type octile\nheight 2\nwidth 3\nmap\n..@\n..@\n").unwrap();
    let written = write(folder.path("a.gr"), &map.input, None).unwrap();
    assert_warns(&written.warnings, "cell x,y becomes node 3 * y + x + 1");
    let back = read_as(&folder.path("a.gr"), None).unwrap().input;
    assert!(arcs(&back).starts_with("1>2:1 1>4:1 1>5:1.414213562 2>1:1 2>5:1 2>4:1.414213562 4>"));
    assert_eq!(graph_of(&back).position(NodeId(5)), Some([1.0, 1.0]));
    let fazio = load("a.in", "2\nS.\n.E\n").unwrap();
    let written = write(folder.path("a.el"), &fazio.input, None).unwrap();
    assert_warns(&written.warnings, "the start, 0,0, and the end, 1,1");
}

#[test]
fn a_failed_write_leaves_the_old_file_and_no_other() {
    let folder = Folder::new();
    let (list, graph) = (folder.save("a.el", "old"), folder.save("a.gr", "old"));
    let bare = load("a.gr", "p sp 2 0\n").unwrap().input;
    assert_fails(write(&list, &bare, None), None, "without arcs");
    std::fs::create_dir(folder.path("a.co")).unwrap();
    let error = write(&graph, &generated("road:nodes=9", 1), None).unwrap_err();
    assert_eq!(error.path(), folder.path("a.co"));
    for old in [list, graph] {
        assert_eq!(std::fs::read(old).unwrap(), b"old");
    }
    assert_eq!(folder.path("").read_dir().unwrap().count(), 4);
}

#[test]
fn a_name_must_tell_a_format_that_can_be_written() {
    let (folder, input) = (Folder::new(), load("a.gr", DIMACS).unwrap().input);
    let to = |name| write(folder.path(name), &input, None);
    assert_fails(to("a.txt"), None, "choose from dimacs, edge-list, licata");
    assert_fails(to("a.mtx"), None, "read but not written");
    assert_fails(to("a.co"), None, "name the graph's `.gr` file");
    folder.save("stale.co", "p aux sp co 3\n");
    assert_warns(&to("stale.gr").unwrap().warnings, "stale.co");
}
