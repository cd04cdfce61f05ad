//! Results as they come, a line of JSON each, so that an interrupted run can go on.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::hash::BuildHasher;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::source::Facts;
use crate::lab::report::unwritable;
use crate::lab::{LabError, Results, Row};

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Entry {
    Row(Box<Row>),
    Facts(Facts),
    /// A PNG file in base 64.
    Picture(String),
}

impl Entry {
    pub(super) fn picture(png: &[u8]) -> Self {
        Self::Picture(BASE64_STANDARD.encode(png))
    }
}

/// A later line replaces an earlier one with the same key.
#[derive(Debug)]
pub(super) struct Journal {
    /// Goes into every key, so that nothing is taken over from another build or machine.
    setting: String,
    entries: HashMap<u64, Entry>,
    file: Option<(PathBuf, File)>,
}

impl Journal {
    /// One that is kept in memory alone.
    pub(super) fn new(results: &Results) -> Self {
        let Results {
            version,
            commit,
            machine,
            ..
        } = results;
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
        let entries = lines
            .split(|&byte| byte == b'\n')
            .flat_map(serde_json::from_slice::<(u64, Entry)>);
        self.entries.extend(entries);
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

    pub(super) fn add(&mut self, key: &str, entry: Entry) -> Result<(), LabError> {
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
            Entry::Row(row) => Some(row),
            _ => None,
        }
    }

    pub(super) fn facts(&self, key: &str) -> Option<&Facts> {
        match self.entries.get(&self.digest(key))? {
            Entry::Facts(facts) => Some(facts),
            _ => None,
        }
    }

    pub(super) fn png(&self, key: &str) -> Option<Vec<u8>> {
        match self.entries.get(&self.digest(key))? {
            Entry::Picture(text) => BASE64_STANDARD.decode(text).ok(),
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
