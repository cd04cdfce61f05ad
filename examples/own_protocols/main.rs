//! A new back-end and a new termination scheme, written against the public API and put through
//! the checks that the built-in ones pass.
//!
//! ```text
//! cargo run --release --example own_protocols    on real threads, and then a race
//! cargo loom-example own_protocols               under loom
//! cargo virtual-example own_protocols            the race alone, on 16 virtual cores
//! ```

mod packed_count;
mod single_slot;

use starloom::{SearchError, contract};

use packed_count::PACKED_COUNT;
use single_slot::SINGLE_SLOT;

#[cfg(not(starloom_virtual))]
fn main() -> Result<(), SearchError> {
    for passed in contract::check_comm(SINGLE_SLOT) {
        println!("ok  {SINGLE_SLOT}: {passed}");
    }
    for passed in contract::check_termination(PACKED_COUNT) {
        println!("ok  {PACKED_COUNT}: {passed}");
    }
    #[cfg(not(any(starloom_loom, starloom_shuttle)))]
    race()?;
    Ok(())
}

#[cfg(starloom_virtual)]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    use starloom::sync::virtual_cores::{self, Machine};
    let machine = Machine::named("server")?.with_cores(16)?;
    Ok(virtual_cores::run(&machine, 1, race)??)
}

#[cfg(not(any(starloom_loom, starloom_shuttle)))]
fn race() -> Result<(), SearchError> {
    println!("\n{}", contract::race_comm(SINGLE_SLOT)?);
    println!("{}", contract::race_termination(PACKED_COUNT)?);
    Ok(())
}

#[test]
fn both_keep_their_contracts_and_finish_the_race() {
    main().unwrap();
}

/// Nearly every batch is refused at first. Workers that went on regardless would expand states in
/// no order of f, and each of them hundreds of times.
#[test]
fn a_back_end_of_one_slot_does_not_multiply_the_expansions() {
    use starloom::space::{Cell, Grid, Moves};
    use starloom::{Engine, Options, Partition, Searcher};

    let grid = Grid::from_fn(127, 127, Moves::Four, |_| true).unwrap();
    let grid = grid.with_random_weights(100, 1).unwrap();
    let hda = Options::new(Engine::Hda).threads(2).comm(SINGLE_SLOT);
    let mut searcher = Searcher::new(hda.partition(Partition::Modulo).batch_size(1)).unwrap();
    let outcome = searcher.solve_grid(&grid, Cell::new(0, 0), Cell::new(126, 126));
    let expanded = outcome.unwrap().expanded();
    assert!(expanded < 40 * 127 * 127, "{expanded} expansions");
}
