//! Seeded damage never makes a reader panic or hang.

use std::sync::mpsc;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;
use starloom::formats::{read_graph_queries, write};

use crate::*;

const ROUNDS: usize = 250;
const SPLINTERS: [&str; 20] = [
    "\n",
    "\r",
    " ",
    "\t",
    "\0",
    "-",
    ".",
    ",",
    ";",
    "\"",
    "#",
    "0",
    "1",
    "e999",
    "e-999",
    "NaN",
    "4294967296",
    "18446744073709551615",
    "99999999999999999999999",
    "\u{feff}",
];

fn damaged(valid: &[u8], random: &mut Pcg32) -> Vec<u8> {
    let mut bytes = valid.to_vec();
    for _ in 0..random.random_range(1..4) {
        let start = random.random_range(0..=bytes.len());
        let end = (start + random.random_range(0..4)).min(bytes.len());
        let splinter = match random.random_range(0..8) {
            0 => {
                bytes.truncate(start);
                continue;
            }
            1 => Vec::new(),
            2 => (start..end).map(|_| random.random()).collect(),
            3 => bytes[random.random_range(0..=start)..end].to_vec(),
            _ => SPLINTERS[random.random_range(0..SPLINTERS.len())].into(),
        };
        bytes.splice(start..end, splinter);
    }
    bytes
}

/// Returns how many damaged files were read and how many refused.
fn damage_all() -> [usize; 2] {
    let (folder, random) = (Folder::new(), &mut Pcg32::seed_from_u64(1));
    let triangle = load("a.gr", DIMACS).unwrap().input;
    write(folder.path("a.bin"), &triangle, None).unwrap();
    let mut samples: Vec<(&str, Vec<u8>)> = SAMPLES.map(|(name, text)| (name, text.into())).into();
    samples.extend([
        ("a.bin", std::fs::read(folder.path("a.bin")).unwrap()),
        ("a.gml", attributes::GML.into()),
        ("a.net", attributes::PAJEK.into()),
        ("a.graphml", attributes::GRAPHML.into()),
        ("a.pgm", b"P2 3 2 9\n9 0 0\n9 0 9\n".into()),
        ("maze", b"##.#\nS..#\n#.E#\n".into()),
        ("boards", b"8 1 0 2 3 4 5 6 7 8 1\n".into()),
        (
            "named.csv",
            b"id,u,v,cost,reverse_cost\n#1,\"A, b\",C,4,-1\n2,C,D,inf,5\n".into(),
        ),
        ("a.gz", gzip(DIMACS.as_bytes())),
        (
            "b.co",
            b"p aux sp co 3\nv 1 -7 4\nv 2 0 0\nv 3 5 5\n".into(),
        ),
        ("a.p2p", b"p aux sp p2p 2\nq 1 3\nq 3 2\n".into()),
        ("a.tsv", b"from\tto\tdistance\n1\t3\t1005\n".into()),
    ]);
    let mut outcomes = [0; 2];
    for (name, valid) in samples {
        folder.save("tiny.map", MAP);
        let graph = folder.save("b.gr", DIMACS);
        for _ in 0..ROUNDS {
            let bytes = damaged(&valid, random);
            let path = folder.save(name, &bytes);
            let format = Format::ALL[random.random_range(0..Format::ALL.len())];
            for error in [
                read_as(if name == "b.co" { &graph } else { &path }, None).err(),
                read_as(&path, Some(format)).err(),
                read_graph_queries(&path, graph_of(&triangle), None).err(),
            ] {
                outcomes[usize::from(error.is_some())] += 1;
                let cause = error.as_ref().map_or("", FileError::cause);
                assert!(!cause.contains(char::is_control), "{cause:?} for {bytes:?}");
            }
        }
    }
    outcomes
}

#[test]
fn damaged_files_are_read_or_refused() {
    let (done, watchdog) = mpsc::channel();
    std::thread::spawn(move || done.send(damage_all()));
    let outcomes = watchdog.recv_timeout(Duration::from_secs(300));
    let [read, refused] = outcomes.expect("a reader panicked or hangs");
    assert!(
        read > ROUNDS && refused > ROUNDS,
        "{read} read, {refused} refused"
    );
}
