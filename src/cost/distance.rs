//! The costs that searches of grids, graphs and puzzles report.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::Sum;
use std::ops::Add;

use super::Cost;

/// An exact cost on a grid, a graph or a puzzle, in the input's units.
///
/// It is a fixed-point number, so two searches of one input that find equally good paths
/// return equal distances. Distances compare by value, whatever inputs they come from. The default
/// is zero.
#[derive(Clone, Copy, Debug)]
pub struct Distance {
    pub(crate) ticks: Cost,
    pub(crate) ticks_per_unit: u64,
    /// Decimal places beyond the 18 that `ticks_per_unit` can express.
    extra_places: u32,
}

impl Distance {
    pub(crate) fn new(ticks: Cost, ticks_per_unit: u64) -> Self {
        Self {
            ticks,
            ticks_per_unit,
            extra_places: 0,
        }
    }

    /// The number `ticks / 10^places`.
    pub(crate) fn decimal(ticks: Cost, places: u32) -> Self {
        let extra_places = places.saturating_sub(18);
        Self {
            extra_places,
            ..Self::new(ticks, 10u64.pow(places - extra_places))
        }
    }

    /// The nearest float.
    pub fn as_f64(self) -> f64 {
        match self.extra_places {
            0 => self.ticks as f64 / self.ticks_per_unit as f64,
            extra => format!("{}e-{}", self.ticks, 18 + extra)
                .parse()
                .unwrap_or(0.0),
        }
    }

    /// The exact value, if it is a whole number.
    pub fn as_integer(self) -> Option<u64> {
        let whole = self.ticks.is_multiple_of(self.ticks_per_unit)
            && (self.extra_places == 0 || self.ticks == 0);
        whole.then(|| self.ticks / self.ticks_per_unit)
    }

    /// The sum; `None` if it is above `u64::MAX`. It is exact for distances of one input, while the
    /// sum has fewer than 2⁶⁴ of that input's smallest steps. Otherwise it has 15 significant digits.
    pub fn checked_add(self, other: Self) -> Option<Self> {
        let exact = |coarse: Self, fine: Self| {
            let places = fine.extra_places.checked_sub(coarse.extra_places)?;
            let factor = fine.ticks_per_unit / coarse.ticks_per_unit;
            let factor = (factor * coarse.ticks_per_unit == fine.ticks_per_unit)
                .then_some(factor.checked_mul(10u64.checked_pow(places)?)?)?;
            let ticks = coarse.ticks.checked_mul(factor)?.checked_add(fine.ticks)?;
            Some(Self { ticks, ..fine })
        };
        match (self.ticks, other.ticks) {
            (0, _) => Some(other),
            (_, 0) => Some(self),
            _ => (exact(self, other).or_else(|| exact(other, self)))
                .or_else(|| Self::from_f64(self.as_f64() + other.as_f64())),
        }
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

impl Default for Distance {
    fn default() -> Self {
        Self::new(0, 1)
    }
}

impl Ord for Distance {
    fn cmp(&self, other: &Self) -> Ordering {
        // Only one side is scaled by a power of ten. If that saturates, it is the greater.
        let scaled = |one: &Self, other: &Self| {
            let places = other.extra_places.saturating_sub(one.extra_places);
            (u128::from(one.ticks) * u128::from(other.ticks_per_unit))
                .saturating_mul(10u128.saturating_pow(places))
        };
        scaled(self, other).cmp(&scaled(other, self))
    }
}

impl PartialOrd for Distance {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Distance {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Distance {}

impl Hash for Distance {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // Every unit is a power of 2 or of 10, so equal distances differ only in factors of 2 and 5.
        let mut rest = self.ticks >> (self.ticks.trailing_zeros() % u64::BITS);
        while rest > 0 && rest.is_multiple_of(5) {
            rest /= 5;
        }
        rest.hash(state);
    }
}

/// It panics where [`Distance::checked_add`] gives `None`.
impl Add for Distance {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        (self.checked_add(other)).expect("the sum of two distances is above u64::MAX")
    }
}

impl Sum for Distance {
    fn sum<I: Iterator<Item = Self>>(distances: I) -> Self {
        distances.fold(Self::default(), Add::add)
    }
}
