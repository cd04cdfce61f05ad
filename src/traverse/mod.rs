//! Traversals.
