//! From duals to a proved bound. Both LPs and the rates go through here.
//!
//! Take any duals y ≥ 0 on the rows Ax ≥ b, none above its item's penalty, and let no allowed group
//! have a reduced cost below −e. A plan of at most N groups then costs at least
//!
//! ```text
//! y·b − N·e
//! ```
//!
//! A site is open at most once, so where the duals of its links add up to more than its cost, the
//! bound loses the difference.
//!
//! An LP only proposes y, and pricing gives e, so an inexact LP can weaken the bound but never
//! falsify it. The bound is then rounded up to a total that the costs can make, for each
//! independent part alone.

use super::Parts;
use crate::solver::NO_PLAN;
use crate::task::Task;

/// Far more than the relative error of one dual, or of one group's sum of them.
pub(super) const ROUNDING_MARGIN: f64 = 1e-12;
/// Likewise, of a sum over all the rows of an LP.
const LONG_SUM_ERROR: f64 = 1e-10;

/// It proves a bound once the duals and e are right. The first-order LP also rounds its guesses
/// with it, to tell when a proof is worth trying.
pub(super) struct Certificate<'a> {
    task: &'a Task<'a>,
    parts: Option<&'a Parts>,
    /// One for each part.
    sums: Vec<Sum>,
}

#[derive(Clone, Default)]
struct Sum {
    value: f64,
    /// The most that rounding has moved it.
    error: f64,
}

impl Sum {
    fn least(&self, loss: f64) -> f64 {
        self.value - self.error - loss * (1.0 + ROUNDING_MARGIN)
    }
}

impl<'a> Certificate<'a> {
    /// The parts count only where no facility ties them together.
    pub fn new(task: &'a Task<'a>, parts: Option<&'a Parts>) -> Self {
        let parts = parts.filter(|_| task.fleet.facilities.is_empty());
        Self { task, parts, sums: vec![Sum::default(); parts.map_or(1, |parts| parts.count)] }
    }

    /// Adds a term of y·b: that of an item's row, or without one that of a row about groups.
    pub fn add(&mut self, item: Option<usize>, term: f64) {
        debug_assert!(item.is_some() || self.parts.is_none());
        let sum = &mut self.sums[self.parts.zip(item).map_or(0, |(parts, item)| parts.of[item])];
        sum.value += term;
        sum.error += ROUNDING_MARGIN * term.abs() + f64::EPSILON * sum.value.abs();
    }

    /// Takes off what the duals of a site's links, each times its need, pass its cost by.
    pub fn add_site(&mut self, cost: u64, links: f64) {
        let links = links * (1.0 + LONG_SUM_ERROR);
        if links > cost as f64 {
            self.add(None, cost as f64);
            self.add(None, -links);
        }
    }

    /// y·b, for any use but a proof.
    pub fn value(&self) -> f64 {
        self.sums.iter().map(|sum| sum.value).sum()
    }

    /// y·b − N·e, at the least.
    pub fn least(&self, loss: f64) -> f64 {
        self.sums.iter().map(|sum| sum.least(loss)).sum()
    }

    /// The bound once each part has lost N·e, in plans that have already `spent` so much in each.
    pub fn bound(&self, loss: f64, spent: u64) -> u64 {
        let each = self.sums.iter().map(|sum| spent.saturating_add(sum.least(loss).ceil() as u64));
        each.map(|least| self.task.guide.totals.at_least(least))
            .fold(0, u64::saturating_add)
            .min(NO_PLAN)
    }
}
