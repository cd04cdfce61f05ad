//! Models of the code that starloom ships, and a gallery of faulty protocols.
//!
//! `cargo loom` and `cargo shuttle` build and run this program; docs/verification.md is its
//! manual. To add a model, push a `harness::Model` in one of the `models` functions below.

#[cfg(any(starloom_loom, starloom_shuttle))]
mod harness;
#[cfg(starloom_loom)]
mod hazards;
#[cfg(starloom_loom)]
mod parts;
#[cfg(starloom_loom)]
mod ranks;
#[cfg(any(starloom_loom, starloom_shuttle))]
mod searches;
#[cfg(any(starloom_loom, starloom_shuttle))]
mod teams;

use std::process::ExitCode;

#[cfg(starloom_loom)]
fn main() -> ExitCode {
    let groups = [
        parts::models(),
        teams::models(),
        searches::models(),
        ranks::models(),
        hazards::models(),
    ];
    harness::main(groups.into_iter().flatten().collect())
}

#[cfg(starloom_shuttle)]
fn main() -> ExitCode {
    let groups = [teams::models(), searches::models()];
    harness::main(groups.into_iter().flatten().collect())
}

#[cfg(not(any(starloom_loom, starloom_shuttle)))]
fn main() -> ExitCode {
    eprintln!(
        "error: no model ran, because this build has no checker. Use `cargo loom` or \
         `cargo shuttle`, with RUSTFLAGS unset: it overrides their flags."
    );
    ExitCode::FAILURE
}
