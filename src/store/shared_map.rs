//! A table that all workers share, for states of any kind. It is not lock-free: each shard of the
//! `dashmap` has a lock.

use dashmap::DashMap;
use dashmap::mapref::entry::Entry;
use rustc_hash::FxBuildHasher;

use super::private_map::Storable;
use super::table::{Closing, Label, LabelTable};
use crate::cost::Cost;
use crate::sync::borrowed;

/// Each state's label and estimate.
type Map<S, L> = DashMap<S, (Label<L>, Cost), FxBuildHasher>;

const SHARDS: usize = 64;

/// The memory behind a [`SharedMap`], made on first use.
pub(crate) struct SharedMapStore<S, L>(Option<Map<S, L>>);

impl<S, L> Default for SharedMapStore<S, L> {
    fn default() -> Self {
        Self(None)
    }
}

impl<S: Storable, L> SharedMapStore<S, L> {
    pub(crate) fn emptied(&mut self) -> SharedMap<'_, S, L> {
        let fresh = || Map::with_hasher_and_shard_amount(FxBuildHasher, SHARDS);
        let map = self.0.get_or_insert_with(fresh);
        map.clear();
        SharedMap { map, inserted: 0 }
    }
}

#[derive(Clone)]
pub(crate) struct SharedMap<'s, S, L> {
    map: &'s Map<S, L>,
    /// How many states this handle has inserted.
    inserted: usize,
}

/// On virtual cores, a call takes its shard's lock and then uses its row's line.
#[inline(always)]
fn charge_call<S: Storable>(_state: &S) {
    #[cfg(starloom_virtual)]
    let row = crate::mix::hash_of(_state) as usize % (1 << 20);
    borrowed!(SharedMap, Update row % SHARDS, Modify SHARDS + row);
}

impl<S: Storable, L: Storable> LabelTable<S, L> for SharedMap<'_, S, L> {
    fn improve(
        &mut self,
        state: &S,
        g: Cost,
        parent: L,
        estimate: impl FnOnce() -> Cost,
    ) -> Option<Cost> {
        let better = |(label, estimate): &mut (Label<L>, Cost), parent| {
            (g < label.g).then(|| {
                (label.g, label.parent) = (g, parent);
                *estimate
            })
        };
        charge_call(state);
        if let Some(mut row) = self.map.get_mut(state) {
            return better(&mut row, parent);
        }
        // The estimate may be slow, so it is computed outside the shard's lock.
        let estimate = estimate();
        charge_call(state);
        match self.map.entry(state.clone()) {
            Entry::Occupied(mut row) => better(row.get_mut(), parent),
            Entry::Vacant(place) => {
                let closed = false;
                place.insert((Label { g, parent, closed }, estimate));
                self.inserted += 1;
                Some(estimate)
            }
        }
    }

    fn close(&mut self, state: &S, g: Cost) -> Closing {
        charge_call(state);
        let row = self.map.get_mut(state);
        row.map_or(Closing::Stale, |mut row| row.0.close(g))
    }

    fn label(&self, state: &S) -> Option<Label<L>> {
        charge_call(state);
        self.map.get(state).map(|row| row.0.clone())
    }

    fn bytes(&self) -> usize {
        // A hash table is between 44% and 88% full.
        self.inserted * (size_of::<(S, Label<L>, Cost)>() + 1) * 2
    }
}
