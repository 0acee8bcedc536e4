//! Geometric and capacitated set cover.

#![warn(missing_docs)]

mod budget;
pub mod rules;

pub use budget::{Budget, Stopped};
