//! The number types that a space's costs may have.

use std::fmt::{Debug, Display};
use std::iter::Sum;

use crate::cost::Cost;

/// A primitive integer or float. It cannot be implemented outside this crate.
pub trait ArcCost:
    Widen<Self::Total> + Copy + Default + PartialOrd + Display + Send + Sync
{
    /// The type of a path's cost, wide enough that a sum cannot wrap: `u64` or `f64`.
    type Total: Copy + Debug + Display + PartialOrd + Sum;
}

/// Conversions to and from 64 bits, which hold a `u64` or an `f64`.
pub trait Widen<Total> {
    const IS_FLOAT: bool;
    /// `None` if it is negative, infinite or not a number.
    fn widen(self) -> Option<Cost>;
    fn total_of(bits: Cost) -> Total;
}

macro_rules! integers {
    ($($integer:ty),+) => {$(
        impl ArcCost for $integer {
            type Total = u64;
        }

        impl Widen<u64> for $integer {
            const IS_FLOAT: bool = false;

            #[inline]
            fn widen(self) -> Option<Cost> {
                Cost::try_from(self as i128).ok()
            }

            fn total_of(bits: Cost) -> u64 {
                bits
            }
        }
    )+};
}

macro_rules! floats {
    ($($float:ty),+) => {$(
        impl ArcCost for $float {
            type Total = f64;
        }

        impl Widen<f64> for $float {
            const IS_FLOAT: bool = true;

            #[inline]
            fn widen(self) -> Option<Cost> {
                let value = f64::from(self);
                // `abs` clears the sign of -0.
                (0.0..=f64::MAX).contains(&value).then(|| value.abs().to_bits())
            }

            fn total_of(bits: Cost) -> f64 {
                f64::from_bits(bits)
            }
        }
    )+};
}

integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
floats!(f32, f64);
