//! The number types that a space's costs may have.

use std::fmt::{Debug, Display};
use std::iter::Sum;

use crate::cost::{Cost, MAX_COST};

/// A primitive integer or float. It cannot be implemented outside this crate.
pub trait ArcCost: Ticks<Self::Total> + Copy + Default + PartialOrd + Display {
    /// What a path's cost is given in, so that it cannot wrap: `u64` or `f64`.
    type Total: Copy + Debug + Display + PartialOrd + Sum;
}

/// Conversions to and from ticks, of which a float's unit has `scale`.
pub trait Ticks<Total> {
    const IS_FLOAT: bool;
    /// `None` if it is negative, not a number, or above `MAX_COST`.
    fn ticks_up(self, scale: f64) -> Option<Cost>;
    fn ticks_down(self, scale: f64) -> Option<Cost>;
    fn total(self) -> Total;
    fn total_of(ticks: Cost, scale: f64) -> Total;
}

macro_rules! integers {
    ($($integer:ty),+) => {$(
        impl ArcCost for $integer {
            type Total = u64;
        }

        impl Ticks<u64> for $integer {
            const IS_FLOAT: bool = false;

            #[inline]
            fn ticks_up(self, _: f64) -> Option<Cost> {
                Cost::try_from(self as i128).ok().filter(|&ticks| ticks <= MAX_COST)
            }

            #[inline]
            fn ticks_down(self, scale: f64) -> Option<Cost> {
                self.ticks_up(scale)
            }

            fn total(self) -> u64 {
                self as i128 as u64
            }

            fn total_of(ticks: Cost, _: f64) -> u64 {
                ticks
            }
        }
    )+};
}

macro_rules! floats {
    ($($float:ty),+) => {$(
        impl ArcCost for $float {
            type Total = f64;
        }

        impl Ticks<f64> for $float {
            const IS_FLOAT: bool = true;

            #[inline]
            fn ticks_up(self, scale: f64) -> Option<Cost> {
                let exact = self.total() * scale;
                self.ticks_down(scale).map(|ticks| ticks + Cost::from((ticks as f64) < exact))
            }

            #[inline]
            fn ticks_down(self, scale: f64) -> Option<Cost> {
                let exact = self.total() * scale;
                (0.0..=MAX_COST as f64).contains(&exact).then_some(exact as Cost)
            }

            #[inline]
            fn total(self) -> f64 {
                self.into()
            }

            fn total_of(ticks: Cost, scale: f64) -> f64 {
                ticks as f64 / scale
            }
        }
    )+};
}

integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
floats!(f32, f64);
