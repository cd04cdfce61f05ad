//! The exit statuses, which are part of the contract.

use std::process::ExitCode;

use crate::console;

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

pub fn conclude(ending: Result<Exit, Failure>) -> ExitCode {
    ExitCode::from(report(ending) as u8)
}

/// Prints the cause of a failure.
pub fn report(ending: Result<Exit, Failure>) -> Exit {
    ending.unwrap_or_else(|Failure(cause)| {
        console::error(cause);
        Exit::BadInput
    })
}
