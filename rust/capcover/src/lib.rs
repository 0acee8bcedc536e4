//! Geometric and capacitated set cover.

#![warn(missing_docs)]

mod budget;
mod cover;
mod knapsack;
mod ptas;
pub mod rules;

pub use budget::{Budget, Stopped};
