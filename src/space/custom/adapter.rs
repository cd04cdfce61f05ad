//! Turns a user's [`Space`] into a [`Problem`].

use super::arc_cost::Ticks;
use super::{ArcCost, Space};
use crate::cost::{Cost, MAX_COST};
use crate::mix;
use crate::partition::Keys;
use crate::space::problem::{Problem, Scale, Visitor};
use crate::store::hashed::HashStore;
use crate::store::open::Buckets;
use crate::sync::Mutex;
use crate::sync::atomic::{AtomicBool, Ordering};

const DEFAULT_RESOLUTION: f64 = 1.0 / (1 << 30) as f64;

/// A number that a space gave, and that no search can use.
pub(crate) struct Unusable {
    pub(crate) what: &'static str,
    pub(crate) value: String,
    pub(crate) most: f64,
}

/// Converts a space's costs, and remembers the first that could not be.
pub(crate) struct Exchange {
    /// Ticks a unit.
    scale: f64,
    /// Relaxed: it only ends the search; the cause is read after the workers have been joined.
    failed: AtomicBool,
    unusable: Mutex<Option<Unusable>>,
}

impl Exchange {
    pub(crate) fn new<C: ArcCost>(resolution: Option<f64>) -> Self {
        let resolution = resolution.unwrap_or(DEFAULT_RESOLUTION);
        Self {
            scale: if C::IS_FLOAT { 1.0 / resolution } else { 1.0 },
            failed: AtomicBool::new(false),
            unusable: Mutex::new(None),
        }
    }

    /// Nothing is known of the arcs, so the unit stands in for a typical one.
    pub(crate) fn scale(&self) -> Scale {
        let unit = (self.scale as Cost).clamp(1, 1 << 40);
        Scale {
            typical_arc: unit,
            buckets: Buckets::new(unit / 32, 32 * unit),
        }
    }

    pub(crate) fn total<C: ArcCost>(&self, ticks: Cost) -> C::Total {
        C::total_of(ticks, self.scale)
    }

    pub(crate) fn unusable(&self) -> Option<Unusable> {
        self.unusable.lock().take()
    }

    #[cold]
    fn reject(&self, what: &'static str, value: &dyn ToString) {
        self.unusable.lock().get_or_insert_with(|| Unusable {
            what,
            value: value.to_string(),
            most: MAX_COST as f64 / self.scale,
        });
        self.failed.store(true, Ordering::Relaxed);
    }
}

/// The cost of a path in the space's own numbers, free of rounding to ticks.
pub(crate) fn true_cost<W: Space>(space: &W, path: &[W::State]) -> <W::Cost as ArcCost>::Total {
    let cheapest_arc = |pair: &[W::State]| {
        let mut least = None;
        space.successors(&pair[0], &mut |next, cost| {
            if next == pair[1] && least.is_none_or(|least| cost < least) {
                least = Some(cost);
            }
        });
        least.map(Ticks::total)
    };
    // The zero keeps an empty sum of floats from being -0.
    let zero = W::Cost::default().total();
    (path.windows(2).filter_map(cheapest_arc).chain([zero])).sum()
}

/// Arcs are rounded up and estimates down, which keeps a heuristic admissible and consistent.
pub(crate) struct Adapter<'a, W> {
    pub(crate) space: &'a W,
    pub(crate) exchange: &'a Exchange,
    pub(crate) is_informed: bool,
}

impl<W: Space> Problem for Adapter<'_, W> {
    type State = W::State;
    /// The parent.
    type Link = W::State;
    type Store = HashStore<W::State, W::State>;

    fn starts(&self) -> Vec<(W::State, W::State)> {
        let starts = self.space.starts().into_iter();
        starts.map(|start| (start.clone(), start)).collect()
    }

    fn is_goal(&self, state: &W::State) -> bool {
        self.space.is_goal(state)
    }

    fn estimate(&self, state: &W::State) -> Cost {
        if !self.is_informed {
            return 0;
        }
        let estimate = self.space.heuristic(state);
        estimate.ticks_down(self.exchange.scale).unwrap_or_else(|| {
            self.exchange.reject("estimate", &estimate);
            0
        })
    }

    fn expand(&self, state: &W::State, g: Cost, visitor: &mut impl Visitor<W::State, W::State>) {
        let scale = self.exchange.scale;
        (self.space).successors(state, &mut |next, cost| match cost.ticks_up(scale) {
            Some(ticks) => visitor.visit(next, g + ticks, state.clone()),
            None => self.exchange.reject("cost", &cost),
        });
    }

    fn parent(&self, _: &W::State, parent: W::State) -> W::State {
        parent
    }

    fn has_failed(&self) -> bool {
        self.exchange.failed.load(Ordering::Relaxed)
    }
}

impl<W: Space> Keys<W::State> for Adapter<'_, W> {
    fn number(&self, state: &W::State) -> u64 {
        mix::mix(mix::hash_of(state))
    }

    fn numbers(&self) -> Option<u64> {
        None
    }

    fn zobrist(&self, state: &W::State) -> u32 {
        self.number(state) as u32
    }

    fn abstract_zobrist(&self, state: &W::State) -> u32 {
        let region = self.space.region(state);
        region.map_or_else(|| self.zobrist(state), |region| mix::mix(region) as u32)
    }
}
