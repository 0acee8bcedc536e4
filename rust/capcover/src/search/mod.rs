//! Finding good plans (beyond the paper): constructions, and searches that improve on them.

mod construct;
mod dive;
mod ejection;
mod exchange;
mod exhaustive;
mod first_fit;
mod lower;
mod opening;
mod packing;
mod polish;
mod regroup;
mod row_weighting;
mod shrink;
mod spread;
#[cfg(test)]
mod tests;
mod trades;

pub(crate) use construct::{Style, construct, construct_until_stopped};
pub(crate) use dive::{MAX_DIVE_ROWS, MAX_PLUNGE_ROWS, dive_and_shrink};
pub(crate) use exhaustive::{Exhaustion, exhaustive};
pub(crate) use first_fit::{complete, first_fit};
pub(crate) use lower::lower_peak;
pub(crate) use polish::{Demerit, polish};
pub(crate) use row_weighting::reweight_rows;
pub(crate) use shrink::Shrinker;
pub(crate) use spread::{leave_none_idle, longest_first, spread_weightless};
