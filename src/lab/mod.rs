//! The lab: run a matrix of configurations, verify every answer, and summarise.
//!
//! A [`Recipe`] loads a [`Workload`], a [`Matrix`] unfolds into [`Config`]s, and a [`Runner`]
//! races those on the workload, which gives the [`Row`]s of the [`Results`].

pub mod batch;
pub mod budget;
mod by_name;
mod config;
mod contestant;
pub mod door;
mod error;
mod machine;
#[cfg(feature = "mpi")]
pub mod mpi;
pub mod picture;
mod reference;
pub mod report;
pub mod reproduce;
mod results;
mod runner;
pub mod simulate;
pub mod soak;
pub mod statistics;
pub mod trace;
pub mod units;
mod verify;
mod workload;
mod world;

pub use config::{Algorithm, Config, Limits, Matrix};
pub use contestant::Tally;
pub use error::LabError;
pub use machine::Machine;
pub use results::*;
pub use runner::{Event, Runner, with_baselines};
pub use workload::{Query, Recipe, Workload};
pub use world::{Found, Node, Traversed, World};
