//! Covers without capacity, which the reduction starts from (section 3 of the paper).

mod circle;
mod greedy;
pub(crate) mod priced;
mod reach;
mod runs;
mod sites;
mod stabbing;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use greedy::greedy;
pub(crate) use reach::reach;
pub(crate) use runs::fewest_runs;
pub(crate) use sites::{at_site, at_sites};
pub(crate) use stabbing::stabbing;
pub(crate) use table::{TABLE_LIMIT, table};

use crate::task::{AnyRule, Partition};
use crate::{Budget, Method, Stopped};

/// The paper's cover for a rule: exact where [`is_cover_exact`], and otherwise greedy.
pub(crate) fn cover(
    rule: &AnyRule,
    method: Method,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    match rule {
        AnyRule::Sectors(rule) => at_sites(rule, method, budget),
        AnyRule::Windows(rule) => Ok(stabbing(rule.windows())),
        AnyRule::Listed(rule) => greedy(rule, budget),
        AnyRule::Runs(rule) => Ok(fewest_runs(rule)),
    }
}

pub(crate) fn is_cover_exact(rule: &AnyRule) -> bool {
    match rule {
        AnyRule::Sectors(rule) => !rule.has_choice_of_site(),
        AnyRule::Listed(_) => false,
        AnyRule::Windows(_) | AnyRule::Runs(_) => true,
    }
}

/// The ratio r of [`cover`]. For the greedy cover it is the harmonic number of the largest set.
pub(crate) fn cover_ratio(rule: &AnyRule) -> f64 {
    let largest_set = match rule {
        AnyRule::Sectors(rule) if rule.has_choice_of_site() => rule.busiest_site(),
        AnyRule::Listed(rule) => rule.members.iter().map(<[_]>::len).fold(1, usize::max),
        _ => 1,
    };
    (1..=largest_set).map(|k| 1.0 / k as f64).sum()
}
