//! Runs the LP until it is clear on which side of a number of groups its value lies. Values are
//! rounded up for each independent part.

use super::Configuration;
use crate::rules::Rule;
use crate::{Budget, Stopped};

const MAX_ROUNDS_TO_REFUTE: usize = 2000;
const MAX_ROUNDS_TO_GUESS: usize = 30;
const MAX_FAILED_CERTIFICATES: usize = 16;
/// A value within these of a whole number of groups counts as that number.
const PRIMAL_SLACK: f64 = 1e-3;
const DUAL_SLACK: f64 = 1e-5;
/// The least work spent on making sure that the LP has no better bound.
const DOUBT_WORK: u64 = 3_000_000;

impl<R: Rule> Configuration<'_, R> {
    /// A proved bound above `groups`, or `None` once the LP is seen to have none.
    pub fn refute(&mut self, groups: u64, budget: &mut Budget) -> Result<Option<u64>, Stopped> {
        let (start, mut failures, mut end_of_doubt) = (budget.spent(), 0, None);
        for _ in 0..MAX_ROUNDS_TO_REFUTE {
            self.round(budget)?;
            let now = budget.spent();
            // The estimate may fit too early, so it gets half as much work again to come true.
            if self.primal_groups(false) > groups {
                end_of_doubt = None;
            } else if self.primal_groups(true) <= groups
                || now > *end_of_doubt.get_or_insert(now + DOUBT_WORK + (now - start) / 2)
            {
                break;
            }
            if now >= self.next_certificate
                && self.dual_groups(|row| self.master.price(row), DUAL_SLACK) > groups
            {
                let bound = self.certify(budget)?;
                // A certificate prices every strip in full, so most of the work is kept for rounds.
                self.next_certificate =
                    budget.spent() + (2 * (budget.spent() - now)).max((now - start) / 2);
                failures += 1;
                if bound > groups || failures == MAX_FAILED_CERTIFICATES {
                    return Ok((bound > groups).then_some(bound));
                }
            }
        }
        Ok(None)
    }

    /// A quick guess, with no proof, at whether the LP needs more than `groups`.
    pub fn seems_to_exceed(&mut self, groups: u64, budget: &mut Budget) -> Result<bool, Stopped> {
        for _ in 0..MAX_ROUNDS_TO_GUESS {
            self.round(budget)?;
            if self.primal_groups(false) <= groups {
                break;
            }
            if self.dual_groups(|row| self.master.price(row) / (1.0 + self.violation), DUAL_SLACK)
                > groups
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The groups that the needed items take at these prices.
    pub(super) fn dual_groups(&self, price: impl Fn(usize) -> f64, slack: f64) -> u64 {
        self.tally(
            (0..self.rows()).map(|row| (row, price(row) * self.master.need[row] as f64)),
            slack,
        )
    }

    /// The groups that they take by the amounts so far. Making up a row's shortfall costs at most a
    /// group for each item, and more likely its price, unless it is so short that this still rises.
    fn primal_groups(&self, at_worst: bool) -> u64 {
        let allowance = |row: usize| {
            let short = self.master.shortfall(row);
            let likely = self
                .master
                .price(row)
                .max(self.instance.share(self.first_item[row]))
                .max(short.min(1.0));
            (row, if at_worst { short } else { short * likely })
        };
        let amounts =
            self.master.columns.iter().map(|column| (column.pattern[0].0 as usize, column.amount));
        self.tally((0..self.rows()).map(allowance).chain(amounts), PRIMAL_SLACK)
    }

    /// Adds up amounts by the part of their row, and rounds each part's total, less `slack`, up.
    fn tally(&self, amounts: impl Iterator<Item = (usize, f64)>, slack: f64) -> u64 {
        let mut totals = vec![0.0; self.parts.count];
        amounts.for_each(|(row, amount)| totals[self.parts.of[self.first_item[row]]] += amount);
        totals.into_iter().map(|total| (total - slack).ceil() as u64).sum()
    }
}
