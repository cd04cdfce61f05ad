//! The best-first engines, through the public API.

#![cfg(not(any(starloom_loom, starloom_shuttle)))]

mod behaviour;
mod cases;
#[path = "../common/mod.rs"]
mod common;
mod costs;
mod data;
mod faulty_protocols;
mod heuristics;
mod limits;
mod many_cores;
mod properties;
mod real_files;
mod spaces;
mod support;
