//! What each format means.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use starloom::formats::{Format, read};
use starloom::space::{Direction, Geometry, NodeId};

use crate::*;

#[test]
fn each_sample_is_told_apart_and_read_right() {
    let expected = [
        (Format::Map, "..@..."),
        (
            Format::Scenario,
            "x: 2, y: 1 }, Some(Answer { length: Some(2.41421)",
        ),
        (
            Format::Fazio,
            "..@.@.... Some((Cell { x: 0, y: 0 }, Cell { x: 2, y: 2 }))",
        ),
        (Format::Dimacs, "] 1>2:5 2>3:1000 3>1:0"),
        (Format::EdgeList, "] 7>9:1 9>4000000000:1 9>7:1"),
        (Format::EdgeList, "] 1>2:0.5 2>3:1000"),
        (Format::EdgeList, "] 1>0:1 5>1:1"),
        (Format::EdgeList, "] 1>2:5 2>3:1000"),
        (Format::MatrixMarket, "] 1>2:0.5 2>1:0.5 2>3:1000 3>2:1000"),
        (Format::Metis, "] 1>3:5 3>1:5 3>4:1000 4>3:1000"),
        (Format::Licata, "Some([1.0, 2.0]))] 10>20:5 20>35:1000"),
        (Format::Ippolito, "Some([-1.0, 42.0]))] 0>1:0.5 1>2:1000"),
    ];
    for ((name, text), (format, part)) in SAMPLES.into_iter().zip(expected) {
        for name in [name, "nameless"] {
            let loaded = load(name, text).unwrap();
            let found = contents(&loaded.input);
            assert_eq!((loaded.format, &loaded.warnings[..]), (format, &[][..]));
            assert!(found.contains(part), "{name}: {found}");
        }
    }
}

#[test]
fn nodes_without_arcs_exist_and_node_zero_does_not() {
    let loaded = load("a.gr", "p sp 3 1\na 1 2 5\n").unwrap();
    assert!(graph_of(&loaded.input).nodes().eq([1, 2, 3].map(NodeId)));
    let counted = load("a.txt", "4 2\n1 2 5\n2 1 5\n").unwrap();
    assert!(
        graph_of(&counted.input)
            .nodes()
            .eq([1, 2, 3, 4].map(NodeId))
    );
}

#[test]
fn loops_parallel_arcs_and_heavy_weights_are_kept() {
    let text = "p sp 2 4\na 1 2 100\na 1 2 10\na 2 2 0\na 2 1 6442450941\n";
    let expected = "1>2:100 1>2:10 2>2:0 2>1:6442450941";
    assert_eq!(arcs(&load("a.gr", text).unwrap().input), expected);
}

#[test]
fn numbers_may_be_spelled_in_many_ways() {
    for weight in [
        "1250",
        "+1250",
        "001250",
        "1250.",
        "1250.000",
        "1.25e3",
        "1.25E+03",
        "125000e-2",
    ] {
        let loaded = load("a.wel", format!("1.0 2e0 {weight}\n")).unwrap();
        assert_eq!(arcs(&loaded.input), "1>2:1250", "{weight}");
    }
    let zeroes = load("a.wel", "1 2 -0.0\n1 2 .5\n").unwrap();
    assert_eq!(arcs(&zeroes.input), "1>2:0 1>2:0.5");
}

#[test]
fn numbers_of_every_length_are_read_alike() {
    let numbers = (1..=18).flat_map(|digits| {
        let limit = 10u64.pow(digits);
        [limit / 10, limit - 1, 907_182_736_455_463_728 % limit]
    });
    let mut numbers: Vec<u64> = numbers.collect();
    numbers.sort_unstable();
    let rows = numbers.iter().map(|n| format!("{n} {n} {n}\n"));
    let expected: Vec<String> = numbers.iter().map(|n| format!("{n}>{n}:{n}")).collect();
    let loaded = load("a.wel", rows.collect::<String>()).unwrap();
    assert_eq!(arcs(&loaded.input), expected.join(" "));
}

#[test]
fn the_fast_path_agrees_with_the_general_one() {
    let random = &mut Pcg32::seed_from_u64(3);
    let mut digits = |most| -> String {
        let length = random.random_range(1..=most);
        (0..length)
            .map(|_| random.random_range('0'..='9'))
            .collect()
    };
    let mut text = String::from("500\n");
    for node in 0..500 {
        text += &format!("{node} -{}.{} {}\n", digits(9), digits(9), digits(9));
    }
    for node in 0..500 {
        text += &format!("{node} {} {}.{}\n", digits(2), digits(5), digits(9));
    }
    // A blank at its end keeps a row off the fast path.
    let [fast, general] =
        [text.clone(), text.replace('\n', " \n")].map(|text| load("a", text).unwrap());
    assert_eq!(graph_of(&fast.input), graph_of(&general.input));
}

#[test]
fn huge_ids_cost_nothing() {
    let loaded = load("a.el", "1 4000000000\n18446744073709551615 1\n").unwrap();
    assert_eq!(graph_of(&loaded.input).node_count(), 3);
    assert_eq!(
        arcs(&loaded.input),
        "1>4000000000:1 18446744073709551615>1:1"
    );
}

#[test]
fn undirected_adds_each_reverse_but_no_second_loop() {
    let folder = Folder::new();
    let both_ways = options(|options| options.undirected = true);
    let path = folder.save("a.wel", "1 5000000000 7\n5000000000 5000000000 2\n");
    let loaded = read(path, &both_ways).unwrap();
    assert_eq!(graph_of(&loaded.input).direction(), Direction::Undirected);
    let expected = "1>5000000000:7 5000000000>1:7 5000000000>5000000000:2";
    assert_eq!(arcs(&loaded.input), expected);
    assert_fails(
        read(folder.path("tiny.map"), &both_ways),
        None,
        "are for graphs",
    );
    let hinted = load("a.txt", "# Undirected graph: a.txt\n1 2\n").unwrap();
    assert_warns(&hinted.warnings, "`--undirected`");
}

#[test]
fn two_readings_are_both_named_and_the_format_decides() {
    for (text, other, as_other) in [
        ("3 1\n0 1\n1 2\n", Format::Licata, "0>1:1 1>2:1"),
        ("3 2\n1 2\n2 3\n", Format::CountedEdgeList, "1>2:1 2>3:1"),
        (
            "4 4\n2 4\n1 3\n2 4\n1 3\n",
            Format::Metis,
            "1>2:1 1>4:1 2>1:1 2>3:1 3>2:1 3>4:1 4>1:1 4>3:1",
        ),
    ] {
        let folder = Folder::new();
        let path = folder.save("a.txt", text);
        assert_fails(read_as(&path, None), None, "`edge-list` and as");
        assert_fails(read_as(&path, None), None, &format!("`{other}`"));
        assert_eq!(arcs(&read_as(&path, Some(other)).unwrap().input), as_other);
        let list = read_as(&path, Some(Format::EdgeList)).unwrap();
        assert_eq!(graph_of(&list.input).arc_count(), text.lines().count());
    }
}

#[test]
fn a_long_list_shows_whether_its_first_row_holds_counts() {
    let rows: String = (0..200)
        .map(|tail| format!("{tail}\t{}\n", tail + 1))
        .collect();
    let arc_count = |first| {
        let loaded = load("a.txt", format!("{first}\n{rows}"))?;
        Ok(graph_of(&loaded.input).arc_count())
    };
    assert_eq!(arc_count("201 200"), Ok(200));
    assert_eq!(arc_count("17 200"), Ok(201));
    assert_fails(
        arc_count("201 300"),
        Some(201),
        "says 300 arcs, but there are 200",
    );
}

#[test]
fn metis_skips_what_it_says_of_nodes() {
    for text in [
        "2 1 10\n9 2\n9 1\n",
        "2 1 110 2\n8 9 9 2\n8 9 9 1\n",
        "3 1\n2\n1",
    ] {
        assert_eq!(arcs(&load("a.graph", text).unwrap().input), "1>2:1 2>1:1");
    }
    let gap = load("a.graph", "3 3 100\n2 3\n\n1\n").unwrap();
    assert_eq!(arcs(&gap.input), "1>2:1 1>3:1 3>1:1");
}

#[test]
fn coordinates_are_found_beside_a_graph_or_named() {
    let folder = Folder::new();
    let degrees = "p aux sp co 3\nv 2 0 0\nv 1 -73530767 41085396\nv 3 5 5\n";
    folder.save("USA-road-d.X.CO.gz", gzip(degrees.as_bytes()));
    let plane = folder.save("other.co", "p aux sp co 3\nv 1 4e8 7\nv 2 0 0\nv 3 5 5\n");
    for name in ["USA-road-d.X.gr", "USA-road-t.X.gr"] {
        let path = folder.save(name, DIMACS);
        for (coords, geometry, point) in [
            (None, Geometry::Sphere, [-73.530767, 41.085396]),
            (Some(plane.clone()), Geometry::Plane, [4e8, 7.0]),
        ] {
            let loaded = read(&path, &options(|options| options.coords = coords)).unwrap();
            let graph = graph_of(&loaded.input);
            assert_eq!(graph.geometry(), Some(geometry));
            assert_eq!(graph.position(NodeId(1)), Some(point));
        }
    }
}

#[cfg(unix)]
#[test]
fn a_pipe_is_read_like_a_file() {
    use std::os::fd::AsRawFd;
    let (from, mut into) = std::io::pipe().unwrap();
    into.write_all(&gzip(DIMACS.as_bytes())).unwrap();
    drop(into);
    let loaded = read_as(format!("/dev/fd/{}", from.as_raw_fd()).as_ref(), None).unwrap();
    assert_eq!(arcs(&loaded.input), "1>2:5 2>3:1000 3>1:0");
}
