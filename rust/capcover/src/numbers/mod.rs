//! The caller's numbers as integers, so that solver, checker and bounds agree exactly.

mod demands;
pub(crate) mod grid;

pub use demands::Demands;
pub(crate) use demands::{LoadRange, MAX_LOAD, gcd};
pub(crate) use grid::{degrees, without_slack};
