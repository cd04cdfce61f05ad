//! Costs of any ordered type that can be added.

use std::any::Any;
use std::fmt::Debug;
use std::ops::Add;
use std::time::Duration;

use crate::Distance;

/// A cost for a [`ResumableSearch`](crate::ResumableSearch): an integer, a float, a `Duration`, a
/// [`Distance`], or a type of your own. Its default value must be zero.
///
/// Every type with these traits has this one.
pub trait PathCost: Copy + PartialOrd + Add<Output = Self> + Default + Debug + 'static {}

impl<C: Copy + PartialOrd + Add<Output = C> + Default + Debug + 'static> PathCost for C {}

/// The value as a `T`, if that is its type. The compiler decides this, so it costs nothing, and it
/// lets standard types be treated better without a trait that other types would have to implement.
#[inline(always)]
fn cast<T: Copy + 'static>(value: impl Any) -> Option<T> {
    (&value as &dyn Any).downcast_ref().copied()
}

/// For the first of the types that `$value` has, returns `$result`, with `$it` the value as a `T`.
macro_rules! return_for {
    ($($kind:ty),+: $value:expr, |$it:pat_param| $result:expr) => {$({
        type T = $kind;
        if let Some($it) = cast::<T>($value) {
            return $result;
        }
    })+};
}

/// A number with the order of the costs that are not negative, if the type has one.
#[inline(always)]
pub(super) fn key<C: PathCost>(cost: C) -> Option<u64> {
    return_for!(u64: cost, |it| Some(it));
    return_for!(u32, usize, u16, u8, i32, i64, isize, i16, i8: cost, |it| Some(it as u64));
    return_for!(f64: cost, |it| Some(it.abs().to_bits()));
    return_for!(f32: cost, |it| Some(f64::from(it).abs().to_bits()));
    None
}

/// The cost that has this [`key`].
#[inline(always)]
pub(super) fn from_key<C: PathCost>(key: u64) -> Option<C> {
    let zero = C::default();
    return_for!(u64: zero, |_| cast(key));
    return_for!(u32, usize, u16, u8, i32, i64, isize, i16, i8: zero, |_| cast(key as T));
    return_for!(f64, f32: zero, |_| cast(f64::from_bits(key) as T));
    None
}

/// The sum of two costs that are not negative; `None` if their type cannot hold it.
#[inline(always)]
pub(in crate::search) fn checked_add<C: PathCost>(one: C, other: C) -> Option<C> {
    return_for!(u64, u32, usize, u16, u8, u128, i32, i64, isize, i16, i8, i128, Duration, Distance:
        one,
        |it| cast(it.checked_add(cast(other)?)?));
    let sum = one + other;
    return_for!(f64, f32: sum, |it| it.is_finite().then_some(sum));
    // A wrapper of an integer wraps round in a release build.
    (sum >= one).then_some(sum)
}
