//! Makes the model checks part of `cargo test`. They need builds of their own, so this runs the
//! aliases of .cargo/config.toml.

use std::process::Command;
use std::sync::Mutex;

fn cargo(arguments: &[&str]) {
    // Each takes every core, and prints as it goes.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let status = Command::new(env!("CARGO"))
        .args(arguments)
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
        // These would override the aliases' flags.
        .env_remove("RUSTFLAGS")
        .env_remove("CARGO_ENCODED_RUSTFLAGS")
        .status()
        .expect("cargo did not start");
    assert!(status.success(), "`cargo {}` failed", arguments.join(" "));
}

#[test]
fn checked_by_loom() {
    cargo(&["loom"]);
}

#[test]
fn checked_by_shuttle() {
    cargo(&["shuttle"]);
}

#[test]
fn the_kit_example_checked_by_loom() {
    cargo(&["loom-example", "own_protocols"]);
}
