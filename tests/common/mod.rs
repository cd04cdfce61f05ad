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

/// The files with this extension in a folder of the data and below it, in order. There is at least
/// one.
#[allow(dead_code, reason = "not every test binary lists files")]
pub fn data_files(folder: &str, extension: &str) -> Vec<PathBuf> {
    fn below(path: PathBuf) -> Vec<PathBuf> {
        match std::fs::read_dir(&path) {
            Ok(entries) => (entries.flat_map(|entry| below(entry.unwrap().path()))).collect(),
            Err(_) => vec![path],
        }
    }
    let mut files = below(data_folder().join(folder));
    files.retain(|path| path.extension().is_some_and(|found| found == extension));
    files.sort();
    assert!(!files.is_empty(), "{folder} has no .{extension} file");
    files
}
