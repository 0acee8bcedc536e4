//! From a cover to a capacitated cover (section 4 of the paper), over any sharing rule.
//!
//! With capacity 1, class P_k holds the demands in (1/(k+1), 1/k]. An item's *worth* is its
//! demand plus the slack 1/(k(k+1)). First-fit decreasing needs at most one group for each set of
//! the cover and one for each unit of worth; the stronger methods first form the groups that an
//! optimal plan could make worth the most.

mod ffd;
mod seeded;
mod shelves;
#[cfg(test)]
mod tests;

use super::Instance;
use crate::task::Partition;
use crate::{Budget, Stopped};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    Ffd,
    Knapsack,
    Pairs,
}

impl Strength {
    /// What the reduction adds to the cover's ratio, in thousandths: the paper's series, rounded
    /// up.
    pub fn added_thousandths(self) -> u32 {
        match self {
            Self::Ffd => 1692,
            Self::Knapsack => 1424,
            Self::Pairs => 1358,
        }
    }
}

/// Groups within the limits, given a `cover` whose groups may exceed them.
pub(crate) fn reduce(
    instance: Instance,
    cover: &Partition,
    strength: Strength,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let mut plan = Partition::unplaced(instance.len());
    if strength >= Strength::Knapsack {
        seeded::form_groups(instance, 1, &mut plan, budget)?;
    }
    if strength >= Strength::Pairs {
        seeded::form_groups(instance, 2, &mut plan, budget)?;
    }
    for set in cover.groups().iter() {
        ffd::pack(instance, set, &mut plan, budget)?;
    }
    Ok(plan)
}
