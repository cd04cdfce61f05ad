//! `--comm mpi` under a real launcher, on this machine only: over shared memory, and over TCP on
//! the loopback interface. The launcher's options are those of Open MPI.
//!
//! Each test that starts a job is marked as ignored where the feature `mpi` is off.

#![cfg(feature = "cli")]

mod answers;
#[path = "../common/mod.rs"]
mod common;
mod launcher;
mod survivors;
mod troubles;

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_the_feature_names_it() {
    let words = "bfs grid:size=8 --from 0,0 --engine partitioned-bfs --comm mpi";
    let refusal = launcher::Sandbox::new().on_threads(words);
    assert_eq!(refusal.status, 2);
    assert!(refusal.stderr.contains("--features mpi"));
}
