//! Files that a command writes besides its result.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::console;
use crate::exit::Failure;

/// A path that was found writable before the run, so that no run is wasted on a typing error.
pub struct OutputFile(PathBuf);

impl OutputFile {
    pub fn check(path: Option<PathBuf>, input: &Path) -> Result<Option<Self>, Failure> {
        let Some(file) = path.map(Self) else {
            return Ok(None);
        };
        let is_input = |real| input.canonicalize().is_ok_and(|input| input == real);
        if file.0 == Path::new("-") {
            return Err(file.failure("standard output is kept for the result"));
        } else if file.0.is_dir() || file.0.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(file.failure("it is a folder"));
        } else if file.0.canonicalize().is_ok_and(is_input) {
            return Err(file.failure("it is the input"));
        } else if !file.is_stream() {
            file.temporary()
                .map_err(|error| file.failure(error.kind()))?;
        }
        Ok(Some(file))
    }

    /// An old file is replaced only by a complete new one.
    pub fn write(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let fill = |file: &File| {
            let mut sink = BufWriter::new(file);
            fill(&mut sink).and_then(|()| sink.flush())
        };
        let written = match self.is_stream() {
            true => console::unless_closed(
                File::options()
                    .append(true)
                    .open(&self.0)
                    .and_then(|file| fill(&file)),
            ),
            false => self.temporary().and_then(|temporary| {
                fill(temporary.as_file())?;
                Ok(temporary.persist(self.target()).map(drop)?)
            }),
        };
        written.map_err(|error| self.failure(error))
    }

    /// Whether it is a pipe or a device, which must be written to and not replaced.
    fn is_stream(&self) -> bool {
        // These are links to whatever the shell opened, which may be a plain file.
        let is_open = ["/dev/fd", "/dev/stdout", "/dev/stderr"]
            .iter()
            .any(|name| self.0.starts_with(name));
        is_open || fs::metadata(&self.0).is_ok_and(|found| !found.is_file())
    }

    /// The file itself, rather than a link to it.
    fn target(&self) -> PathBuf {
        self.0.canonicalize().unwrap_or_else(|_| self.0.clone())
    }

    fn temporary(&self) -> io::Result<NamedTempFile> {
        let target = std::path::absolute(self.target())?;
        let folder = target.parent().unwrap_or(&target);
        // The default would be readable by its owner alone.
        tempfile::Builder::new().make_in(folder, |path| File::create_new(path))
    }

    fn failure(&self, cause: impl std::fmt::Display) -> Failure {
        Failure::new(format!("cannot write {}: {cause}", self.0.display()))
    }
}
