//! Finding good plans (beyond the paper): constructions, and searches that improve on them.

mod bulk;
mod construct;
mod dive;
mod ejection;
mod exchange;
mod exhaustive;
mod first_fit;
mod fitting;
mod local;
mod lower;
mod mend;
mod opening;
mod patterns;
mod polish;
mod regions;
mod row_weighting;
mod ruin;
mod sites;
mod solution;
mod spread;
mod stable;
#[cfg(test)]
mod tests;
mod trades;

pub(crate) use bulk::{polish_by_count, search_by_count};
pub(crate) use construct::{Style, construct, construct_until_stopped};
pub(crate) use dive::dive;
pub(crate) use exhaustive::{MAX_EXHAUSTIVE_ITEMS, exhaustive};
pub(crate) use first_fit::{complete, complete_by_count, first_fit};
pub(crate) use fitting::{Host, fit};
pub(crate) use local::LocalSearch;
pub(crate) use lower::lower_peak;
pub(crate) use mend::{Earlier, Likeness};
pub(crate) use patterns::{fewest_patterns, plan_from_lp};
pub(crate) use polish::{Score, polish, polish_work};
pub(crate) use regions::has_regions;
pub(crate) use row_weighting::reweight_rows;
pub(crate) use spread::{leave_none_idle, longest_first, spread_weightless};
pub(crate) use stable::{match_groups, stabilise};
