//! Costs are integers inside: float rounding makes parallel searches reopen states for nothing.

use std::fmt;

/// A cost in *ticks*, the smallest step that a space tells apart.
pub(crate) type Cost = u64;

/// The cost of what cannot be reached.
pub(crate) const INFINITY: Cost = Cost::MAX;

/// The greatest cost of an arc, an estimate or an expanded state. Up to seven of them add up
/// without wrapping.
pub(crate) const MAX_COST: Cost = 1 << 61;

/// An exact cost on a grid, a graph or a puzzle, in the input's units.
///
/// It is a fixed-point number, so two searches of one input that find equally good paths
/// return equal distances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Distance {
    pub(crate) ticks: Cost,
    pub(crate) ticks_per_unit: u64,
}

impl Distance {
    pub(crate) fn new(ticks: Cost, ticks_per_unit: u64) -> Self {
        Self {
            ticks,
            ticks_per_unit,
        }
    }

    /// The nearest float.
    pub fn as_f64(self) -> f64 {
        self.ticks as f64 / self.ticks_per_unit as f64
    }

    /// The exact value, if it is a whole number.
    pub fn as_integer(self) -> Option<u64> {
        let whole = self.ticks.is_multiple_of(self.ticks_per_unit);
        whole.then(|| self.ticks / self.ticks_per_unit)
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_integer() {
            Some(whole) => whole.fmt(f),
            None => self.as_f64().fmt(f),
        }
    }
}
