//! A new back-end and a new termination scheme, written against the public API and put through
//! the checks that the built-in ones pass.
//!
//! ```text
//! cargo run --release --example own_protocols    on real threads, and then a race
//! cargo loom-example own_protocols               under loom
//! ```

mod census;
mod pigeonholes;

use starloom::{SearchError, contract};

use census::CENSUS;
use pigeonholes::PIGEONHOLES;

fn main() -> Result<(), SearchError> {
    for passed in contract::check_comm(PIGEONHOLES) {
        println!("ok  {PIGEONHOLES}: {passed}");
    }
    for passed in contract::check_termination(CENSUS) {
        println!("ok  {CENSUS}: {passed}");
    }
    #[cfg(not(any(starloom_loom, starloom_shuttle)))]
    {
        println!("\n{}", contract::race_comm(PIGEONHOLES)?);
        println!("{}", contract::race_termination(CENSUS)?);
    }
    Ok(())
}

#[test]
fn both_keep_their_contracts_and_finish_the_race() {
    main().unwrap();
}
