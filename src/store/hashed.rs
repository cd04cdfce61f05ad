//! A private hash table, for states of any kind.

use std::hash::Hash;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::shared_map::{SharedMap, SharedMapStore};
use super::table::{Label, Layout, Store, Table, Visit, Writers};
use crate::cost::Cost;
use crate::mix::hash_of;

/// What a search needs of a state.
pub(crate) trait Key: Clone + Eq + Hash + Send + Sync + 'static {}

impl<S: Clone + Eq + Hash + Send + Sync + 'static> Key for S {}

struct Row<S, L> {
    state: S,
    label: Label<L>,
    estimate: Cost,
}

#[repr(align(128))]
pub(crate) struct Hashed<S, L>(HashTable<Row<S, L>>);

impl<S, L> Default for Hashed<S, L> {
    fn default() -> Self {
        Self(HashTable::new())
    }
}

impl<S: Key, L: Key> Table<S, L> for &mut Hashed<S, L> {
    #[inline]
    fn improve(
        &mut self,
        state: &S,
        g: Cost,
        link: L,
        estimate: impl FnOnce() -> Cost,
    ) -> Option<Cost> {
        let rehash = |row: &Row<S, L>| hash_of(&row.state);
        match (self.0).entry(hash_of(state), |row| row.state == *state, rehash) {
            Entry::Occupied(row) => {
                let row = Some(row.into_mut()).filter(|row| g < row.label.g)?;
                (row.label.g, row.label.link) = (g, link);
                Some(row.estimate)
            }
            Entry::Vacant(place) => {
                let (estimate, closed) = (estimate(), false);
                place.insert(Row {
                    state: state.clone(),
                    label: Label { g, link, closed },
                    estimate,
                });
                Some(estimate)
            }
        }
    }

    #[inline]
    fn close(&mut self, state: &S, g: Cost) -> Visit {
        let row = self.0.find_mut(hash_of(state), |row| row.state == *state);
        row.map_or(Visit::Stale, |row| row.label.close(g))
    }

    fn label(&self, state: &S) -> Option<Label<L>> {
        let row = self.0.find(hash_of(state), |row| row.state == *state)?;
        Some(row.label.clone())
    }

    fn bytes(&self) -> usize {
        self.0.allocation_size()
    }
}

/// Hash tables, private or shared.
pub(crate) struct HashStore<S, L> {
    private: Vec<Hashed<S, L>>,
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

impl<S: Key, L: Key> Store<S, L> for HashStore<S, L> {
    type Private<'s> = &'s mut Hashed<S, L>;
    type Shared<'s> = SharedMap<'s, S, L>;

    fn private(&mut self, _: Layout, workers: usize) -> Vec<&mut Hashed<S, L>> {
        self.private.resize_with(workers, Hashed::default);
        for Hashed(rows) in &mut self.private {
            // Clearing takes time for the whole capacity, which small queries should not inherit.
            if rows.len() < rows.capacity() / 64 {
                *rows = HashTable::new();
            }
            rows.clear();
        }
        self.private.iter_mut().collect()
    }

    fn shared(&mut self, _: Layout, _: usize, _: Writers) -> SharedMap<'_, S, L> {
        self.shared.emptied()
    }
}
