//! From the costs that a space gives to those that a search adds up, and back.

use crate::cost::{Cost, Encoding, MAX_COST};
use crate::search::SearchError;
use crate::search::problem::CostScale;
use crate::space::ArcCost;
use crate::store::bucket_queue::Buckets;
use crate::sync::Mutex;
use crate::sync::atomic::{AtomicBool, Ordering};

/// How many low bits are cleared in a float arc's cost. That leaves 36, and lowers the cost by less
/// than 3e-11 of itself. Sums up to 2¹⁷ times the least arc are then exact in any order, so two
/// paths over the same arcs tie, and neither reopens the other's states.
const DROPPED_BITS: u32 = 17;

/// The first of the unusable numbers of one kind.
#[derive(Default)]
struct FirstUnusable {
    /// Relaxed: the number itself is read after the workers have been joined.
    is_set: AtomicBool,
    number: Mutex<Option<SearchError>>,
}

#[derive(Clone, Copy)]
enum Conversion {
    /// An integer is a count of ticks.
    Integer,
    /// A float is kept as a float.
    Float,
    /// A float is rounded to ticks, with this many ticks in 1.0.
    Rounded(f64),
}

/// Converts a space's costs, and remembers the first that could not be converted.
pub(crate) struct CostConverter {
    conversion: Conversion,
    /// A cost that is negative, infinite or not a number. It ends the search.
    invalid: FirstUnusable,
    /// An arc of more than `MAX_COST` ticks, which matters only if the answer depends on it.
    too_great: FirstUnusable,
}

impl CostConverter {
    pub(crate) fn new<C: ArcCost>(resolution: Option<f64>) -> Self {
        Self {
            conversion: match resolution {
                _ if !C::IS_FLOAT => Conversion::Integer,
                None => Conversion::Float,
                Some(resolution) => Conversion::Rounded(1.0 / resolution),
            },
            invalid: FirstUnusable::default(),
            too_great: FirstUnusable::default(),
        }
    }

    /// Nothing is known of the arcs, so the unit stands in for a typical one.
    pub(crate) fn scale(&self) -> CostScale {
        let (encoding, unit) = match self.conversion {
            Conversion::Integer => (Encoding::Ticks, 1),
            Conversion::Rounded(ticks) => (Encoding::Ticks, (ticks as Cost).clamp(1, 1 << 40)),
            Conversion::Float => (Encoding::Float, 1_f64.to_bits()),
        };
        let buckets = match encoding {
            Encoding::Ticks => Buckets::new(unit / 32, 32 * unit),
            // A step in a float's bits is relative, so each bucket spans 2⁻¹⁴ of its keys.
            Encoding::Float => Buckets::new(1 << 38, 1 << 48),
        };
        CostScale {
            encoding,
            typical_arc: unit,
            buckets,
        }
    }

    #[inline]
    pub(crate) fn encoding(&self) -> Encoding {
        match self.conversion {
            Conversion::Float => Encoding::Float,
            Conversion::Integer | Conversion::Rounded(_) => Encoding::Ticks,
        }
    }

    /// An arc's cost in 64 bits; `None` if it is invalid.
    #[inline]
    pub(super) fn widen(&self, cost: impl ArcCost) -> Option<Cost> {
        self.widen_as("cost", cost)
    }

    /// g after an arc of the `given` cost. Ticks are rounded up, which keeps a heuristic
    /// admissible and consistent.
    #[inline(always)]
    pub(crate) fn add_arc(&self, g: Cost, given: Cost) -> Cost {
        let ticks = match self.conversion {
            Conversion::Integer => given,
            Conversion::Rounded(ticks) => (f64::from_bits(given) * ticks).ceil() as Cost,
            Conversion::Float => {
                // A subnormal float has no bits to spare.
                let is_normal = given >= f64::MIN_POSITIVE.to_bits();
                let kept = if is_normal { !0 << DROPPED_BITS } else { !0 };
                return Encoding::Float.add(g, given & kept);
            }
        };
        if ticks <= MAX_COST {
            return g + ticks;
        }
        match self.conversion {
            Conversion::Integer => self.note(&self.too_great, "cost", &given),
            _ => self.note(&self.too_great, "cost", &f64::from_bits(given)),
        }
        Encoding::Ticks.max_path() + 1
    }

    /// An estimate in the search's costs; 0 if it is invalid.
    #[inline]
    pub(super) fn estimate(&self, estimate: impl ArcCost) -> Cost {
        self.round_estimate(self.widen_as("estimate", estimate).unwrap_or(0))
    }

    /// An estimate, rounded down and cut to what can be represented, so that it stays admissible.
    #[inline]
    pub(crate) fn round_estimate(&self, given: Cost) -> Cost {
        match self.conversion {
            Conversion::Integer => given.min(MAX_COST),
            Conversion::Rounded(ticks) => ((f64::from_bits(given) * ticks) as Cost).min(MAX_COST),
            Conversion::Float => given,
        }
    }

    /// A search's cost in the space's own numbers.
    pub(crate) fn total<C: ArcCost>(&self, cost: Cost) -> C::Total {
        C::total_of(match self.conversion {
            Conversion::Rounded(ticks) => (cost as f64 / ticks).to_bits(),
            Conversion::Integer | Conversion::Float => cost,
        })
    }

    /// A search's cost and lower bound in the space's own numbers. The cost becomes the sum of the
    /// path's `arcs` as the space gave them, free of any rounding by the search.
    #[inline]
    pub(crate) fn as_given<C: ArcCost>(
        &self,
        cost: Option<Cost>,
        lower_bound: Option<Cost>,
        arcs: impl Iterator<Item = Cost>,
    ) -> (Option<C::Total>, Option<C::Total>) {
        let bound = lower_bound.map(|bound| self.total::<C>(bound));
        if cost.is_none() {
            return (None, bound);
        }
        // The zero keeps an empty sum of floats from being -0.
        let sum = arcs.chain([0]).map(C::total_of).sum();
        // The search has added rounded arcs, so its bound may lie a little off the true sum.
        let is_below = |bound: &_| lower_bound != cost && *bound < sum;
        (Some(sum), bound.filter(is_below).or(Some(sum)))
    }

    pub(super) fn has_failed(&self) -> bool {
        self.invalid.is_set.load(Ordering::Relaxed)
    }

    pub(crate) fn invalid(&self) -> Option<SearchError> {
        self.invalid.number.lock().take()
    }

    /// Puts the arc that was too great, if there was one, in place of an overflow.
    pub(crate) fn explain(&self, error: SearchError) -> SearchError {
        match error {
            SearchError::CostOverflow => self.too_great.number.lock().take().unwrap_or(error),
            _ => error,
        }
    }

    #[inline]
    fn widen_as(&self, what: &'static str, number: impl ArcCost) -> Option<Cost> {
        let given = number.widen();
        if given.is_none() {
            self.note(&self.invalid, what, &number);
        }
        given
    }

    #[cold]
    fn note(&self, first: &FirstUnusable, what: &'static str, value: &dyn ToString) {
        if first.is_set.load(Ordering::Relaxed) {
            return;
        }
        (first.number.lock()).get_or_insert_with(|| self.bad_cost(what, value));
        first.is_set.store(true, Ordering::Relaxed);
    }

    /// The error for a cost or an estimate that is out of range.
    #[cold]
    pub(crate) fn bad_cost(&self, what: &'static str, value: &dyn ToString) -> SearchError {
        SearchError::BadCost {
            what,
            value: value.to_string(),
            most: match self.conversion {
                Conversion::Integer => MAX_COST as f64,
                Conversion::Rounded(ticks) => MAX_COST as f64 / ticks,
                Conversion::Float => f64::MAX,
            },
        }
    }
}
