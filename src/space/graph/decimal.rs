//! Weights as files write them, before a graph's resolution is known.

use std::fmt;

use crate::cost::{Cost, Distance};

/// The non-negative number `digits / 10^places`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub(crate) digits: u64,
    pub(crate) places: u32,
}

impl Decimal {
    pub(crate) const ONE: Self = Self::whole(1);

    pub(crate) const fn whole(digits: u64) -> Self {
        Self { digits, places: 0 }
    }

    /// Drops the zeroes that end the fraction, so that `2.50` needs one place.
    #[inline]
    pub(crate) fn new(mut digits: u64, mut places: u32) -> Self {
        while places > 0 && digits.is_multiple_of(10) {
            digits /= 10;
            places -= 1;
        }
        Self { digits, places }
    }

    /// Reads what `{:e}` prints for a float that is not negative. It is `None` if that is too great.
    pub(super) fn from_scientific(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once('e')?;
        let places = mantissa
            .split_once('.')
            .map_or(0, |(_, places)| places.len());
        let digits: u64 = mantissa.replace('.', "").parse().ok()?;
        let exponent = exponent.parse::<i32>().ok()? - places as i32;
        Some(match u32::try_from(exponent) {
            Ok(zeroes) => Self::whole(digits.checked_mul(10u64.checked_pow(zeroes)?)?),
            Err(_) => Self::new(digits, exponent.unsigned_abs()),
        })
    }

    /// The nearest multiple of `10^-places`, counted in those steps. Saturates.
    #[inline]
    pub(crate) fn ticks(self, places: u32) -> Cost {
        if places >= self.places {
            return self
                .digits
                .saturating_mul(10u64.saturating_pow(places - self.places));
        }
        let step = 10u64.checked_pow(self.places - places);
        step.map_or(0, |step| {
            self.digits / step + u64::from(self.digits % step >= step / 2)
        })
    }

    /// The nearest float, or nearly so if there are over 15 digits.
    pub(crate) fn as_f64(self) -> f64 {
        self.distance().as_f64()
    }

    pub(super) fn distance(self) -> Distance {
        Distance::decimal(self.digits, self.places)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.places as usize;
        match 10u64.checked_pow(self.places) {
            Some(1) => self.digits.fmt(f),
            Some(unit) => write!(f, "{}.{:0places$}", self.digits / unit, self.digits % unit),
            None => write!(f, "0.{:0places$}", self.digits),
        }
    }
}
