//! What the models in loom-tests need of the private parts. It exists only under a model checker.

pub use crate::comm::ring::{Consumer, Producer, ring};
pub use crate::contract::checks::{
    CROSSING, ContractCheck, FULL_RINGS, THERE_AND_BACK, THREE_WORKERS, of_comm, of_termination,
};
pub use crate::contract::explore::{ExploreDepth, explore};
#[cfg(starloom_loom)]
pub use crate::contract::ranks::RankModel;
pub use crate::contract::scripted::{Interruption, JobTree, ScriptedRun};
pub use crate::incumbent::Best;
#[cfg(starloom_loom)]
pub use crate::runtime::mpi::{Transport, TwoWaves, WaveTotals};
pub use crate::runtime::window::SharedMinF;
pub use crate::sync::parker::Parker;
pub use crate::sync::point::Point;
pub use crate::sync::pool::ThreadPool;
pub use crate::traverse::kernel::bitmap::Bitmap;

use crate::cost::INFINITY;
use crate::store::bucket_queue::{BucketQueue, Entry, Keyed};
use crate::store::dense::{DenseStore, DenseTable};
use crate::store::multiqueue::MultiQueue;
use crate::store::table::{Closing, LabelTable, Store, TableLayout, Writers};
use crate::store::{OpenList, SharedOpen};

/// A handle on the label of one numbered state, in a table that anyone may write.
#[derive(Clone)]
pub struct SharedLabel<'s>(DenseTable<'s>);

impl SharedLabel<'_> {
    /// Lends an empty label, whose parents must be below 8.
    pub fn with(user: impl FnOnce(SharedLabel<'_>)) {
        let layout = TableLayout {
            nodes: 1,
            parents: 8,
            max_arc: 100,
        };
        let mut store = DenseStore::default();
        user(SharedLabel(store.shared(layout, 2, Writers::Anyone)));
    }

    /// Records a way to the state, and says whether it was the cheapest so far.
    pub fn improve(&mut self, g: u64, parent: u32) -> bool {
        self.0.improve(&0, g, parent, || 0).is_some()
    }

    /// Marks it as expanded, and says whether it was before. `None` if `g` is stale.
    pub fn close(&mut self, g: u64) -> Option<bool> {
        let visit = self.0.close(&0, g);
        (visit != Closing::Stale).then_some(visit == Closing::Again)
    }

    /// Its cost and parent, and whether it has been expanded.
    pub fn get(&self) -> Option<(u64, u32, bool)> {
        (self.0.label(&0)).map(|label| (label.g, label.parent, label.closed))
    }
}

/// One worker's handle on an open list that all share. An entry is its own key.
pub struct SharedList<'l>(Box<dyn SharedOpen<u64> + 'l>);

impl SharedList<'_> {
    /// Lends a handle for each worker on a MultiQueue of four lists, or else on a locked heap.
    pub fn with(kind: OpenList, workers: u64, user: impl FnOnce(&mut [SharedList<'_>])) {
        let [mut single, mut several @ ..] = [(); 5].map(|()| BucketQueue::default());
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
