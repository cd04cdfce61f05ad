//! Exact parallel graph search, and a testbed for its protocols.
//!
//! - [`find_path`] searches a space given as three closures.
//! - A [`ResumableSearch`] takes any closures, states and costs. It runs in steps, and also finds all
//!   distances or all cheapest paths.
//! - A [`Searcher`] runs any [`Engine`] on a [grid, graph, puzzle or space of your own](space),
//!   and keeps its memory and threads between queries.
//! - [`traverse`] has the breadth-first and depth-first engines, and [`formats`] the files.
//! - [`comm`] and [`termination`] are *seams*: interfaces at which a protocol of your own can
//!   replace a built-in one. Build it from [`sync`], and check it with [`contract`].

pub mod comm;
pub mod contract;
mod cost;
#[cfg(not(starloom_loom))]
pub mod formats;
mod incumbent;
#[cfg(any(starloom_loom, starloom_shuttle))]
pub mod internals;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod lab;
mod memory;
mod mix;
mod named;
mod partition;
#[cfg(not(any(starloom_loom, starloom_shuttle)))]
mod rounds;
mod runtime;
mod search;
pub mod space;
mod store;
pub mod sync;
pub mod termination;
pub mod traverse;

pub use cost::Distance;
pub use incumbent::Incumbent;
pub use named::UnknownName;
pub use partition::Partition;
pub use runtime::ProtocolError;
pub use runtime::control::{Cancel, Limit, Progress};
pub use runtime::profile::{Activity, Distribution, Profile, Span};
pub use search::resumable::{self, ResumableSearch};
pub use search::{
    Caveat, Dealing, Effort, Engine, Expansion, Options, Outcome, Phase, Priority, SearchError,
    Searcher, Setting, Status, Stop, Window, WorkerStats, find_path,
};
pub use space::heuristics::Heuristic;
pub use store::OpenList;

/// Runs the examples of the README and the library's manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
struct Manual;
