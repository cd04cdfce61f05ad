//! What the models in loom-tests need of the private parts. It exists only under a model checker.
//!
//! The wrappers add nothing: Rust cannot re-export an item that is private to the crate.

#[cfg(starloom_loom)]
pub use crate::cluster::{Census, Network, TwoWaves, rehearsal::Rehearsal};
pub use crate::comm::ring::{Consumer, Producer, ring};
pub use crate::contract::checks::{
    BYSTANDER, CROSSING, Check, FLOOD, THERE_AND_BACK, of_comm, of_termination,
};
pub use crate::contract::explore::{Depth, explore};
pub use crate::contract::relay::{Jobs, Mishap, Relay};
pub use crate::incumbent::Best;
pub use crate::sync::point::Point;

use crate::cost::INFINITY;
use crate::store::dense::{Dense, DenseStore};
use crate::store::multiqueue::MultiQueue;
use crate::store::open::{Entry, Keyed, Open};
use crate::store::table::{Layout, Store, Table, Visit, Writers};
use crate::store::{OpenList, SharedOpen};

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

/// A handle on the label of one numbered state, in a table that anyone may write.
#[derive(Clone)]
pub struct SharedLabel<'s>(Dense<'s>);

impl SharedLabel<'_> {
    /// Lends an empty one, whose links are below 8.
    pub fn with(user: impl FnOnce(SharedLabel<'_>)) {
        let layout = Layout {
            nodes: 1,
            links: 8,
            max_arc: 100,
        };
        let mut store = DenseStore::default();
        user(SharedLabel(store.shared(layout, 2, Writers::Anyone)));
    }

    /// Records a way to the state, and says whether it was the cheapest so far.
    pub fn improve(&mut self, g: u64, link: u32) -> bool {
        self.0.improve(&0, g, link, || 0).is_some()
    }

    /// Marks it as expanded, and says whether it was before. `None` if `g` is stale.
    pub fn close(&mut self, g: u64) -> Option<bool> {
        let visit = self.0.close(&0, g);
        (visit != Visit::Stale).then_some(visit == Visit::Again)
    }

    /// Its cost and link, and whether it has been expanded.
    pub fn get(&self) -> Option<(u64, u32, bool)> {
        (self.0.label(&0)).map(|label| (label.g, label.link, label.closed))
    }
}

/// One worker's handle on an open list that all share. An entry is its own key.
pub struct SharedList<'l>(Box<dyn SharedOpen<u64> + 'l>);

impl SharedList<'_> {
    /// Lends a handle for each worker on a MultiQueue of four lists, or else on a locked heap.
    pub fn with(kind: OpenList, workers: u64, user: impl FnOnce(&mut [SharedList<'_>])) {
        let [mut single, mut several @ ..] = [(); 5].map(|()| Open::default());
        let locked = crate::sync::Mutex::new(&mut single);
        let multi = MultiQueue::new(&mut several);
        let handle = |seed| match kind {
            OpenList::MultiQueue => SharedList(Box::new(multi.handle(seed))),
            _ => SharedList(Box::new(&locked)),
        };
        user(&mut Vec::from_iter((1..=workers).map(handle)));
    }

    /// Adds an entry.
    pub fn push(&mut self, key: u64) {
        let entry = Entry { g: key, state: key };
        self.0.push(&mut vec![Keyed { key, entry }]);
    }

    /// Takes an entry with a low key.
    pub fn pop(&mut self) -> Option<u64> {
        let mut taken = Vec::new();
        self.0.pop(INFINITY, 1, &mut taken);
        taken.pop().map(|keyed| keyed.entry.state)
    }
}
