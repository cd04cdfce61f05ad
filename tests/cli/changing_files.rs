//! A file that another process changes while it is read.

use std::fs::{self, File};

use crate::Sandbox;

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_file_that_is_cut_short_kills_nothing() {
    const ARCS: usize = 1 << 20;
    let sandbox = Sandbox::new();
    sandbox.write(
        "long.gr",
        &format!("p sp 2 {ARCS}\n{}", "a 1 2 7\n".repeat(ARCS)),
    );
    let mut child = sandbox
        .command("solve long.gr --from 1 --to 2 --json")
        .spawn()
        .unwrap();
    let table = |id, name| fs::read_to_string(format!("/proc/{id}/{name}")).unwrap_or_default();
    let has_begun = |id| {
        let io = table(id, "io");
        let read = io
            .split_whitespace()
            .nth(1)
            .and_then(|bytes| bytes.parse().ok());
        read > Some(ARCS) || table(id, "maps").contains("long.gr")
    };
    while !has_begun(child.id()) && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    File::create(sandbox.path("long.gr")).unwrap();
    // The child may have had all of the file by then.
    match sandbox.finish(child) {
        ran if ran.status == 0 => assert_eq!(ran.json(0)["cost"], 7),
        ran => assert!(
            ran.status == 2 && ran.stderr.contains("changed while it was read"),
            "{ran:?}"
        ),
    }
}
