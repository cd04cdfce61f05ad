//! Why the lab cannot do what was asked.

use crate::formats::FileError;
use crate::space::generate::GeneratorError;
use crate::space::{BoardError, GraphError, GridError};
use crate::traverse::TraversalError;
use crate::{SearchError, UnknownName};

/// Bad input or usage. A wrong answer or a limit is no error, but a [`RowStatus`](super::RowStatus).
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct LabError(String);

impl LabError {
    /// An error with this cause.
    pub fn new(cause: impl Into<String>) -> Self {
        Self(cause.into())
    }
}

macro_rules! shown_as_they_are {
    ($($error:ty),+) => {$(
        impl From<$error> for LabError {
            fn from(error: $error) -> Self {
                Self(error.to_string())
            }
        }
    )+};
}

shown_as_they_are!(
    BoardError,
    FileError,
    GeneratorError,
    GraphError,
    GridError,
    SearchError,
    TraversalError,
    UnknownName
);
