//! Where reports go.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::Report;
use crate::lab::LabError;
use crate::named::named_enum;

named_enum! {
    /// A form of a report, named by its file's extension.
    pub enum Form: "form of report" {
        /// Tables and findings, without the charts.
        Markdown = "md",
        /// One flat table of unrounded numbers.
        Csv = "csv",
        /// Everything, with the raw samples.
        Json = "json",
        /// One page that needs no other file.
        Html = "html",
    }
}

/// The error for a file or a folder that cannot be written.
pub(in crate::lab) fn unwritable(path: &Path) -> impl FnOnce(io::Error) -> LabError {
    move |cause| LabError::new(format!("cannot write {}: {cause}", path.display()))
}

/// A folder that has been found writable.
#[derive(Debug)]
pub struct Folder(PathBuf);

impl Folder {
    /// Makes the folder and tries it. Call this before the run, so that no result is lost.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, LabError> {
        let path = path.as_ref();
        let trial = fs::create_dir_all(path).and_then(|()| tempfile::tempfile_in(path));
        trial.map_err(unwritable(path))?;
        Ok(Self(path.to_owned()))
    }

    /// The path of a file in it.
    pub fn file(&self, stem: &str, extension: &str) -> PathBuf {
        self.0.join(format!("{stem}.{extension}"))
    }

    /// Writes `STEM.md`, `.csv`, `.json` and `.html`, and the pictures. Returns the page's path.
    pub fn save(&self, stem: &str, report: &Report) -> Result<PathBuf, LabError> {
        for image in report.images() {
            self.write(&image.stem, "png", &image.png)?;
        }
        for &form in Form::ALL {
            self.write(stem, form.name(), report.render(form).as_bytes())?;
        }
        Ok(self.file(stem, Form::Html.name()))
    }

    /// Renames into place, so that an interruption never leaves half a file.
    fn write(&self, stem: &str, extension: &str, bytes: &[u8]) -> Result<(), LabError> {
        let path = self.file(stem, extension);
        let temporary = path.with_added_extension("part");
        let written = fs::write(&temporary, bytes).and_then(|()| fs::rename(&temporary, &path));
        written.map_err(unwritable(&path))
    }
}
