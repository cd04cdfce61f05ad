//! The shipped protocols in real searches, and how many cache lines they may move.

use starloom::comm::Comm;
use starloom::space::{Cell, Grid, Moves};
use starloom::sync::virtual_cores::{self, Report};
use starloom::{Engine, Options, Partition, Searcher};

use crate::{machine, single_slot, sum_in};

const SIDE: u32 = 61;

/// The report of a search whose cost has been checked, and its count of messages.
fn search(options: Options, seed: u64) -> (Report, u64) {
    let work = move || {
        let grid = Grid::from_fn(SIDE, SIDE, Moves::Four, |_| true).unwrap();
        let grid = grid.with_random_weights(100, 1).unwrap();
        let solve = |options| {
            let mut searcher = Searcher::new(options).unwrap();
            let corner = Cell::new(SIDE - 1, SIDE - 1);
            searcher.solve_grid(&grid, Cell::new(0, 0), corner).unwrap()
        };
        let least = solve(Options::new(Engine::Astar)).cost;
        virtual_cores::take_report();
        let found = solve(options);
        assert_eq!(found.cost, least);
        (virtual_cores::take_report(), found.messages())
    };
    virtual_cores::run(&machine(), seed, work).unwrap()
}

/// `hda` on four threads, where every successor travels alone.
fn scattering(comm: Comm) -> Options {
    let options = Options::new(Engine::Hda).threads(4).comm(comm);
    options.partition(Partition::Modulo).batch_size(1)
}

#[test]
fn a_seed_determines_the_run() {
    for &comm in Comm::ALL {
        let first = search(scattering(comm), 1);
        // Where memory lies must not matter.
        let _moves_later_blocks = vec![0_u8; 1000];
        assert_eq!(first, search(scattering(comm), 1), "{comm}");
        assert_ne!(first, search(scattering(comm), 2), "{comm}");
    }
}

/// Each limit is about a tenth above the count. If a change lowers a count, lower its limit.
#[test]
fn a_message_moves_few_cache_lines() {
    let mut excess = Vec::new();
    for (comm, most) in [
        (Comm::SPSC, 2.8),
        (Comm::MUTEX, 3.4),
        (Comm::EPOCH, 3.0),
        (Comm::SHARED_LOG, 11.3),
    ] {
        let (report, messages) = search(scattering(comm), 1);
        let each = sum_in(&report, "src/comm/", |it| it.transfers) as f64 / messages as f64;
        assert!(each > 0.0, "the simulation does not see {comm}");
        excess.extend((each > most).then(|| format!("{comm}: {each:.2}, not {most}")));
    }
    assert!(excess.is_empty(), "transfers a message: {excess:?}");
}

/// Neighbouring slots may share a line, but the two indices may not.
#[test]
fn a_rings_indices_share_no_line() {
    let source = Vec::from_iter(include_str!("../../src/comm/ring.rs").lines());
    let stores_an_index = |place: &str| {
        let line = place.strip_prefix("src/comm/ring.rs:");
        line.is_some_and(|line| source[line.parse::<usize>().unwrap() - 1].contains(".store("))
    };
    let (mut report, _) = search(scattering(Comm::SPSC), 1);
    report.lines.retain(|it| stores_an_index(&it.written_at));
    assert!(report.lines.iter().map(|it| it.transfers).sum::<u64>() > 100);
    report.lines.retain(|it| it.false_sharing > 0);
    assert!(report.lines.is_empty(), "{:#?}", report.lines);
}

#[test]
fn borrowed_code_is_named() {
    let borrowed = |comm| {
        let calls = search(scattering(comm), 1).0.borrowed;
        Vec::from_iter(calls.iter().map(|it| it.rate.name()))
    };
    assert_eq!(borrowed(Comm::CROSSBEAM), ["crossbeam"]);
    assert!(borrowed(Comm::SPSC).is_empty());
}

#[test]
fn a_users_back_end_runs_and_its_lines_are_named() {
    let (report, _) = search(scattering(single_slot::SINGLE_SLOT), 1);
    let is_its_own = |place: &str| place.contains("single_slot.rs:");
    assert!(report.lines.iter().any(|it| is_its_own(&it.needed_at)));
}
