//! What several test binaries share.

use std::path::PathBuf;

/// The folder of real maps and graphs. A test that calls this is marked
/// `#[ignore = "needs STARLOOM_DATA"]`.
pub fn data_folder() -> PathBuf {
    let Some(folder) = std::env::var_os("STARLOOM_DATA").map(PathBuf::from) else {
        panic!("this test needs STARLOOM_DATA to name the data folder: see docs/lab.md");
    };
    // Some tests run the binary in another directory.
    (folder.canonicalize())
        .unwrap_or_else(|error| panic!("STARLOOM_DATA names {folder:?}: {error}"))
}
