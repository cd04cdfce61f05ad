//! Open lists, best-cost tables and bags, private and shared.

pub(crate) mod arena;
#[cfg(not(any(starloom_loom, starloom_shuttle, starloom_virtual)))]
pub(crate) mod bag;
pub(crate) mod bucket_queue;
#[cfg(feature = "mpi")]
pub(crate) mod compact;
pub(crate) mod dense;
pub(crate) mod hash_index;
pub(crate) mod locked_list;
pub(crate) mod multiqueue;
pub(crate) mod private_map;
pub(crate) mod radix_heap;
pub(crate) mod shared_map;
#[cfg(not(starloom_loom))]
pub(crate) mod skip_list;
pub(crate) mod table;

use crate::cost::Cost;
use crate::named::named_enum;
use bucket_queue::Keyed;

named_enum! {
    /// How the states that wait for expansion are kept in order.
    #[doc(alias = "priority queue", alias = "frontier")]
    pub enum OpenList: "open list" {
        /// A binary heap. Ties go to the larger g.
        Heap = "heap",
        /// Buckets of keys, each a stack, so that ties go to the deeper state. A large bucket is
        /// first sorted by g.
        Bucket = "bucket",
        /// Shared: many locked lists, of which a worker takes the better of two.
        MultiQueue = "multiqueue",
        /// Shared: a lock-free skip list.
        SkipList = "skiplist",
    }
}

/// One worker's handle on an open list that all share.
pub(crate) trait SharedOpen<S>: Send {
    /// Adds all the entries, and leaves the vector empty.
    fn push(&mut self, entries: &mut Vec<Keyed<S>>);

    /// Takes up to `most` entries with low keys below `bound`. It takes none only if all that this
    /// worker pushed below `bound` has been taken by somebody.
    fn pop(&mut self, bound: Cost, most: usize, taken: &mut Vec<Keyed<S>>);

    /// A lower bound on the keys, as far as this worker has seen them.
    fn min_f(&mut self) -> Cost;

    /// The memory that the whole list holds.
    fn bytes(&self) -> usize;
}
