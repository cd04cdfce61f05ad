//! Seeded damage never makes a reader panic or hang.

mod parsers;

use std::sync::mpsc;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::*;
use parsers::{Fixture, PARSERS, Parser};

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

/// The files in a folder, by name.
fn seeds(parser: &str) -> Vec<Vec<u8>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/damage/seeds");
    let entries = std::fs::read_dir(folder.join(parser)).unwrap();
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.sort();
    Vec::from_iter(paths.iter().map(|path| std::fs::read(path).unwrap()))
}

/// Returns for each parser how many damaged files were read and how many refused.
fn damage_all() -> Vec<(&'static str, [usize; 2])> {
    let (folder, random) = (Folder::new(), &mut Pcg32::seed_from_u64(1));
    let fixture = Fixture::new(&folder.path(""));
    let damage = |parser: &Parser| {
        let mut valid = seeds(parser.name);
        if parser.name == "detection" {
            valid.extend(PARSERS.iter().flat_map(|other| seeds(other.name)));
        }
        let mut outcomes = [0; 2];
        for seed in valid.iter().flat_map(|seed| [seed; ROUNDS]) {
            outcomes[usize::from(!fixture.read(parser, &damaged(seed, random)))] += 1;
        }
        (parser.name, outcomes)
    };
    PARSERS.iter().map(damage).collect()
}

#[test]
fn damaged_files_are_read_or_refused() {
    let (done, watchdog) = mpsc::channel();
    std::thread::spawn(move || done.send(damage_all()));
    let outcomes = watchdog.recv_timeout(Duration::from_secs(300));
    for (parser, [read, refused]) in outcomes.expect("a reader panicked or hangs") {
        let is_left_out = parser == "graphml" && !cfg!(feature = "graphml")
            || parser == "png" && !cfg!(feature = "png");
        assert!(
            refused > 0 && (read > 0 || is_left_out),
            "{parser}: {read} read, {refused} refused"
        );
    }
}
