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

    /// An arc's cost in 64 bits; `None` if it is invalid.
    #[inline]
    pub(super) fn widen(&self, cost: impl ArcCost) -> Option<Cost> {
        self.widen_as("cost", cost)
    }

    /// g after an arc of the `given` cost. Ticks are rounded up, which keeps a heuristic
    /// admissible and consistent.
    #[inline]
    pub(super) fn add_arc(&self, g: Cost, given: Cost) -> Cost {
        let ticks = match self.conversion {
            Conversion::Integer => given,
            Conversion::Rounded(ticks) => (f64::from_bits(given) * ticks).ceil() as Cost,
            Conversion::Float => {
                // A subnormal float has no bits to spare.
                let is_normal = f64::from_bits(given).is_normal();
                let dropped = DROPPED_BITS * u32::from(is_normal);
                return Encoding::Float.add(g, given >> dropped << dropped);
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

    /// An estimate, rounded down and cut to what can be represented, so that it stays admissible.
    #[inline]
    pub(super) fn estimate(&self, estimate: impl ArcCost) -> Cost {
        let given = self.widen_as("estimate", estimate).unwrap_or(0);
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

    /// The sum of a path's arcs as the space gave them, free of any rounding by the search.
    pub(crate) fn sum<C: ArcCost>(given: &[Cost]) -> C::Total {
        // The zero keeps an empty sum of floats from being -0.
        given.iter().chain(&[0]).map(|&arc| C::total_of(arc)).sum()
    }

    pub(super) fn has_failed(&self) -> bool {
        self.invalid.is_set.load(Ordering::Relaxed)
    }

    pub(crate) fn invalid(&self) -> Option<SearchError> {
        self.invalid.number.lock().take()
    }

    pub(crate) fn too_great(&self) -> Option<SearchError> {
        self.too_great.number.lock().take()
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
        first
            .number
            .lock()
            .get_or_insert_with(|| SearchError::BadCost {
                what,
                value: value.to_string(),
                most: match self.conversion {
                    Conversion::Integer => MAX_COST as f64,
                    Conversion::Rounded(ticks) => MAX_COST as f64 / ticks,
                    Conversion::Float => f64::MAX,
                },
            });
        first.is_set.store(true, Ordering::Relaxed);
    }
}
