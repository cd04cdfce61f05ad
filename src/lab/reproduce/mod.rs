//! Experiments that are declared in TOML, among them those of five papers.
//!
//! A [`Plan`] is read and checked whole before anything runs. A [`PlanRun`] then builds each
//! input once, times the configurations that need it, and judges the plan's claims.

mod chart;
mod declaration;
mod experiment;
mod export;
mod input;
mod input_run;
mod key;
mod metric;
mod options;
mod plan;
mod plan_run;
mod progress;
mod resolved;
mod tables;
mod unfold;
mod verdict;

pub use input_run::PlanEvent;
pub use options::PlanOptions;
pub use plan::{Paper, Plan};
pub use plan_run::{PlanRun, PlanStatus};
