//! Best-first search. A [`Searcher`] turns a query into a [`problem`], runs one of the [`engines`]
//! on it, and draws a [`conclusion`]. The [`kernel`] has the steps that engines share. On a user's own
//! states, `auto` and `astar` run a [`tree`] instead, as a [`resumable`] search does.

mod conclusion;
mod engines;
mod error;
mod input;
mod kernel;
pub(crate) mod options;
mod outcome;
mod problem;
pub mod resumable;
mod run;
mod searcher;
mod tree;

pub use engines::Engine;
pub use error::SearchError;
pub use options::choices::{Dealing, Effort, Priority, Stop, Window};
pub use options::{Options, Setting};
pub use outcome::{Caveat, Expansion, Outcome, Phase, Status, WorkerStats};
pub use searcher::{Searcher, find_path};
