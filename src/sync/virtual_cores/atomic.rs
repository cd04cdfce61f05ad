//! The standard library's atomics, with each access charged to its cache line.
//!
//! They have the layout of the real ones, so values share lines as they do in an ordinary build.

use std::panic::Location;
use std::sync::atomic as real;
pub use std::sync::atomic::Ordering;

use super::{Access, Rate, touch_word, with};

/// A memory fence. Only a sequentially consistent one takes time.
#[inline]
pub fn fence(order: Ordering) {
    if order == Ordering::SeqCst {
        with(|simulation| {
            simulation.fence();
            simulation.charge(Rate::Update, 1);
        });
    }
    real::fence(order);
}

#[inline]
#[track_caller]
fn touch<T>(access: Access, atomic: &T) {
    let address = std::ptr::from_ref(atomic).addr();
    touch_word(access, address, Location::caller());
}

macro_rules! atomic {
    ($name:ident $(<$generic:ident>)?, $value:ty, $($update:ident)*) => {
        #[doc = concat!("[`std::sync::atomic::", stringify!($name), "`] in virtual time.")]
        #[derive(Debug)]
        #[repr(transparent)]
        pub struct $name $(<$generic>)? (real::$name $(<$generic>)?);

        impl $(<$generic>)? Default for $name $(<$generic>)? {
            fn default() -> Self {
                Self(Default::default())
            }
        }

        impl $(<$generic>)? From<$value> for $name $(<$generic>)? {
            fn from(value: $value) -> Self {
                Self::new(value)
            }
        }

        #[allow(missing_docs, reason = "each method is the standard library's")]
        impl $(<$generic>)? $name $(<$generic>)? {
            pub const fn new(value: $value) -> Self {
                Self(real::$name::new(value))
            }

            pub fn into_inner(self) -> $value {
                self.0.into_inner()
            }

            pub fn get_mut(&mut self) -> &mut $value {
                self.0.get_mut()
            }

            #[inline]
            #[track_caller]
            pub fn load(&self, order: Ordering) -> $value {
                touch(Access::Load, self);
                self.0.load(order)
            }

            #[inline]
            #[track_caller]
            pub fn store(&self, value: $value, order: Ordering) {
                let is_fenced = order == Ordering::SeqCst;
                touch(if is_fenced { Access::Update } else { Access::Store }, self);
                self.0.store(value, order);
            }

            #[inline]
            #[track_caller]
            pub fn compare_exchange(
                &self,
                current: $value,
                new: $value,
                success: Ordering,
                failure: Ordering,
            ) -> Result<$value, $value> {
                touch(Access::Update, self);
                self.0.compare_exchange(current, new, success, failure)
            }

            /// It never fails without a cause, which would not repeat.
            #[inline]
            #[track_caller]
            pub fn compare_exchange_weak(
                &self,
                current: $value,
                new: $value,
                success: Ordering,
                failure: Ordering,
            ) -> Result<$value, $value> {
                self.compare_exchange(current, new, success, failure)
            }

            #[track_caller]
            pub fn fetch_update(
                &self,
                set_order: Ordering,
                fetch_order: Ordering,
                mut change: impl FnMut($value) -> Option<$value>,
            ) -> Result<$value, $value> {
                let mut old = self.load(fetch_order);
                while let Some(new) = change(old) {
                    match self.compare_exchange(old, new, set_order, fetch_order) {
                        Ok(old) => return Ok(old),
                        Err(newer) => old = newer,
                    }
                }
                Err(old)
            }

            $(
                #[inline]
                #[track_caller]
                pub fn $update(&self, value: $value, order: Ordering) -> $value {
                    touch(Access::Update, self);
                    self.0.$update(value, order)
                }
            )*
        }
    };
}

macro_rules! integers {
    ($($name:ident: $value:ty),+) => {$(
        atomic!($name, $value, swap fetch_and fetch_or fetch_xor fetch_add fetch_sub fetch_min fetch_max);
    )+};
}

atomic!(AtomicBool, bool, swap fetch_and fetch_or fetch_xor);
atomic!(AtomicPtr<T>, *mut T, swap);
integers!(AtomicU32: u32, AtomicU64: u64, AtomicUsize: usize);
