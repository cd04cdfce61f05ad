//! A file that takes its name only when it is complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::NamedTempFile;

use super::names;

const BUFFER_BYTES: usize = 1 << 18;

/// Dropping it leaves nothing behind.
pub(super) struct Draft(Option<(NamedTempFile, PathBuf)>);

/// Standard output, a pipe or a device: it cannot be replaced, and nothing lies beside it.
pub(super) fn is_stream(path: &Path) -> bool {
    names::is_standard_stream(path) || fs::metadata(path).is_ok_and(|old| !old.is_file())
}

impl Draft {
    /// Writes beside `path`, gzipped if the name says so. A stream is written at once.
    pub(super) fn write(
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Self> {
        if names::is_standard_stream(path) {
            return fill(io::stdout().lock(), path, contents).map(|()| Self(None));
        } else if is_stream(path) {
            return fill(File::create(path)?, path, contents).map(|()| Self(None));
        }
        // A link stays a link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&target).ok().map(|old| old.permissions());
        if old.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::other("the file is read-only"));
        }
        let mut builder = tempfile::Builder::new();
        let file = (builder.prefix(".starloom-").suffix(".part"))
            .make_in(names::folder(&target), |name| File::create_new(name))?;
        if let Some(permissions) = old {
            file.as_file().set_permissions(permissions)?;
        }
        fill(file.as_file(), path, contents)?;
        file.as_file().sync_all()?;
        Ok(Self(Some((file, target))))
    }

    pub(super) fn publish(self) -> io::Result<()> {
        if let Some((file, target)) = self.0 {
            file.persist(target)?;
        }
        Ok(())
    }
}

fn fill(
    mut file: impl Write,
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let buffered = |sink: &mut dyn Write| {
        let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, sink);
        contents(&mut buffer)?;
        buffer.flush()
    };
    if !names::is_gzip(path) {
        return buffered(&mut file);
    }
    let mut packed = GzEncoder::new(file, Compression::default());
    buffered(&mut packed)?;
    packed.finish()?.flush()
}
