//! Open lists, best-cost tables and bags, private and shared.

#[cfg(not(any(starloom_loom, starloom_shuttle)))]
pub(crate) mod bag;
