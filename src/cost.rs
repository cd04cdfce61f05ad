//! Costs inside a search. Each is a `u64` whose order is the order of the costs, so tables, open
//! lists and the incumbent compare them without knowing their [`Encoding`].

use std::fmt;

/// A cost in some [`Encoding`]. By default it counts *ticks*: a tick is the smallest difference in
/// cost that a space can express.
pub(crate) type Cost = u64;

/// The cost of what cannot be reached.
pub(crate) const INFINITY: Cost = Cost::MAX;

/// The greatest cost of an arc, an estimate or an expanded state. Up to seven of them add up
/// without wrapping.
pub(crate) const MAX_COST: Cost = 1 << 61;

/// How a [`Cost`] stands for a number. Every operation keeps `INFINITY`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// A count of ticks. Sums are exact, so rounding never makes a search reopen a state.
    Ticks,
    /// The bits of an `f64` that is not negative, for costs whose size is not known beforehand.
    Float,
}

impl Encoding {
    /// The greatest cost of a state that is expanded.
    pub(crate) fn max_g(self) -> Cost {
        match self {
            Self::Ticks => MAX_COST,
            Self::Float => f64::MAX.to_bits(),
        }
    }

    /// The greatest cost of a path that is known exactly: one arc beyond `max_g`.
    pub(crate) fn max_path(self) -> Cost {
        match self {
            Self::Ticks => 2 * MAX_COST,
            Self::Float => self.max_g(),
        }
    }

    #[inline(always)]
    pub(crate) fn add(self, one: Cost, other: Cost) -> Cost {
        match self {
            Self::Ticks => one.saturating_add(other),
            Self::Float if one == INFINITY || other == INFINITY => INFINITY,
            Self::Float => (f64::from_bits(one) + f64::from_bits(other)).to_bits(),
        }
    }

    /// What must be added to `part` to reach at least `whole`.
    pub(crate) fn remainder(self, whole: Cost, part: Cost) -> Cost {
        match self {
            Self::Float if part < whole && whole != INFINITY => {
                let rest = (f64::from_bits(whole) - f64::from_bits(part)).to_bits();
                rest + Cost::from(self.add(rest, part) < whole)
            }
            _ => whole.saturating_sub(part),
        }
    }

    /// Half of `one - other`. The result may be negative, and may then be passed only to
    /// [`Self::f`]. For ticks, `carry` (0 or 1) is added before the half is rounded down.
    #[inline(always)]
    pub(crate) fn half_difference(self, one: Cost, other: Cost, carry: i64) -> Cost {
        match self {
            Self::Ticks => ((one as i64 - other as i64 + carry) >> 1) as Cost,
            Self::Float => ((f64::from_bits(one) - f64::from_bits(other)) / 2.0).to_bits(),
        }
    }

    /// f = g + h, or 0 if a negative h makes that negative.
    #[inline(always)]
    pub(crate) fn f(self, g: Cost, h: Cost) -> Cost {
        let sum = match self {
            Self::Ticks => g.wrapping_add(h),
            Self::Float => (f64::from_bits(g) + f64::from_bits(h)).to_bits(),
        };
        // In both encodings the top bit is the sign.
        (sum as i64).max(0) as Cost
    }

    /// The number that a cost stands for; in ticks, their count.
    pub(crate) fn decode(self, cost: Cost) -> f64 {
        match self {
            Self::Ticks => cost as f64,
            Self::Float if cost == INFINITY => f64::INFINITY,
            Self::Float => f64::from_bits(cost),
        }
    }

    /// The cost for a number, rounded down. What is negative or not a number gives 0.
    pub(crate) fn encode(self, value: f64) -> Cost {
        match self {
            Self::Ticks => value as Cost,
            Self::Float if value > 0.0 => value.to_bits(),
            Self::Float => 0,
        }
    }

    /// `factor` times a cost, rounded down.
    pub(crate) fn times(self, cost: Cost, factor: f64) -> Cost {
        self.encode(self.decode(cost) * factor)
    }
}

/// An exact cost on a grid, a graph or a puzzle, in the input's units.
///
/// It is a fixed-point number, so two searches of one input that find equally good paths
/// return equal distances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_integer() {
            Some(whole) => whole.fmt(f),
            None => self.as_f64().fmt(f),
        }
    }
}
