//! The steps and data structures that traversal engines share.
//!
//! An arc leads from its *tail* to its *head*. A *level* is the set of nodes at one distance from
//! the source, and the *frontier* is the level that is being expanded.

pub(crate) mod bitmap;
mod bottom_up;
mod context;
mod parents;
mod pruning;
mod top_down;
mod topology;

pub(crate) use bitmap::Bitmap;
pub(super) use bitmap::{WORD_NODES, members};
pub(super) use bottom_up::{BottomUp, StepCounts};
pub(super) use context::{STEPS_PER_CHECK, ThreadPools, TraversalContext, block_range};
pub(super) use parents::{Depths, Parents, SharedParents};
pub(super) use pruning::PrunableLists;
pub(super) use top_down::{BfsFrontier, TopDown};
pub(super) use topology::{Topology, TraversalInput};
