//! Why the lab cannot do what was asked.

use crate::formats::FileError;
use crate::space::generate::GeneratorError;
use crate::space::{BoardError, GraphError, GridError};
use crate::traverse::TraversalError;
use crate::{SearchError, UnknownName};

/// Bad input or usage, or a fault that a search found in itself.
#[derive(Debug, thiserror::Error)]
pub enum LabError {
    /// It cannot be done, for this cause.
    #[error("{0}")]
    Refused(String),
    /// A protocol or an engine broke its contract, which counts as a wrong answer.
    #[error("{0}")]
    Wrong(String),
}

impl LabError {
    /// A refusal with this cause.
    pub fn new(cause: impl Into<String>) -> Self {
        Self::Refused(cause.into())
    }
}

/// Converts errors by their text. Those that match the pattern are wrong answers.
macro_rules! from_errors {
    ($($error:ty $(where $wrong:pat)?,)+) => {$(
        impl From<$error> for LabError {
            fn from(error: $error) -> Self {
                match error {
                    $($wrong => Self::Wrong(error.to_string()),)?
                    _ => Self::Refused(error.to_string()),
                }
            }
        }
    )+};
}

from_errors! {
    BoardError, FileError, GeneratorError, GraphError, GridError, UnknownName,
    SearchError where SearchError::Protocol(_) | SearchError::Unproven(_),
    TraversalError where TraversalError::Protocol(_),
}
