//! Experiments that are declared in TOML, among them those of five papers.
//!
//! A [`Plan`] is read and checked whole before anything runs. A [`Campaign`] then builds each
//! input once, races the configurations that need it, and judges the plan's claims.

mod campaign;
mod chart;
mod declaration;
mod experiment;
mod export;
mod journal;
mod metric;
mod plan;
mod source;
mod survey;
mod tables;
mod unfold;
mod verdict;
mod visit;

pub use campaign::{Campaign, Ending, Step, Terms};
pub(super) use metric::Metric;
pub use plan::{Paper, Plan};
