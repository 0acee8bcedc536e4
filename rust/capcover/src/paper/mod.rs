//! The algorithms of Berman, Karpinski and Lingas (arXiv 0904.2310), by section.
//!
//! | section | module | result |
//! | --- | --- | --- |
//! | 3 | [`cover`](mod@cover) | the fewest antennas without capacity |
//! | 4 | [`reduction`], [`fptas`](mod@fptas) | from a cover of ratio r to groups within r + 1.358 |
//! | 5 | [`ptas`] | a peak load within 1 + ε of the least |

mod cover;
mod fptas;
mod ptas;
mod reduction;

pub(crate) use cover::{
    TABLE_LIMIT, at_site, cover, cover_ratio, fewest_runs, is_cover_exact, priced,
};
pub(crate) use fptas::fptas;
pub(crate) use ptas::{Halt, Step, least_peak};
pub(crate) use reduction::{Strength, reduce};

use crate::task::AnyRule;

/// A sharing rule, integer demands and one group's limits.
#[derive(Clone, Copy)]
pub(crate) struct Instance<'a> {
    pub rule: &'a AnyRule,
    /// None is above the capacity.
    pub demand: &'a [u64],
    /// At least 1, and below 2^63.
    pub capacity: u64,
    /// `usize::MAX` unless it can bind before the capacity does.
    pub max_items: usize,
}

impl Instance<'_> {
    pub fn len(&self) -> usize {
        self.demand.len()
    }
}
