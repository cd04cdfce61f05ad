//! The sliding-tile puzzle.
