//! An output file that appears under its name only when it is complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::{Compression, write::GzEncoder};
use tempfile::NamedTempFile;

use super::{error::FileError, paths};

const BUFFER_BYTES: usize = 1 << 18;

type Contents<'a> = &'a mut dyn FnMut(&mut dyn Write) -> io::Result<()>;
/// A temporary file and the path that it will replace. A stream has neither.
type Staged = Option<(NamedTempFile, PathBuf)>;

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
        let persisted = self.1.map(|(file, target)| file.persist(target));
        let result = persisted.transpose().map(drop);
        result.map_err(|failure| FileError::of_io(self.0, &failure.error))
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
    let mut builder = tempfile::Builder::new();
    let file = (builder.prefix(".starloom-").suffix(".part"))
        .make_in(paths::folder(&target), |name| File::create_new(name))?;
    if let Some(permissions) = old {
        file.as_file().set_permissions(permissions)?;
    }
    fill(&mut file.as_file(), path, contents)?;
    file.as_file().sync_all()?;
    Ok(Some((file, target)))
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
