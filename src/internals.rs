//! What the models in loom-tests need of the private parts. It exists only under a model checker.
//!
//! The wrappers add nothing: Rust cannot re-export an item that is private to the crate.

pub use crate::comm::ring::{Consumer, Producer, ring};
pub use crate::contract::checks::{
    BYSTANDER, CROSSING, Check, FLOOD, THERE_AND_BACK, of_comm, of_termination,
};
pub use crate::contract::explore::{Depth, explore};
pub use crate::contract::relay::{Jobs, Mishap, Relay};
pub use crate::incumbent::{Best, Incumbent};

/// A wake-up call for one thread.
pub struct Doorbell(crate::sync::Doorbell);

impl Default for Doorbell {
    fn default() -> Self {
        Self(crate::sync::Doorbell::among(2))
    }
}

impl Doorbell {
    /// Rings.
    pub fn ring(&self) {
        self.0.ring();
    }

    /// Consumes a ring, if one has come.
    pub fn answer(&self) -> bool {
        self.0.answer()
    }

    /// Blocks until there is a ring.
    pub fn wait(&self) {
        self.0.wait();
    }
}

/// Parked threads.
#[derive(Default)]
pub struct Pool(crate::sync::Pool);

impl Pool {
    /// Calls `job` for each item, each on its own thread.
    pub fn run<T: Send>(&mut self, items: &mut [T], job: impl Fn(usize, &mut T) + Sync) {
        self.0.run(items, job).expect("a checker refuses no thread");
    }

    /// How many threads it has started.
    pub fn threads_started(&self) -> usize {
        self.0.threads_started()
    }
}

/// The floors of one window.
pub struct Floors(crate::team::window::Floors);

impl Floors {
    /// For at least two workers, each at 0.
    pub fn new(workers: usize) -> Self {
        Self(crate::team::window::Floors::new(&[workers]).expect("a window takes two"))
    }

    /// Sets a worker's floor, and wakes those for whom that is enough.
    pub fn publish(&self, me: usize, floor: u64, wake: impl FnMut(usize)) {
        self.0.publish(me, floor, wake);
    }

    /// Whether another worker is below `needed`.
    pub fn must_wait(&self, me: usize, needed: u64) -> bool {
        self.0.must_wait(me, needed)
    }
}

/// The visited set of a traversal.
pub struct Bitmap(crate::traverse::bitmap::Bitmap);

impl Bitmap {
    /// An empty one.
    pub fn new(nodes: usize) -> Self {
        Self(crate::traverse::bitmap::Bitmap::new(nodes))
    }

    /// Adds a node, and says whether this call was the one that did.
    pub fn claim(&self, node: u32) -> bool {
        self.0.claim(node)
    }

    /// Whether the node has been claimed.
    pub fn contains(&self, node: u32) -> bool {
        self.0.contains(node)
    }
}
