//! `--comm mpi` under a real launcher, on this machine only: over shared memory, and over TCP on
//! the loopback interface. The launcher's options are those of Open MPI.

#[cfg(feature = "mpi")]
mod answers;
#[cfg(feature = "mpi")]
mod launcher;
#[cfg(feature = "mpi")]
mod troubles;

/// Goes past the harness, which would hide it.
fn say_skipped(what: &str) {
    use std::io::Write;
    _ = writeln!(std::io::stderr(), "skipped {what}");
}

#[cfg(not(feature = "mpi"))]
#[test]
fn skipped_without_the_feature_mpi() {
    say_skipped("the MPI tests: they need Open MPI and `cargo test --features mpi --test mpi`");
    #[cfg(feature = "cli")]
    {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_starloom"));
        let words = "bfs grid:size=8 --from 0,0 --engine partitioned-bfs --comm mpi";
        let refusal = command.args(words.split(' ')).output().unwrap();
        assert_eq!(refusal.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&refusal.stderr).contains("--features mpi"));
    }
}
