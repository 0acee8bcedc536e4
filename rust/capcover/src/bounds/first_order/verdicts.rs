//! Runs the LP until it is clear on which side of a cost its value lies.

use super::FirstOrderLp;
use crate::bounds::Certificate;
use crate::{Budget, Stopped};

const MAX_ROUNDS_TO_REFUTE: usize = 2000;
const MAX_ROUNDS_TO_GUESS: usize = 30;
const MAX_FAILED_CERTIFICATES: usize = 16;
/// A value within these of a total counts as that total, as parts of the usual cost.
const PRIMAL_SLACK: f64 = 1e-3;
const DUAL_SLACK: f64 = 1e-5;

/// The least work spent on making sure that the LP has no better bound.
const DOUBT_WORK: u64 = 3_000_000;

impl FirstOrderLp<'_> {
    /// A proved bound above `cost`, or `None` once the LP is seen to have none that is more than
    /// `negligible` above it.
    pub fn refute(
        &mut self,
        cost: u64,
        negligible: u64,
        budget: &mut Budget,
    ) -> Result<Option<u64>, Stopped> {
        let (start, mut failures, mut end_of_doubt) = (budget.spent(), 0, None);
        for _ in 0..MAX_ROUNDS_TO_REFUTE {
            self.round(budget)?;
            let now = budget.spent();

            // The estimate may fit too early, so it gets half as much work again to come true.
            if self.primal_cost(false) > cost + negligible {
                end_of_doubt = None;
            } else if self.primal_cost(true) <= cost + negligible
                || now > *end_of_doubt.get_or_insert(now + DOUBT_WORK + (now - start) / 2)
            {
                break;
            }
            if now >= self.next_certificate && self.promises_more(cost) {
                let bound = self.certify(budget)?;

                // A certificate sweeps every strip in full, so most of the work is kept for rounds.
                self.next_certificate =
                    budget.spent() + (2 * (budget.spent() - now)).max((now - start) / 2);
                failures += 1;
                if bound > cost || failures == MAX_FAILED_CERTIFICATES {
                    return Ok((bound > cost).then_some(bound));
                }
            }
        }
        Ok(None)
    }

    /// A proved bound from the duals as they are, if they have had the time to promise more than `cost`.
    pub fn certify_above(&mut self, cost: u64, budget: &mut Budget) -> Result<u64, Stopped> {
        if self.promises_more(cost) { self.certify(budget) } else { Ok(0) }
    }

    /// The first certificate waits until rounds have priced more strips than it will.
    fn promises_more(&self, cost: u64) -> bool {
        2 * self.visits >= 3 * self.credits.len()
            && self.dual_cost(|row| self.master.dual(row), DUAL_SLACK) > cost
    }

    /// Lets the duals follow a change for a few rounds. That is no reason to price any harder.
    pub fn adjust(&mut self, rounds: usize, budget: &mut Budget) -> Result<(), Stopped> {
        let work = self.knapsack_work;
        (0..rounds).try_for_each(|_| self.round(budget).map(|()| self.knapsack_work = work))
    }

    /// A quick guess, with no proof, at whether the LP needs more than `cost`.
    pub fn seems_to_exceed(&mut self, cost: u64, budget: &mut Budget) -> Result<bool, Stopped> {
        for _ in 0..MAX_ROUNDS_TO_GUESS {
            self.round(budget)?;
            if self.primal_cost(false) <= cost {
                break;
            }
            if self.dual_cost(
                |row| {
                    self.master.dual(row)
                        / if row < self.rows() { 1.0 + self.violation } else { 1.0 }
                },
                DUAL_SLACK,
            ) > cost
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What the needed items cost at these duals, less what the facilities are worth at theirs.
    pub(super) fn dual_cost(&self, dual: impl Fn(usize) -> f64, slack: f64) -> u64 {
        let mut certificate = Certificate::new(&self.task, Some(self.parts));
        for (row, &need) in self.master.need.iter().enumerate() {
            certificate.add(Some(self.types.first(row)), dual(row) * need as f64);
        }
        for (&room, row) in self.master.room.iter().zip(self.rows()..) {
            certificate.add(None, -dual(row) * room as f64);
        }
        for opening in &self.master.openings {
            certificate.add_site(opening.cost, self.paid_towards(opening.site, &dual));
        }
        certificate.bound(slack * self.task.guide.usual_cost, 0)
    }

    /// By its links. One whose dual is above its item's does no more than if they were equal.
    pub(super) fn paid_towards(&self, site: usize, dual: impl Fn(usize) -> f64) -> f64 {
        let paid =
            |(row, link): (usize, usize)| dual(link).min(dual(row)) * self.master.need[row] as f64;
        self.master.links.of(site).map(paid).sum()
    }

    /// What they cost by the amounts so far. Making up a row's shortfall costs at most a group for
    /// each item, and more likely its dual, unless it is so short that this still rises.
    pub fn primal_cost(&self, at_worst: bool) -> u64 {
        let (task, usual) = (&self.task, self.task.guide.usual_cost);
        let relief = 1.0 - task.tuning().lp_slack;
        let allowance = |row: usize| {
            let (short, dual) = (self.master.shortfall(row), self.master.dual(row));
            let item = (row < self.rows()).then(|| self.types.first(row));
            let likely = dual.max(item.map_or(0.0, |item| task.estimated_dual(item)));
            let each = likely.max(usual * if at_worst { 1.0 } else { short.min(1.0) });
            let penalty = item.and_then(|item| task.needs.penalty(item));
            (item.unwrap_or(0), short * penalty.map_or(each, |penalty| each.min(penalty as f64)))
        };
        let columns = self.master.columns.iter();
        let amounts =
            columns.map(|c| (self.types.first(c.pattern[0].0 as usize), c.amount * c.cost));
        let of_sites = self.master.openings.iter().map(|it| (0, it.amount * it.cost as f64));
        let all = (0..self.master.row_count()).map(allowance).chain(amounts).chain(of_sites);
        // No proof, but rounded as one is, so that the two can be compared.
        let mut estimate = Certificate::new(task, Some(self.parts));
        all.for_each(|(item, cost)| estimate.add(Some(item), cost * relief));
        estimate.bound(PRIMAL_SLACK * usual, 0)
    }
}
