//! The lab runs configurations on workloads, verifies every answer, and reports.
//!
//! An [`InputSpec`] loads a [`Workload`], and a [`Matrix`] unfolds into [`Config`]s. A [`Runner`]
//! times those on the workload, which gives the [`Row`]s of the [`Results`]. [`report`] shows them.
//! [`compare`], [`reproduce`], [`simulate`] and [`soak`] are built on these parts.

pub mod bench_support;
mod by_name;
pub mod compare;
mod error;
mod lists;
pub mod message_path;
pub mod report;
pub mod reproduce;
mod run;
pub mod simulate;
pub mod soak;
pub mod units;
#[cfg(starloom_virtual)]
pub mod virtual_cores;
mod workload;

pub use error::LabError;
pub use lists::{distinct, join};
pub use run::*;
pub use workload::{
    Distances, Domain, InputSpec, Node, NodeLabel, Purpose, Query, SearchOutcome, TraversalOutcome,
    Workload,
};
