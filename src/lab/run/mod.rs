//! Configurations, and how they are run and measured.

pub mod batch;
pub mod budget;
mod config;
mod findings;
pub mod flags;
mod machine;
mod matrix;
#[cfg(feature = "mpi")]
pub mod mpi;
mod option_value;
mod results;
mod runner;
mod solver;
pub mod statistics;
mod totals;

pub use config::{Algorithm, Config, ConfigOption, Limits, OPTIONS};
pub use findings::{Change, Choice, Control, Finding, Ratio};
pub use machine::Machine;
pub use matrix::Matrix;
pub use results::*;
pub use runner::{RunEvent, Runner, with_baselines};
pub use totals::Totals;
