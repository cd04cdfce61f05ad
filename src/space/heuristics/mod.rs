//! Estimates of the cost that remains.

mod components;
pub(crate) mod embedding;
pub(crate) mod landmarks;
pub(crate) mod regions;
#[cfg(test)]
mod samples;

/// What a graph has prepared for its searches, each part on first use.
#[derive(Default)]
pub(crate) struct GraphGuides {}
