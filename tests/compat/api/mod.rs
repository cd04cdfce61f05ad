//! A program that names every public item of the release, with its signature and its traits.
//!
//! The check is that it compiles. Nothing here is called, so no code is generated for it.

#![allow(dead_code, reason = "nothing here is called")]
#![allow(clippy::type_complexity, reason = "signatures are spelled out")]
#![allow(clippy::extra_unused_lifetimes, reason = "the bodies use them")]

/// Compiles only if the type has all these traits.
macro_rules! implements {
    ($type:ty: $($bound:path),+) => {{
        fn check<T: ?Sized $(+ $bound)+>() {}
        check::<$type>();
    }};
}

mod choices;
mod formats;
mod seams;
mod search;
mod space;
mod traits;
mod traverse;

use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// The traits that a type loses silently when it gains a private field without them.
trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}

/// Stands for a value of any type.
fn any<T>() -> T {
    unreachable!()
}

/// Gives a field's exact type, where an assignment would accept whatever coerces to it.
fn type_of<T>(_: &T) -> PhantomData<T> {
    PhantomData
}
