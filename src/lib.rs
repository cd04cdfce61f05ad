//! Exact parallel graph search, and a testbed for its protocols.

pub mod comm;
pub mod contract;
mod cost;
#[cfg(not(starloom_loom))]
pub mod formats;
mod incumbent;
#[cfg(any(starloom_loom, starloom_shuttle))]
pub mod internals;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod lab;
mod mix;
mod named;
pub mod space;
mod store;
pub mod sync;
mod team;
pub mod termination;
pub mod traverse;

pub use cost::Distance;
pub use named::UnknownName;
pub use team::control::{Cancel, Limit, Progress};
pub use team::profile::{Activity, Distribution, Profile, Span};
