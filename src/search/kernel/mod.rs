//! The steps that engines share. Each is tuned once, here, and compiled once for each kind of
//! problem and table.

mod context;
mod estimator;
mod expander;
mod frontier;
mod idle_workers;
pub(super) mod meeting;
pub(super) mod path;

pub(super) use context::{
    EngineArgs, EngineResult, MemoryOf, Private, SearchContext, Searched, Shared, TableOf,
};
pub(super) use estimator::{Estimator, HeuristicModifier};
pub(super) use expander::{Expander, PopAction, Successor, SuccessorOf, WorkerLog};
pub(super) use frontier::{Budget, Frontier};
pub(super) use idle_workers::IdleWorkers;
