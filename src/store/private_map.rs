//! A private hash table, for states of any kind.

use std::hash::Hash;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::shared_map::{SharedMap, SharedMapStore};
use super::table::{Closing, Label, LabelTable, Store, TableLayout, Writers};
use crate::cost::Cost;
use crate::mix::hash_of;
use crate::sync::charge;

/// What a search needs of a state.
pub(crate) trait Storable: Clone + Eq + Hash + Send + Sync + 'static {}

impl<S: Clone + Eq + Hash + Send + Sync + 'static> Storable for S {}

struct LabelledState<S, L> {
    state: S,
    label: Label<L>,
    estimate: Cost,
}

#[repr(align(128))]
pub(crate) struct PrivateMap<S, L>(HashTable<LabelledState<S, L>>);

impl<S, L> Default for PrivateMap<S, L> {
    fn default() -> Self {
        Self(HashTable::new())
    }
}

impl<S: Storable, L: Storable> LabelTable<S, L> for &mut PrivateMap<S, L> {
    #[inline]
    fn improve(
        &mut self,
        state: &S,
        g: Cost,
        parent: L,
        estimate: impl FnOnce() -> Cost,
    ) -> Option<Cost> {
        charge!(HashLookup);
        let rehash = |row: &LabelledState<S, L>| hash_of(&row.state);
        match (self.0).entry(hash_of(state), |row| row.state == *state, rehash) {
            Entry::Occupied(row) => {
                let row = Some(row.into_mut()).filter(|row| g < row.label.g)?;
                (row.label.g, row.label.parent) = (g, parent);
                Some(row.estimate)
            }
            Entry::Vacant(place) => {
                let (estimate, closed) = (estimate(), false);
                place.insert(LabelledState {
                    state: state.clone(),
                    label: Label { g, parent, closed },
                    estimate,
                });
                Some(estimate)
            }
        }
    }

    #[inline]
    fn close(&mut self, state: &S, g: Cost) -> Closing {
        charge!(HashLookup);
        let row = self.0.find_mut(hash_of(state), |row| row.state == *state);
        row.map_or(Closing::Stale, |row| row.label.close(g))
    }

    fn label(&self, state: &S) -> Option<Label<L>> {
        self.get(state)
    }

    fn bytes(&self) -> usize {
        self.allocated()
    }
}

impl<S: Storable, L: Storable> PrivateMap<S, L> {
    pub(crate) fn get(&self, state: &S) -> Option<Label<L>> {
        let row = self.0.find(hash_of(state), |row| row.state == *state)?;
        Some(row.label.clone())
    }

    pub(crate) fn allocated(&self) -> usize {
        self.0.allocation_size()
    }
}

/// Hash tables, private or shared.
pub(crate) struct HashStore<S, L> {
    private: Vec<PrivateMap<S, L>>,
    shared: SharedMapStore<S, L>,
}

impl<S, L> Default for HashStore<S, L> {
    fn default() -> Self {
        Self {
            private: Vec::new(),
            shared: SharedMapStore::default(),
        }
    }
}

impl<S: Storable, L: Storable> Store<S, L> for HashStore<S, L> {
    type Private<'s> = &'s mut PrivateMap<S, L>;
    type Shared<'s> = SharedMap<'s, S, L>;

    fn private(&mut self, _: TableLayout, workers: usize) -> Vec<&mut PrivateMap<S, L>> {
        self.private.resize_with(workers, PrivateMap::default);
        for PrivateMap(rows) in &mut self.private {
            // Clearing takes time in proportion to the capacity, so a table that is far too large
            // is replaced.
            if rows.len() < rows.capacity() / 64 {
                *rows = HashTable::new();
            }
            rows.clear();
        }
        self.private.iter_mut().collect()
    }

    fn shared(&mut self, _: TableLayout, _: usize, _: Writers) -> SharedMap<'_, S, L> {
        self.shared.emptied()
    }
}
