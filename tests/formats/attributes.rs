//! GraphML, GML, Pajek, and the undirected graphs of DIMACS.

use starloom::space::NodeId;

use crate::*;

pub const GML: &str = r#"Creator "a test"
graph [ directed 1
  # a comment
  node [ id 7 label "A &amp; B" graphics [ x 1 y 2 ] ]
  edge [ source 7 target 8 weight 2.5 time 9 graphics [ width 3 ] ]
  node [ id 8 label "K&#246;ln" graphics [ x 3 y 4 ] ]
]"#;

pub const PAJEK: &str = "*Network n\n*Vertices 3\n1 \"Old Town\" 0.1 0.2 box\n2 Pier\n3 Mill\n\
    *Arcs :1 \"road\"\n1 2 4 c Blue\n2 3 c Red\n*Edgeslist\n3 1\n";

pub const GRAPHML: &str = r#"<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="x"/><key id="d1" for="node" attr.name="y"/>
  <key id="d2" for="edge" attr.name="length"><default>7</default></key>
  <key id="d3" for="edge" attr.name="travel_time"/><key id="d4" for="node" attr.name="name"/>
  <graph edgedefault="directed">
    <node id="50"><data key="d0">8.5</data><data key="d1">47</data><data key="d4">A &amp; B</data></node>
    <node id="4"><data key="d0">8.25</data><data key="d1">47</data><data key="d4">C</data></node>
    <edge source="50" target="4"><data key="d2"> 2.5 </data><data key="d3">9</data></edge>
    <edge source="4" target="50" directed="false"><data key="d3"><![CDATA[8]]></data></edge>
  </graph>
</graphml>"#;

#[cfg(feature = "graphml")]
#[test]
fn graphml_has_weights_directions_and_coordinates() {
    let loaded = load("a", GRAPHML).unwrap();
    assert_eq!(arcs(&loaded.input), "4>50:7 50>4:2.5 50>4:7");
    let graph = graph_of(&loaded.input);
    assert_eq!(graph.position(NodeId(50)), Some([8.5, 47.0]));
    assert_eq!(graph.find("A & B"), Ok(NodeId(50)));
    let timed = load_columns("a", GRAPHML, "u,v,travel_time").unwrap();
    assert_eq!(arcs(&timed.input), "4>50:8 50>4:9 50>4:8");
    assert_refused(
        load_columns("a", GRAPHML, "speed"),
        "they have `length`, `travel_time`",
    );
}

#[cfg(feature = "graphml")]
#[test]
fn bad_graphml() {
    let entity = r#"<!DOCTYPE graphml [<!ENTITY e SYSTEM "tiny.map">]><graphml "#;
    for (text, cause) in [
        (GRAPHML.replace("</graphml>", ""), "cut short"),
        (GRAPHML.replace("</node>", "</edge>"), "malformed"),
        (
            GRAPHML.replace("target=\"4\"", "target=\"5\""),
            "node `5`, which is not listed",
        ),
        (GRAPHML.replace("id=\"4\"", "id=\"50\""), "listed twice"),
        (
            GRAPHML.replace("<default>7</default>", ""),
            "this edge has no `length`",
        ),
        (GRAPHML.replace(" 2.5 ", "-1"), "must not be negative"),
        (
            GRAPHML.replace("</graph>", "<hyperedge/></graph>"),
            "hyperedges",
        ),
        (
            GRAPHML.replace("<graphml ", entity).replace("2.5", "&e;"),
            "entity `e` is not expanded",
        ),
        (
            format!("<graphml>{}", "<a>".repeat(100_000)),
            "more than 64 deep",
        ),
    ] {
        assert_refused(load("a", text), cause);
    }
}

#[test]
fn gml_shows_labels_and_accepts_ids() {
    let loaded = load("a", GML).unwrap();
    assert_eq!(arcs(&loaded.input), "A & B>Köln:2.5");
    let graph = graph_of(&loaded.input);
    assert_eq!(graph.position(graph.find("8").unwrap()), Some([3.0, 4.0]));
    assert_eq!(
        arcs(&load_columns("a", GML, "time").unwrap().input),
        "A & B>Köln:9"
    );
    // networkx numbers the ids itself, and puts its own nodes into the labels.
    let relabelled =
        "graph [ node [ id 0 label \"1\" ] node [ id 1 label \"5\" ] edge [ source 0 target 1 ] ]";
    assert_arcs("a", relabelled, "1>5:1 5>1:1");
    assert_fails(load("a", &GML[..GML.len() - 1]), Some(6), "cut short");
    assert_fails(
        load("a", GML.replace("source 7", "")),
        Some(5),
        "no `source`",
    );
    assert_refused(
        load("a.gml", "graph [ a [".repeat(100_000)),
        "more than 64 deep",
    );
}

#[test]
fn pajek_has_arcs_edges_lists_and_matrices() {
    assert_arcs(
        "a.net",
        PAJEK,
        "Mill>Old Town:1 Old Town>Pier:4 Old Town>Mill:1 Pier>Mill:1",
    );
    let twins = load("a.net", PAJEK.replace("Mill", "Pier")).unwrap();
    assert_eq!(graph_of(&twins.input).find("Old Town"), Ok(NodeId(1)));
    assert!(graph_of(&twins.input).find("Pier").is_err());
    assert_arcs("a.net", "*vertices 2\n*matrix\n0 3\n5 0\n", "1>2:3 2>1:5");
    assert_arcs("a.net", "*Vertices 3 1\n*Matrix\n0 2\n", "1>3:2 3>1:2");
    assert_fails(
        load("a.net", "*Vertices 2\n*Edges\n1 3\n"),
        Some(3),
        "node 3 is out of range",
    );
    assert_refused(load("a.net", "*Vertices 2\n*Matrix\n0 3\n"), "cut short");
    assert_refused(load("a.net", "*Vertices 2\n1 \"a\"\n"), "no `*Arcs`");
}

#[test]
fn undirected_dimacs_graphs() {
    for text in [
        "p edge 3 2\nn 1 9\ne 1 2\ne 2 3\n",
        "c x\np col 3 2\ne 1 2\ne 2 3\n",
        "p tw 3 2\n1 2\n2 3\n",
    ] {
        assert_arcs("a", text, "1>2:1 2>1:1 2>3:1 3>2:1");
    }
    assert_arcs("a", "p edge 2 1\ne 1 2 7\n", "1>2:7 2>1:7");
    assert_refused(load("a", "p edge 3 2\ne 1 2\n"), "cut short");
}

#[test]
fn pajek_nodes_that_are_only_counted_exist() {
    let loaded = load(
        "a.net",
        "*Vertices 4000000\n7 Ash 1 2\n3 Elm 3 4\n*Arcs\n7 3 5\n",
    )
    .unwrap();
    let graph = graph_of(&loaded.input);
    let [ash, elm] = ["Ash", "3"].map(|name| graph.find(name).unwrap());
    assert_eq!(
        (graph.node_count(), ash.0, graph.position(ash)),
        (4_000_000, 7, None)
    );
    assert_eq!(graph.neighbours(ash)[0].0, elm);
}
