//! Best-first search: the engines, and the searcher that runs them.

// One engine a file.
mod astar;
mod auto;
mod bidirectional;
mod dpa;
mod dpa_blackboard;
mod ga;
mod hda;
mod kpbfs;
mod multiqueue;
mod nba;
mod parallel_heuristic;
mod pnba;
mod seeded;
mod shared_open;
mod spa;

// `hda` under other drivers.
#[cfg(feature = "cli")]
mod hda_apart;
#[cfg(feature = "mpi")]
mod hda_mpi;
#[cfg(feature = "cli")]
mod hda_simulated;

// What the engines share.
mod frontier;
mod guide;
mod lobby;
mod meeting;
mod path;
mod plan;
mod quest;
mod scribe;

// From a user's query to an engine and back.
mod attempt;
mod choices;
mod conclusion;
mod engine;
mod error;
mod options;
mod outcome;
mod query;
mod searcher;

pub use choices::{Dealing, Effort, Priority, Stop, Window};
pub use engine::{Engine, Setting};
pub use error::SearchError;
pub use options::Options;
pub use outcome::{Caveat, Expansion, Outcome, Phase, Status, WorkerStats};
pub use searcher::{Searcher, find_path};
