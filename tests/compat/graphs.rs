//! What the release wrote for `convert road:nodes=6` opens whole, in each output format.

use starloom::formats::{Format, Input, ReadOptions, read};

use crate::fixture;

/// Each is an arc in both directions, between nodes that are numbered from 0.
const EDGES: [(u64, u64, u64); 6] = [
    (0, 1, 1250),
    (0, 3, 654),
    (1, 2, 1459),
    (2, 5, 1195),
    (3, 4, 1365),
    (4, 5, 1139),
];

/// Longitude and latitude, in millionths of a degree.
const POSITIONS: [[f64; 2]; 6] = [
    [-98_001_688.0, 37_999_154.0],
    [-98_000_507.0, 37_998_526.0],
    [-97_998_870.0, 37_998_749.0],
    [-98_001_584.0, 37_999_729.0],
    [-98_000_156.0, 38_000_216.0],
    [-97_999_033.0, 37_999_740.0],
];

/// `first` is the id of the first node, and `unit` the file's unit of position in millionths of
/// a degree, if it has positions.
#[track_caller]
fn assert_opens(name: &str, format: Format, first: u64, unit: Option<f64>) {
    let loaded = read(fixture("graphs").join(name), &ReadOptions::default()).unwrap();
    assert_eq!(loaded.format, format);
    let Input::Graph(graph) = loaded.input else {
        panic!("{name} is no graph");
    };
    assert!(graph.nodes().map(|node| node.0).eq(first..first + 6));

    let mut arcs = Vec::from_iter(graph.nodes().flat_map(|tail| {
        let arcs = graph.neighbours(tail).into_iter();
        arcs.map(move |(head, weight)| (tail.0 - first, head.0 - first, weight.to_string()))
    }));
    let both_ways = |(a, b, weight): (u64, u64, u64)| [(a, b, weight), (b, a, weight)];
    let expected = EDGES.into_iter().flat_map(both_ways);
    let mut expected = Vec::from_iter(expected.map(|(a, b, weight)| (a, b, weight.to_string())));
    arcs.sort();
    expected.sort();
    assert_eq!(arcs, expected);

    for (node, expected) in graph.nodes().zip(POSITIONS) {
        let position = graph.position(node);
        let scaled = position.map(|point| point.map(|x| (x * unit.unwrap_or(1.0)).round()));
        assert_eq!(scaled, unit.and(Some(expected)), "node {node}");
    }
}

#[test]
fn dimacs_opens() {
    assert_opens("road.gr", Format::Dimacs, 1, Some(1e6));
    assert_opens("packed.gr.gz", Format::Dimacs, 1, Some(1e6));
}

#[test]
fn an_edge_list_opens() {
    assert_opens("road.edges", Format::EdgeList, 1, None);
}

#[test]
fn licata_opens() {
    assert_opens("road.licata", Format::Licata, 1, Some(1.0));
}

#[test]
fn ippolito_opens() {
    assert_opens("road.ippolito", Format::Ippolito, 0, Some(1e6));
    assert_opens("road.bin", Format::IppolitoBinary, 0, Some(1e6));
}
