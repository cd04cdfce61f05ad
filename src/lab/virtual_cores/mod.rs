//! Calibrates a machine for virtual cores.

pub mod calibrate;
mod micro;
