//! The public files in the folder that `STARLOOM_DATA` names.

use starloom::formats::{answers_beside, read_graph_queries};

use crate::common::data_folder;
use crate::*;

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn every_graph_has_the_size_that_its_file_states() {
    let data = data_folder();
    for (name, format, nodes, arcs) in [
        (
            "dimacs/USA-road-d.NY.gr.gz",
            Format::Dimacs,
            264_346,
            733_846,
        ),
        (
            "dimacs/USA-road-d.BAY.gr.gz",
            Format::Dimacs,
            321_270,
            800_172,
        ),
        ("graphs/CA-HepTh.txt", Format::EdgeList, 9877, 51_971),
        ("graphs/wiki-Vote.txt", Format::EdgeList, 7115, 103_689),
        (
            "graphs/PGPgiantcompo.graph",
            Format::Metis,
            10_680,
            2 * 24_316,
        ),
        ("graphs/polblogs.graph", Format::Metis, 1490, 2 * 16_715),
        ("graphs/Ragusa16.mtx", Format::MatrixMarket, 24, 81),
        ("graphs/chesapeake.mtx", Format::MatrixMarket, 39, 2 * 170),
        ("graphs/gap/4.el", Format::EdgeList, 13, 256),
        ("graphs/gap/4.wel", Format::EdgeList, 13, 256),
        ("graphs/gap/4.gr", Format::Dimacs, 14, 256),
        ("graphs/gap/4.graph", Format::Metis, 14, 53),
        ("graphs/gap/4.mtx", Format::MatrixMarket, 14, 256),
        ("licata/in1.txt", Format::Licata, 8, 10),
        ("licata/in2.txt", Format::Licata, 6, 8),
        ("licata/in3.txt", Format::Licata, 7, 8),
        ("licata/in4.txt", Format::Licata, 7, 2 * 8),
        ("licata/in5.txt", Format::Licata, 7, 12),
        (
            "ippolito/California-Road-Network.txt",
            Format::Ippolito,
            21_048,
            21_693,
        ),
        ("ippolito/provaf3.txt", Format::Ippolito, 10, 10),
        ("ippolito/100rand", Format::IppolitoBinary, 50, 65),
        ("ippolito/test_MP", Format::IppolitoBinary, 9, 16),
    ] {
        // This one is also a valid edge list.
        let told = (name == "licata/in2.txt").then_some(format);
        let loaded = read_as(&data.join(name), told).unwrap();
        let graph = graph_of(&loaded.input);
        let found = (loaded.format, graph.node_count(), graph.arc_count());
        assert_eq!(found, (format, nodes, arcs), "{name}");
        assert_eq!(loaded.warnings, [], "{name}");
        if let Some(stem) = name.strip_suffix(".gr.gz") {
            assert_eq!(graph.geometry().is_some(), stem.ends_with("NY"));
            let path = data.join(format!("{stem}.p2p"));
            let queries = read_graph_queries(&path, graph, answers_beside(&path).as_deref());
            let answers = queries
                .unwrap()
                .rows
                .into_iter()
                .filter_map(|row| row.answer);
            assert_eq!(answers.count(), 100);
        }
    }
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn every_scenario_finds_its_map_and_keeps_every_row() {
    let data = data_folder();
    let mut scenarios = 0;
    for path in entries(&data.join("movingai")).flat_map(|set| entries(&set)) {
        let loaded = read_as(&path, None).unwrap();
        let Input::Scenario(scenario) = loaded.input else {
            assert_eq!(loaded.format, Format::Map);
            continue;
        };
        let text = std::fs::read_to_string(&path).unwrap();
        assert_eq!(scenario.rows.len(), text.matches(".map").count());
        let blocked = scenario.rows.iter().filter(|row| row.blocked);
        let reported = loaded.warnings.iter().filter_map(|warning| warning.line());
        assert!(blocked.map(|row| row.line).eq(reported));
        let is_old = path.parent().unwrap().ends_with("wc3-old-scen");
        assert_eq!(!loaded.warnings.is_empty(), is_old, "{path:?}");
        scenarios += 1;
    }
    assert!(scenarios > 0);
}

#[test]
#[ignore = "needs STARLOOM_DATA"]
fn every_grid_of_the_survey_has_its_endpoints() {
    let data = data_folder();
    let grids = entries(&data.join("fazio")).filter(|path| path.extension().unwrap() == "in");
    let grids: Vec<_> = grids
        .map(|path| read_as(&path, None).unwrap().input)
        .collect();
    let is_marked = |input| {
        matches!(
            input,
            &Input::Grid {
                endpoints: Some(_),
                ..
            }
        )
    };
    assert!(!grids.is_empty() && grids.iter().all(is_marked));
}
