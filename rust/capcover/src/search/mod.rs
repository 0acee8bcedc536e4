//! Finding good plans (beyond the paper): constructions, and searches that improve on them.

mod construct;
mod dive;
mod ejection;
mod exchange;
mod exhaustive;
mod fewer;
mod lower;
mod packing;

pub(crate) use construct::{Pressing, construct, next_fit};
pub(crate) use dive::dive;
pub(crate) use exhaustive::{MAX_EXHAUSTIVE_ITEMS, Verdict, exhaustive};
pub(crate) use fewer::fewer_groups;
pub(crate) use lower::lower_peak;
