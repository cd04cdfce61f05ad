//! File names: extensions in any letter case, with or without `.gz`.

use std::path::{Path, PathBuf};

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether the path is standard output, a pipe or a device, which has no files beside it.
pub(crate) fn is_stream(path: &Path) -> bool {
    is_standard_stream(path) || path.metadata().is_ok_and(|old| !old.is_file())
}

#[cfg(unix)]
pub(crate) fn is_pipe(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;

    path.metadata().is_ok_and(|file| file.file_type().is_fifo())
}

#[cfg(not(unix))]
pub(crate) fn is_pipe(_: &Path) -> bool {
    false
}

pub(crate) fn is_gzip(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

pub(crate) fn without_gzip(path: &Path) -> PathBuf {
    match is_gzip(path) {
        true => path.with_extension(""),
        false => path.to_owned(),
    }
}

/// The extension before any `.gz`, in lower case; empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    let plain = without_gzip(path);
    let extension = plain.extension().unwrap_or_default();
    extension.to_string_lossy().to_ascii_lowercase()
}

/// The folder that holds a file.
pub(crate) fn folder(path: &Path) -> &Path {
    let parent = path.parent();
    let named = parent.filter(|parent| !parent.as_os_str().is_empty());
    named.unwrap_or(Path::new("."))
}

/// The file of this name, gzipped or not, or else one whose name differs only in letter case.
pub(crate) fn find(path: &Path) -> Option<PathBuf> {
    let names = [path.to_owned(), path.with_added_extension("gz")];
    if let Some(exact) = names.iter().find(|name| name.is_file()) {
        return Some(exact.clone());
    }
    let wanted = path.file_name()?;
    let entries = folder(path).read_dir().ok()?.flatten();
    entries
        .map(|entry| path.with_file_name(entry.file_name()))
        .filter(|other| {
            let plain = without_gzip(other);
            let name = plain.file_name().unwrap_or_default();
            name.eq_ignore_ascii_case(wanted) && other.is_file()
        })
        .min()
}

/// The same path with another extension. A `.gz` is kept.
pub(crate) fn beside(path: &Path, extension: &str) -> PathBuf {
    let plain = without_gzip(path).with_extension(extension);
    plain.with_added_extension(if is_gzip(path) { "gz" } else { "" })
}

/// The file beside this one that has another extension, if there is one.
pub(crate) fn companion(path: &Path, extension: &str) -> Option<PathBuf> {
    if is_standard_stream(path) {
        return None;
    }
    let alike = Some(beside(path, extension)).filter(|alike| alike.is_file());
    alike.or_else(|| find(&without_gzip(path).with_extension(extension)))
}
