//! Exact parallel graph search, and a testbed for its protocols.

mod cost;
#[cfg(not(starloom_loom))]
pub mod formats;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod lab;
mod mix;
mod named;
pub mod space;
mod store;
pub mod sync;
pub mod traverse;

pub use cost::Distance;
pub use named::UnknownName;
