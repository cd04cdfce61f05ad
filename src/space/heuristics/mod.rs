//! Estimates of the cost that remains.

/// What a graph has prepared for its searches, each part on first use.
#[derive(Default)]
pub(crate) struct GraphGuides {}
