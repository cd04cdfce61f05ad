//! The exit statuses, which are part of the contract.

use starloom::lab::{Row, RowStatus};

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// With an answer; a proven "unreachable" is one.
    Answer = 0,
    /// A result failed verification.
    Wrong = 1,
    /// The input or the usage was bad, if only in part.
    BadInput = 2,
    /// A limit was reached, or Ctrl-C pressed.
    Limit = 3,
}

impl Exit {
    /// The status after a comparison or a simulation.
    pub fn of_rows(rows: &[Row], is_interrupted: bool) -> Self {
        let exits = rows.iter().map(|row| match row.status {
            RowStatus::Verified => Self::Answer,
            RowStatus::Wrong => Self::Wrong,
            RowStatus::Failed => Self::BadInput,
            _ => Self::Limit,
        });
        Self::gravest(exits.chain(is_interrupted.then_some(Self::Limit)))
    }

    /// The gravest of the things that happened.
    pub fn gravest(exits: impl IntoIterator<Item = Self>) -> Self {
        let troubles = exits.into_iter().filter(|&exit| exit != Self::Answer);
        troubles
            .min_by_key(|&exit| exit as u8)
            .unwrap_or(Self::Answer)
    }
}

/// Bad input or usage, with its cause.
#[derive(Debug)]
pub struct Failure(pub String);

impl Failure {
    pub fn new(cause: impl Into<String>) -> Self {
        Self(cause.into())
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}
