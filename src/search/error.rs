//! Why a search could not be run.

use std::io;

use super::{Engine, Setting};
use crate::runtime::ProtocolError;
use crate::space::heuristics::Heuristic;
use crate::space::{GraphError, GridError};

/// Why a search could not be run. A limit or an unreachable goal is no error, but an
/// [`Outcome`](crate::Outcome).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// An option was set that the engine has no use for.
    #[error("`{engine}` does not take the option `{setting}`; {} do", takers(*setting))]
    NotTaken {
        /// The engine chosen.
        engine: Engine,
        /// The option set.
        setting: Setting,
    },
    /// An option's value is out of range, or does not go with the others.
    #[error("{0}")]
    BadOption(String),
    /// The heuristic has no meaning on this input.
    #[error("the heuristic `{heuristic}` cannot be used here: {cause}")]
    UnfitHeuristic {
        /// The heuristic chosen.
        heuristic: Heuristic,
        /// What the input lacks.
        cause: &'static str,
    },
    /// The options need a backward search, but only the forward space was given.
    #[error("`{0}` needs the space in both directions: call `solve_both_ways`")]
    NeedsBothWays(Engine),
    /// A two-sided engine was given a space that does not say that its heuristic is consistent.
    #[error("`{0}` needs a consistent heuristic, and this space does not say that it has one")]
    NeedsConsistency(Engine),
    /// A space gave a cost or an estimate that is negative, infinite or not a number; or the
    /// answer depends on an arc that costs more than 2⁶¹ steps.
    #[error("the space gave the {what} {value}, but it must be 0 to {most:e}")]
    BadCost {
        /// "cost" or "estimate".
        what: &'static str,
        /// As the space gave it.
        value: String,
        /// The greatest that can be used.
        most: f64,
    },
    /// No path is cheap enough to be represented, and there may be a dearer one.
    #[error(
        "any path costs more than 2^61 steps of the input's resolution, or than a float can hold"
    )]
    CostOverflow,
    /// An endpoint is not in the graph.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// An endpoint is not an open cell of the grid.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// The system refused a thread or a queue.
    #[error("cannot start the workers: {0}")]
    System(#[from] io::Error),
    /// A back-end or a termination scheme broke its contract.
    #[error(transparent)]
    Protocol(#[from] ProtocolError),
    /// An engine without a termination scheme stopped with work left. This is a bug in starloom.
    #[error("`{0}` stopped although an open state could lead to a cheaper path")]
    Unproven(Engine),
    /// A [`ResumableSearch`](crate::ResumableSearch) was given a cost or an estimate that is below
    /// zero, or is not a number.
    #[error("the space gave the {what} {value}, but it must be at least zero")]
    NegativeCost {
        /// "cost" or "estimate".
        what: &'static str,
        /// As the space gave it.
        value: String,
    },
    /// A [`ResumableSearch`](crate::ResumableSearch) had to work out this sum, which its type of cost
    /// cannot hold.
    #[error("the sum {0} is too great for the type of the costs")]
    SumOverflow(String),
    /// A search of a user's space has reached 2³¹ states.
    #[error("the search has reached 2^31 states, and can hold no more")]
    TooManyStates,
}

fn takers(setting: Setting) -> String {
    let takers = Engine::ALL.iter().filter(|engine| engine.takes(setting));
    Vec::from_iter(takers.map(|engine| engine.name())).join(", ")
}
