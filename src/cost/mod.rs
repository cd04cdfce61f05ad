//! Costs inside a search. Each is a `u64` whose order is the order of the costs, so tables, open
//! lists and the incumbent compare them without knowing their [`Encoding`].

mod distance;

pub use distance::Distance;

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
    #[inline]
    pub(crate) fn max_g(self) -> Cost {
        match self {
            Self::Ticks => MAX_COST,
            Self::Float => f64::MAX.to_bits(),
        }
    }

    /// The greatest cost of a path that is known exactly: one arc beyond `max_g`.
    #[inline]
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

    /// An estimate times a weight of at least 1. Only the excess is rounded, and downwards, so the
    /// weight stays a true bound.
    pub(crate) fn weighted(self, estimate: Cost, weight: f64) -> Cost {
        let excess = self.times(estimate, weight - 1.0);
        self.add(estimate, excess).min(self.max_g())
    }

    /// `factor` times a cost, rounded down.
    pub(crate) fn times(self, cost: Cost, factor: f64) -> Cost {
        self.encode(self.decode(cost) * factor)
    }
}
