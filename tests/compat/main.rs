//! What release 0.1.0 (commit f99b338) offered and stored must keep working.
//!
//! `api/` and `fixtures/` were made from that commit, and are frozen: when a check fails here,
//! mend the product. A later release adds files of its own.

#![cfg(not(any(starloom_loom, starloom_shuttle)))]

mod api;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod flags;
mod graphs;
#[cfg(feature = "cli")]
mod sandbox;
#[cfg(feature = "cli")]
mod stored;

use std::path::{Path, PathBuf};

fn fixture(name: &str) -> PathBuf {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/compat/fixtures");
    fixtures.join(name)
}
