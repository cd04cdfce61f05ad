//! The best-first engines, through the public API.

#![cfg(not(any(starloom_loom, starloom_shuttle)))]

mod arc_lists;
mod behaviour;
mod cases;
mod closures;
#[path = "../common/mod.rs"]
mod common;
mod costs;
mod data;
mod faulty_protocols;
mod heuristics;
mod limits;
mod many_cores;
mod own_inputs;
mod properties;
mod real_files;
mod resumable;
mod spaces;
mod support;
