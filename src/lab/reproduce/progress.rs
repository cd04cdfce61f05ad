//! The progress file. It gets a line of JSON for each result as it comes, so that an interrupted
//! run can be resumed.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::hash::BuildHasher;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::input::InputSummary;
use crate::lab::report::unwritable;
use crate::lab::{LabError, Results, Row};

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Saved {
    Row(Box<Row>),
    #[serde(rename = "facts")]
    InputSummary(InputSummary),
    /// A PNG file in base 64.
    Picture(String),
}

impl Saved {
    pub(super) fn picture(png: &[u8]) -> Self {
        Self::Picture(BASE64_STANDARD.encode(png))
    }
}

/// A later line replaces an earlier one with the same key.
#[derive(Debug)]
pub(super) struct ProgressFile {
    /// Goes into every key, so that nothing is taken over from another build or machine.
    setting: String,
    entries: HashMap<u64, Saved>,
    file: Option<(PathBuf, File)>,
}

impl ProgressFile {
    /// It is kept in memory alone until [`open`](Self::open) is called.
    pub(super) fn new(results: &Results) -> Self {
        let (version, commit, machine) = (&results.version, &results.commit, &results.machine);
        Self {
            setting: format!("{version} {commit:?} {machine:?}"),
            entries: HashMap::new(),
            file: None,
        }
    }

    /// Takes over what the file holds, and from now on adds to it.
    pub(super) fn open(&mut self, path: &Path) -> Result<(), LabError> {
        let (file, lines) = read_and_lock(path).map_err(unwritable(path))?;
        // A line that a crash has torn is measured again.
        for line in String::from_utf8_lossy(&lines).lines() {
            let json = serde_json::from_str::<serde_json::Value>(line);
            if let Ok((key, record)) = json.and_then(|json| Deserialize::deserialize(&json)) {
                self.entries.insert(key, record);
            }
        }
        self.file = Some((path.to_owned(), file));
        Ok(())
    }

    /// Removes the file, so that the next run measures afresh.
    pub(super) fn close(&mut self) -> Result<(), LabError> {
        match self.file.take() {
            Some((path, _locked)) => fs::remove_file(&path).map_err(unwritable(&path)),
            None => Ok(()),
        }
    }

    pub(super) fn add(&mut self, key: &str, entry: Saved) -> Result<(), LabError> {
        let key = self.digest(key);
        if let Some((path, file)) = &mut self.file {
            let line = format!("\n{}", serde_json::json!((key, &entry)));
            file.write_all(line.as_bytes()).map_err(unwritable(path))?;
        }
        self.entries.insert(key, entry);
        Ok(())
    }

    pub(super) fn row(&self, key: &str) -> Option<&Row> {
        match self.entries.get(&self.digest(key))? {
            Saved::Row(row) => Some(row),
            _ => None,
        }
    }

    pub(super) fn summary(&self, key: &str) -> Option<&InputSummary> {
        match self.entries.get(&self.digest(key))? {
            Saved::InputSummary(summary) => Some(summary),
            _ => None,
        }
    }

    pub(super) fn png(&self, key: &str) -> Option<Vec<u8>> {
        match self.entries.get(&self.digest(key))? {
            Saved::Picture(text) => BASE64_STANDARD.decode(text).ok(),
            _ => None,
        }
    }

    fn digest(&self, key: &str) -> u64 {
        rustc_hash::FxBuildHasher.hash_one((&self.setting, key))
    }
}

fn read_and_lock(path: &Path) -> io::Result<(File, Vec<u8>)> {
    let mut file = File::options()
        .read(true)
        .append(true)
        .create(true)
        .open(path)?;
    // Where the file system has no locks, the run goes on without.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(io::Error::other("another run is using it"));
    }
    let mut lines = Vec::new();
    file.read_to_end(&mut lines)?;
    Ok((file, lines))
}
