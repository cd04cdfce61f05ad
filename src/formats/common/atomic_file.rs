//! An output file that appears under its name only when it is complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::{Compression, write::GzEncoder};

use super::{error::FileError, paths};

const BUFFER_BYTES: usize = 1 << 18;

type Contents<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;

/// A temporary file, which is removed on drop. A crate for this would bring five others into every
/// program that uses the library.
struct Temporary(PathBuf);

impl Temporary {
    fn create_in(folder: &Path) -> io::Result<(Self, File)> {
        // The working directory may change before the file is renamed.
        let (folder, mut number) = (std::path::absolute(folder)?, 0_u64);
        loop {
            let path = folder.join(format!(".starloom-{}-{number}.part", std::process::id()));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
                created => return created.map(|file| (Self(path), file)),
            }
        }
    }

    fn rename(mut self, target: &Path) -> io::Result<()> {
        fs::rename(&self.0, target)?;
        // Another thread may take the name now.
        self.0.clear();
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        // The error that led here matters more than this one.
        let _ = fs::remove_file(&self.0);
    }
}

/// A temporary file and the path that it will replace. A stream has neither.
type Staged = Option<(Temporary, PathBuf)>;

/// A written file that awaits [`commit`](Self::commit). Dropping it removes the temporary file.
pub(crate) struct AtomicFile<'a>(&'a Path, Staged);

impl<'a> AtomicFile<'a> {
    /// Writes a temporary file beside `path`, gzipped if the name ends in `.gz`. A stream cannot be
    /// replaced, so it is written directly.
    pub(crate) fn write(path: &'a Path, contents: Contents<'_>) -> Result<Self, FileError> {
        let staged = stage(path, contents).map_err(|error| FileError::of_io(path, &error))?;
        Ok(Self(path, staged))
    }

    pub(crate) fn commit(self) -> Result<(), FileError> {
        let renamed = self.1.map_or(Ok(()), |(file, target)| file.rename(&target));
        renamed.map_err(|error| FileError::of_io(self.0, &error))
    }
}

fn stage(path: &Path, contents: Contents<'_>) -> io::Result<Staged> {
    if paths::is_standard_stream(path) {
        return fill(&mut io::stdout().lock(), path, contents).map(|()| None);
    } else if paths::is_stream(path) {
        return fill(&mut File::create(path)?, path, contents).map(|()| None);
    }
    // If the path is a symbolic link, its target is replaced and the link stays.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let old = fs::metadata(&target).ok().map(|old| old.permissions());
    if old.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(io::Error::other("the file is read-only"));
    }
    let (temporary, mut file) = Temporary::create_in(paths::folder(&target))?;
    if let Some(permissions) = old {
        file.set_permissions(permissions)?;
    }
    fill(&mut file, path, contents)?;
    file.sync_all()?;
    Ok(Some((temporary, target)))
}

fn fill(file: &mut dyn Write, path: &Path, contents: Contents<'_>) -> io::Result<()> {
    let mut buffered = |sink: &mut dyn Write| {
        let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, sink);
        contents(&mut buffer)?;
        buffer.flush()
    };
    if !paths::is_gzip(path) {
        return buffered(file);
    }
    let mut packed = GzEncoder::new(file, Compression::default());
    buffered(&mut packed)?;
    packed.finish()?.flush()
}
